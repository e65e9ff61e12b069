// Yarn Plug'n'Play resolves imports through a loader of its own, which `require` of an ES module does not use.
import { gainsType } from '../../../model/plan.js';
import type { Layout } from '../../../project/index.js';
import type { FileFinder, Integration } from '../../types.js';

const SETTINGS = '.yarnrc.yml';

const isModernYarn = ({ files, packages }: Layout): boolean =>
  files.has(SETTINGS) || /^yarn@[2-9]/.test(String(packages.around('').manifest.packageManager));

/** Plug'n'Play is the default from Yarn 2. A project that was installed in another way has a node_modules folder. */
function usesPnp(tools: FileFinder): boolean {
  const linker = tools.files.has(SETTINGS) ? tools.settingsOf(SETTINGS)?.get('nodeLinker')?.text : undefined;
  return isModernYarn(tools) && (linker ?? 'pnp') === 'pnp';
}

export const yarnPnp: Integration = {
  name: "Yarn Plug'n'Play",
  source: 'https://yarnpkg.com/configuration/yarnrc#pnpEnableEsmLoader',
  versions: '2 and later',
  summary:
    "Under Plug'n'Play, an ES module that is loaded with `require` finds no packages. So a file that is still required stays CommonJS.",
  leftToUser: 'Run `yarn install`, so that Yarn writes its loader for ES modules.',
  beforeSurvey({ tools, project, claim }) {
    if (!usesPnp(tools)) return;
    const by = { tool: "Yarn Plug'n'Play", file: tools.files.has(SETTINGS) ? SETTINGS : 'package.json' };
    claim(by, project.sources, { kind: 'parses', limits: { requireEsm: 'none' } });
  },
  withTransforms({ tools, plan, report }) {
    // Yarn writes `.pnp.loader.mjs` only during an install, and only once it sees ES modules.
    const lacksEsmLoader =
      tools.files.read('.pnp.cjs') !== undefined && tools.files.read('.pnp.loader.mjs') === undefined;
    if (usesPnp(tools) && lacksEsmLoader && tools.packages.all.some((pkg) => gainsType(plan, pkg)))
      report({
        code: 'run-again',
        file: 'package.json',
        details: ['Yarn', 'its loader for ES modules'],
        command: 'yarn install',
      });
  },
};
