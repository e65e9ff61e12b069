// Switches suites that ts-jest, babel-jest or @swc/jest compiled to CommonJS over to running as ES modules. That is
// offered only where no test could notice the difference.
import { isConverted, isRequired, type Module } from '../../../../model/plan.js';
import { loadedBy, usesOf } from '../../../../model/queries.js';
import { reachable } from '../../../../support/graphs.js';
import { isObject } from '../../../../support/json-values.js';
import { becomesNative } from '../../../members.js';
import type { OfferContext } from '../../../types.js';
import { babelSettingsOf, canKeepModules } from '../../../settings/babel.js';
import { runAsBuilt } from './built.js';
import { updateTsJest } from './compilers.js';
import type { JestConfig } from './configs.js';
import { canEdit, type JestEditor } from './editor.js';
import { mayMock } from './mocks/calls.js';
import { rootMocksOf } from './mocks/suite.js';
import { entriesOf } from './entries.js';
import { type Transformer, transformerFor } from './transformers.js';

/** Jest loads these outside the suites, with `require`. */
const OUTSIDE_SUITES = ['globalSetup', 'globalTeardown', 'resolver', 'snapshotSerializers'];

function hasPlainSettings(config: JestConfig): boolean {
  const isOn = (key: string): boolean => config.get(key)?.scalar === true;
  // jsdom's export conditions lead to browser builds, which are often ES modules that do not say so.
  const isNode = /^(jest-environment-)?node$/.test(config.get('testEnvironment')?.text ?? 'node');
  const isKnown = config.own?.isOpen !== true || config.get('preset') === undefined;
  return (
    isNode && isKnown && !isOn('automock') && !isOn('resetModules') && !OUTSIDE_SUITES.some((key) => config.get(key))
  );
}

/** Whether a transformer can be set to leave `import` as it is. */
function canKeepImports({ tools, pkg }: JestConfig, transformer: Transformer | undefined): boolean {
  if (!transformer) return true;
  const { kind, options, value } = transformer;
  if (options?.isOpen) return false;
  if (kind === 'ts-jest') return tools.installed.satisfies('ts-jest', '>=29', pkg) && !options?.get('babelConfig');
  if (kind === 'swc') return value !== '';
  const babel = kind === 'babel' && !options ? babelSettingsOf(tools, pkg) : undefined;
  // preset-env keeps imports when Jest says that it can run them, unless its `modules` option is set.
  return (
    babel !== undefined && canKeepModules(babel) && !/modules/.test(JSON.stringify(babel.settings.value ?? 'modules'))
  );
}

/**
 * Whether a file works the same compiled and native. `jest.mock`, a spy on a module's exports and a `require` of the
 * project's own code do not.
 */
function behavesAlike(module: Module, { project }: OfferContext): boolean {
  const replacesExports = module.edges.some((edge) => usesOf(edge).some(({ writes }) => writes.length > 0));
  const requires = module.edges.some((edge) => isRequired(edge) && (edge.to !== undefined || !edge.target));
  const isForNode = isConverted(module) && module.host.node && !module.facts.traits.jsx;
  // Knex and TypeORM would `import()` the files that they find, bypassing Jest's transformer.
  const findsFiles = module.edges.some(({ outside }) => outside?.traits.importsByType);
  return isForNode && !findsFiles && !replacesExports && !requires && !mayMock(project.files.textOf(module.path));
}

/**
 * Suites that load a build's output stay compiled by choice, since the sources do not show all that the build does.
 * `isForced`: they cannot stay so, because another project of the run needs Node's flag.
 */
export function canRunNatively(config: JestConfig, context: OfferContext, isForced: boolean): boolean {
  const { plan, project } = context;
  const loaded = [...reachable(entriesOf(config, plan.modules), loadedBy<Module>)];
  const isOurs = config.commands.length > 0 && config.is('>=29') && canEdit(config) && loaded.some(becomesNative);
  return (
    isOurs &&
    hasPlainSettings(config) &&
    (isForced || runAsBuilt(loaded).length === 0) &&
    rootMocksOf(config, project).size === 0 &&
    loaded.every((it) => plan.packages.get(it.pkg)?.mode === 'type' && behavesAlike(it, context)) &&
    [...new Set(loaded.map(({ path }) => transformerFor(config, path)))].every((it) => canKeepImports(config, it))
  );
}

export function runNatively(editor: JestEditor, loaded: Module[]): void {
  const { config } = editor;
  const typed = loaded.filter((it) => it.typed);
  if (typed.length > 0) editor.set(['extensionsToTreatAsEsm'], ['.ts']);
  for (const transformer of new Set(loaded.flatMap(({ path }) => transformerFor(config, path) ?? []))) {
    const modules = loaded.filter(({ path }) => transformerFor(config, path) === transformer);
    if (transformer.kind === 'ts-jest') updateTsJest(editor, transformer, modules, 'esm');
    const module = transformer.options?.get('module')?.value;
    // @swc/jest chooses the format by itself, unless it is given one.
    if (transformer.kind === 'swc' && isObject(module))
      editor.setOptions(transformer, { module: { ...module, type: 'es6' } });
  }
}
