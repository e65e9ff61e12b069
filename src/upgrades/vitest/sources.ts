// Finds the files that use Jest, and has each of them translated.
import { posix } from 'node:path';
import { editsOf } from '../../integrations/mocks/changes.js';
import { editsIn, parseTree, sourceOf } from '../../integrations/sources.js';
import { rootMocksOf } from '../../integrations/tools/test-runners/jest/mocks/suite.js';
import { entriesOf } from '../../integrations/tools/test-runners/jest/entries.js';
import type { SurveyedModule } from '../../model/graph.js';
import { isTest, loadedBy, looksLikeTest } from '../../model/queries.js';
import type { Style } from '../../model/text.js';
import { groupBy } from '../../support/collections.js';
import { reachable } from '../../support/graphs.js';
import { escapeRegExp } from '../../support/identifiers.js';
import { folderOf, inFolder, isUnder, relativeSpecifier } from '../../support/paths.js';
import { commonStyle } from '../../text/style.js';
import type { Editing } from '../types.js';
import type { JestSettings } from './jest-settings.js';
import { VITEST_SPECIFIERS } from './packages.js';
import { translateSnapshots } from './snapshots.js';
import { type Surroundings, TestFile } from './suites/file.js';
import { translateFile } from './suites/index.js';
import { awaitChangesIn } from './suites/waiting.js';

type Modules = ReadonlyMap<string, SurveyedModule>;

/** Also true of a TypeScript test that Jest does not run, since it takes `describe` and `expect` from `@types/jest`. */
const usesJest = (module: SurveyedModule): boolean =>
  module.facts.freeNames.includes('jest') ||
  module.edges.some(({ load }) => load.specifier === '@jest/globals') ||
  (module.typed &&
    looksLikeTest(module) &&
    !isTest(module) &&
    ['describe', 'expect'].every((it) => module.facts.freeNames.includes(it)));

/** The suites, set-up files, mocks and helpers, each with the settings that it runs under. */
export function testCodeOf(all: readonly JestSettings[], modules: Modules): Map<SurveyedModule, JestSettings> {
  const found = new Map<SurveyedModule, JestSettings>();
  for (const settings of all) {
    const entries = entriesOf(settings.config, modules);
    const strays = [...modules.values()].filter(
      (it) => isUnder(settings.base, it.path) && usesJest(it) && !/jest[\w.-]*\.config|eslint/.test(it.path),
    );
    for (const module of [...reachable(entries, loadedBy<SurveyedModule>), ...strays])
      if (
        module.status === 'open' &&
        !found.has(module) &&
        (entries.includes(module) || usesJest(module) || (looksLikeTest(module) && !module.isShipped))
      )
        found.set(module, settings);
  }
  return found;
}

/** The packages with a file in `__mocks__`, each with that file where it is not beside Vitest's config. */
export function packageMocksOf(settings: JestSettings, { project }: Editing): Map<string, string | undefined> {
  const mocks = [...rootMocksOf(settings.config, project)];
  return new Map(
    mocks.map(([name, path]) => [name, path.startsWith(`${inFolder(settings.base, '__mocks__')}/`) ? undefined : path]),
  );
}

/**
 * Finds by text what is used as a class anywhere in the project: `new Bucket()`, `new aws.S3()` or `extends Bucket`.
 */
function constructorsIn(
  modules: Modules,
  { project }: Editing,
): Pick<Surroundings, 'isConstructed' | 'isModuleConstructed'> {
  const code = [...modules.keys()].map((it) => project.files.textOf(it)).join('\n');
  const names = new Set([...code.matchAll(/\b(?:new|extends) +(?:[\w$]+\.)*([\w$]+)/g)].map(([, name]) => name));
  const isConstructed = (name: string): boolean => names.has(name);
  const isModuleConstructed = (specifier: string): boolean => {
    const stem = escapeRegExp(
      specifier.startsWith('.') ? posix.basename(specifier).replace(/\.[cm]?[jt]s$/, '') : specifier,
    );
    const loads = code.matchAll(
      new RegExp(`([\\w$]+)(?:,[^'"]*?)?(?: = require\\(| from )['"](?:[^'"]*/)?${stem}(?:\\.\\w+)?['"]`, 'g'),
    );
    return [...loads].some(([, name]) => names.has(name));
  };
  return { isConstructed, isModuleConstructed };
}

/** What Jest's settings or set-up files do for every test. */
function perTestSetupOf(settings: JestSettings, { project: { files } }: Editing): Surroundings['always'] {
  const paths = ['setupFiles', 'setupFilesAfterEnv']
    .flatMap((key) => settings.texts(key))
    .map((it) => inFolder(settings.base, settings.moduleOf(it)));
  const setup = paths.map((it) => files.read(it) ?? '').join('\n');
  return {
    resetsMocks: settings.get('resetMocks') === true || setup.includes('resetAllMocks'),
    restoresMocks: settings.get('restoreMocks') === true || setup.includes('restoreAllMocks'),
    fakesTimers:
      settings.entries('fakeTimers').some(([key, value]) => key === 'enableGlobally' && value) ||
      setup.includes('useFakeTimers'),
  };
}

const withCounterparts = (text: string): string =>
  text.replace(/(?<=(?:from |import |require\()['"])[^'"]+/g, (name) => VITEST_SPECIFIERS[name] ?? name);

export const styleOf = (module: SurveyedModule, usual: Style): Style => ({ ...usual, ...module.facts.style });

/**
 * Translates the files and their snapshots, and returns their usual code style. For `quotesNames`, see
 * `translateSnapshots`.
 */
export function translateSources(
  code: ReadonlyMap<SurveyedModule, JestSettings>,
  modules: Modules,
  quotesNames: boolean,
  editing: Editing,
): Style {
  const { project, draft, edit, moved } = editing;
  const usual = commonStyle([...code.keys()].map(({ facts }) => facts.style));
  const sources = [...code.keys()].flatMap((it) => sourceOf(project, it) ?? []);
  for (const [, changes] of groupBy(awaitChangesIn(sources, project), ({ source }) => source.path))
    if (changes[0]) edit(...editsIn(changes[0].source, editsOf(changes[0].source, changes)));
  const constructors = constructorsIn(modules, editing);
  for (const [module, settings] of code) {
    const { path } = module;
    const distant = [...packageMocksOf(settings, editing)].flatMap(([name, file]): [string, string][] =>
      file ? [[name, relativeSpecifier(folderOf(path), file)]] : [],
    );
    const around = { ...constructors, always: perTestSetupOf(settings, editing), distantMocks: new Map(distant) };
    const style = styleOf(module, usual);
    draft.write(path, withCounterparts(translateFile(path, draft.textOf(path), style, around)));
    moved.add(path);
    const stored = inFolder(folderOf(path), '__snapshots__', `${posix.basename(path)}.snap`);
    const tree = project.files.has(stored) ? parseTree(path, draft.textOf(path)) : undefined;
    if (tree)
      draft.write(
        stored,
        translateSnapshots(draft.textOf(stored), new TestFile(path, tree, style, around), quotesNames),
      );
  }
  for (const { path } of modules.values())
    if (project.files.textOf(path).includes('JEST_WORKER_ID') && modules.get(path)?.status === 'open')
      draft.write(path, draft.textOf(path).replaceAll('JEST_WORKER_ID', 'VITEST_POOL_ID'));
  return usual;
}
