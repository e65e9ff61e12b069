// Raises Jest to 29, the last major with matcher aliases such as `toBeCalled`, and sets the old defaults that the tests
// rely on.
import { type JestConfig, jestConfigsOf } from '../integrations/tools/test-runners/jest/configs.js';
import { canEdit } from '../integrations/tools/test-runners/jest/editor.js';
import type { Toolbox } from '../integrations/types.js';
import type { Package } from '../model/package.js';
import { pathsUnder } from '../support/collections.js';
import { isUnder } from '../support/paths.js';
import { isOursToChange, identityOf } from './manifest.js';
import { isBelow, raisesIn } from './raising.js';
import type { Editing, Upgrade, UpgradeKind } from './types.js';

const RANGE = '^29.7.0';
/** Packages whose major must match Jest's. They are raised only if the project has them. */
const COMPANIONS = {
  ...Object.fromEntries(
    [
      'babel-jest',
      'jest-cli',
      'jest-circus',
      'jest-jasmine2',
      'jest-environment-jsdom',
      'jest-environment-node',
      '@jest/globals',
    ].map((name) => [name, RANGE]),
  ),
  '@types/jest': '^29.5.0',
  'ts-jest': '^29.1.4',
};

/** Calls that Jest 26 to 28 removed or changed. */
const RENAMED_CALLS: [RegExp, string][] = [
  [/\bjest\.runTimersToTime\(/g, 'jest.advanceTimersByTime('],
  [/\bjest\.resetModuleRegistry\(/g, 'jest.resetModules('],
  [/\bjest\.addMatchers\(/g, 'expect.extend('],
  [/\brequire\.(requireActual|requireMock)\(/g, 'jest.$1('],
  [/\bjest\.useFakeTimers\((['"])legacy\1\)/g, 'jest.useFakeTimers({ legacyFakeTimers: true })'],
  [/\bjest\.useFakeTimers\((['"])modern\1\)/g, 'jest.useFakeTimers({ legacyFakeTimers: false })'],
];
/** Signs that tests need jsdom, as `document.body` does. It was the default environment before Jest 27. */
const USES_DOM =
  /(?<![\w.'"`/-])(document|window|localStorage|sessionStorage|navigator)\.\w|@jest-environment jsdom|@testing-library\//;
/** Globals of Jasmine, the default test runner before Jest 27: `jasmine.any()`, `spyOn()`, `fail()`, `pending()`. */
const USES_JASMINE = /(?<![\w.])(jasmine\.\w|(spyOn|fail|pending)\()/;

const sourcesIn = ({ files }: Toolbox, { folder }: Package): string[] =>
  pathsUnder(files.paths, folder).filter((it) => files.isSource(it));

const anySource = (tools: Toolbox, pkg: Package, pattern: RegExp): boolean =>
  sourcesIn(tools, pkg).some((it) => pattern.test(tools.files.textOf(it)));

const configsIn = (tools: Toolbox, { folder }: Package): JestConfig[] =>
  jestConfigsOf(tools).filter(({ file }) => isUnder(folder, file));

/** What the old Jest did by default, as far as the tests rely on it. */
interface OldDefaults {
  hasOldTimers: boolean;
  needsDom: boolean;
  needsJasmine: boolean;
  hasOldSnapshots: boolean;
}

function oldDefaultsOf(tools: Toolbox, pkg: Package): OldDefaults {
  const isBefore = (major: number): boolean => isBelow(tools, pkg, 'jest', `^${major}`);
  const environments = configsIn(tools, pkg).map(
    (it) => it.get('testEnvironment')?.text ?? (isBefore(27) && anySource(tools, pkg, USES_DOM) ? 'jsdom' : 'node'),
  );
  return {
    hasOldTimers: isBefore(27),
    needsDom:
      environments.some((it) => /^(jest-environment-)?jsdom$/.test(it)) ||
      anySource(tools, pkg, /@jest-environment jsdom/),
    needsJasmine:
      isBefore(27) && !tools.installed.isDeclared('jest-circus', pkg) && anySource(tools, pkg, USES_JASMINE),
    hasOldSnapshots: isBefore(29) && anySource(tools, pkg, /\.to\w*Snapshot\(/),
  };
}

/** The `fakeTimers` setting that replaces `timers`. Before Jest 27, `jest.useFakeTimers()` gave the legacy ones. */
function timersOf(config: JestConfig, { hasOldTimers }: OldDefaults): object | undefined {
  const timers = config.get('timers')?.text ?? 'real';
  const isLegacy =
    timers === 'legacy' ||
    (hasOldTimers &&
      (timers === 'fake' || (timers === 'real' && anySource(config.tools, config.pkg, /useFakeTimers\(\)/))));
  const settings = { ...(timers !== 'real' && { enableGlobally: true }), ...(isLegacy && { legacyFakeTimers: true }) };
  return Object.keys(settings).length > 0 ? settings : undefined;
}

/** Settings that Jest 29 knows under another name, merged with what the config has under that name. */
function renamedSettings({ own }: JestConfig): Record<string, unknown> {
  const [url, script] = [own?.get('testURL')?.text, own?.get('setupTestFrameworkScriptFile')?.text];
  return {
    testEnvironmentOptions: url && { url, ...(own?.get('testEnvironmentOptions')?.value as object | undefined) },
    setupFilesAfterEnv: script && [script, ...(own?.get('setupFilesAfterEnv')?.texts ?? [])],
    sandboxInjectedGlobals: own?.get('extraGlobals')?.value,
  };
}

function keepSettings(config: JestConfig, defaults: OldDefaults, editing: Editing): void {
  const added = {
    fakeTimers: timersOf(config, defaults),
    testEnvironment: defaults.needsDom && defaults.hasOldTimers ? 'jsdom' : undefined,
    testRunner: defaults.needsJasmine ? 'jest-jasmine2' : undefined,
    snapshotFormat: defaults.hasOldSnapshots ? { escapeString: true, printBasicPrototype: true } : undefined,
  };
  const set = (key: string, value: unknown): boolean =>
    editing.set(config.file, [...config.keys, key], value, { after: ['timers'] });
  for (const [key, value] of Object.entries(added)) if (value && !config.get(key)) set(key, value);
  for (const [key, value] of Object.entries(renamedSettings(config))) if (value) set(key, value);
  for (const key of ['timers', 'testURL', 'setupTestFrameworkScriptFile', 'extraGlobals', 'mapCoverage', 'browser'])
    if (config.own?.get(key)) set(key, undefined);
}

function offerIn(tools: Toolbox, pkg: Package): Upgrade {
  const defaults = oldDefaultsOf(tools, pkg);
  return {
    ...identityOf(
      pkg,
      'jest',
      `Jest is raised from ${tools.installed.versionOf('jest', pkg)} to 29, which can run the new code`,
    ),
    kind: 'raise',
    adds: {
      jest: RANGE,
      ...raisesIn(tools, pkg, COMPANIONS),
      ...(defaults.needsDom && { 'jest-environment-jsdom': RANGE }),
      ...(defaults.needsJasmine && { 'jest-jasmine2': RANGE }),
    },
    programs: ['jest'],
    prepare(editing) {
      const { draft } = editing;
      for (const path of sourcesIn(editing.tools, pkg))
        draft.write(
          path,
          RENAMED_CALLS.reduce((text, [old, next]) => text.replace(old, next), draft.textOf(path)),
        );
      for (const config of configsIn(editing.tools, pkg).filter(canEdit)) keepSettings(config, defaults, editing);
    },
  };
}

const hasOldJest = (tools: Toolbox, pkg: Package): boolean =>
  isOursToChange(pkg, 'jest') && isBelow(tools, pkg, 'jest', '^29.5.0');

export const newerJest: UpgradeKind = {
  stage: 'frees',
  offer: ({ tools }) => tools.packages.all.filter((pkg) => hasOldJest(tools, pkg)).map((pkg) => offerIn(tools, pkg)),
  remedy: ({ tool }, tools) =>
    tool === 'Jest' && tools.packages.all.some((pkg) => hasOldJest(tools, pkg)) ? 'raises Jest' : undefined,
};
