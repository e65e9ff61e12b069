import { hasOption, parseArguments } from '../commands/arguments.js';
import { NODE_VALUED, readStarter, valued } from '../commands/readers.js';
import type { Integration } from '../types.js';
import { readNodeTests } from './node.js';

const OPTIONS = valued(NODE_VALUED, '--(tsconfig|include|exclude|ignore)');

export const tsx: Integration = {
  name: 'tsx',
  source: 'https://tsx.is/node-enhancement',
  summary: 'Its script. It runs both formats, so its commands stay as they are.',
  programs: [
    {
      names: ['tsx'],
      runsSources: true,
      read(given, context) {
        const command = { ...given, args: given.args.filter(({ text }, index) => index > 0 || text !== 'watch') };
        if (hasOption(parseArguments(command.args, {}), /^--test$/)) readNodeTests(command, context, OPTIONS);
        else readStarter(command, context, OPTIONS);
      },
    },
  ],
};
