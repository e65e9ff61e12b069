import { inFolder } from '../../support/paths.js';
import { isObject, scriptsOf, type Package } from '../packages.js';

const NODE_PATH = /\bNODE_PATH=["']?([^\s"']+)/g;

/** Where module-alias and `NODE_PATH` would look for a bare specifier, as project-relative paths. */
export function runtimeAliasTargets(pkg: Package, specifier: string): string[] {
  const { _moduleAliases: aliases, _moduleDirectories: folders } = pkg.manifest;
  const mapped = Object.entries(isObject(aliases) ? aliases : {})
    .filter(([name]) => specifier === name || specifier.startsWith(`${name}/`))
    .sort(([a], [b]) => b.length - a.length)
    .map(([name, target]) => String(target) + specifier.slice(name.length));
  const searched = scriptsOf(pkg)
    .flatMap(([, script]) => (script.includes('NODE_PATH') ? [...script.matchAll(NODE_PATH)] : []))
    .flatMap((match) => match[1]?.split(':') ?? [])
    .concat(Array.isArray(folders) ? folders.map(String) : []);
  return [...mapped, ...searched.map((folder) => `${folder}/${specifier}`)].map((path) => inFolder(pkg.folder, path));
}
