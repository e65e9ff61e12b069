// Whether to use colour, and how an error is printed.
import { stripVTControlCharacters } from 'node:util';
import { EsmshiftError } from '../model/errors.js';
import { printable } from '../report/words.js';

export function wantsColor(stream: { isTTY?: boolean }): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  if (FORCE_COLOR !== undefined) return FORCE_COLOR !== '0' && FORCE_COLOR !== 'false';
  return Boolean(stream.isTTY) && TERM !== 'dumb';
}

export function printError(error: unknown): void {
  const lines = stripVTControlCharacters(describe(error)).split(/\r?\n/).map(printable);
  process.stderr.write(`esmshift: ${lines.join('\n')}\n`);
}

function describe(error: unknown): string {
  if (process.env.ESMSHIFT_DEBUG && error instanceof Error) return error.stack ?? error.message;
  if (error instanceof EsmshiftError) return error.message;
  const [summary] = (error instanceof Error ? error.message : String(error)).split('\n');
  return `unexpected error: ${summary}\nTo report it, run again with ESMSHIFT_DEBUG=1 for the details.`;
}
