// Finds the files that a `node` command starts, preloads or tests, and does the same for a few wrappers of Node.
import { sliceOf, type Snippet } from '../../../formats/snippet.js';
import type { AliasRule } from '../../../project/index.js';
import { inFolder } from '../../../support/paths.js';
import {
  hasOption,
  named,
  nodeOptionsOf,
  parseArguments,
  valuesOf,
  variableOf,
  type Arguments,
} from '../../commands/arguments.js';
import { readNodeTests, SCRIPT } from '../../commands/node-tests.js';
import { NODE_VALUED, readPreloads, readStarter, referAll, starter, valued } from '../../commands/programs.js';
import { testRunner } from '../../test-runner.js';
import type { Command, Integration, ReadContext, Toolbox } from '../../types.js';
import { LOADED } from '../../unknown.js';

const OPTIONS = valued(NODE_VALUED);
/** The path in `node -e "require('./a')"`. */
const IN_INLINE_CODE = /\b(?:require|import)\(\s*['"`](\.[^'"`]*)/dg;

export const nodeArguments = ({ args }: Command): Arguments =>
  parseArguments(args, { valued: OPTIONS, endsAtOperand: true });

const requiresIn = (code: Snippet): Snippet[] =>
  [...code.text.matchAll(IN_INLINE_CODE)].flatMap(({ indices }) => (indices?.[1] ? sliceOf(code, ...indices[1]) : []));

/** `node node_modules/.bin/jest` is read as a `jest` command. */
const runsPackage = (command: Command): boolean =>
  nodeArguments(command).operands[0]?.text.includes('node_modules/') === true;

function readNode(command: Command, context: ReadContext): void {
  const own = nodeArguments(command);
  referAll(valuesOf(own, /^(-e|-p|-pe|--eval|--print)$/).flatMap(requiresIn), LOADED, command, context);
  if (runsPackage(command)) return readPreloads(own, command, context);
  if (hasOption(own, /^--test$/)) return readNodeTests(command, context, OPTIONS);
  readStarter(command, context, OPTIONS);
}

/**
 * The folders in `NODE_PATH=$PWD/src:./lib`, in which `require` looks up bare specifiers. Windows separates with `;`.
 */
function aliases({ commands }: Toolbox): AliasRule[] {
  return commands.flatMap((command) => {
    const written = variableOf(command, 'NODE_PATH')?.text.split(/[:;]/) ?? [];
    const folders = written
      .map((it) => it.replace(/^(\$\{?(PWD|INIT_CWD)\}?|\$\(pwd\)|`pwd`|%cd%)/i, '.'))
      .filter((it) => !/^$|[$%]/.test(it));
    const targetsOf = (specifier: string): string[] => folders.map((it) => inFolder(command.bases[0], it, specifier));
    return folders.length > 0 ? { folder: command.pkg.folder, targetsOf } : [];
  });
}

export const node: Integration = {
  name: 'Node',
  source: 'https://nodejs.org/api/cli.html',
  summary:
    'Paths in `node` commands follow renamed files: the script, preloads such as `-r`, code after `-e`, `NODE_OPTIONS` and the files of `node --test`. Modules that were found through `NODE_PATH` get paths that Node resolves without it.',
  programs: [
    {
      names: ['node', 'nodejs'],
      launches: (command) => (runsPackage(command) ? [{ words: nodeArguments(command).operands }] : []),
      read: readNode,
    },
    starter(['node-dev', 'supervisor', 'electron'], '-[wien]', '--(watch|ignore|extensions)'),
    testRunner({
      names: ['borp'],
      package: 'borp',
      valued: valued(
        '-[cpiXtr]',
        '--(concurrency|pattern|ignore|coverage-exclude|timeout|reporter|lines|branches|functions|statements)',
      ),
      awaits: true,
      select: ({ specs, args }) => ({
        specs: [...specs, ...valuesOf(args, /^(-p|--pattern)$/).map(named)],
        defaults: [`**/*.test.${SCRIPT}`],
        inFolder: `**/*.${SCRIPT}`,
      }),
    }),
  ],
  aliases,
  beforeSurvey(context) {
    for (const command of context.tools.commands)
      readPreloads(parseArguments(nodeOptionsOf(command), { valued: OPTIONS }), command, context);
  },
};
