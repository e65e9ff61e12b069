import type { Severity } from '../model/diagnostics/message.js';
import type { Diagnostic, FileReport, Report, Rung } from './types.js';

export const RUNG_NAMES: Record<Rung, string> = { 1: 'plain ESM', 2: 'ESM with a require bridge', 3: 'CommonJS' };

export const plural = (count: number, one: string, many = `${one}s`): string => `${count} ${count === 1 ? one : many}`;

export const locationOf = ({ file, line, column }: Diagnostic): string => `${file}:${line}:${column}`;

export const nameOf = ({ path, newPath }: FileReport): string => (path === newPath ? path : `${path} → ${newPath}`);

/** Such as "12 files changed, 1 renamed". */
export function headline({ counts, written, diagnostics }: Report): string {
  if (diagnostics.some(({ code }) => code === 'verify-failed')) return 'Nothing was changed';
  if (counts.changed === 0) return 'Nothing to change';
  const renamed = counts.renamed > 0 ? `, ${counts.renamed} renamed` : '';
  return `${plural(counts.changed, 'file')} ${written ? 'changed' : 'would change'}${renamed}`;
}

// Controls other than the tab, line separators, and the marks that reorder text.
const UNPRINTABLE = /(?!\t)[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Keeps a name or a line of source from acting on the terminal. One character stands for one, so columns hold. */
export const printable = (text: string): string =>
  text.replace(UNPRINTABLE, (char) => (char < ' ' ? String.fromCharCode(0x2400 + char.charCodeAt(0)) : '\ufffd'));

export const rungCounts = ({ counts }: Report): string =>
  `${counts.esm} plain ESM, ${counts.bridged} bridged, ${counts.commonjs} CommonJS`;

/** What happened to a changed file, such as "require-to-import, cjs-globals". */
export const whatChanged = ({ status, transforms }: FileReport): string =>
  [...(status === 'created' ? ['new file'] : status === 'removed' ? ['removed'] : []), ...transforms].join(', ') ||
  'renamed';

const GRAVEST_FIRST: Severity[] = ['error', 'step-down', 'warning', 'note'];

export const bySeverity = (diagnostics: readonly Diagnostic[]): Diagnostic[] =>
  GRAVEST_FIRST.flatMap((severity) => diagnostics.filter((diagnostic) => diagnostic.severity === severity));
