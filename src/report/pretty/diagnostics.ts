import { groupBy } from '../../support/collections.js';
import type { Diagnostic, Report } from '../types.js';
import { bySeverity, locationOf, plural, printable } from '../words.js';
import { indent, type Printer } from './printer.js';

/** Of each code, so many get a frame, and so many in all get at least a line. */
const FRAMED = 3;
const LISTED = 10;
/** While no more files than this have diagnostics, the first few of each file get a line too. */
const FEW_FILES = 50;
const LISTED_PER_FILE = 3;

/** Paragraphs, grouped by code, the gravest first. */
export function diagnosticBlocks({ diagnostics }: Report, printer: Printer): string[][] {
  const ordered = bySeverity(diagnostics);
  const byFile = [...groupBy(ordered, ({ file }) => file).values()];
  const pinned = new Set(byFile.length <= FEW_FILES ? byFile.flatMap((own) => own.slice(0, LISTED_PER_FILE)) : []);
  return [...groupBy(ordered, ({ code }) => code).values()].flatMap((group) => {
    const framed = group.slice(0, printer.limit(group[0]!.severity === 'error' ? LISTED : FRAMED));
    const blocks = framed.map((diagnostic) => inFull(diagnostic, diagnostics, printer));
    return [...blocks, inBrief(group.slice(framed.length), pinned, printer)];
  });
}

function inFull(diagnostic: Diagnostic, all: Diagnostic[], printer: Printer): string[] {
  const cause = diagnostic.cause === undefined ? undefined : all[diagnostic.cause];
  const because = cause ? [printer.colors.dim(printable(`Caused by ${locationOf(cause)} (${cause.code})`))] : [];
  return [printer.brief(diagnostic), ...indent([...printer.body(diagnostic), ...because])];
}

function inBrief(rest: Diagnostic[], pinned: Set<Diagnostic>, printer: Printer): string[] {
  if (rest.length === 0) return [];
  const isListed = (diagnostic: Diagnostic, index: number): boolean =>
    index < LISTED - FRAMED || pinned.has(diagnostic);
  const lines = rest.filter(isListed).map((diagnostic) => printer.brief(diagnostic));
  const folded = rest.filter((diagnostic, index) => !isListed(diagnostic, index));
  // Even those that get a line have lost their reason and fix.
  printer.folded = true;
  if (folded.length === 0) return lines;
  const files = new Set(folded.map(({ file }) => file)).size;
  return [...lines, printer.fold(`${folded.length} more ${rest[0]!.code} in ${plural(files, 'file')}`)];
}
