// Edits each Jest config after the sources are rewritten.
import { posix } from 'node:path';
import { APPEND } from '../../../../formats/settings/index.js';
import { isConverted, isRenamed, type Module } from '../../../../model/plan.js';
import { followsNodeRules, loadedBy } from '../../../../model/queries.js';
import { groupBy } from '../../../../support/collections.js';
import { reachable } from '../../../../support/graphs.js';
import { widened } from '../../../names/follow.js';
import type { FilesContext } from '../../../types.js';
import { compileOutput } from './built.js';
import { keepCompiling } from './compilers.js';
import { type JestConfig, jestConfigsOf } from './configs.js';
import { JestEditor } from './editor.js';
import { compileEsPackages } from './es-packages.js';
import { keepRequiring, withFoundFiles } from './importing-libraries.js';
import { translateMocks } from './mocks/translate.js';
import { isChosen, modeOf, NATIVE_SUITES } from './mode.js';
import { keepResolving } from './outside-suites.js';
import { entriesOf } from './entries.js';
import { defaultTestMatch, extensionsOf, suitesOf } from './suites.js';
import { regExpOf, transformerFor } from './transformers.js';
import { becomesNative } from '../../../members.js';
import { runNatively } from './native.js';

const extensionOf = ({ newPath }: Module): string => posix.extname(newPath).slice(1);

/** Gives each config the settings that Jest needs to treat the files as it did. */
export function updateSettings(context: FilesContext): void {
  const { tools, project, plan } = context;
  for (const config of jestConfigsOf(tools)) {
    const isCompiled = modeOf(config, project) === 'compiled';
    const named = [...reachable(entriesOf(config, plan.modules), loadedBy<Module>)];
    const loaded = isCompiled ? withFoundFiles(named, plan.modules, config) : named;
    const editor = new JestEditor(config, context);
    const renamed = loaded.filter(isRenamed);
    if (isCompiled) {
      keepCompiling(editor, [...new Set([...loaded, ...keepResolving(editor)])].filter(isConverted));
      compileOutput(editor, loaded);
      keepRequiring(editor, named);
      compileEsPackages(editor, loaded);
    }
    if (isCompiled && loaded.some((it) => it.isShipped && becomesNative(it) && it.host.node))
      context.report({ code: 'jest-stays-compiled', file: config.file, at: config.by.at });
    if (isChosen(config, NATIVE_SUITES) && loaded.length > 0) runNatively(editor, loaded);
    if (modeOf(config, project) === 'native') translateMocks(config, context);
    mapExtensions(editor, loaded);
    const suites = new Set(renamed.length > 0 ? suitesOf(config, project) : []);
    findRenamedTests(
      editor,
      renamed.filter(({ path }) => suites.has(path)),
    );
    for (const [extension, modules] of groupBy(renamed, extensionOf)) acceptExtension(editor, extension, modules);
  }
}

/** Jest does not know that `./a.js` means `./a.ts`. */
function mapExtensions({ config, context, addEntry }: JestEditor, loaded: Module[]): void {
  const edges = loaded.flatMap((module) => module.edges.filter(({ to }) => to?.typed && !to.declaration));
  const isMapped = (specifier: string): boolean =>
    [...(config.get('moduleNameMapper')?.entries.keys() ?? [])].some((key) => regExpOf(key)?.test(specifier));
  const getsExtensions = (module: Module): boolean =>
    module.config?.dual
      ? context.plan.packages.get(module.pkg)?.mode !== 'kept'
      : isConverted(module) && followsNodeRules(module);
  const targets = edges.flatMap(({ from, to }) =>
    to && (isRenamed(to) || getsExtensions(from)) ? [to as Module] : [],
  );
  for (const extension of new Set(targets.map(extensionOf))) {
    const letter = /^[cm]?/.exec(extension)?.[0];
    // With the `c` or `m` of `.cts` and `.mts`, Jest would not find the file by its bare name.
    const target = letter ? [`$1.${extension}`, `$1.${letter}js`] : '$1';
    if (!isMapped(`./a.${letter}js`)) addEntry('moduleNameMapper', `^(\\.{1,2}/.*)\\.${letter}js$`, target);
  }
}

/**
 * Widens `testRegex` or the default `testMatch` to take in `a.test.cjs`. A `testMatch` that the config itself has is
 * updated with all other globs.
 */
function findRenamedTests({ config, set }: JestEditor, tests: Module[]): void {
  const extensions = [...new Set(tests.map(extensionOf))];
  if (tests.length === 0 || config.own?.get('testMatch')) return;
  const regexes = config
    .get('testRegex')
    ?.items.map(({ scalar, text }) => text ?? (scalar instanceof RegExp ? scalar.source : ''));
  if (regexes) {
    // `\.spec\.ts$` gets the variant `\.spec\.cts$`.
    const variants = regexes.flatMap((it) =>
      extensions.map((ending) => it.replace(/\\?\.(?![*+])[^./]*$/, `\\.${ending}$$`)),
    );
    const isLost = ({ newPath }: Module): boolean => !regexes.some((it) => regExpOf(it)?.test(`/${newPath}`));
    if (tests.some(isLost)) set(['testRegex'], [...new Set([...regexes, ...variants])]);
  } else if (config.get('testMatch') ?? !config.is('>=30')) {
    const globs = config.get('testMatch')?.texts ?? defaultTestMatch(config);
    set(
      ['testMatch'],
      globs.map((glob) => widened(glob, { extensions, isAll: false })),
    );
  }
}

/** Adds a renamed file's extension to `moduleFileExtensions`, and keeps such files going through their transformer. */
function acceptExtension({ config, set, addTransformer }: JestEditor, extension: string, modules: Module[]): void {
  const known = extensionsOf(config);
  const isListed = config.own?.get('moduleFileExtensions') !== undefined;
  if (!known.includes(extension) && !(isListed && set(['moduleFileExtensions', APPEND], extension)))
    set(['moduleFileExtensions'], [...known, extension]);
  const lost = modules.find((it) => needsTransformer(config, it) && !transformerFor(config, it.newPath));
  const transformer = lost && transformerFor(config, lost.path);
  // A transformer that a wrapper such as `next/jest` sets has no name to write.
  if (transformer?.value) addTransformer(`\\.${extension}$`, transformer);
}

/** babel-jest is also what hoists `jest.mock` above the requires. */
const needsTransformer = (config: JestConfig, { path, edges, host }: Module): boolean =>
  transformerFor(config, path) !== undefined &&
  (host.compiled === true || edges.some(({ load }) => load.mockKind === 'mock'));
