// Adds `--experimental-vm-modules` to the commands that start Jest.
import type { FileEdit } from '../../../../model/changes.js';
import type { Module } from '../../../../model/plan.js';
import { loadedBy } from '../../../../model/queries.js';
import { reachable } from '../../../../support/graphs.js';
import { isUnder, relativePath } from '../../../../support/paths.js';
import { launchersOf } from '../../../commands/arguments.js';
import { addNodeOption, insertAfter, replaceWords } from '../../../commands/edits.js';
import { becomesNative } from '../../../members.js';
import type { Command, TextContext, Toolbox } from '../../../types.js';
import { jestConfigsOf } from './configs.js';
import { VM_MODULES, hasFlag, modeOf } from './mode.js';
import { entriesOf } from './entries.js';

/** Jest runs ES modules only behind a flag of Node's. */
export function addFlags({ tools, project, plan, edit, report }: TextContext): void {
  for (const config of jestConfigsOf(tools).filter((it) => modeOf(it, project) === 'native')) {
    const loaded = reachable(entriesOf(config, plan.modules), loadedBy<Module>);
    if (![...loaded].some(becomesNative)) continue;
    for (const command of config.commands)
      if (!hasFlag(command) && isNearest(command, config.commands)) edit(flagFor(command, tools));
    if (config.commands.length === 0)
      report({ code: 'jest-needs-flag', file: config.file, command: `NODE_OPTIONS=${VM_MODULES} npx jest` });
  }
}

/** `"watch": "yarn test --watch"` reaches the same `jest` word as `"test": "jest"`, which needs the flag only once. */
function isNearest(command: Command, all: readonly Command[]): boolean {
  const placeOf = ({ programWord: { line, start } }: Command): string => `${line.file} ${line.offsetOf(start)}`;
  const depth = launchersOf(command).length;
  return !all.some((it) => placeOf(it) === placeOf(command) && launchersOf(it).length < depth);
}

function flagFor(command: Command, tools: Toolbox): FileEdit {
  const { launcher, programWord, pkg, bases } = command;
  if (launcher?.program === 'node') return insertAfter(launcher.programWord, VM_MODULES);
  // `node --experimental-vm-modules node_modules/jest/bin/jest.js` works in every shell, but only where the project has
  // its own copy of Jest.
  const home = tools.installed.folderOf('jest', pkg);
  const isDirect = launchersOf(command).every(({ program }) => !/^(npx|pnpx|yarn|pnpm)$/.test(program));
  if (home === undefined || !isUnder('', home) || !isDirect) return addNodeOption(command, VM_MODULES, tools);
  return replaceWords(programWord, programWord, `node ${VM_MODULES} ${relativePath(bases[0], home)}/bin/jest.js`);
}
