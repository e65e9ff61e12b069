import { groupBy } from '../support/collections.js';
import type { Project } from '../project/index.js';
import { inFolder } from '../support/paths.js';
import { isObject, stringsIn, type Package } from '../project/packages.js';
import { parseJson } from '../text/json.js';
import type { Graph } from './graph.js';
import type { Edge, Module } from './model.js';

/** Settings that choose files by a pattern of the user's, which may or may not take in `.cjs`. */
const OWN_PATTERNS = ['testMatch', 'testRegex', 'preset', 'projects', 'moduleFileExtensions'];

/** Where a package keeps its Jest settings. */
export interface JestConfig {
  /** A JSON file with the keys that lead to the settings, or a script with the offset of their opening brace. */
  place: { file: string; keys: string[] } | { script: Module; brace: number } | undefined;
  keys: string[];
  /** It has a `transform` that is not empty. */
  transforms: boolean;
  /** Its `testMatch` follows renames, as all other globs in package.json do. */
  followsRenames: boolean;
  /** Its TypeScript is compiled by nothing but the plain `ts-jest` preset. */
  hasPlainPreset: boolean;
}

function scriptConfig(script: Module, text: string): JestConfig {
  const { assignment, literalDeclaration, members } = script.facts.exports;
  const assigned = (literalDeclaration?.literal ?? assignment?.value)?.start;
  const declared = /(?:^export default|^(?:const|let|var) \w+(?:: [\w.]+)? =) \{/m.exec(
    script.facts.traits.esm ? text : '',
  );
  const brace = declared ? declared.index + declared[0].length - 1 : assigned;
  const keys = declared
    ? [...text.matchAll(/^\s*['"]?(\w+)['"]?\s*:/gm)].map(([, key = '']) => key)
    : members.map(({ name }) => name);
  const isEditable = brace !== undefined && text[brace] === '{' && (declared !== null || script.facts.exports.isRecord);
  const transforms = keys.includes('transform') && !/\btransform['"]?\s*:\s*\{\s*\}/.test(text);
  const hasPlainPreset = !transforms && /^[^/\n]*\bpreset['"]?\s*:\s*['"]ts-jest['"]/m.test(text);
  return { place: isEditable ? { script, brace } : undefined, keys, transforms, followsRenames: false, hasPlainPreset };
}

export function jestConfigOf({ files }: Project, modules: Map<string, Module>, pkg: Package): JestConfig {
  const script = ['js', 'cjs', 'mjs', 'ts']
    .map((it) => modules.get(inFolder(pkg.folder, `jest.config.${it}`)))
    .find(Boolean);
  if (script) return scriptConfig(script, files.read(script.path) ?? '');
  const file = inFolder(pkg.folder, 'jest.config.json');
  const parsed = files.has(file) ? parseJson(files.read(file) ?? '', file) : pkg.manifest.jest;
  const settings = isObject(parsed) ? parsed : {};
  const transforms = isObject(settings.transform) && Object.keys(settings.transform).length > 0;
  return {
    place: files.has(file) ? { file, keys: [] } : { file: pkg.path, keys: ['jest'] },
    keys: Object.keys(settings),
    transforms,
    followsRenames: !files.has(file) && stringsIn(settings.testMatch).every(([, glob]) => /^[^<]*\.js$/.test(glob)),
    hasPlainPreset: !transforms && settings.preset === 'ts-jest',
  };
}

const jestFilesOf = (graph: Graph): Map<Package, Module[]> =>
  groupBy(
    [...graph.live()].filter(({ host }) => host.jest),
    ({ pkg }) => pkg,
  );

const hasTypeScript = (modules: Module[]): boolean =>
  modules.some(({ typed, origin }) => typed && origin === 'transpiled');

/** Decides how Jest runs each package's tests. Where its settings cannot learn a new extension, files keep their names. */
export function planJest(graph: Graph): void {
  for (const [pkg, modules] of jestFilesOf(graph)) {
    const { place, keys, transforms, followsRenames } = jestConfigOf(graph.project, graph.modules, pkg);
    const isFlexible =
      place &&
      !transforms &&
      !keys.some((key) => OWN_PATTERNS.includes(key) && !(key === 'testMatch' && followsRenames));
    for (const { exposure, typed, path } of modules) {
      const isFoundByName = exposure.runner?.package === 'jest' || typed || path.includes('__mocks__/');
      if (isFoundByName && (typed || !isFlexible)) exposure.pinned = 'file';
    }
    // Jest goes on compiling TypeScript to CommonJS for its mocks, so they ask nothing of the sources.
    for (const { edges } of modules.filter(({ typed }) => typed))
      for (const edge of edges) edge.runs &&= edge.load.grip !== 'jest';
  }
}

/** Whether an edge means the same when its new text is compiled back to CommonJS. */
function survivesCompiling({ from, to, view, load, runs, how }: Edge): boolean {
  if (!runs || load.kind === 'dynamic') return true;
  if (how !== 'import' || view?.json || load.kind === 'require') return false;
  const takes = (...names: string[]): boolean =>
    load.clause?.bindings.some(({ imported }) => names.includes(imported)) ?? false;
  const changesForm = view?.transpiled
    ? takes('default', '*', '=')
    : takes('*', '=') && from.config?.esModuleInterop !== true;
  return to?.typed === true || view?.whole !== 'default' || !changesForm;
}

/**
 * TypeScript tests stay compiled to CommonJS if the sources need nothing that only ESM has, and otherwise run as ES
 * modules if that is sure to work. If neither holds, the package is left as it is.
 */
export function chooseJestMode(graph: Graph): void {
  for (const [pkg, modules] of jestFilesOf(graph)) {
    const plan = graph.packages.get(pkg);
    if (!plan || plan.mode === 'kept' || !hasTypeScript(modules)) continue;
    const { place, hasPlainPreset } = jestConfigOf(graph.project, graph.modules, pkg);
    const typed = modules.filter((module) => module.typed);
    const blocker = typed.find(
      ({ facts, edges }) =>
        facts.globals.length > 0 || facts.exports.form !== 'none' || !edges.every(survivesCompiling),
    );
    const usesJestObject = modules.some(
      ({ facts }) => facts.freeNames.includes('jest') || facts.traits.jestMockAt !== undefined,
    );
    const isPossible = place !== undefined && typed.every(({ format }) => format === 'esm') && plan.mode !== 'mjs';
    plan.jest =
      isPossible && !blocker ? 'compiled' : isPossible && hasPlainPreset && !usesJestObject ? 'esm' : undefined;
    if (plan.jest === 'esm') continue;
    const held = plan.jest
      ? modules.filter((module) => !module.typed)
      : [...graph.converted()].filter((module) => module.pkg === pkg);
    const cause = plan.jest
      ? undefined
      : { code: 'jest-compiles' as const, file: (blocker ?? typed[0])?.path ?? pkg.path };
    for (const module of held)
      graph.stepDown(module, cause ? 'jest-compiles' : 'tool-config', {
        details: ['Jest'],
        cause: module.path === cause?.file ? undefined : cause,
      });
  }
}
