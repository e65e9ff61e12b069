// `--reporter markdown`: the report as the description of a pull request.
import { groupBy } from '../support/collections.js';
import { upgradeLines, checkRows, CHECK_HEADINGS } from './checks.js';
import type { Outcome } from './outcome.js';
import type { ReportStyle } from './reporters.js';
import type { Diagnostic, FileReport, Report, Task } from './types.js';
import {
  bySeverity,
  headline,
  locationOf,
  nameOf,
  plural,
  printable,
  RUNG_NAMES,
  verdictLines,
  whatChanged,
} from './words.js';

// GitHub limits a pull request's description to 65,536 characters. The two long lists may use this many each.
const FILES_BUDGET = 20_000;
const DIAGNOSTICS_BUDGET = 30_000;
const TOP_CAUSES = 5;
/** Further tasks get one line each. */
const TASKS_IN_FULL = 8;

export function markdown({ report }: Outcome, { verbose }: ReportStyle): string {
  const { esm, bridged, commonjs } = report.counts;
  const blocks = [
    `## ESM migration: ${headline(report)}`,
    ...verdict(report),
    `| Plain ESM | ESM with a require bridge | CommonJS |\n| ---: | ---: | ---: |\n| ${esm} | ${bridged} | ${commonjs} |`,
    ...section('Before you merge', taskList(report, 'before-merge', verbose)),
    ...section(
      'Changes of tool',
      upgradeLines(report)
        .map((it) => `- ${prose(it)}`)
        .join('\n'),
    ),
    ...section('Verification', checkTable(report)),
    ...section('To convert the rest', taskList(report, 'convert', verbose)),
    ...section('What holds the rest back', rootCauses(report)),
    ...section('Diagnostics', diagnosticGroups(report.diagnostics, verbose ? Infinity : DIAGNOSTICS_BUDGET)),
    ...section('Changes', changedFiles(report.files, verbose ? Infinity : FILES_BUDGET)),
    ...section('Next steps', report.nextSteps.map((step) => `- [ ] ${prose(step)}`).join('\n')),
  ];
  return `${blocks.join('\n\n')}\n`;
}

function verdict(report: Report): string[] {
  const [share, ...blockers] = verdictLines(report).map(prose);
  return [share && `**${share}**`, blockers.map((it) => `- ${it}`).join('\n')].filter((it): it is string =>
    Boolean(it),
  );
}

function checkTable(report: Report): string {
  const rows = checkRows(report).map((cells) => cells.map(prose));
  const table = [CHECK_HEADINGS, CHECK_HEADINGS.map(() => '---'), ...rows];
  return rows.length > 0 ? table.map((cells) => `| ${cells.join(' | ')} |`).join('\n') : '';
}

const section = (title: string, body: string): string[] => (body ? [`### ${title}`, body] : []);
const details = (summary: string, body: string): string =>
  `<details>\n<summary>${summary}</summary>\n\n${body}\n\n</details>`;

function taskList({ tasks }: Report, kind: Task['kind'], verbose: boolean | undefined): string {
  const items = tasks.filter((it) => it.kind === kind);
  return items
    .map((task, index) => (verbose || index < TASKS_IN_FULL ? taskInFull(task) : taskInBrief(task)))
    .join('\n');
}

const placeOf = ({ file, line }: Task): string => code(`${file}:${line}`);
const taskInBrief = (task: Task): string => `- [ ] ${placeOf(task)}: ${prose(task.title)}. ${prose(task.recipe)}`;

function taskInFull(task: Task): string {
  const { title, cause, recipe, command, doneWhen } = task;
  return [
    `- [ ] ${placeOf(task)}: ${prose(title)}`,
    `  - Cause: ${prose(cause)}`,
    `  - Recipe: ${prose(recipe)}${command ? ` Run ${code(command)}.` : ''}`,
    `  - Done when this succeeds: ${code(doneWhen)}`,
  ].join('\n');
}

function rootCauses({ rootCauses, diagnostics }: Report): string {
  const items = rootCauses.slice(0, TOP_CAUSES).map(({ diagnostic, files }, rank) => {
    const cause = diagnostics[diagnostic]!;
    return `${rank + 1}. **${plural(files.length, 'file')}**: ${prose(cause.title)}, at ${code(locationOf(cause))}`;
  });
  return items.join('\n');
}

function diagnosticGroups(diagnostics: Diagnostic[], budget: number): string {
  const groups = [...groupBy(bySeverity(diagnostics), (diagnostic) => diagnostic.code)];
  const item = (diagnostic: Diagnostic): string =>
    `- ${code(locationOf(diagnostic))}: ${prose(diagnostic.reason)} **Fix:** ${prose(diagnostic.fix)}`;
  const blocks = groups.map(([name, group]) =>
    details(
      `${group[0]!.severity} <code>${name}</code> (${group.length})`,
      fit(group.map(item), budget / groups.length),
    ),
  );
  return blocks.join('\n\n');
}

function changedFiles(files: FileReport[], budget: number): string {
  const items = files
    .filter(({ status }) => status !== 'unchanged')
    .map(
      (file) => `- ${code(nameOf(file))}: ${prose(whatChanged(file))}${file.rung ? ` (${RUNG_NAMES[file.rung]})` : ''}`,
    );
  return items.length > 0 ? details(plural(items.length, 'file'), fit(items, budget)) : '';
}

/** As many items as the budget holds, and always the first. */
function fit(items: string[], budget: number): string {
  let used = 0;
  const shown = items.filter((item, index) => (used += item.length + 1) <= budget || index === 0);
  const rest = items.length - shown.length;
  return [...shown, ...(rest > 0 ? [`- … and ${rest} more; \`--verbose\` lists all`] : [])].join('\n');
}

/** A code span, fenced with more backticks than any run of them in the text. */
function code(text: string): string {
  const longestRun = (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0);
  const [fence, pad] = ['`'.repeat(longestRun + 1), longestRun > 0 ? ' ' : ''];
  return fence + pad + printable(text) + pad + fence;
}

/** Escapes all but code spans, so that GitHub makes no markup, link, `@name` mention or `#12` reference of the text. */
export function prose(text: string): string {
  const parts = printable(text.replace(/\s*\n\s*/g, ' ')).split(/(?<!`)(`[^`]+`)(?!`)/);
  return parts.map((part, index) => (index % 2 === 1 ? part : escape(part))).join('');
}

const escape = (text: string): string =>
  text.replace(/[\\`*_[\]<>&|~$]/g, '\\$&').replace(/[@#](?=\w)|:(?=\/\/)|www(?=\.)/g, '$&&#8203;');
