// Checks a parsed command line, and turns it into the options of a run.
import fs from 'node:fs';
import path from 'node:path';
import { EsmshiftError } from '../model/errors.js';
import type { MigrateOptions } from '../model/options.js';
import { didYouMean, editDistance } from '../report/suggest.js';
import { type FlagValues, readFlag } from './flag-values.js';
import type { Parsed } from './parse.js';
import { type CommandName, commands, isCommand, isFlag, usageOf } from './table.js';

/** A command line whose command, operands and flags are valid, so that no command has to check them itself. */
export interface Invocation {
  command: CommandName;
  operands: string[];
  flags: FlagValues;
  /** The flags for a user's own jscodeshift transform, as `--to` is in `run ./rename.js --to=next`. */
  transformOptions: Record<string, unknown>;
  /** Absolute, with links resolved. */
  cwd: string;
}

/** Tells `run ./rename.js` from `run add-extensions`: a path has a slash or a script's extension. */
export const isTransformPath = (word: string): boolean => /[\\/]|\.[cm]?[jt]sx?$/.test(word);

export function toInvocation({ words, values }: Parsed): Invocation {
  const [first] = words;
  const [command, operands] = isCommand(first) ? [first, words.slice(1)] : (['migrate', words] as const);
  const { flags, transformOptions } = readFlags(
    command,
    values,
    command === 'run' && isTransformPath(operands[0] ?? ''),
  );
  checkOperands(command, operands);
  const cwd = resolveFolder(flags.cwd ?? '.');
  if (first !== undefined && !isCommand(first)) rejectMistypedCommand(first, cwd);
  return { command, operands, flags, transformOptions, cwd };
}

function readFlags(
  command: CommandName,
  values: Parsed['values'],
  takesAnyFlag: boolean,
): Pick<Invocation, 'flags' | 'transformOptions'> {
  const [ours, theirs]: [[string, unknown][], [string, unknown][]] = [[], []];
  for (const [name, raw] of Object.entries(values)) {
    if (isFlag(name) && commands[command].flags.includes(name)) ours.push([name, readFlag(name, raw)]);
    // `--dry` and `-d` are jscodeshift's flags for a dry run.
    else if (takesAnyFlag && (name === 'dry' || name === 'd')) ours.push(['dry-run', raw !== false]);
    else if (takesAnyFlag && !isMistypedSafetyFlag(name)) theirs.push([name, theirValue(raw)]);
    else throw unknownFlag(name, command);
  }
  return { flags: Object.fromEntries(ours), transformOptions: Object.fromEntries(theirs) };
}

/** If a typo such as `--dryrun` were passed on as the transform's own option, the run would write files unasked. */
const isMistypedSafetyFlag = (name: string): boolean =>
  ['dryrun', 'check', 'verify', 'ignore'].some((it) => editDistance(name.toLowerCase().replace(/[-_]/g, ''), it) <= 1);

function theirValue(raw: unknown): unknown {
  const values = [raw].flat().map((value) => (value === 'true' || value === 'false' ? value === 'true' : value));
  return values.length === 1 ? values[0] : values;
}

function unknownFlag(name: string, command: CommandName): EsmshiftError {
  const problem = isFlag(name)
    ? `"${command}" does not take --${name}.`
    : `Unknown flag ${name.length === 1 ? '-' : '--'}${name}.${didYouMean(name, commands[command].flags, '--')}`;
  return new EsmshiftError(`${problem}\nSee "esmshift ${command} --help".`);
}

function checkOperands(command: CommandName, given: string[]): void {
  const { operands } = commands[command];
  const missing = operands.find((operand, index) => operand.startsWith('<') && !given[index]);
  const extra = operands.at(-1)?.endsWith('...]') ? undefined : given[operands.length];
  if (missing === undefined && extra === undefined) return;
  const problem = missing ? `Missing ${missing}.` : `Unexpected argument "${extra}".`;
  throw new EsmshiftError(`${problem}\nUsage: esmshift ${usageOf(command)}`);
}

function resolveFolder(folder: string): string {
  if (fs.existsSync(folder) && fs.statSync(folder).isDirectory()) return fs.realpathSync(folder);
  throw new EsmshiftError(`--cwd: there is no folder "${folder}".`);
}

/** A first word that is no command is a path for `migrate`, unless it is a typo such as `esmshift udno`. */
function rejectMistypedCommand(word: string, cwd: string): void {
  const suggestion = /^[\w-]+$/.test(word) && didYouMean(word, Object.keys(commands));
  if (!suggestion || fs.existsSync(path.resolve(cwd, word))) return;
  throw new EsmshiftError(`"${word}" is neither a command nor a path.${suggestion}`);
}

export function toMigrateOptions({ flags, cwd }: Invocation, paths: string[]): MigrateOptions {
  const { only, skip, ignore, keep, node, ext, target, aliases, ts6, force, verify, jobs } = flags;
  return {
    cwd,
    paths: paths.length > 0 ? paths : undefined,
    dryRun: Boolean(flags['dry-run'] || flags.check),
    public: flags.public,
    partial: flags.partial,
    upgrade: flags.upgrade,
    bump: flags.bump,
    runner: flags.runner,
    only,
    skip,
    ignore,
    keep,
    node,
    ext,
    target,
    aliases,
    ts6,
    force,
    verify,
    jobs,
  };
}
