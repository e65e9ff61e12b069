// Helpers for specifiers, and for project-relative paths with forward slashes. None reads the disk.
import { posix } from 'node:path';

/** The folder of a project-relative path; the root is the empty string. */
export const folderOf = (path: string): string => path.slice(0, Math.max(path.lastIndexOf('/'), 0));

/** A relative path with nothing to normalize. Nearly all are, and `node:path` is slow to find that out. */
export const isPlainPath = (path: string): boolean => !/(?:^|\/)\.{0,2}(?:\/|$)/.test(path);

/** Like `posix.join`, but with no slash at the end, and the root is the empty string. */
export function inFolder(...parts: string[]): string {
  const [folder = '', name = ''] = parts;
  const quick = parts.length === 2 && (folder === '' || isPlainPath(folder)) ? inPlainFolder(folder, name) : undefined;
  return quick ?? posix.join(...parts).replace(/^\.\/?$|\/$/, '');
}

function inPlainFolder(folder: string, name: string): string | undefined {
  if (name.startsWith('./')) return inPlainFolder(folder, name.slice(2));
  if (name.startsWith('../') && folder !== '') return inPlainFolder(folderOf(folder), name.slice(3));
  if (!isPlainPath(name)) return undefined;
  return folder === '' ? name : `${folder}/${name}`;
}

/** Whether a path is a folder itself, or lies in it at any depth. */
export const isUnder = (folder: string, path: string): boolean =>
  folder === '' ? !/^\.\.(\/|$)/.test(path) : path === folder || path.startsWith(`${folder}/`);

/** The folders above a file, nearest first, ending with the project's root. */
export function foldersAbove(path: string): string[] {
  const folder = folderOf(path);
  return folder === '' ? [''] : [folder, ...foldersAbove(folder)];
}

export function commonFolder(paths: readonly string[]): string | undefined {
  const [first] = paths;
  if (first === undefined) return undefined;
  return foldersAbove(first).find((folder) => paths.every((path) => isUnder(folder, path))) ?? '';
}

export const isRelative = (specifier: string): boolean => /^\.\.?(\/|$)/.test(specifier);

export const isTypeScript = (path: string): boolean => /\.[cm]?tsx?$/.test(path);

export const isDeclaration = (path: string): boolean => /\.d\.(?:[^./]+\.)?[cm]?ts$/.test(path);

/** A deep made-up folder for the project's root, so that `posix.relative` can handle a path that starts with `../`. */
const ABOVE_ROOT = `${'/\0'.repeat(32)}/`;

/** From a folder to a path, as a config file or a command writes it: `.` for the folder itself. */
export const relativePath = (fromFolder: string, path: string): string =>
  posix.relative(ABOVE_ROOT + fromFolder, ABOVE_ROOT + path) || '.';

export function relativeSpecifier(fromFolder: string, path: string): string {
  const relative = posix.relative(ABOVE_ROOT + fromFolder, ABOVE_ROOT + path);
  return relative.startsWith('../') ? relative : `./${relative}`;
}

/** `@scope/name` or `name`. */
export const packageNameOf = (specifier: string): string => /^(?:@[^/]+\/)?[^/]*/.exec(specifier)?.[0] ?? specifier;

/** `c` for `.cjs` and `.cts`, `m` for `.mjs` and `.mts`, nothing where the package's type decides. */
export type FormatLetter = 'c' | 'm' | '';

export const formatLetterOf = (path: string): FormatLetter =>
  (/\.([cm])[jt]s$/.exec(path)?.[1] as FormatLetter | undefined) ?? '';

/** The same name with the extension for a format: `a.js` and `c` give `a.cjs`. */
export function withFormatLetter(path: string, letter: FormatLetter): string {
  const [, stem, kind] = /^(.*)\.[cm]?([jt]s)$/s.exec(path) ?? [];
  return stem === undefined ? `${path}.${letter}js` : `${stem}.${letter}${kind}`;
}

/** The outermost folder above a file whose name suggests test data or templates, such as `__fixtures__`. */
export function fixtureFolderOf(path: string): string | undefined {
  return /^(.*?(?:^|\/)(?:__)?(?:test-?)?(?:fixtures?|testdata|test-data|templates?|starters?|boilerplates?|skeletons?)(?:__)?)\//i.exec(
    path,
  )?.[1];
}

/** The subfolder of a test folder that a file is in: `test/apps` for `test/apps/blog/index.js`. */
export const testDataFolderOf = (path: string): string | undefined =>
  /^(.*?(?:^|\/)(?:tests?|spec)\/[^/]+)\//.exec(path)?.[1];

/** An import specifier is a URL. This gives the path that it means: `./a b.js` for `./a%20b.js?v=1`. */
export function decodeUrlPath(specifier: string): string {
  const name = specifier.replace(/[?#].*/s, '');
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

/** A path as one word for a shell. */
export const shellWord = (word: string): string =>
  /^[\w@./][\w@./-]*$/.test(word) ? word : `'${word.replace(/^-/, './-').replaceAll("'", `'\\''`)}'`;

/** A file of markup with scripts in it. */
export const isComponent = (path: string): boolean => /\.(vue|svelte|astro|mdx)$/.test(path);

/** `.jsx`, `.tsx` and component files have no variant like `.cjs` or `.mjs`, so they are never renamed. */
export const keepsName = (path: string): boolean => path.endsWith('x') || isComponent(path);

/** What `node path` may start. */
export const filesMeantBy = (path: string): string[] => [path, `${path}.js`, `${path}/index.js`];

export const isInPackage = (specifier: string | undefined, name: string): boolean =>
  specifier !== undefined && specifier.startsWith(name) && (specifier[name.length] ?? '/') === '/';

/** The nearest folder above a path that ends in these folders, given as `/a/b`. */
export const folderEndingIn = (path: string, tail: string): string | undefined =>
  foldersAbove(path).find((it) => `/${it}`.endsWith(tail));

/** Turns each `a.cjs` or `a.mts` in a text into `a.js` or `a.ts`, to compare names from before and after a rename. */
export const withPlainExtensions = (text: string): string => text.replace(/\.[cm]([jt]s)\b/g, '.$1');
