// Prints plain data as JavaScript, for config files such as jest.config.js.
import type { Style } from '../model/text.js';
import { printName } from './print.js';
import { quoted } from './style.js';

/** Leaves room for the key before the value. */
const LINE_WIDTH = 60;

export type ValueStyle = Pick<Style, 'quote' | 'eol' | 'indent' | 'braceSpacing'> & { trailingComma: boolean };

/** An expression that is printed as it is. */
export class Code {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

/** An item of a list has a number for its key. */
export const printEntry = (key: string | number, value: unknown, style: ValueStyle, margin?: string): string =>
  (typeof key === 'number' ? '' : `${printName(key, style)}: `) + printValue(value, style, margin);

/**
 * `margin` is the indentation of the value's first line. A value stays on one line if it is short, or has no margin.
 */
export function printValue(value: unknown, style: ValueStyle, margin?: string): string {
  if (typeof value === 'string') return quoted(value, style);
  if (value instanceof Code) return value.text;
  return typeof value !== 'object' || value === null || value instanceof RegExp
    ? String(value)
    : printEntries(value, style, margin);
}

function printEntries(value: object, style: ValueStyle, margin: string | undefined): string {
  const isList = Array.isArray(value);
  const entries: [string | number, unknown][] = isList ? [...value.entries()] : Object.entries(value);
  const [open, close] = isList ? '[]' : '{}';
  const pad = isList || entries.length === 0 || !style.braceSpacing ? '' : ' ';
  const line = `${open}${pad}${entries.map(([key, item]) => printEntry(key, item, style)).join(', ')}${pad}${close}`;
  if (margin === undefined || margin.length + line.length < LINE_WIDTH) return line;
  const { eol, indent } = style;
  const lines = entries.map(
    ([key, item]) => `${eol}${margin}${indent}${printEntry(key, item, style, margin + indent)}`,
  );
  return `${open}${lines.join(',')}${style.trailingComma ? ',' : ''}${eol}${margin}${close}`;
}
