// Tells the planner which files Jest's commands and settings name, and how Jest loads each of them.
import { type Setting } from '../../../../formats/settings/index.js';
import type { Loader, Loads, Reason } from '../../../../model/claims.js';
import type { AliasRule, Project } from '../../../../project/index.js';
import { pathsUnder } from '../../../../support/collections.js';
import { inFolder, isTypeScript } from '../../../../support/paths.js';
import { named, namedBy, valuesOf } from '../../../commands/arguments.js';
import type { Command, Named, ReadContext, Toolbox } from '../../../types.js';
import { argumentsOf, type JestConfig, jestConfigsOf } from './configs.js';
import { canEdit } from './editor.js';
import { hasFlag, loaderOf, modeOf } from './mode.js';
import { rootsOf, suitesOf } from './suites.js';
import { regExpOf, transformersOf } from './transformers.js';

/** Files that run inside each suite, before it. */
export const SETUP = ['setupFiles', 'setupFilesAfterEnv', 'setupTestFrameworkScriptFile'];
/** Files that Jest loads outside the suites. From version 27 they may be ES modules. */
const PLUGINS = [
  'globalSetup',
  'globalTeardown',
  'reporters',
  'testEnvironment',
  'testSequencer',
  'testResultsProcessor',
  'runner',
  'testRunner',
  'watchPlugins',
];
/** Files that Jest only ever requires. */
const REQUIRED = ['snapshotSerializers', 'snapshotResolver', 'resolver', 'dependencyExtractor', 'filter', 'preset'];

/** Jest compiles a TypeScript config to CommonJS by itself. */
const CONFIG_COMPILER: Loader = {
  name: 'Jest',
  compiles: true,
  limits: { importMeta: false, attributes: false, topLevelAwait: false, requireEsm: 'none' },
};

/** The first item of `['./reporter.js', { … }]` is the name. */
const namesIn = (setting: Setting | undefined): Setting[] =>
  (setting?.items ?? []).flatMap(({ items: [name] }) => name ?? []);

export const pathIn = ({ text, snippet }: Setting): Named => ({
  text: text?.replace(/^(!?)<rootDir>\/?/, '$1./'),
  snippet,
});

export function readCommand(command: Command, { refer }: ReadContext): void {
  const { by, bases } = command;
  const args = argumentsOf(command);
  for (const value of valuesOf(args, /^(-c|--config|--projects|--testMatch)$/))
    refer(named(value), { by, bases, isExact: true });
  // `jest test/a.test.js` is a pattern for paths, so it has to follow that file's rename.
  for (const word of args.operands) refer(namedBy(word, command), { by, bases, isExact: true, inFolder: '' });
}

export function readConfigs(context: ReadContext): void {
  for (const config of jestConfigsOf(context.tools)) {
    const { by, pkg } = config;
    const mode = modeOf(config, context.project);
    const loader = loaderOf(config, context.project);
    const inSuite: Loads = {
      kind: 'loads',
      role: 'test',
      how: 'either',
      takes: 'nothing',
      awaits: mode === 'native',
      loader,
    };
    if (mode === 'commonjs') Object.assign(inSuite, { how: 'commonjs', because: TOO_OLD });
    const suites = suitesOf(config, context.project);
    context.claim(by, suites, inSuite);
    context.describePackage(by, pkg.folder, { runsSources: true });
    claimOwnFile(config, context);
    referFiles(config, context, inSuite);
    referAstTransformers(config, context);
    if (mode === 'compiled' && suites.some(isTypeScript) && !canEdit(config))
      context.describePackage(by, pkg.folder, { forbids: { code: 'jest-compiles', at: by.at } });
    else if (suites.length === 0 && findsBuiltSuites(config, context.project))
      context.describePackage(by, pkg.folder, { forbids: ON_BUILT_SUITES });
  }
}

const TOO_OLD: Reason = { code: 'tool-too-old', details: ['Jest', '26'], tool: 'Jest' };

const ON_BUILT_SUITES: Reason = {
  code: 'needs-commonjs-package',
  details: ['Jest, run on the tests that tsc writes,'],
};

/**
 * Whether Jest runs tests that a build wrote, as in `tsc && jest --rootDir dist`. They would become ES modules, with no
 * transformer to compile them back or to hoist their mocks.
 */
function findsBuiltSuites(config: JestConfig, project: Project): boolean {
  if (config.commands.length === 0 || config.commands.some(hasFlag)) return false;
  const built = project.sources.flatMap((path) => project.outputs.outputOf(path) ?? []).sort();
  return suitesOf(config, project, built).length > 0;
}

