import path from 'node:path';
import type { Package } from '../../model/package.js';
import type { Resolution } from '../../model/resolution.js';
import type { TsConfig } from '../../model/tsconfig.js';
import { stringsIn } from '../../support/json-values.js';
import { folderOf, inFolder, isTypeScript, packageNameOf, relativeSpecifier } from '../../support/paths.js';
import type { DiskFiles } from '../disk.js';
import type { Outputs } from '../outputs.js';
import type { Packages } from '../packages.js';
import type { PathFinder } from './path-finder.js';
import type { Resolvers } from './resolvers.js';

/** Finds the file behind a package's name, installed or in a workspace. */
export class PackageFinder {
  private readonly files: DiskFiles;
  private readonly packages: Packages;
  private readonly outputs: Outputs;
  private readonly resolvers: Resolvers;
  private readonly paths: PathFinder;

  constructor(files: DiskFiles, packages: Packages, outputs: Outputs, resolvers: Resolvers, paths: PathFinder) {
    this.files = files;
    this.packages = packages;
    this.outputs = outputs;
    this.resolvers = resolvers;
    this.paths = paths;
  }

  find(from: string, specifier: string, config: TsConfig | undefined, asUrl: boolean): Resolution | undefined {
    const folder = this.files.absolute(folderOf(from));
    const conditions = config?.options.customConditions;
    const imported = this.resolvers.resolve('import', folder, specifier, undefined, conditions);
    const required = asUrl ? undefined : this.resolvers.resolve('require', folder, specifier, undefined, conditions);
    const file =
      required ?? imported ?? (isTypeScript(from) ? this.resolvers.resolve('source', folder, specifier) : undefined);
    if (!file) return isTypeScript(from) ? this.findOnlyInTypes(folder, specifier) : undefined;
    const full =
      this.fullSubpath(folder, specifier, file.replace(/(?:\.d)?\.([cm]?)tsx?$/, '.$1js')) ??
      this.subpathWithExtension(folder, specifier, imported);
    const name = this.files.relative(file);
    const source = this.outputs.sourceOf(name) ?? name;
    const target = { specifier: full ?? specifier, namesFile: full !== undefined };
    if (this.files.has(source))
      return {
        kind: 'project',
        ...target,
        path: source,
        importPath: imported,
        onlyRequired: !!required && imported !== file && !isTypeScript(from),
      };
    return { kind: 'outside', ...target, path: file, importPath: required ? imported : file };
  }

  /** `@types/name/shapes.d.ts` is reached as `name/shapes.js`, though there is no such script. */
  private findOnlyInTypes(folder: string, specifier: string): Resolution | undefined {
    const name = packageNameOf(specifier);
    const typed = `@types/${name.replace(/^@(.*)\//, '$1__')}${specifier.slice(name.length)}`;
    const file = name === specifier ? undefined : this.resolvers.resolve('old-types', folder, typed);
    const full = file && this.fullSubpath(folder, typed, file.replace(/\.d\.ts$/, '.js'));
    if (!full) return undefined;
    return {
      kind: 'outside',
      specifier: name + full.slice(packageNameOf(typed).length),
      namesFile: true,
      path: file,
      importPath: file,
    };
  }

  /** Without an `exports` map, an import must name the file in full: `lodash/get` becomes `lodash/get.js`. */
  private fullSubpath(folder: string, specifier: string, file: string): string | undefined {
    const name = packageNameOf(specifier);
    if (name === specifier || specifier.startsWith('#')) return undefined;
    const manifest = this.resolvers.resolve('require', folder, `${name}/package.json`);
    if (manifest && /"exports"\s*:\s*["[{]/.test(this.files.read(manifest) ?? '')) return undefined;
    if (manifest) return `${name}/${path.relative(path.dirname(manifest), file).replaceAll(path.sep, '/')}`;
    // `name/package.json` did not resolve: either an `exports` map hides it, or the package has none.
    const [home, inside] = file.replaceAll(path.sep, '/').split(`/node_modules/${name}/`).slice(-2);
    return inside && this.files.read(`${home}/node_modules/${name}/package.json`) === undefined
      ? `${name}/${inside}`
      : undefined;
  }

  /**
   * Adds the extension where `exports` does so only for `require`: `"./*": { "require": "./*.js", "import": "./*" }`.
   */
  private subpathWithExtension(folder: string, specifier: string, imported: string | undefined): string | undefined {
    if (packageNameOf(specifier) === specifier || this.resolvers.resolve('exact', folder, specifier)) return undefined;
    const finds = (it: string): boolean => {
      const found = this.resolvers.resolve('exact', folder, it);
      return found !== undefined && found === (imported ?? found);
    };
    return [`${specifier}.js`, `${specifier}/index.js`].find(finds);
  }

  /** Resolves a workspace's name, or a `#name` from `imports`, to its source when the build has not run yet. */
  findUnbuilt(own: Package, specifier: string): Resolution | undefined {
    const name = packageNameOf(specifier);
    const pkg = specifier.startsWith('#') ? own : this.packages.all.find(({ manifest }) => manifest.name === name);
    if (!pkg || this.outputs.isEmpty) return undefined;
    const [map, key] = specifier.startsWith('#')
      ? [pkg.manifest.imports, specifier]
      : [pkg.manifest.exports, `.${specifier.slice(name.length)}`];
    const names = map === undefined ? [key] : stringsIn(map).flatMap(([keys, text]) => mapped(keys, text, key) ?? []);
    const found = names.map((it) => this.paths.find(inFolder(pkg.folder, it), false, true, undefined)).find(Boolean);
    if (!found || !this.files.has(found.source)) return undefined;
    const namesFile = map === undefined && key !== '.';
    return {
      kind: 'project',
      path: found.source,
      namesFile,
      specifier: namesFile ? name + relativeSpecifier(pkg.folder, found.named).slice(1) : specifier,
    };
  }
}

/** The file that one entry of `exports` or `imports` gives for a subpath. `keys` lead to `target` in that map. */
function mapped(keys: (string | number)[], target: string, subpath: string): string | undefined {
  const [head = '', tail] = (/^[.#]/.test(String(keys[0])) ? String(keys[0]) : '.').split('*');
  if (tail === undefined) return head === subpath ? target : undefined;
  const fits = subpath.startsWith(head) && subpath.endsWith(tail);
  return fits ? target.replaceAll('*', subpath.slice(head.length, subpath.length - tail.length)) : undefined;
}
