// Merges the `compilerOptions` of an `extends` chain, and applies `paths` and `baseUrl` to specifiers.
import { posix } from 'node:path';
import { folderOf, inFolder, isRelative } from '../../support/paths.js';
import { type ExtendsChain, locate, originOf, strings } from './chain.js';
import type { CompilerOptions } from '../../model/tsconfig.js';

const ENUMS = new Set(['jsx', 'module', 'moduleDetection', 'moduleResolution', 'target']);
const PATHS = new Set(['baseUrl', 'declarationDir', 'outDir', 'outFile', 'rootDir']);
const PATH_LISTS = new Set(['rootDirs', 'typeRoots']);
const NAME_LISTS = new Set(['customConditions', 'lib', 'moduleSuffixes', 'types']);
/** What the name `jsconfig.json` implies. */
const JSCONFIG: CompilerOptions = { allowJs: true, allowSyntheticDefaultImports: true, noEmit: true };

export const isJsconfig = (path: string): boolean => posix.basename(path) === 'jsconfig.json';

export function optionsOf(chain: ExtendsChain): CompilerOptions {
  const options: CompilerOptions = isJsconfig(chain.path) ? { ...JSCONFIG } : {};
  for (const { path, json } of chain.layers) {
    for (const [name, value] of Object.entries(json.compilerOptions ?? {})) {
      // `null` takes back what a base has set.
      if (value === null) delete options[name];
      else options[name] = normalize(name, value, (written) => locate(chain, folderOf(path), written));
    }
  }
  if (options.checkJs) options.allowJs ??= true;
  if (options.paths) options.paths = locateTargets(chain, options.paths, options.baseUrl);
  return options;
}

export function normalize(name: string, value: unknown, place: (written: string) => string): unknown {
  if (ENUMS.has(name)) return String(value).toLowerCase();
  if (PATHS.has(name)) return place(String(value));
  if (PATH_LISTS.has(name)) return strings(value).map(place);
  if (name === 'lib') return strings(value).map((lib) => lib.toLowerCase());
  return NAME_LISTS.has(name) ? strings(value) : value;
}

function locateTargets(chain: ExtendsChain, paths: object, baseUrl: string | undefined): Record<string, string[]> {
  const folder = baseUrl ?? folderOf(originOf(chain, 'paths')?.path ?? chain.path);
  const located = (targets: unknown): string[] => strings(targets).map((target) => locate(chain, folder, target));
  return Object.fromEntries(Object.entries(paths).map(([pattern, targets]) => [pattern, located(targets)]));
}

/** The key of `paths` that tsc picks: an exact one, or else the one with the longest prefix. */
export function matchingPattern(paths: CompilerOptions['paths'], specifier: string): string | undefined {
  if (!paths) return undefined;
  if (Object.hasOwn(paths, specifier)) return specifier;
  const matches = Object.keys(paths).filter((pattern) => {
    const [prefix = '', suffix] = pattern.split('*');
    return suffix !== undefined && specifier.startsWith(prefix) && specifier.slice(prefix.length).endsWith(suffix);
  });
  return matches.slice().sort((a, b) => b.indexOf('*') - a.indexOf('*'))[0];
}

/**
 * The paths that `paths` and `baseUrl` give for a specifier. `baseUrl` is tried even after a pattern has matched: tsc
 * does not do that, but loaders such as tsconfig-paths do.
 */
export function aliasTargets({ paths, baseUrl }: CompilerOptions, specifier: string): string[] {
  if (isRelative(specifier) || specifier.startsWith('/')) return [];
  const fromBase = baseUrl === undefined ? [] : [inFolder(baseUrl, specifier)];
  const pattern = matchingPattern(paths, specifier);
  if (pattern === undefined) return fromBase;
  const [prefix = '', suffix = ''] = pattern.split('*');
  const star = specifier.slice(prefix.length, specifier.length - suffix.length);
  const targets = (paths?.[pattern] ?? []).map((target) => inFolder(target.replace('*', () => star)));
  return [...new Set([...targets, ...fromBase])];
}
