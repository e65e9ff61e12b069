// The phrases and sentences that the reporters share.
import type { Severity } from '../model/diagnostics/message.js';
import type { Blocker, Diagnostic, FileReport, Report, Rung } from './types.js';

export const RUNG_NAMES: Record<Rung, string> = { 1: 'plain ESM', 2: 'ESM with a require bridge', 3: 'CommonJS' };

export const plural = (count: number, one: string, many = `${one}s`): string => `${count} ${count === 1 ? one : many}`;

export const locationOf = ({ file, line, column }: Diagnostic): string => `${file}:${line}:${column}`;

export const nameOf = ({ path, newPath }: FileReport): string => (path === newPath ? path : `${path} → ${newPath}`);

/** Such as "12 files changed, 1 renamed". */
export function headline({ counts, written, diagnostics }: Report): string {
  if (diagnostics.some(({ code }) => code === 'verify-failed')) return 'Nothing was changed';
  if (counts.changed === 0 && diagnostics.some(({ code }) => code === 'little-to-gain')) return 'Nothing was changed';
  if (counts.changed === 0) return 'Nothing to change';
  const renamed = counts.renamed > 0 ? `, ${counts.renamed} renamed` : '';
  return `${plural(counts.changed, 'file')} ${written ? 'changed' : 'would change'}${renamed}`;
}

// Control characters other than the tab, line separators, and the bidi controls that reorder text.
const UNPRINTABLE = /(?!\t)[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Makes an escape sequence in a file name or a source line harmless. Replaces one for one, so columns line up. */
export const printable = (text: string): string =>
  text.replace(UNPRINTABLE, (char) => (char < ' ' ? String.fromCharCode(0x2400 + char.charCodeAt(0)) : '\ufffd'));

/** Such as "Shipped code: 97% ES modules (31 plain, 2 bridged, 1 CommonJS)." Undefined without shipped code. */
export function shippedLine({
  shipped: { plain, bridged, commonjs },
  diagnostics,
  counts,
}: Report): string | undefined {
  const total = plain + bridged + commonjs;
  if (total === 0) return undefined;
  const share = Math.floor((100 * (plain + bridged)) / total);
  const isLeft =
    counts.changed === 0 && diagnostics.some(({ code }) => /^(little-to-gain|too-many-renames)$/.test(code));
  const line = `Shipped code: ${share}% ES modules (${plain} plain, ${bridged} bridged, ${commonjs} CommonJS).`;
  return isLeft ? `${line} Most would stay CommonJS, so it is left as it is. --partial converts what can be.` : line;
}

/** Such as "proxyquire keeps 152 files CommonJS (test/db.js:4). `--upgrade` replaces it with esmock." */
export function blockerLine({ tool, title, file, line, files, remedy }: Blocker): string {
  const held = `keeps ${plural(files.length, 'file')} CommonJS`;
  return `${tool === null ? `${title}, which ${held}` : `${tool} ${held}`} (${file}:${line}). ${remedy}`;
}

/** What every reporter leads with: the share of the shipped code that converts, and what holds the rest back. */
export const verdictLines = (report: Report): string[] => [
  ...[shippedLine(report) ?? []].flat(),
  ...report.blockers.map(blockerLine),
];

export const rungCounts = ({ counts }: Report): string =>
  `${counts.esm} plain ESM, ${counts.bridged} bridged, ${counts.commonjs} CommonJS`;

/** What happened to a changed file, such as "require-to-import, cjs-globals". */
export const whatChanged = ({ status, transforms }: FileReport): string =>
  [...(status === 'created' ? ['new file'] : status === 'removed' ? ['removed'] : []), ...transforms].join(', ') ||
  'renamed';

const MOST_SEVERE_FIRST: Severity[] = ['error', 'step-down', 'warning', 'note'];

export const bySeverity = (diagnostics: readonly Diagnostic[]): Diagnostic[] =>
  MOST_SEVERE_FIRST.flatMap((severity) => diagnostics.filter((diagnostic) => diagnostic.severity === severity));
