// A package with a CommonJS and an ES build keeps separate state in each. If its command reads what the project's code
// has registered, as a database seeder's does, both must use the same build.
import { editTo } from '../../../formats/snippet.js';
import type { Package } from '../../../model/package.js';
import type { Plan } from '../../../model/plan.js';
import { inFolder, packageNameOf, withFormatLetter } from '../../../support/paths.js';
import { programOf } from '../../commands/find.js';
import { becomesNative, modulesOf } from '../../members.js';
import { perProject } from '../../toolbox.js';
import type { Command, Integration, Toolbox } from '../../types.js';

/** `seeder-esm` for `seeder`, if that package has such a `bin`. */
function esmCommandFor({ program, pkg }: Command, { installed, settingsOf }: Toolbox): string | undefined {
  const folder = installed.folderOf(program, pkg);
  return folder && settingsOf(`${folder}/package.json`)?.get('bin', `${program}-esm`) && `${program}-esm`;
}

/** `node_modules/seeder/cli.mjs` for `node_modules/seeder/cli.cjs`, if that file exists. */
function esmFileFor(path: string, { bases: [base] }: Command, { files }: Toolbox): string | undefined {
  const esmVersion = /node_modules\/.*\.cjs$/.test(path) ? withFormatLetter(path, 'm') : undefined;
  return esmVersion && files.read(inFolder(base, esmVersion)) !== undefined ? esmVersion : undefined;
}

/** The dependencies whose ES build a package's code now imports, where it used to require their CommonJS build. */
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
    "Once your code imports a dependency's ES build, scripts start that dependency's ES command too, if it has one (`cli.mjs` for `cli.cjs`, or `name-esm`). The command and your code then still share their state.",
  withTransforms({ tools, plan, edit }) {
    for (const command of tools.commands)
      for (const word of [command.programWord, ...command.args]) {
        const isCommand = word === command.programWord && word.text === command.program;
        if (!(isCommand || word.text.endsWith('.cjs')) || !switchedIn(plan)(command.pkg).has(programOf(word))) continue;
        const esmVersion = isCommand ? esmCommandFor(command, tools) : esmFileFor(word.text, command, tools);
        if (esmVersion) edit(editTo(word.value, esmVersion));
      }
  },
};
