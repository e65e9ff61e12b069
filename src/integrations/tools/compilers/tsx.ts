import { hasOption, nodeOptionsOf, parseArguments } from '../../commands/arguments.js';
import { replaceWords } from '../../commands/edits.js';
import { readNodeTests } from '../../commands/node-tests.js';
import { NODE_VALUED, readStarter, valued } from '../../commands/programs.js';
import type { Command, Integration, TextContext } from '../../types.js';
import { runtimeOf } from '../../typescript-runtime/runtime.js';

const OPTIONS = valued(NODE_VALUED, '--(tsconfig|include|exclude|ignore)');

/** Whether a command builds or runs the sources without tsx, and so would not resolve a tsconfig's `paths`. */
const ignoresTsconfigPaths = ({ program, args }: Command): boolean =>
  /^(tsc|nest|swc|babel)$/.test(program)
    ? !args.some(({ text }) => text === '--noEmit')
    : /ts-node|^(node|mocha)$/.test(program) && !args.some(({ text }) => text.includes('tsx'));

/** `node -r tsx/cjs` compiles only CommonJS, so it becomes `node --import=tsx`. */
function replaceHook(context: TextContext): void {
  for (const command of context.tools.commands) {
    const { options } = parseArguments([...nodeOptionsOf(command), ...command.args], { valued: /^(-r|--require)$/ });
    const hook = options.find(({ value }) => value?.text === 'tsx/cjs');
    if (hook && command.program !== 'nodemon' && runtimeOf(context, command.pkg))
      context.edit(replaceWords(hook.first, hook.last, '--import=tsx'));
  }
}

export const tsx: Integration = {
  name: 'tsx',
  source: 'https://tsx.is/node-enhancement',
  summary:
    'tsx runs both CommonJS and ES modules, so its commands change only if a file that they name is renamed. `-r tsx/cjs` becomes `--import=tsx`.',
  // tsx resolves `paths` in ES modules too, so the aliases can stay if nothing else builds or runs the sources.
  aliases: (tools) =>
    [...new Set(tools.commandsOf('tsx').map(({ pkg }) => pkg))]
      .filter((pkg) => !tools.commands.some((it) => it.pkg === pkg && ignoresTsconfigPaths(it)))
      .map(({ folder }) => ({ folder, targetsOf: () => [], keepsPaths: true })),
  withTransforms: replaceHook,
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
