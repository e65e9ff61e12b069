// Where Jest's mocks have no native form, Babel compiles the sources to CommonJS for the tests alone.
// Jest's integration sets that up once the plugin is installed.
import { compilerFor, META_PLUGIN, MODULES_PLUGIN } from '../integrations/tools/jest/babel-plugins.js';
import { jestConfigsOf } from '../integrations/tools/jest/configs.js';
import type { Toolbox } from '../integrations/types.js';
import { bumpedNames } from '../model/bumps.js';
import type { Package } from '../model/package.js';
import { homeOf, placed } from './manifest.js';
import type { Upgrade, UpgradeKind } from './types.js';

function offersIn(pkg: Package, tools: Toolbox, hasCompiler: boolean): Upgrade[] {
  // Suites that are compiled already need it for a package that is ESM only.
  const isNeeded = bumpedNames(tools.options).length > 0;
  const lacks = (name: string): boolean => !tools.installed.isDeclared(name, pkg);
  const meta: Upgrade = {
    ...placed(pkg, META_PLUGIN, 'A Babel plugin gives `import.meta` its meaning where Jest compiles to CommonJS'),
    kind: 'helper',
    adds: { [META_PLUGIN]: '^2.3.3' },
    programs: ['jest'],
  };
  const modules: Upgrade = {
    ...placed(
      pkg,
      'babel-jest',
      "Babel compiles the sources to CommonJS for Jest alone, so that the suites' mocks work as they did",
    ),
    kind: 'helper',
    adds: { [MODULES_PLUGIN]: '^7.26.0', ...(lacks('@babel/core') && { '@babel/core': '^7.26.0' }) },
    isNeeded,
    programs: ['jest'],
  };
  return [...(lacks(META_PLUGIN) ? [meta] : []), ...(hasCompiler ? [] : [modules])];
}

export const babelForJest: UpgradeKind = {
  stage: 'frees',
  offer: ({ tools }) =>
    jestConfigsOf(tools).flatMap((config) =>
      offersIn(homeOf(tools, config.pkg, 'jest'), tools, compilerFor(config) !== undefined),
    ),
  remedy: ({ tool }, tools) =>
    tool === 'Jest' && jestConfigsOf(tools).some((it) => !compilerFor(it))
      ? 'has Babel compile the sources for the tests alone'
      : undefined,
};
