import type { Position } from '../text/position.js';
import type { Lines } from './lines.js';
import { printable } from './words.js';

const WIDTH = 110;
/** Where a long line is cut at its start, this many characters are kept before the position. */
const LEAD = 40;

/**
 * A position with the line above and below it, as plain rows. `@babel/code-frame` splits the whole file for every
 * frame and prints minified lines whole, so it does not suit a report with thousands of them.
 */
export function codeFrame(lines: Lines, { line, column }: Position): string[] {
  if (lines.at(line) === undefined && lines.at(line - 1) === undefined) return [];
  const from = column > WIDTH - 10 ? column - LEAD : 0;
  const digits = String(line + 1).length;
  const row = (pointer: string, number: string, text: string): string =>
    `${pointer} ${number.padStart(digits)} | ${text}`.trimEnd();
  const context = (number: number): string[] => {
    const text = clip(lines.at(number) ?? '', from);
    return text.trim() ? [row(' ', String(number), text)] : [];
  };
  const marked = clip(lines.at(line) ?? '', from);
  const padding = marked.slice(0, column - 1 - from).replace(/[^\t]/g, ' ');
  return [...context(line - 1), row('>', String(line), marked), row(' ', '', `${padding}^`), ...context(line + 1)];
}

function clip(text: string, from: number): string {
  const part = printable(text.slice(from, from + WIDTH));
  return (from > 0 && part ? `…${part.slice(1)}` : part) + (text.length > from + WIDTH ? '…' : '');
}
