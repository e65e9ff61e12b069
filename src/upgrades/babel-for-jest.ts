// Where Jest's mocks have no native form, Babel compiles the sources to CommonJS for the tests alone.
// Jest's integration sets that up once the plugin is installed.
import {
  compilerFor,
  META_PLUGIN,
  MODULES_PLUGIN,
  packageCompilerFor,
  PRESET,
} from '../integrations/tools/test-runners/jest/babel-plugins.js';
import { type JestConfig, jestConfigsOf } from '../integrations/tools/test-runners/jest/configs.js';
import type { Toolbox } from '../integrations/types.js';
import { bumpedNames } from '../model/bumps.js';
import { homeOf, placed } from './manifest.js';
import type { Upgrade, UpgradeKind } from './types.js';

function offersIn(config: JestConfig, tools: Toolbox): Upgrade[] {
  const pkg = homeOf(tools, config.pkg, 'jest');
  const lacks = (name: string): boolean => !tools.installed.isDeclared(name, pkg);
  const core = lacks('@babel/core') && { '@babel/core': '^7.26.0' };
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
    adds: { [MODULES_PLUGIN]: '^7.26.0', ...core },
    programs: ['jest'],
  };
  const preset: Upgrade = {
    ...placed(pkg, PRESET, 'Babel compiles the ESM-only packages for Jest, which runs the suites as CommonJS'),
    kind: 'helper',
    adds: { [PRESET]: '^7.26.0', ...core },
    // Only the installed release shows whether it is ESM only.
    isNeeded: true,
    programs: ['jest'],
  };
  const needsPreset = bumpedNames(tools.options).length > 0 && !packageCompilerFor(config);
  return [
    ...(lacks(META_PLUGIN) ? [meta] : []),
    ...(compilerFor(config) ? [] : [modules]),
    ...(needsPreset ? [preset] : []),
  ];
}

export const babelForJest: UpgradeKind = {
  stage: 'frees',
  offer: ({ tools }) => jestConfigsOf(tools).flatMap((config) => offersIn(config, tools)),
  remedy: ({ tool }, tools) =>
    tool === 'Jest' && jestConfigsOf(tools).some((it) => !compilerFor(it))
      ? 'has Babel compile the sources for the tests alone'
      : undefined,
};
