import { editTo } from '../../formats/snippet.js';
import type { Package } from '../../model/package.js';
import type { Plan } from '../../model/plan.js';
import { inFolder, packageNameOf } from '../../support/paths.js';
import { becomesNative, modulesOf } from '../members.js';
import { perProject } from '../toolbox.js';
import type { Command, Integration, TextContext } from '../types.js';

/** `node_modules/tool/bin/cli.mjs` for `cli.cjs`, or the command `tool-esm` for `tool`. */
function twinOf(
  { program, programWord: { text }, pkg, bases: [base] }: Command,
  { tools }: TextContext,
): string | undefined {
  if (text === program) {
    const folder = tools.installed.folderOf(program, pkg);
    const manifest = folder === undefined ? undefined : tools.settingsOf(`${folder}/package.json`);
    return manifest?.get('bin', `${program}-esm`) && `${program}-esm`;
  }
  const twin = text.replace(/\.cjs$/, '.mjs');
  const isThere = twin !== text && tools.files.read(inFolder(base, twin)) !== undefined;
  return isThere && text.includes('node_modules/') ? twin : undefined;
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
  editText(context) {
    for (const command of context.tools.commands) {
      const twin = switchedIn(context.plan)(command.pkg).has(command.program) && twinOf(command, context);
      if (twin) context.edit(editTo(command.programWord.value, twin));
    }
  },
};
