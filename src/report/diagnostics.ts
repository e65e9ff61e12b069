// Turns findings into the report's diagnostics: worded, sorted, without duplicates, and linked to their causes.
import { fill, messages, type Finding } from '../model/diagnostics/catalog.js';
import { compareText, memoize } from '../support/collections.js';
import { Lines } from './lines.js';
import type { Diagnostic } from './types.js';

/** Gives a finding its message's text, its line and its column. */
export type Wording = (finding: Finding) => Diagnostic;

/**
 * esmshift may edit a file in memory before it analyzes it, as when `dotenv.config()` becomes `import 'dotenv/config'`.
 * `offsetOnDisk` maps an offset in that edited text back to the user's file, which `textOf` gives.
 */
export function wordingWith(
  textOf: (path: string) => string | undefined,
  offsetOnDisk = (_finding: Finding, at: number): number => at,
  hadUpgrade = false,
): Wording {
  const linesOf = memoize((path: string) => new Lines(textOf(path) ?? ''));
  return (finding) => word(finding, (at) => linesOf(finding.file).positionAt(offsetOnDisk(finding, at)), hadUpgrade);
}

/** One diagnostic for each distinct finding and for each of its causes, sorted by file and position. */
export function wordFindings(findings: readonly Finding[], wording: Wording): Diagnostic[] {
  const unique = new Map<string, Diagnostic>();
  const worded = new Map<Finding, Diagnostic>();
  for (const finding of withCauses(findings)) {
    const diagnostic = wording(finding);
    const key = JSON.stringify(diagnostic);
    if (!unique.has(key)) unique.set(key, diagnostic);
    worded.set(finding, unique.get(key)!);
  }
  const diagnostics = [...unique.values()].sort(compareDiagnostics);
  linkCauses(diagnostics, worded);
  return diagnostics;
}

/** A set visits what is added while it is iterated, so chains of any depth need no recursion. */
function withCauses(findings: readonly Finding[]): Set<Finding> {
  const all = new Set(findings);
  for (const { cause } of all) if (cause) all.add(cause);
  return all;
}

export const fixOf = (code: Finding['code'], hadUpgrade: boolean): string =>
  (hadUpgrade ? messages[code].fixAfterUpgrade : undefined) ?? messages[code].fix;

function word(
  { code, file, at, otherAt, details: given = [] }: Finding,
  positionAt: Lines['positionAt'],
  hadUpgrade: boolean,
): Diagnostic {
  const details = otherAt === undefined ? given : [...given, String(positionAt(otherAt).line)];
  const { severity, title, reason } = messages[code];
  const position = at ? positionAt(at) : { line: 1, column: 1 };
  return {
    code,
    severity,
    file,
    ...position,
    title: fill(title, details),
    reason: fill(reason, details),
    fix: fill(fixOf(code, hadUpgrade), details),
  };
}

const compareDiagnostics = (a: Diagnostic, b: Diagnostic): number =>
  compareText(a.file, b.file) ||
  a.line - b.line ||
  a.column - b.column ||
  compareText(a.code, b.code) ||
  compareText(a.reason, b.reason) ||
  compareText(a.fix, b.fix);

function linkCauses(diagnostics: Diagnostic[], worded: Map<Finding, Diagnostic>): void {
  const indexOf = new Map(diagnostics.map((diagnostic, index) => [diagnostic, index]));
  for (const [finding, diagnostic] of worded) {
    const cause = finding.cause && worded.get(finding.cause);
    if (cause && cause !== diagnostic) diagnostic.cause = Math.min(indexOf.get(cause)!, diagnostic.cause ?? Infinity);
  }
  breakLoops(diagnostics);
}

/** Merging duplicates can make causes point at each other, and code that follows `cause` must reach an end. */
function breakLoops(diagnostics: Diagnostic[]): void {
  const reachedFrom = new Map<Diagnostic, Diagnostic>();
  for (const start of diagnostics) {
    let at: Diagnostic | undefined = start;
    while (at && !reachedFrom.has(at)) {
      reachedFrom.set(at, start);
      at = at.cause === undefined ? undefined : diagnostics[at.cause];
    }
    if (at && reachedFrom.get(at) === start) delete at.cause;
  }
}
