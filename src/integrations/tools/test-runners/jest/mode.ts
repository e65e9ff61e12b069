// Decides whether Jest's suites will run compiled or as ES modules, and which syntax their files may then use.
import type { Abilities, Loader } from '../../../../model/claims.js';
import type { Project } from '../../../../project/index.js';
import { pathsUnder } from '../../../../support/collections.js';
import { isDeclaration } from '../../../../support/paths.js';
import { launchersOf, nodeOptionsOf } from '../../../commands/arguments.js';
import { perProject } from '../../../toolbox.js';
import type { Command } from '../../../types.js';
import type { JestConfig } from './configs.js';
import { rootsOf, suitesOf } from './suites.js';
import { isCompiled, type Transformer, transformersOf } from './transformers.js';

export const VM_MODULES = '--experimental-vm-modules';

/**
 * How the suites run after the migration. `compiled`: Jest goes on turning ES syntax into CommonJS, so mocks and spies
 * work as they did. `native`: as ES modules, under `--experimental-vm-modules`. `commonjs`: Jest is older than 26 and
 * compiles nothing, so the suites stay CommonJS.
 */
export type Mode = 'compiled' | 'native' | 'commonjs';

export const hasFlag = (command: Command): boolean =>
  [...nodeOptionsOf(command), ...launchersOf(command).flatMap(({ args }) => args)].some(
    ({ text }) => text === VM_MODULES,
  );

/** The id of the alternative that runs suites as ES modules which Jest has compiled so far. See `native.ts`. */
export const NATIVE_SUITES = 'jest-native';

export const isChosen = ({ tools }: JestConfig, choice: string): boolean =>
  tools.options.approach?.choices.has(choice) === true;

/**
 * Without `extensionsToTreatAsEsm`, Jest runs TypeScript as CommonJS even under Node's flag. ts-jest's ESM presets set
 * it: `preset: 'ts-jest/presets/default-esm'`, `createDefaultEsmPreset()`.
 */
const treatsTypeScriptAsEsm = (config: JestConfig): boolean =>
  config.get('extensionsToTreatAsEsm') !== undefined ||
  /esm/i.test(config.own?.get('preset')?.text ?? '') ||
  config.tools.callsIn(config.file, /create\w+Esm\w*Preset$/).length > 0;

const modesIn = perProject((project: Project) =>
  perProject((config: JestConfig): Mode => {
    const sources = rootsOf(config).flatMap((root) => pathsUnder(project.sources, root));
    const compiled = sources.filter(
      (path) => !isDeclaration(path) && !/jest\.config\./.test(path) && isCompiled(config, path),
    );
    const staysCommonJs =
      suitesOf(config, project).some((path) => /\.tsx?$/.test(path)) && !treatsTypeScriptAsEsm(config);
    if (isChosen(config, NATIVE_SUITES) || (config.commands.some(hasFlag) && !staysCommonJs)) return 'native';
    if (compiled.length > 0) return 'compiled';
    return config.is('>=26') ? 'native' : 'commonjs';
  }),
);

export const modeOf = (config: JestConfig, project: Project): Mode => modesIn(project)(config);

/** Whether a transformer can be given a plugin that turns `import.meta` back into `__dirname`. */
export function takesPlugin(config: JestConfig, { kind }: Transformer): boolean {
  if (kind === 'ts-jest') return config.tools.installed.satisfies('ts-jest', '>=27', config.pkg);
  return kind === 'babel' && config.is('>=26');
}

/** The syntax that a transformer cannot compile. */
function limitsOf(config: JestConfig, transformer: Transformer): Partial<Abilities> {
  const babelIs = (range: string): boolean => config.tools.installed.satisfies('@babel/core', range, config.pkg);
  if (transformer.kind === 'swc') return { dirname: false };
  if (transformer.kind === 'babel') return { attributes: babelIs('>=7.26'), stringExports: babelIs('>=7.14') };
  return transformer.kind === 'other' ? { attributes: false } : {};
}

/** What a file may use when a suite of this config loads it. */
export function loaderOf(config: JestConfig, project: Project): Loader {
  const mode = modeOf(config, project);
  const transformers = transformersOf(config).filter(({ pattern }) =>
    ['a.js', 'a.ts'].some((it) => pattern.test(`/src/${it}`)),
  );
  const limits: Partial<Abilities> = { main: false, nodePrefix: config.is('>=28') };
  for (const transformer of transformers) Object.assign(limits, limitsOf(config, transformer));
  if (mode !== 'compiled') {
    // Importing from CommonJS, Jest 26 misses the names of `module.exports = require('./a')`, and its first releases
    // find no names at all.
    const own = { requireEsm: 'none', dirname: config.is('>=30'), commonJsNames: config.is('>=27') } as const;
    return { name: 'Jest', resolvesLoosely: true, limits: { ...limits, ...own, exportsMaps: config.is('>=28') } };
  }
  const importMeta = transformers.every((it) => it.kind === 'swc' || takesPlugin(config, it));
  return {
    name: 'Jest',
    code: 'jest-compiles',
    resolvesLoosely: true,
    compiles: true,
    // Under swc, `const __dirname = …` would clash with CommonJS's own. ts-jest and Babel get a plugin instead.
    declaresDirname: transformers.some(({ kind }) => kind === 'swc'),
    limits: { ...limits, importMeta, requireEsm: 'namespace', topLevelAwait: false },
  };
}
