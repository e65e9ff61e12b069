import type { FileEdit } from '../../model/changes.js';
import type { Package } from '../../model/package.js';
import type { Plan } from '../../model/plan.js';
import { hasOption, parseArguments, type Option } from '../commands/arguments.js';
import { removeOption, replaceWords, setVariable } from '../commands/edits.js';
import { NODE_VALUED, starter, valued } from '../commands/readers.js';
import { becomesNative, modulesOf } from '../members.js';
import type { Command, Integration, TextContext } from '../types.js';

const OWN_VALUED = '-P|--project';
const HOOK = /^ts-node\/register/;

/** Its require hook does not see ES modules; its loader does. */
export const needsLoader = (plan: Plan, pkg: Package): boolean =>
  modulesOf(plan, pkg).some((it) => becomesNative(it) && it.typed && !it.declaration && it.host.node);

export const loaderFor = (isQuick: boolean): string => `ts-node/esm${isQuick ? '/transpile-only' : ''}`;

export const isHook = (name: string | undefined): name is string => HOOK.test(name ?? '');

function replaceCommand(command: Command, { plan, tools, edit }: TextContext): void {
  const args = parseArguments(command.args, { valued: valued(NODE_VALUED, OWN_VALUED), endsAtOperand: true });
  if (!needsLoader(plan, command.pkg) || hasOption(args, /^--esm$/)) return;
  const variableFor = ({ name, value }: Option): string[] =>
    name === '--files'
      ? ['TS_NODE_FILES=true']
      : /^(-P|--project)$/.test(name)
        ? [`TS_NODE_PROJECT=${value?.text}`]
        : [];
  const variables = args.options.flatMap(variableFor);
  if (variables.length > 0) edit(setVariable(command, variables.join(' '), tools));
  edit(
    ...args.options.filter(({ name }) => /^(-P|--project|-T|--transpile-only|--files)$/.test(name)).map(removeOption),
  );
  const first = command.launcher?.program === 'npx' ? command.launcher : command;
  edit(
    replaceWords(
      first.programWord,
      command.programWord,
      `node --loader ${loaderFor(hasOption(args, /^(-T|--transpile-only)$/))}`,
    ),
  );
}

function replaceHooks({ args, program }: Command): FileEdit[] {
  return parseArguments(args, { valued: /^(-r|--require)$/ }).options.flatMap(({ name, value, first, last }) => {
    if (!/^(-r|--require)$/.test(name) || !isHook(value?.text)) return [];
    // Mocha takes `--loader NAME` for a switch and a test file.
    const flag = program === 'node' ? '--loader ' : '--loader=';
    return replaceWords(first, last, flag + loaderFor(value.text.endsWith('transpile-only')));
  });
}

export const tsNode: Integration = {
  name: 'ts-node',
  source: 'https://typestrong.org/ts-node/docs/imports',
  summary: 'Its command and its require hook give way to its loader for ES modules.',
  libraries: [[/^ts-node\/register/, { compiles: true }]],
  programs: [
    { ...starter(['ts-node'], OWN_VALUED), runsSources: true, edit: replaceCommand },
    { ...starter(['ts-node-dev'], OWN_VALUED), runsSources: true },
  ],
  read({ tools, claim }) {
    for (const { by, pkg, args } of tools.commands)
      if (args.some(({ text }) => text.includes('ts-node/')))
        claim(by, [], { kind: 'runs-sources', folder: pkg.folder });
  },
  editText({ tools, plan, edit }) {
    for (const command of tools.commands) {
      const edits = replaceHooks(command);
      if (edits.length > 0 && needsLoader(plan, command.pkg)) edit(...edits);
    }
  },
};
