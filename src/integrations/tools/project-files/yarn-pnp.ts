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
  summary:
    'An ES module that is reached through `require` finds no packages under it, so what is still required stays CommonJS.',
  beforeSurvey({ tools, project, claim }) {
    if (!usesPnp(tools)) return;
    const by = { tool: "Yarn Plug'n'Play", file: tools.files.has(SETTINGS) ? SETTINGS : 'package.json' };
    claim(by, project.sources, { kind: 'parses', limits: { requireEsm: 'none' } });
  },
  withTransforms({ tools, plan, report }) {
    const isInstalled = tools.files.read('.pnp.cjs') !== undefined && tools.files.read('.pnp.loader.mjs') === undefined;
    if (usesPnp(tools) && isInstalled && tools.packages.all.some((pkg) => gainsType(plan, pkg)))
      report({
        code: 'run-again',
        file: 'package.json',
        details: ['Yarn', 'its loader for ES modules'],
        command: 'yarn install',
      });
  },
};
