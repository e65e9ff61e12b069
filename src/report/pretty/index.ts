import type { ReportStyle } from '../reporters.js';
import type { Outcome } from '../outcome.js';
import type { Report } from '../types.js';
import { headline, plural, rungCounts } from '../words.js';
import { diagnosticBlocks } from './diagnostics.js';
import { changedFiles } from './files.js';
import { indent, paragraphs, Printer, textLines } from './printer.js';

const TOP_CAUSES = 5;

/** What matters most comes last, where a terminal leaves it in view. */
export function pretty(outcome: Outcome, style: ReportStyle): string {
  const { report } = outcome;
  const printer = new Printer(outcome, style);
  const lists = [changedFiles(report, printer), ...diagnosticBlocks(report, printer), rootCauses(report, printer)];
  const hint = printer.folded ? [printer.colors.dim(howToUnfold(report, style))] : [];
  return paragraphs([...lists, [...counts(report, printer), ...hint], nextSteps(report, printer)]);
}

function rootCauses({ rootCauses, diagnostics }: Report, printer: Printer): string[] {
  const top = rootCauses.slice(0, printer.limit(TOP_CAUSES));
  if (top.length === 0) return [];
  const width = plural(top[0]!.files.length, 'file').length;
  const rows = top.map(
    ({ diagnostic, files }) =>
      `${plural(files.length, 'file').padEnd(width)}  ${printer.brief(diagnostics[diagnostic]!)}`,
  );
  const rest = rootCauses.length - top.length;
  if (rest > 0) rows.push(printer.fold(plural(rest, 'more cause')));
  return [printer.colors.bold('What holds the most files back'), ...indent(rows)];
}

function counts(report: Report, { colors }: Printer): string[] {
  const { esm, bridged, commonjs, errors, warnings, changed } = report.counts;
  const sentences = [
    colors.bold(`${headline(report)}.`),
    !report.written && changed > 0 && 'Nothing was written.',
    errors > 0 && colors.red(`${plural(errors, 'error')}.`),
    warnings > 0 && colors.magenta(`${plural(warnings, 'warning')}.`),
  ];
  const modules = esm + bridged + commonjs;
  const rungs = modules > 0 ? [`${plural(modules, 'module')}: ${rungCounts(report)}.`] : [];
  return [sentences.filter(Boolean).join(' '), ...rungs];
}

/** A second run changes nothing, so it would have less to list. */
const howToUnfold = ({ written, counts }: Report, { undoable }: ReportStyle): string =>
  written && undoable && counts.changed > 0
    ? 'To see every list in full: esmshift undo, then the same command with --verbose.'
    : 'To see every list in full, add --verbose.';

function nextSteps({ nextSteps }: Report, { colors }: Printer): string[] {
  if (nextSteps.length === 0) return [];
  const items = nextSteps.flatMap((step) => textLines(step).map((line, index) => `${index === 0 ? '-' : ' '} ${line}`));
  return [colors.bold('Next steps'), ...indent(items)];
}
