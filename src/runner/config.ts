// Reads and validates esmshift's own configuration: `esmshift.config.json`, or the `esmshift` key of package.json.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { EsmshiftError } from '../model/errors.js';
import type { MigrateOptions } from '../model/options.js';
import { codeFrame } from '../report/frame.js';
import { Lines } from '../report/lines.js';
import { didYouMean } from '../report/suggest.js';

const CONFIG_FILE = 'esmshift.config.json';

interface Rule {
  expected: string;
  accepts(value: unknown): boolean;
}

const isText = (value: unknown): boolean => typeof value === 'string' && value !== '';
const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const list: Rule = { expected: 'an array of strings', accepts: (value) => Array.isArray(value) && value.every(isText) };
const flag: Rule = { expected: 'true or false', accepts: (value) => typeof value === 'boolean' };
const oneOf = (...choices: string[]): Rule => ({
  expected: `one of ${choices.map((choice) => `"${choice}"`).join(', ')}`,
  accepts: (value) => choices.includes(value as string),
});

/** The keys of the configuration. `force`, `dryRun` and `cwd` belong to one run. A test keeps `schema.json` in step. */
export const configRules = {
  paths: list,
  only: list,
  skip: list,
  ignore: list,
  keep: list,
  public: list,
  node: { expected: 'a version in quotes, such as "20.19"', accepts: isText },
  ext: oneOf('js', 'mjs'),
  target: oneOf('node', 'bundler', 'browser'),
  aliases: oneOf('imports', 'relative'),
  ts6: flag,
  partial: flag,
  verify: {
    expected: 'a shell command, true or false',
    accepts: (value) => typeof value === 'boolean' || isText(value),
  },
  upgrade: flag,
  bump: list,
  runner: oneOf('vitest'),
  jobs: { expected: 'a whole number from 1', accepts: (value) => Number.isInteger(value) && (value as number) >= 1 },
} satisfies { [Key in keyof MigrateOptions]?: Rule };

/** Fills the options that were left out from the project's configuration. */
export function withConfig(options: MigrateOptions, root: string): MigrateOptions {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return { ...readConfig(root), ...Object.fromEntries(given) };
}

function readConfig(root: string): MigrateOptions {
  const manifest = readJson(root, 'package.json');
  const inline = isRecord(manifest) ? manifest.esmshift : undefined;
  const separate = readJson(root, CONFIG_FILE);
  if (inline !== undefined && separate !== undefined) {
    throw new EsmshiftError(`Both ${CONFIG_FILE} and the "esmshift" key of package.json exist. Keep one of them.`);
  }
  if (separate !== undefined) return validate(separate, CONFIG_FILE);
  return inline === undefined ? {} : validate(inline, 'package.json ("esmshift")');
}

function validate(config: unknown, source: string): MigrateOptions {
  if (!isRecord(config)) throw new EsmshiftError(`${source}: the configuration must be an object.`);
  const entries = Object.entries(config).filter(([key]) => key !== '$schema');
  const keys = Object.keys(configRules);
  for (const [key, value] of entries) {
    if (!keys.includes(key)) {
      throw new EsmshiftError(`${source}: unknown key "${key}".${didYouMean(key, keys)}\nKeys: ${keys.join(', ')}.`);
    }
    const rule: Rule = configRules[key as keyof typeof configRules];
    if (rule.accepts(value)) continue;
    const hint = rule.accepts([value]) ? ` Did you mean ${JSON.stringify([value])}?` : '';
    throw new EsmshiftError(`${source}: "${key}" must be ${rule.expected}, not ${JSON.stringify(value)}.${hint}`);
  }
  return Object.fromEntries(entries);
}

function readJson(root: string, name: string): unknown {
  const text = readText(root, name);
  try {
    return text === undefined ? undefined : JSON.parse(text);
  } catch {
    throw syntaxError(name, text!);
  }
}

function readText(root: string, name: string): string | undefined {
  try {
    return fs.readFileSync(path.join(root, name), 'utf8').replace(/^\ufeff/, '');
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR') return undefined;
    throw new EsmshiftError(`Cannot read ${name} (${code}).`);
  }
}

/** `JSON.parse` gives no position for some errors, so a second parser is loaded to find it. */
function syntaxError(name: string, text: string): EsmshiftError {
  const jsonc = createRequire(import.meta.url)('jsonc-parser') as typeof import('jsonc-parser');
  const errors: import('jsonc-parser').ParseError[] = [];
  jsonc.parse(text, errors, { disallowComments: true });
  const [first] = errors;
  const problem = first ? jsonc.printParseErrorCode(first.error).replace(/\B[A-Z]/g, ' $&') : 'syntax error';
  const lines = new Lines(text);
  const position = lines.positionAt(first?.offset ?? 0);
  const heading = `${name}:${position.line}:${position.column} is not valid JSON: ${problem.toLowerCase()}.`;
  return new EsmshiftError([heading, ...codeFrame(lines, position)].join('\n'));
}
