import { editTo } from '../../../formats/snippet.js';
import type { Package } from '../../../model/package.js';
import type { Plan } from '../../../model/plan.js';
import { inFolder, packageNameOf, withFormatLetter } from '../../../support/paths.js';
import { programOf } from '../../commands/find.js';
import { becomesNative, modulesOf } from '../../members.js';
import { perProject } from '../../toolbox.js';
import type { Command, Integration, Toolbox } from '../../types.js';

/** The command `tool-esm` for `tool`. */
function twinCommand({ program, pkg }: Command, { installed, settingsOf }: Toolbox): string | undefined {
  const folder = installed.folderOf(program, pkg);
  return folder && settingsOf(`${folder}/package.json`)?.get('bin', `${program}-esm`) && `${program}-esm`;
}

/** `node_modules/tool/bin/cli.mjs` for `cli.cjs`. */
function twinFile(path: string, { bases: [base] }: Command, { files }: Toolbox): string | undefined {
  const twin = /node_modules\/.*\.cjs$/.test(path) ? withFormatLetter(path, 'm') : undefined;
  return twin && files.read(inFolder(base, twin)) !== undefined ? twin : undefined;
}

/** The packages whose ES build a package's code now gets in place of their CommonJS. */
const switchedIn = perProject((plan: Plan) =>
  perProject((pkg: Package) => {
    const edges = modulesOf(plan, pkg).flatMap((module) => (becomesNative(module) ? module.edges : []));
    const switched = edges.filter(({ how, target }) => how !== 'require' && target?.path !== target?.importPath);
    return new Set(switched.map(({ load }) => packageNameOf(load.specifier ?? '')));
  }),
);

export const dualCommands: Integration = {
  name: 'Commands of packages with two builds',
  source: 'https://nodejs.org/api/packages.html#dual-commonjses-module-packages',
  summary:
    "Once the code imports a package's ES build, a script starts that package's ES command, if it has one, so that both share their state.",
  withTransforms({ tools, plan, edit }) {
    for (const command of tools.commands)
      for (const word of [command.programWord, ...command.args]) {
        const isCommand = word === command.programWord && word.text === command.program;
        if (!(isCommand || word.text.endsWith('.cjs')) || !switchedIn(plan)(command.pkg).has(programOf(word))) continue;
        const twin = isCommand ? twinCommand(command, tools) : twinFile(word.text, command, tools);
        if (twin) edit(editTo(word.value, twin));
      }
  },
};
