// The building blocks of the terminal report and of `esmshift explain`.
import picocolors from 'picocolors';
import type { Severity } from '../../model/diagnostics/message.js';
import { memoize } from '../../support/collections.js';
import { codeFrame } from '../frame.js';
import { Lines } from '../lines.js';
import type { Outcome } from '../outcome.js';
import type { Diagnostic } from '../types.js';
import { locationOf, printable } from '../words.js';

export type Colors = ReturnType<typeof picocolors.createColors>;

const SEVERITY_COLORS = { error: 'red', 'step-down': 'yellow', warning: 'magenta', note: 'blue' } as const;

export const indent = (lines: string[], by = 2): string[] => lines.map((line) => line && ' '.repeat(by) + line);
export const textLines = (text: string): string[] => text.trimEnd().split(/\r?\n/).map(printable);
export const paragraphs = (blocks: string[][]): string =>
  `${blocks
    .filter((block) => block.length > 0)
    .map((block) => block.join('\n'))
    .join('\n\n')}\n`;

export const label = (colors: Colors, severity: Severity, code: string): string =>
  colors[SEVERITY_COLORS[severity]](`${severity} ${colors.bold(code)}`);

/** What the sections of a text report share: colours, code frames, and the cutting of long lists. */
export class Printer {
  readonly colors: Colors;
  readonly verbose: boolean;
  /** Whether any list was cut short. */
  folded = false;
  private readonly linesOf: (path: string) => Lines | undefined;

  constructor(outcome: Outcome, style: { color: boolean; verbose: boolean }) {
    this.colors = picocolors.createColors(style.color);
    this.verbose = style.verbose;
    this.linesOf = memoize((path) => {
      const text = outcome.originalText(path);
      return text === undefined ? undefined : new Lines(text);
    });
  }

  /** How many items of a list to print: `count`, or all under `--verbose`. */
  limit(count: number): number {
    return this.verbose ? Infinity : count;
  }

  /** Prints "… 5 more" for a list that was cut, and remembers that, so that the report ends with a hint. */
  fold(rest: string): string {
    this.folded = true;
    return this.colors.dim(`… ${rest}`);
  }

  /** One line: where, which code, and its title. */
  brief(diagnostic: Diagnostic): string {
    const { severity, code, title } = diagnostic;
    const location = this.colors.cyan(printable(locationOf(diagnostic)));
    return `${location}  ${label(this.colors, severity, code)}  ${printable(title)}`;
  }

  /** The code frame, the reason and the fix. */
  body(diagnostic: Diagnostic): string[] {
    const lines = this.linesOf(diagnostic.file);
    const frame = (lines ? codeFrame(lines, diagnostic) : []).map((row) => this.paintRow(row));
    const [fix, ...moreFix] = textLines(diagnostic.fix);
    return [...frame, ...textLines(diagnostic.reason), `${this.colors.green('Fix:')} ${fix}`, ...moreFix];
  }

  private paintRow(row: string): string {
    if (row.startsWith('>')) return row;
    return /^ +\|/.test(row) ? this.colors.dim(row.slice(0, -1)) + this.colors.red('^') : this.colors.dim(row);
  }
}
