import { inFolder } from '../project/names.js';
import { isObject, stringsIn, type Package } from '../project/packages.js';
import { parseJson } from '../text/json.js';
import type { Project } from '../project/index.js';
import type { Graph } from './graph.js';
import type { Module } from './model.js';

/** Settings that choose files by a pattern of the user's, which may or may not take in `.cjs`. */
const OWN_PATTERNS = ['testMatch', 'testRegex', 'preset', 'projects', 'moduleFileExtensions'];

/** Where a package keeps its Jest settings. */
export interface JestConfig {
  /** A JSON file with the keys that lead to the settings, or a script that exports an object literal. */
  place: { file: string; keys: string[] } | { script: Module } | undefined;
  keys: string[];
  /** It has a `transform` that is not empty. */
  transforms: boolean;
  followsRenames?: boolean;
}

export function jestConfigOf({ files }: Project, modules: Map<string, Module>, pkg: Package): JestConfig {
  const script = ['js', 'cjs', 'mjs', 'ts']
    .map((it) => modules.get(inFolder(pkg.folder, `jest.config.${it}`)))
    .find(Boolean);
  if (script) {
    const { members, isRecord, form } = script.facts.exports;
    const transform = members.find(({ name }) => name === 'transform')?.value;
    const transforms =
      transform !== undefined &&
      !/^\{\s*\}$/.test(files.read(script.path)?.slice(transform.start, transform.end) ?? '');
    return {
      place: isRecord && form === 'assigned' ? { script } : undefined,
      keys: members.map(({ name }) => name),
      transforms,
    };
  }
  const file = inFolder(pkg.folder, 'jest.config.json');
  const settings = files.has(file) ? parseJson(files.read(file) ?? '', file) : pkg.manifest.jest;
  const { transform, ...rest } = isObject(settings) ? settings : {};
  const keys = Object.keys(transform === undefined ? rest : { ...rest, transform });
  const place = files.has(file) ? { file, keys: [] } : { file: pkg.path, keys: ['jest'] };
  // Globs in package.json follow renames as all its other paths do.
  const followsRenames =
    !files.has(file) && stringsIn(rest.testMatch).every(([, glob]) => glob.endsWith('.js') && !glob.includes('<'));
  return { place, keys, followsRenames, transforms: isObject(transform) && Object.keys(transform).length > 0 };
}

/** Where Jest's settings cannot be taught about a new extension, its files must keep their names. */
export function pinJestFiles(graph: Graph): void {
  const flexible = new Map<Package, boolean>();
  for (const module of graph.live()) {
    if (!module.host.jest) continue;
    if (!flexible.has(module.pkg)) {
      const { place, keys, transforms, followsRenames } = jestConfigOf(graph.project, graph.modules, module.pkg);
      flexible.set(
        module.pkg,
        place !== undefined &&
          !transforms &&
          !keys.some((key) => OWN_PATTERNS.includes(key) && !(key === 'testMatch' && followsRenames)),
      );
    }
    const isFoundByName =
      module.exposure.runner?.package === 'jest' || module.typed || module.path.includes('__mocks__/');
    if (isFoundByName && !flexible.get(module.pkg)) module.exposure.pinned = 'file';
  }
}
