// Reads a tsconfig and the files that it extends.
import nodePath from 'node:path';
import { EsmshiftError } from '../../model/errors.js';
import { parseJson } from '../../text/json.js';
import { folderOf, inFolder, isRelative, isUnder } from '../../support/paths.js';
import { oxcResolver } from './libraries.js';

/** The project on disk, or a draft of it. */
export interface ConfigSource {
  root: string;
  read(path: string): string | undefined;
}

export interface ConfigJson {
  extends?: unknown;
  compilerOptions?: Record<string, unknown>;
  files?: unknown;
  include?: unknown;
  exclude?: unknown;
  references?: unknown;
  'ts-node'?: { esm?: unknown; compilerOptions?: Record<string, unknown> };
}

/** One file of an `extends` chain. */
export interface Layer {
  path: string;
  json: ConfigJson;
}

/** A tsconfig with its bases, unmerged. get-tsconfig merges them, but an edit must know which file sets what. */
export interface ExtendsChain {
  root: string;
  path: string;
  /** Later ones override earlier ones. The last is the config itself. */
  layers: Layer[];
  /** `extends` entries that name no file, such as packages that are not installed. */
  missing: string[];
}

export const strings = (value: unknown): string[] => [value].flat().filter((item) => typeof item === 'string');

export const isProjectFile = (path: string): boolean => isUnder('', path) && !/(^|\/)node_modules\//.test(path);

export function readChain(source: ConfigSource, path: string): ExtendsChain {
  const missing: string[] = [];
  const layersOf = (file: string, heirs: string[]): Layer[] => {
    if (heirs.includes(file)) throw new EsmshiftError(`${file} extends itself: ${[...heirs, file].join(' → ')}.`);
    const json = readConfig(source, file);
    const inherited = strings(json.extends).flatMap((name) => {
      const base = findBase(source, file, name);
      if (base === undefined) missing.push(name);
      return base === undefined ? [] : layersOf(base, [...heirs, file]);
    });
    return [...inherited, { path: file, json }];
  };
  return { root: source.root, path, layers: layersOf(path, []), missing };
}

/** The file whose value of a compiler option counts. */
export const originOf = (chain: ExtendsChain, option: string): Layer | undefined =>
  chain.layers.findLast((layer) => layer.json.compilerOptions?.[option] !== undefined);

/** Makes a path from a tsconfig project-relative. `folder` is that of the file in the chain that holds the path. */
export function locate(chain: ExtendsChain, folder: string, written: string): string {
  const path = written.replaceAll('\\', '/');
  if (path.startsWith('${configDir}')) return inFolder(folderOf(chain.path), `.${path.slice('${configDir}'.length)}`);
  return nodePath.isAbsolute(path) ? inProject(chain.root, path) : inFolder(folder, path);
}

export function referencesOf(chain: ExtendsChain): string[] {
  const references = chain.layers.at(-1)?.json.references;
  if (!Array.isArray(references)) return [];
  return references
    .flatMap((reference: { path?: unknown } | null) => strings(reference?.path))
    .map((path) => configAt(locate(chain, folderOf(chain.path), path)));
}

export const configAt = (path: string): string => (path.endsWith('.json') ? path : inFolder(path, 'tsconfig.json'));

const inProject = (root: string, absolute: string): string => nodePath.relative(root, absolute).replaceAll('\\', '/');

function readConfig(source: ConfigSource, path: string): ConfigJson {
  const json = parseJson(source.read(path) ?? '', path) ?? {};
  if (typeof json !== 'object' || Array.isArray(json)) throw new EsmshiftError(`${path} must hold a JSON object.`);
  return json;
}

function findBase(source: ConfigSource, from: string, written: string): string | undefined {
  const name = written.replaceAll('\\', '/');
  const folder = folderOf(from);
  if (!isRelative(name) && !nodePath.isAbsolute(name)) return findInPackage(source.root, folder, name);
  const path = inProject(source.root, nodePath.resolve(source.root, folder, name));
  const candidates = path.endsWith('.json') ? [path] : [`${path}.json`, path, configAt(path)];
  return candidates.find((candidate) => source.read(candidate) !== undefined);
}

function findInPackage(root: string, folder: string, name: string): string | undefined {
  const resolver = new (oxcResolver().ResolverFactory)({
    extensions: ['.json'],
    mainFields: ['tsconfig'],
    mainFiles: ['tsconfig'],
    conditionNames: ['node', 'require', 'types'],
  });
  const { path } = resolver.sync(nodePath.join(root, folder), name);
  return path?.endsWith('.json') ? inProject(root, path) : undefined;
}
