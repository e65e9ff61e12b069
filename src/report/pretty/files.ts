import type { FileReport, Report } from '../types.js';
import { nameOf, plural, printable, whatChanged } from '../words.js';
import { indent, type Printer } from './printer.js';

const LISTED_EDITS = 8;
const NAME_WIDTH = 48;

/**
 * The list of changed files, with git's status letters. Renamed, new and removed files are all named. Edited sources
 * are only counted if there are many, so that edits to package.json and configs stay in view.
 */
export function changedFiles({ files, written }: Report, printer: Printer): string[] {
  const changed = files.filter(({ status }) => status !== 'unchanged');
  if (changed.length === 0) return [];
  const edited = changed.filter(({ status, path, newPath }) => status === 'changed' && path === newPath);
  const [sources, others] = [edited.filter(({ rung }) => rung !== null), edited.filter(({ rung }) => rung === null)];
  const folded = new Set([
    ...others.slice(printer.limit(LISTED_EDITS + 4)),
    ...(sources.length > printer.limit(LISTED_EDITS) ? sources : []),
  ]);
  const shown = changed.filter((file) => !folded.has(file));
  const width = shown.reduce((widest, file) => Math.max(widest, Math.min(nameOf(file).length, NAME_WIDTH)), 0);
  const rest = folded.size > 0 ? [printer.fold(`${plural(folded.size, 'more file')} edited`)] : [];
  return [
    printer.colors.bold(written ? 'Changed files' : 'Files that would change'),
    ...indent([...shown.map((file) => row(file, width, printer)), ...rest]),
  ];
}

function row(file: FileReport, width: number, { colors, verbose }: Printer): string {
  const letters = {
    created: colors.green('A'),
    removed: colors.red('D'),
    unchanged: ' ',
    changed: file.path === file.newPath ? colors.blue('M') : colors.yellow('R'),
  };
  const name = printable(nameOf(file));
  return `${letters[file.status]} ${verbose ? `${name.padEnd(width)}  ${colors.dim(printable(whatChanged(file)))}` : name}`;
}
