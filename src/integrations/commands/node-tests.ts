// The files that `node --test` runs.

import { claimTests } from '../test-runner.js';
import type { Command, ReadContext } from '../types.js';
import { LOADED } from '../unknown.js';
import { parseArguments, valuesOf, namedBy } from './arguments.js';
import { readPreloads, referAll } from './programs.js';

export const SCRIPT = '{js,cjs,mjs,ts,cts,mts}';
/** What `node --test` runs when it is given no files. */
const TEST_NAMES = [`**/{test,test-*,*[.\\-_]test}.${SCRIPT}`, `**/test/**/*.${SCRIPT}`];

/** Claims the tests of `node --test`, or of a program that hands `--test` on to Node, as tsx does. */
export function readNodeTests(command: Command, context: ReadContext, options: RegExp): void {
  const args = parseArguments(command.args, { valued: options });
  readPreloads(args, command, context);
  referAll(valuesOf(args, /^--test-(reporter|global-setup)$/), LOADED, command, context);
  const specs = args.operands.map((word) => namedBy(word, command));
  const selection = { specs, defaults: TEST_NAMES, inFolder: `**/*.${SCRIPT}` };
  claimTests({ command, context }, selection, {
    kind: 'loads',
    role: 'test',
    isAlone: true,
    how: 'import',
    takes: 'nothing',
    awaits: true,
  });
}
