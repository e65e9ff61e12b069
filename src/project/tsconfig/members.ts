// Works out which files a tsconfig compiles.
import nodePath from 'node:path';
import type { ProjectFiles } from '../../model/files.js';
import { folderOf, inFolder, isRelative, isTypeScript } from '../../support/paths.js';
import { type ExtendsChain, type Layer, locate, strings } from './chain.js';
import { getTsconfig } from './libraries.js';
import { aliasTargets } from './options.js';
import type { CompilerOptions } from '../../model/tsconfig.js';

export type FileList = 'files' | 'include' | 'exclude';

export const listOrigin = (chain: ExtendsChain, list: FileList): Layer | undefined =>
  chain.layers.findLast(({ json }) => Array.isArray(json[list]));

/** Project-relative; undefined if the chain has no such list. */
export function listOf(chain: ExtendsChain, list: FileList): string[] | undefined {
  const origin = listOrigin(chain, list);
  return origin && strings(origin.json[list]).map((entry) => locate(chain, folderOf(origin.path), entry));
}

export const namesItsFiles = (chain: ExtendsChain): boolean =>
  listOrigin(chain, 'files') !== undefined || listOrigin(chain, 'include') !== undefined;

/** Matches `include` and `exclude` as tsc does, so only files with an extension that tsc compiles. */
export function globMatcher(
  root: string,
  include: string[],
  exclude: string[],
  allowJs = true,
): (path: string) => boolean {
  const written = (patterns: string[]): string[] => patterns.map((pattern) => pattern || '.');
  const config = { include: written(include), exclude: written(exclude), compilerOptions: { allowJs } };
  const matches = getTsconfig().createFilesMatcher({ path: nodePath.join(root, 'tsconfig.json'), config }, true);
  return (path) => matches(nodePath.join(root, path)) !== undefined;
}

export function memberTest(chain: ExtendsChain, options: CompilerOptions): (path: string) => boolean {
  const files = new Set(listOf(chain, 'files'));
  const include = listOf(chain, 'include') ?? (namesItsFiles(chain) ? [] : [inFolder(folderOf(chain.path), '**/*')]);
  const exclude = listOf(chain, 'exclude') ?? strings([options.outDir, options.declarationDir]);
  const matches = globMatcher(chain.root, include, exclude, options.allowJs ?? false);
  // In a large workspace, testing the literal prefix first avoids nearly all glob matching.
  const prefixes = include.map((pattern) => pattern.replace(/[*?].*/, ''));
  return (path) => files.has(path) || (prefixes.some((prefix) => path.startsWith(prefix)) && matches(path));
}

const IMPORT = /(?:\bfrom|\bimport\s*\(?|\bimport\s+(?:type\s+)?[\w$]+\s*=\s*require\s*\()\s*['"]([^'"\n]+)['"]/g;
const REQUIRE = /\brequire\s*\(\s*['"]([^'"\n]+)['"]/g;
const COMMENT_LINES = /^[ \t]*(?:\/\/.*|\/\*[^]*?\*\/)/gm;

/**
 * Adds what the listed files import, which tsc also compiles. One such file can change the inferred `rootDir`:
 * `import '../package.json'` moves `dist/a.js` to `dist/src/a.js`. This runs before any file is parsed, so it scans the
 * text.
 */
export function withImports(files: ProjectFiles, listed: readonly string[], options: CompilerOptions): string[] {
  const found = new Set(listed);
  for (const path of found) {
    const text = path.endsWith('.json') ? '' : (files.read(path) ?? '').replace(COMMENT_LINES, '');
    const matches = [...text.matchAll(IMPORT), ...(isTypeScript(path) ? [] : text.matchAll(REQUIRE))];
    for (const [, specifier = ''] of matches) {
      const stems = isRelative(specifier) ? [inFolder(folderOf(path), specifier)] : aliasTargets(options, specifier);
      const target = stems.flatMap((stem) => candidatesFor(stem, options)).find((file) => files.has(file));
      if (target !== undefined) found.add(target);
    }
  }
  return [...found];
}

/** The files that tsc tries for a path, in order. */
export function candidatesFor(path: string, { allowJs, resolveJsonModule }: CompilerOptions): string[] {
  const endings = ['.ts', '.tsx', '.d.ts', ...(allowJs ? ['.js', '.jsx'] : [])];
  const [, stem, kind = ''] = /^(.*)\.([cm]?)[jt]sx?$/.exec(path) ?? [];
  return [
    ...(resolveJsonModule && path.endsWith('.json') ? [path] : []),
    ...(stem === undefined ? [] : endings.map((ending) => stem + ending.replace(/[jt]sx?$/, `${kind}$&`))),
    ...endings.map((ending) => path + ending),
    ...endings.map((ending) => inFolder(path, `index${ending}`)),
  ];
}
