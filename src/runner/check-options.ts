// Validates the options that are passed to the API.
import { EsmshiftError } from '../model/errors.js';
import type { MigrateOptions } from '../model/options.js';
import { configRules } from './config.js';
import { isObject } from '../support/json-values.js';
import { didYouMean } from '../report/suggest.js';

interface Rule {
  expected: string;
  accepts(value: unknown): boolean;
}

type OptionName = keyof MigrateOptions | 'filename' | 'standalone';

const ofType = (type: string, expected: string): Rule => ({ expected, accepts: (value) => typeof value === type });
const [flag, text] = [ofType('boolean', 'true or false'), ofType('string', 'a string')];

const rules: Record<OptionName, Rule> = {
  ...configRules,
  cwd: text,
  filename: text,
  dryRun: flag,
  force: flag,
  standalone: flag,
  onProgress: ofType('function', 'a function'),
};

export const MIGRATE_OPTIONS = [...Object.keys(configRules), 'cwd', 'dryRun', 'force', 'onProgress'] as OptionName[];

/** Callers in plain JavaScript have no compiler, and a misspelt `dryRun` would write. */
export function checkOptions(options: unknown, known: OptionName[]): void {
  if (!isObject(options)) throw new EsmshiftError('The options must be an object.');
  for (const [key, value] of Object.entries(options)) {
    const name = known.find((it) => it === key);
    if (!name) throw new EsmshiftError(`Unknown option "${key}".${didYouMean(key, known)}`);
    if (value !== undefined && !rules[name].accepts(value))
      throw new EsmshiftError(`The option "${key}" must be ${rules[name].expected}.`);
  }
}
