// Splits the command line into words and flags, with yargs. `invocation.ts` checks them.
import type { Options } from 'yargs';
import { EsmshiftError } from '../model/errors.js';
import { type Flag, flagEntries } from './table.js';

/** A command line, split but not yet checked. */
export interface Parsed {
  words: string[];
  /** By flag name as typed. A repeated flag may hold an array. */
  values: Record<string, unknown>;
}

const toYargsOption = ({ type, summary }: Flag): Options =>
  type === 'boolean'
    ? { type, describe: summary }
    : { type: 'string', requiresArg: type !== 'command', describe: summary };

/** Also takes `--no-ts6`, `--force=false`, and flags that only a user's own transform knows. */
export async function parse(args: string[]): Promise<Parsed> {
  // Without flags there is nothing to split, and yargs is slow to load.
  if (!args.some((it) => it.startsWith('-'))) return { words: args, values: {} };
  const { yargs } = await import('./yargs.js');
  const argv = await yargs(args)
    .parserConfiguration({
      'camel-case-expansion': false,
      'dot-notation': false,
      'parse-positional-numbers': false,
      'strip-aliased': true,
    })
    // jscodeshift's own flags for a dry run, which must not take the next word.
    .boolean(['dry', 'd'])
    .help(false)
    .version(false)
    .locale('en')
    .options(
      Object.fromEntries(flagEntries.map(([name, flag]) => [name, { ...toYargsOption(flag), alias: flag.short }])),
    )
    .fail((message: string) => {
      throw new EsmshiftError(message.replace(/^Not enough arguments following: (.*)/, '--$1 needs a value.'));
    })
    .parseAsync();
  const { _: words, $0: _script, ...values } = argv;
  return { words: words.map(String), values };
}
