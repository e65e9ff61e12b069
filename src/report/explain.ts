// The text of `esmshift explain <code>` and `esmshift explain <file>`.
import picocolors from 'picocolors';
import type { Message } from '../model/diagnostics/message.js';
import { indent, label, paragraphs, Printer, textLines } from './pretty/printer.js';
import { causesOf } from './root-causes.js';
import type { Outcome } from './outcome.js';
import type { Diagnostic, FileReport } from './types.js';
import { withPlaceholders } from './wording.js';
import { plural, printable, RUNG_NAMES, whatChanged } from './words.js';

const NEAREST_CAUSES = 8;

export function explainCode(name: string, message: Message, color: boolean): string {
  const colors = picocolors.createColors(color);
  const { severity, title, reason, fix, example } = withPlaceholders(message);
  return paragraphs([
    [`${label(colors, severity, name)}  ${title}`],
    [reason, `${colors.green('Fix:')} ${fix}`],
    [colors.bold('Before'), ...indent(textLines(example.before))],
    [colors.bold('After'), ...indent(textLines(example.after))],
  ]);
}

export function explainFile(path: string, outcome: Outcome, style: { color: boolean; verbose: boolean }): string {
  const { files, diagnostics } = outcome.report;
  const printer = new Printer(outcome, style);
  const file = files.find((candidate) => candidate.path === path);
  const chains = diagnostics
    .filter((diagnostic) => diagnostic.file === path)
    .map((own) => [
      printer.brief(own),
      ...indent([...printer.body(own), ...chain(causesOf(own, diagnostics), printer)]),
    ]);
  return paragraphs([
    [printer.colors.bold(printable(`${path}: ${rungOf(file)}`)), ...plannedChangeOf(file)],
    ...chains,
  ]);
}

function rungOf(file: FileReport | undefined): string {
  if (!file) return 'no rung. It is not a source file of this migration, or it is ignored.';
  return file.rung ? `rung ${file.rung}, ${RUNG_NAMES[file.rung]}.` : 'no rung. It is not converted as a module.';
}

function plannedChangeOf(file: FileReport | undefined): string[] {
  if (!file || file.status === 'unchanged') return ['A migration would not change it.'];
  const action = file.path === file.newPath ? 'change it' : `rename it to ${file.newPath}`;
  return [printable(`A migration would ${action} (${whatChanged(file)}).`)];
}

/** The "because …" lines. The last cause is always shown in full, since it is the one to fix. */
function chain(causes: Diagnostic[], printer: Printer): string[] {
  const root = causes.at(-1);
  if (!root) return [];
  const between = causes.slice(0, -1);
  const shown = between.slice(0, printer.limit(NEAREST_CAUSES));
  const skipped = between.length - shown.length;
  return [
    ...shown.flatMap((cause) => [`because ${printer.brief(cause)}`, ...indent(textLines(cause.reason))]),
    ...(skipped > 0 ? [printer.fold(`${plural(skipped, 'more link')}; --verbose lists all`)] : []),
    `because ${printer.brief(root)}`,
    ...indent(printer.body(root)),
  ];
}
