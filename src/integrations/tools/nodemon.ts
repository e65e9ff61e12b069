import { parseArguments, valuesOf } from '../commands/arguments.js';
import { NODE_VALUED, readStarter, valued } from '../commands/readers.js';
import type { Integration } from '../types.js';

const OPTIONS = valued(NODE_VALUED, '-[wiexds]', '--(watch|ignore|ext|exec|delay|signal|config|cwd)');

export const nodemon: Integration = {
  name: 'nodemon',
  source: 'https://github.com/remy/nodemon/blob/main/lib/cli/parse.js',
  summary: 'Its script and the command of `--exec`.',
  programs: [
    {
      names: ['nodemon'],
      launches({ args }) {
        const parsed = parseArguments(args, { valued: OPTIONS });
        return valuesOf(parsed, /^(-x|--exec)$/).map((line) => ({ line, appended: parsed.operands }));
      },
      read: (command, context) => void readStarter(command, context, OPTIONS),
    },
  ],
};
