import type { Severity } from '../model/diagnostics/message.js';
import type { ReportStyle } from './reporters.js';
import type { Outcome } from './outcome.js';
import type { Diagnostic, FileReport } from './types.js';
import { bySeverity, headline, printable, rungCounts, verdictLines } from './words.js';
import { upgradeLines, checkRows } from './checks.js';

const LEVELS: Record<Severity, string> = { error: 'error', 'step-down': 'warning', warning: 'warning', note: 'notice' };

/** GitHub Actions workflow commands. The most severe come first, since GitHub shows only the first few. */
export function github({ report }: Outcome, { prefix }: ReportStyle): string {
  const pending = report.written ? [] : report.files.filter(({ status }) => status !== 'unchanged');
  const verdict = [
    ...verdictLines(report),
    ...upgradeLines(report),
    ...checkRows(report).map((cells) => cells.filter(Boolean).join(' | ')),
  ].join('\n');
  const lines = [
    ...(verdict ? [command('notice', { title: 'esmshift' }, verdict)] : []),
    ...report.todo.map((it) =>
      command(
        'warning',
        { file: prefix + it.file, title: 'Before you merge' },
        it.command ? `${it.text}\nRun: ${it.command}` : it.text,
      ),
    ),
    ...bySeverity(report.diagnostics).map((diagnostic) => annotate(diagnostic, prefix)),
    ...pending.map((file) => announce(file, prefix)),
    `esmshift: ${headline(report)}. ${rungCounts(report)}.`,
  ];
  return `${lines.join('\n')}\n`;
}

const annotate = ({ severity, file, line, column, code, title, reason, fix }: Diagnostic, prefix: string): string =>
  command(
    LEVELS[severity],
    { file: prefix + file, line, col: column, title: `${title} (${code})` },
    `${reason}\nFix: ${fix}`,
  );

function announce({ path, newPath, status, transforms }: FileReport, prefix: string): string {
  const action = status === 'created' ? 'created' : path === newPath ? 'changed' : `renamed to ${newPath}`;
  const by = transforms.length > 0 ? ` by ${transforms.join(', ')}` : '';
  return command('notice', { file: prefix + path, title: 'Not migrated yet' }, `Would be ${action}${by}.`);
}

function command(name: string, properties: Record<string, string | number>, message: string): string {
  const pairs = Object.entries(properties).map(([key, value]) => `${key}=${escape(String(value), /[%\r\n:,]/g)}`);
  return `::${name} ${pairs.join(',')}::${escape(message, /[%\r\n]/g)}`;
}

const escape = (text: string, special: RegExp): string => printable(text.replace(special, encodeURIComponent));
