// Checks a flag's raw value from yargs, and gives it the type that `table.ts` declares.
import { EsmshiftError } from '../model/errors.js';
import { didYouMean } from '../report/suggest.js';
import { flags, type Flag, type FlagName } from './table.js';

type ValueOf<Spec> = Spec extends { choices: readonly (infer Choice)[] }
  ? Choice
  : Spec extends Flag
    ? { boolean: boolean; string: string; list: string[]; count: number; command: string | boolean }[Spec['type']]
    : never;

/** Only the flags that were given, so that the project's configuration can fill in the rest. */
export type FlagValues = { [Name in FlagName]?: ValueOf<(typeof flags)[Name]> };

/** A repeated list flag adds up, as in `--keep a --keep b`. For any other repeated flag, the last value counts. */
export function readFlag(name: FlagName, raw: unknown): FlagValues[FlagName] {
  const { type, choices }: Flag = flags[name];
  const given: unknown[] = [raw].flat();
  if (type === 'boolean') return given.at(-1) === true;
  if (type === 'command' && given.at(-1) === false) return false;
  const texts = given.flatMap((value) => (typeof value !== 'string' ? [] : type === 'list' ? splitList(value) : value));
  const last = texts.at(-1);
  if (!last && type === 'command' && given.at(-1) === '') return true;
  if (!last) throw new EsmshiftError(`--${name} needs a value.`);
  if (type === 'list') return texts;
  if (type === 'count') return readCount(name, last);
  if (!choices || choices.includes(last)) return last;
  throw new EsmshiftError(`--${name} must be one of ${choices.join(', ')}, not "${last}".${didYouMean(last, choices)}`);
}

function readCount(name: FlagName, text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new EsmshiftError(`--${name} must be a whole number from 1, not "${text}".`);
}

/** Splits at commas, but not at those that belong to a glob, as in `*.{js,ts}`. */
export function splitList(text: string): string[] {
  const items = [''];
  let depth = 0;
  for (const token of text.match(/\\.|./gs) ?? []) {
    if ('{[('.includes(token)) depth++;
    else if ('}])'.includes(token)) depth = Math.max(0, depth - 1);
    if (token === ',' && depth === 0) items.push('');
    else items[items.length - 1] += token;
  }
  return items.map((item) => item.trim()).filter(Boolean);
}
