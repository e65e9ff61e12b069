// Finds an `include` and `exclude` that give Vitest exactly the files that Jest ran. By default, Vitest would skip a
// file in `__tests__` whose name has no `.test` or `.spec`.
import { rootsOf } from '../../integrations/tools/test-runners/jest/suites.js';
import { TESTS } from '../../integrations/tools/test-runners/vitest/settings.js';
import { globMatcher } from '../../project/globs.js';
import type { Project } from '../../project/index.js';
import { pathsUnder } from '../../support/collections.js';
import { inFolder, relativePath } from '../../support/paths.js';
import { Code } from '../../text/values.js';
import type { JestSettings } from './jest-settings.js';

const matcherOf = (globs: readonly string[]): ((path: string) => boolean) => {
  const matchers = globs.map(globMatcher);
  return (path) => matchers.some((matches) => matches(path));
};

/** Turns `*.(js|ts)`, which Jest's globs allow, into `*.{js,ts}`. */
export const plainGlob = (glob: string): string =>
  glob.replace(/(?<![?*+@!])\(([\w|]+)\)/g, (_, names: string) => `{${names.replaceAll('|', ',')}}`);

/** A pattern of `testPathIgnorePatterns` as globs, if it is just a path or a part of one. */
export function globsOfPattern(pattern: string, settings: JestSettings): string[] {
  const plain = pattern.replaceAll('\\.', '.').replace(/^\^/, '');
  if (/[\\()[\]*+?|{]/.test(plain) || plain.includes('node_modules')) return [];
  const isRooted = plain.startsWith('<rootDir>') || plain.startsWith(settings.config.tools.files.root);
  const stem = isRooted ? settings.pathOf(plain.replace(/[/$]$/, '')) : `**/${plain.replace(/^\/|[/$]$/g, '')}`;
  if (/\.\w+\$?$/.test(plain) && !/(^|\/)\.\w+$/.test(plain)) return [stem.replace(/^\*\*\/\./, '**/*.')];
  const isFolder =
    plain.endsWith('/') ||
    !settings.config.tools.files.paths.some((it) => new RegExp(`${stem.replace('**/', '')}[^/]*$`).test(it));
  return isFolder ? [`${stem}/**`] : [`${stem}*`, `${stem}*/**`];
}

/**
 * Lists of globs that might match the suites: Vitest's default, Jest's `testMatch`, or globs made from the files'
 * names.
 */
function candidatesFor(settings: JestSettings, suites: readonly string[]): string[][] {
  const roots = rootsOf(settings.config).map((it) => relativePath(settings.base, it));
  const inRoots = (glob: string): string[] => roots.map((root) => inFolder(root, glob));
  const own = settings
    .texts('testMatch')
    .filter((it) => !it.startsWith('!'))
    .flatMap((it) => plainGlob(it).split(/\|(?=\*\*)/))
    .flatMap((it) => (it.startsWith('**') ? inRoots(it) : settings.pathOf(it)));
  const endings = [...new Set(suites.map((it) => /((\.\w+-|[.-])(test|spec))?\.\w+$/.exec(it)?.[0] ?? ''))];
  const bySuffix = endings.flatMap((ending) => inRoots(`**/*${ending}`));
  const inTestFolders = [
    ...new Set(suites.flatMap((it) => (/(^|\/)__tests__\//.test(it) ? it.replace(/.*\./, '') : []))),
  ].flatMap((it) => inRoots(`**/__tests__/**/*.${it}`));
  const byFolder = [...new Set(suites.map((it) => it.replace(/^([^/]+\/).*?((\.(test|spec))?\.\w+)$/, '$1**/*$2')))];
  const isByDefault =
    own.length === 0 ? settings.texts('testRegex').length === 0 : own.some((it) => it.includes('__tests__/**'));
  return isByDefault ? [inRoots(TESTS), [...inTestFolders, ...inRoots(TESTS)]] : [own, bySuffix, byFolder];
}

/** Takes the candidate that needs the fewest files named one by one. */
export function testFilesOf(
  settings: JestSettings,
  suitesFromRoot: readonly string[],
  project: Project,
): { include?: string[]; exclude?: unknown[] } {
  const fromBase = (path: string): string => relativePath(settings.base, path);
  const suites = suitesFromRoot.map(fromBase);
  const sources = pathsUnder(project.sources, settings.base).map(fromBase);
  const built = pathsUnder(project.outputs.all(), settings.base).map(fromBase);
  const ignoring = ['testPathIgnorePatterns', 'modulePathIgnorePatterns']
    .flatMap((key) => settings.texts(key))
    .flatMap((it) => globsOfPattern(it, settings));
  const ignored = [...new Set(ignoring)].filter((it) => !suites.some(globMatcher(it)));
  const isIgnored = matcherOf(ignored);
  const results = candidatesFor(settings, suites).map((globs) => {
    const isIncluded = matcherOf(globs);
    const outputs = built.filter((it) => isIncluded(it) && !isIgnored(it)).map((it) => it.replace(/\/.*/, '/**'));
    const extra = sources.filter((it) => isIncluded(it) && !isIgnored(it) && !suites.includes(it));
    const missing = suites.filter((it) => !isIncluded(it));
    const exclude = [...new Set([...ignored, ...outputs.filter((it) => !suites.some(globMatcher(it))), ...extra])];
    return { include: [...globs, ...missing], exclude, cost: extra.length + missing.length };
  });
  const { include = [], exclude = [] } = results.sort((a, b) => a.cost - b.cost)[0] ?? {};
  return {
    ...(include.join() !== TESTS && { include }),
    ...(exclude.length > 0 && { exclude: [new Code('...configDefaults.exclude'), ...exclude] }),
  };
}
