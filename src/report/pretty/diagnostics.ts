// The diagnostics of the terminal report: grouped by code, or one by one under `--verbose`.
import { groupBy, itemAt } from '../../support/collections.js';
import type { Diagnostic, Report } from '../types.js';
import { generalWording } from '../wording.js';
import { bySeverity, locationOf, printable } from '../words.js';
import { indent, label, type Printer, textLines } from './printer.js';

/** Beside its example, a group names up to this many other places. With more, it only counts them. */
const PLACES = 3;

/** One diagnostic with its code frame and its cause. Errors are always shown this way. */
export function inFull(diagnostic: Diagnostic, all: Diagnostic[], printer: Printer): string[] {
  const cause = itemAt(all, diagnostic.cause);
  const because = cause ? [printer.colors.dim(printable(`Caused by ${locationOf(cause)} (${cause.code})`))] : [];
  return [printer.brief(diagnostic), ...indent([...printer.body(diagnostic), ...because])];
}

/** One code: its count, one example and its fix. */
function inBrief([example, ...others]: Diagnostic[], printer: Printer): string[] {
  if (!example) return [];
  const { colors } = printer;
  const { severity, code, title, reason, fix } = example;
  const more =
    others.length > PLACES
      ? printer.fold(`and ${others.length} more`)
      : others.length > 0 && colors.dim(`Also ${others.map((it) => printable(locationOf(it))).join(', ')}.`);
  const [first, ...rest] = textLines(reason);
  const lines = [
    [colors.cyan(printable(locationOf(example))), first, rest.length === 0 && more].filter(Boolean).join(' '),
    ...indent(rest),
    ...(rest.length > 0 && more ? [more] : []),
  ];
  const heading = `${label(colors, severity, code)} (${others.length + 1})  ${printable(title)}`;
  return [heading, ...indent(severity === 'note' ? lines : [...lines, `${colors.green('Fix:')} ${printable(fix)}`])];
}

/** Each reason of these codes is printed, since it names another rule, step or failure. */
const NEVER_FOLDED = [
  'stays-with-jest',
  'release-fails-check',
  'kept-by-verify',
  'rule-eased',
  'suppression-added',
  'step-left-out',
];

/** Splits one code's diagnostics by reason: for `NEVER_FOLDED`, and for a warning with only a few different reasons. */
function byReason(group: Diagnostic[]): Diagnostic[][] {
  const parts = [...groupBy(group, ({ reason }) => reason).values()];
  const [{ code, severity } = {}] = group;
  return NEVER_FOLDED.includes(code ?? '') || (severity === 'warning' && parts.length <= PLACES) ? parts : [group];
}

/** Step-downs, then warnings and notes, grouped by code. What "Before you merge" has in full is not repeated. */
export function diagnosticBlocks({ diagnostics }: Report, printer: Printer): string[][] {
  const rest = bySeverity(diagnostics).filter(({ severity }) => severity !== 'error');
  if (printer.verbose) return rest.map((it) => inFull(it, diagnostics, printer));
  const groups = [
    ...groupBy(
      rest.filter(({ code, reason }) => !generalWording(code)?.todo || reason.includes('\n')),
      ({ code }) => code,
    ).values(),
  ];
  const parts = groups.flatMap(byReason);
  return [...groupBy(parts, ([first]) => first?.severity).values()].map((same) =>
    same
      .slice()
      .sort((a, b) => b.length - a.length)
      .flatMap((group) => inBrief(group, printer)),
  );
}
