import { groupBy } from '../../support/collections.js';
import { upgradeLines, checkRows, CHECK_HEADINGS } from '../checks.js';
import type { Outcome } from '../outcome.js';
import type { ReportStyle } from '../reporters.js';
import type { Report } from '../types.js';
import { blockerLine, headline, locationOf, plural, printable, rungCounts, shippedLine } from '../words.js';
import { diagnosticBlocks, inFull } from './diagnostics.js';
import { changedFiles } from './files.js';
import { indent, paragraphs, Printer, textLines } from './printer.js';
import { wrap } from './wrap.js';

// How many items of each list are printed without `--verbose`.
const BLOCKERS = 4;
const TOP_CAUSES = 3;
const NAMED = 3;

/** The default report, for a terminal: the result, what is left to do, and then the reasons. */
export function pretty(outcome: Outcome, style: ReportStyle): string {
  const { report } = outcome;
  const printer = new Printer(outcome, style);
  const errors = report.diagnostics
    .filter(({ severity }) => severity === 'error')
    .map((it) => inFull(it, report.diagnostics, printer));
  const urgent = [...errors, beforeYouMerge(report, printer)];
  if (style.quiet) return urgent.flat().length > 0 ? wrap(paragraphs(urgent), style.width) : '';
  const lists = [...diagnosticBlocks(report, printer), rootCauses(report, printer), changedFiles(report, printer)];
  const hint = printer.folded ? [printer.colors.dim(howToUnfold(report, style))] : [];
  const result = [
    ...verdict(report, printer),
    ...counts(report, printer),
    ...missingDependencies(report, printer),
    ...packageKinds(report),
    ...(report.written && report.counts.changed > 0 && !report.verified && style.undoable
      ? ['Nothing of the project was run. `--verify` runs its checks, and repairs what fails.']
      : []),
  ];
  return wrap(
    paragraphs([
      result,
      ...urgent,
      upgrades(report, printer),
      ...lists,
      checks(report, printer),
      [...nextSteps(report, printer), ...hint],
    ]),
    style.width,
  );
}

/** How much shipped code converts, and what blocks the rest. To fit ten lines, later blockers are only named. */
function verdict(report: Report, printer: Printer): string[] {
  const line = shippedLine(report);
  const shown = report.blockers.slice(0, printer.limit(BLOCKERS));
  const rest = report.blockers.slice(shown.length).map(({ tool, code, files }) => `${tool ?? code} (${files.length})`);
  const more = rest.length > 0 ? [printer.fold(printable(`and ${rest.join(', ')}`))] : [];
  return line === undefined
    ? []
    : [printer.colors.bold(line), ...indent([...shown.map((it) => `- ${printable(blockerLine(it))}`), ...more])];
}

function missingDependencies({ missingDependencies: names }: Report, { colors }: Printer): string[] {
  const more = names.length > NAMED ? ` and ${names.length - NAMED} more` : '';
  const text = `Dependencies are missing (${names.slice(0, NAMED).join(', ')}${more}), so their imports are guesses. Install them first.`;
  return names.length > 0 ? [colors.magenta(printable(text))] : [];
}

function packageKinds({ packages }: Report): string[] {
  const libraries = packages.filter(({ kind }) => kind === 'library').length;
  if (packages.length > 1)
    return [
      `Treated as ${plural(packages.length - libraries, 'application')} and ${plural(libraries, 'library', 'libraries')}.`,
    ];
  return packages.map(() =>
    libraries > 0
      ? 'Treated as a library: require() of its entry points gives what it did before.'
      : 'Treated as an application: if others load its files, name them with --public.',
  );
}

function upgrades(report: Report, { colors }: Printer): string[] {
  const lines = upgradeLines(report).map((it) => `- ${printable(it)}`);
  return lines.length > 0 ? [colors.bold('Changes of tool'), ...indent(lines)] : [];
}

function checks(report: Report, { colors }: Printer): string[] {
  const rows = checkRows(report).map((cells) => cells.map(printable));
  if (rows.length === 0) return [];
  if (!report.rehearsed)
    return [
      colors.bold('A dry run runs nothing, and so verifies nothing.'),
      ...indent(rows.map(([command]) => `${command}: would be run`)),
    ];
  const table = [CHECK_HEADINGS, ...rows];
  const widths = CHECK_HEADINGS.map((_, column) => Math.max(...table.map((cells) => cells[column]?.length ?? 0)));
  const lines = table.map((cells) =>
    cells
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join('  ')
      .trimEnd(),
  );
  return [colors.bold(`Verification${report.runs ? `, in ${report.runs} runs of the checks` : ''}`), ...indent(lines)];
}

/** The same task for several files is said once. */
function beforeYouMerge({ todo }: Report, printer: Printer): string[] {
  const { colors } = printer;
  const items = [...groupBy(todo, ({ text, command }) => `${text}\n${command}`).values()].flatMap((same) => {
    const [{ text, command } = { text: '' }] = same;
    const named = same.slice(0, printer.limit(NAMED)).map(({ file }) => colors.cyan(printable(file)));
    const more = same.length > named.length ? ` ${printer.fold(`and ${same.length - named.length} more`)}` : '';
    return [`- ${named.join(', ')}${more}: ${printable(text)}`, ...(command ? [`  $ ${printable(command)}`] : [])];
  });
  return items.length > 0 ? [colors.bold('Before you merge'), ...indent(items)] : [];
}

/** Only causes that hold back more than their own file. */
function rootCauses({ rootCauses: all, diagnostics }: Report, printer: Printer): string[] {
  const rows = all
    .filter(({ files }) => files.length > 1)
    .slice(0, printer.limit(TOP_CAUSES))
    .flatMap(({ diagnostic, files }) => {
      const cause = diagnostics[diagnostic];
      return cause
        ? `${plural(files.length, 'file')}: ${printer.colors.cyan(printable(locationOf(cause)))} (${cause.code})`
        : [];
    });
  return rows.length > 0
    ? [printer.colors.bold('What holds the most files back, tests included'), ...indent(rows)]
    : [];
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

/** After a run that wrote, running again with `--verbose` would find little to list. `--last` reprints this report. */
const howToUnfold = ({ written, counts }: Report, { undoable }: ReportStyle): string =>
  written && undoable && counts.changed > 0
    ? 'To see every list in full: esmshift --last --verbose'
    : 'To see every list in full, add --verbose.';

function nextSteps({ nextSteps }: Report, { colors }: Printer): string[] {
  if (nextSteps.length === 0) return [];
  const items = nextSteps.flatMap((step) => textLines(step).map((line, index) => `${index === 0 ? '-' : ' '} ${line}`));
  return [colors.bold('Next steps'), ...indent(items)];
}
