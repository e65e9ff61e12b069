import { posix } from 'node:path';

export const isInside = (folder: string, path: string): boolean =>
  folder === '.' ? !/^\.\.(\/|$)/.test(path) : path === folder || path.startsWith(`${folder}/`);

export const join = (...parts: string[]): string => posix.join(...parts).replace(/(?<=.)\/$/, '');

// Stands for the root, so that paths which leave the project do not depend on the working directory.
const DEEP = `${'/_'.repeat(32)}/`;

/** From one project-relative path to another; `.` for the same. */
export const relative = (from: string, to: string): string => posix.relative(DEEP + from, DEEP + to) || '.';

/** The folders above a file, nearest first, ending with the project's root. */
export function foldersAbove(path: string): string[] {
  const folder = posix.dirname(path);
  return folder === '.' || folder === '/' ? ['.'] : [folder, ...foldersAbove(folder)];
}

export function commonFolder(paths: readonly string[]): string | undefined {
  const [first] = paths;
  if (first === undefined) return undefined;
  return foldersAbove(first).find((folder) => paths.every((path) => isInside(folder, path))) ?? '.';
}
