import path from 'node:path';
import { groupBy } from '../../support/collections.js';
import type { FileReport, Report } from '../types.js';
import { nameOf, plural, printable, whatChanged } from '../words.js';
import { indent, type Printer } from './printer.js';

const LISTED_FILES = 30;
const LISTED_FOLDERS = 8;
const NAME_WIDTH = 48;

export function changedFiles({ files, written }: Report, printer: Printer): string[] {
  const changed = files.filter(({ status }) => status !== 'unchanged');
  if (changed.length === 0) return [];
  const shown = new Set(mostSurprisingFirst(changed).slice(0, printer.limit(LISTED_FILES)));
  const width = [...shown].reduce((widest, file) => Math.max(widest, Math.min(nameOf(file).length, NAME_WIDTH)), 0);
  const rows = changed.filter((file) => shown.has(file)).map((file) => row(file, width, printer));
  const rest = foldByFolder(
    changed.filter((file) => !shown.has(file)),
    printer,
  );
  return [printer.colors.bold(written ? 'Changed files' : 'Files that would change'), ...indent([...rows, ...rest])];
}

/** Renames, new files and configuration are the last to be folded away. */
function mostSurprisingFirst(files: FileReport[]): FileReport[] {
  const routine = (file: FileReport): number => (file.rung === null ? 0 : file.path === file.newPath ? 2 : 1);
  return files.slice().sort((a, b) => routine(a) - routine(b));
}

function row(file: FileReport, width: number, { colors }: Printer): string {
  const mark =
    file.status === 'created' ? colors.green('A') : file.path === file.newPath ? colors.blue('M') : colors.yellow('R');
  return `${mark} ${printable(nameOf(file)).padEnd(width)}  ${colors.dim(printable(whatChanged(file)))}`;
}

function foldByFolder(files: FileReport[], printer: Printer): string[] {
  const folders = [...groupBy(files, (file) => path.posix.dirname(file.path))].sort(
    (a, b) => b[1].length - a[1].length,
  );
  const lines = folders
    .slice(0, LISTED_FOLDERS)
    .map(([folder, group]) => printer.fold(`${group.length} more in ${printable(folder)}/`));
  const others = folders.slice(LISTED_FOLDERS);
  if (others.length === 0) return lines;
  const count = others.reduce((sum, [, group]) => sum + group.length, 0);
  return [...lines, printer.fold(`${count} more in ${plural(others.length, 'other folder')}`)];
}
