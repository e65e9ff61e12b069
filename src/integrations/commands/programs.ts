// Ways to read a command that many programs share.
import { asVariable, type Word } from '../../formats/shell.js';
import type { Snippet } from '../../formats/snippet.js';
import type { Loads, Usage } from '../../model/claims.js';
import type { Command, Launch, Program, ReadContext } from '../types.js';
import { NOTHING_INSIDE } from '../unknown.js';
import { type Arguments, named, namedBy, parseArguments, valuesOf } from './arguments.js';

/** Run as a program, as by `node app.js`. */
export const STARTED: Usage = { kind: 'starts' };
/** Required for its effects, as by `node -r`. */
export const PRELOADED: Usage = { kind: 'loads', role: 'plugin', how: 'require', takes: 'nothing' };

/** Required for what it exports, as Sails requires `config/routes.js`. */
export const REQUIRED: Loads = { kind: 'loads', role: 'plugin', how: 'require', takes: 'value' };

/** Node's own options that take a value. Programs that start Node pass them on. */
export const NODE_VALUED =
  '-r|--require|--import|--loader|--experimental-loader|-e|--eval|-p|--print|-pe|-C|--conditions|--env-file|--env-file-if-exists|--input-type|--title|--watch-path|--disable-warning|--inspect-port|--test-(reporter|reporter-destination|name-pattern|skip-pattern|concurrency|timeout|shard|coverage-\\w+|global-setup)';

/** A pattern for `Grammar.valued`: the options that take a value. */
export const valued = (...options: string[]): RegExp => new RegExp(`^(?:${options.join('|')})$`);

/** The command that follows a launcher's own options and `NAME=value` words. */
export function restOf(args: Word[], options?: RegExp): Launch[] {
  const { operands } = parseArguments(args, { valued: options, endsAtOperand: true });
  const start = operands.findIndex((word) => !asVariable(word));
  if (start === -1) return [];
  return [{ words: operands.slice(start), variables: operands.slice(0, start).flatMap((it) => asVariable(it) ?? []) }];
}

/** A program that runs the rest of its words as a command, as `npx` and `nyc` do. `options` take a value. */
export const launcher = (names: string[], options?: RegExp): Program => ({
  names,
  launches: ({ args }) => restOf(args, options),
});

/** Claims the files that the values of an option name. */
export function referAll(
  values: Snippet[],
  usage: Usage | undefined,
  { by, bases }: Command,
  { refer }: ReadContext,
): void {
  // A name without a dot or a slash is a package, as in `--require should`.
  for (const value of values) if (/[./]/.test(value.text)) refer(named(value), { by, bases, usage });
}

/** Claims the files that Node's `--require`, `--import` and `--loader` name. */
export function readPreloads(args: Arguments, command: Command, context: ReadContext): void {
  referAll(valuesOf(args, /^(-r|--require)$/), PRELOADED, command, context);
  const imported: Usage = { kind: 'loads', role: 'plugin', how: 'import', takes: 'names' };
  referAll(valuesOf(args, /^--(import|(experimental-)?loader)$/), imported, command, context);
}

/** Reads a command whose first operand is a script that it starts, as in `node app.js`. */
export function readStarter(command: Command, context: ReadContext, options: RegExp): Arguments {
  const { by, bases } = command;
  const args = parseArguments(command.args, { valued: options, endsAtOperand: true });
  const [script, ...rest] = args.operands;
  readPreloads(args, command, context);
  if (script) context.refer(namedBy(script, command), { by, bases, usage: STARTED });
  const handed = parseArguments(rest, {});
  const values = [...handed.operands.map((word) => namedBy(word, command)), ...valuesOf(handed, /./).map(named)];
  // In `node run-tests.js test/a.js`, the script may start or load the files that it is given.
  for (const value of values)
    if (/[./]/.test(value.text ?? '')) context.refer(value, { by, bases, usage: STARTED, inFolder: NOTHING_INSIDE });
  return args;
}

/**
 * A program that starts a script and takes Node's options, as `babel-node` does. `options` are its own with a value.
 */
export const starter = (names: string[], ...options: string[]): Program => ({
  names,
  read: (command, context) => void readStarter(command, context, valued(NODE_VALUED, ...options)),
});

/** A program that does not run the files that it names, such as `prettier`. Its arguments only follow renames. */
export const pathOnlyCommand = (...names: string[]): Program => ({
  names,
  read(command, { refer }) {
    const { by, bases } = command;
    const args = parseArguments(command.args, {});
    const values = [...args.operands.map((word) => namedBy(word, command)), ...valuesOf(args, /./).map(named)];
    for (const value of values) refer(value, { by, bases, inFolder: NOTHING_INSIDE, isExact: true });
  },
});
