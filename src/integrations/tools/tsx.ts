import { hasOption, parseArguments } from '../commands/arguments.js';
import { NODE_VALUED, readStarter, valued } from '../commands/readers.js';
import type { Command, Integration } from '../types.js';
import { readNodeTests } from './node.js';

const OPTIONS = valued(NODE_VALUED, '--(tsconfig|include|exclude|ignore)');

const needsPlainNames = ({ program, args }: Command): boolean =>
  /^(tsc|nest|swc|babel)$/.test(program)
    ? !args.some(({ text }) => text === '--noEmit')
    : /ts-node|^(node|mocha)$/.test(program) && !args.some(({ text }) => text.includes('tsx'));

export const tsx: Integration = {
  name: 'tsx',
  source: 'https://tsx.is/node-enhancement',
  summary: 'Its script. It runs both formats, so its commands stay as they are.',
  // It resolves `paths` for imports too. A build by tsc, or ts-node beside it, would not.
  aliases: (tools) =>
    [...new Set(tools.commandsOf('tsx').map(({ pkg }) => pkg))]
      .filter((pkg) => !tools.commands.some((it) => it.pkg === pkg && needsPlainNames(it)))
      .map(({ folder }) => ({ folder, targetsOf: () => [], keepsPaths: true })),
  programs: [
    {
      names: ['tsx'],
      runsSources: true,
      compilesAlone: true,
      read(given, context) {
        const command = { ...given, args: given.args.filter(({ text }, index) => index > 0 || text !== 'watch') };
        if (hasOption(parseArguments(command.args, {}), /^--test$/)) readNodeTests(command, context, OPTIONS);
        else readStarter(command, context, OPTIONS);
      },
    },
  ],
};