/** Claims the config file itself, if it is a script. */
function claimOwnFile(config: JestConfig, { project, claim, refer }: ReadContext): void {
  const { by, file } = config;
  if (!project.isSource(file)) return;
  const field = config.tools.settingsOf(config.pkg.path)?.get('jest');
  if (field?.text !== undefined) refer(field, { by: { ...by, file: config.pkg.path }, bases: [config.pkg.folder] });
  // Jest 26 requires its config and then writes to the value.
  const how = config.is('>=27') || isTypeScript(file) ? 'import' : 'commonjs';
  claim(by, [file], {
    kind: 'loads',
    role: 'config',
    how,
    takes: 'value',
    loader: isTypeScript(file) ? CONFIG_COMPILER : undefined,
  });
  if (isTypeScript(file) || !config.is('>=25.1')) claim(by, [file], { kind: 'names', needs: 'file' });
}

function referFiles(config: JestConfig, { project, refer, claim }: ReadContext, inSuite: Loads): void {
  const { by, own, rootDir } = config;
  const referAll = (settings: Setting[], usage: Loads | undefined): void => {
    for (const it of settings) if (/[./]/.test(it.text ?? '')) refer(pathIn(it), { by, bases: [rootDir], usage });
  };
  const valuesAt = (key: string): Setting[] => [...(own?.get(key)?.entries.values() ?? [])];
  const outside = (how: Loads['how']): Loads => ({ kind: 'loads', role: 'plugin', how, takes: 'value' });
  const replacement: Loads = { ...inSuite, role: 'plugin', takes: 'value', awaits: false };
  referAll(
    SETUP.flatMap((key) => namesIn(config.get(key))),
    inSuite,
  );
  referAll(
    PLUGINS.flatMap((key) => namesIn(config.get(key))),
    outside(config.is('>=27') ? 'import' : 'commonjs'),
  );
  referAll(
    [
      ...REQUIRED.flatMap((key) => namesIn(config.get(key))),
      ...valuesAt('transform').flatMap(({ items }) => items.slice(0, 1)),
    ],
    outside('commonjs'),
  );
  referAll(
    valuesAt('moduleNameMapper').flatMap(({ items }) => items),
    replacement,
  );
  referAll(
    ['testMatch', 'collectCoverageFrom', 'projects'].flatMap((key) => own?.get(key)?.items ?? []),
    undefined,
  );
  const mocks = rootsOf(config).flatMap((root) =>
    pathsUnder(project.sources, root).filter((it) => /(^|\/)__mocks__\//.test(it)),
  );
  // Files in `__mocks__` may convert. `mocks/plan.ts` and `mocks/compiled.ts` keep those CommonJS that Jest must
  // require.
  claim(by, mocks, { ...replacement, how: inSuite.how === 'commonjs' ? 'commonjs' : 'import' });
}

/** ts-jest requires the files in `astTransformers: { before: ['./plugin.js'] }`, and compiles a `.ts` one first. */
function referAstTransformers(config: JestConfig, { refer, claim }: ReadContext): void {
  const { by, rootDir } = config;
  const options = [config.own?.get('globals', 'ts-jest'), ...transformersOf(config).map((it) => it.options)];
  const stages = options.flatMap((it) => [...(it?.get('astTransformers')?.entries.values() ?? [])]);
  const names = stages.flatMap(({ items }) => items).map((it) => it.get('path') ?? it);
  for (const name of names.filter(({ text = '' }) => /^(\.|<rootDir>)/.test(text))) {
    const isTyped = name.text?.endsWith('.ts');
    const usage: Loads = isTyped
      ? { kind: 'loads', role: 'config', how: 'import', takes: 'names', loader: CONFIG_COMPILER }
      : { kind: 'loads', role: 'plugin', how: 'commonjs', takes: 'value' };
    const files = refer(pathIn(name), { by, bases: [rootDir], usage });
    if (isTyped) claim(by, files, { kind: 'names', needs: 'file' });
  }
}

/** `moduleNameMapper`, `modulePaths` and `moduleDirectories` work for imports as they do for requires. */
export function aliasesOf(tools: Toolbox): AliasRule[] {
  return jestConfigsOf(tools).map((config) => {
    const mappers = [...(config.get('moduleNameMapper')?.entries ?? [])].map(([key, { texts }]) => ({
      pattern: regExpOf(key),
      texts,
    }));
    const folders = ['modulePaths', 'moduleDirectories']
      .flatMap((key) => config.get(key)?.texts ?? [])
      .filter((it) => it !== 'node_modules');
    const targetsOf = (specifier: string): string[] => {
      const { pattern, texts = [] } = mappers.find((it) => it.pattern?.test(specifier)) ?? {};
      const groups = pattern?.exec(specifier) ?? [];
      const mapped = texts.map((text) => text.replace(/\$(\d+)/g, (_, index: string) => groups[Number(index)] ?? ''));
      return [...mapped, ...folders.map((folder) => inFolder(folder, specifier))].map((it) => config.pathOf(it));
    };
    return { folder: config.pkg.folder, targetsOf, lasts: true };
  });
}
