// Where `jest.mock` calls cannot be translated for native ES modules, Babel compiles the sources to CommonJS for the
// tests alone. This only adds the packages. Jest's integration writes the settings once they are installed.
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
import { declaringPackageOf, identityOf } from './manifest.js';
import type { Upgrade, UpgradeKind } from './types.js';

function offersIn(config: JestConfig, tools: Toolbox): Upgrade[] {
  const pkg = declaringPackageOf(tools, config.pkg, 'jest');
  const lacks = (name: string): boolean => !tools.installed.isDeclared(name, pkg);
  const core = lacks('@babel/core') && { '@babel/core': '^7.26.0' };
  const meta: Upgrade = {
    ...identityOf(pkg, META_PLUGIN, 'A Babel plugin makes `import.meta` work where Jest compiles to CommonJS'),
    kind: 'helper',
    adds: { [META_PLUGIN]: '^2.3.3' },
    programs: ['jest'],
  };
  const modules: Upgrade = {
    ...identityOf(
      pkg,
      'babel-jest',
      "Babel compiles the sources to CommonJS for Jest alone, so that the suites' mocks work as they did",
    ),
    kind: 'helper',
    adds: { [MODULES_PLUGIN]: '^7.26.0', ...core },
    programs: ['jest'],
  };
  const preset: Upgrade = {
    ...identityOf(pkg, PRESET, 'Babel compiles the ESM-only packages for Jest, which runs the suites as CommonJS'),
    kind: 'helper',
    adds: { [PRESET]: '^7.26.0', ...core },
    // A plan cannot show the need, since only the installed release tells whether it is ESM only.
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
