// Reads package.json files, those in `node_modules` too, without ever failing.
import nodePath, { posix } from 'node:path';
import { parseJson } from '../../text/json.js';
import { foldersAbove, inFolder } from '../../support/paths.js';
import type { ConfigSource } from './chain.js';
import { semver } from './libraries.js';

export interface Manifest {
  version?: string;
  type?: string;
  types?: string;
  typings?: string;
  scripts?: Record<string, unknown>;
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
  peerDependencies?: Record<string, string>;
}

/** Empty if the file is missing or broken. `Packages` reports the project's broken ones. */
export function readManifest(source: ConfigSource, path: string): Manifest {
  try {
    return parseJson(source.read(path) ?? '{}', path) ?? {};
  } catch {
    return {};
  }
}

/** The paths of the package.json files above a file, nearest first. */
export const manifestsAbove = (source: ConfigSource, path: string): string[] =>
  foldersAbove(path)
    .map((folder) => inFolder(folder, 'package.json'))
    .filter((manifest) => source.read(manifest) !== undefined);

export function isInModulePackage(source: ConfigSource, path: string): boolean {
  const [nearest] = manifestsAbove(source, path);
  return nearest !== undefined && readManifest(source, nearest).type === 'module';
}

/** Every `node_modules` that Node would search from a file, also above the project. */
export function moduleFolders(root: string, path: string): string[] {
  const outside = root.split(nodePath.sep).filter(Boolean);
  const above = outside.map((_, index) => '../'.repeat(index + 1));
  return [...foldersAbove(path), ...above].map((folder) => posix.join(folder, 'node_modules'));
}

/** The TypeScript version for a tsconfig: the installed one, or else the lowest that package.json allows. */
export function compilerOf(source: ConfigSource, config: string): string | undefined {
  for (const folder of moduleFolders(source.root, config)) {
    const { version } = readManifest(source, `${folder}/typescript/package.json`);
    if (typeof version === 'string') return version;
  }
  const [range] = manifestsAbove(source, config).flatMap((path) => {
    const { devDependencies, dependencies, peerDependencies } = readManifest(source, path);
    return devDependencies?.typescript ?? dependencies?.typescript ?? peerDependencies?.typescript ?? [];
  });
  const lowest = range && semver().validRange(range) ? semver().minVersion(range) : null;
  return lowest?.major ? lowest.version : undefined;
}
