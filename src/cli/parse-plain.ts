import { parseArgs, type ParseArgsConfig } from 'node:util';
import { flagEntries } from './table.js';

/** A command line, split but not yet checked. */
export interface Parsed {
  words: string[];
  /** By flag name as typed. A repeated flag may hold an array. */
  values: Record<string, unknown>;
}

/**
 * Loading yargs takes longer than starting Node. So a command line with only our own flags, plainly spelled, is split
 * by Node's built-in parser. For any other this gives undefined, and yargs takes over. A test holds the two to agree.
 */
export function parsePlain(args: string[]): Parsed | undefined {
  const options: ParseArgsConfig['options'] = {};
  for (const [name, { type, short }] of flagEntries) {
    options[name] = {
      type: type === 'boolean' ? type : 'string',
      multiple: type !== 'boolean',
      ...(short && { short }),
    };
  }
  // yargs reads these as the value of a switch before them.
  if (args.includes('true') || args.includes('false')) return undefined;
  try {
    const { positionals, values } = parseArgs({ args, options, allowPositionals: true });
    return { words: positionals, values: { ...values } };
  } catch {
    return undefined;
  }
}
