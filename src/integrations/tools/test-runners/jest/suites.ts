// Finds the test files of a config, by Jest's rules for `testMatch`, `testRegex`, `roots` and the ignore patterns.
import { globMatcher } from '../../../../project/globs.js';
import type { Project } from '../../../../project/index.js';
import { pathsUnder } from '../../../../support/collections.js';
import { escapeRegExp } from '../../../../support/identifiers.js';
import { valuesOf } from '../../../commands/arguments.js';
import { answeredSuites } from './answers.js';
import { argumentsOf, type JestConfig } from './configs.js';
import { regExpOf } from './transformers.js';

const EXTENSIONS = ['js', 'jsx', 'ts', 'tsx', 'json', 'node'];

export function defaultTestMatch(config: JestConfig): string[] {
  const ending = config.is('>=30') ? '?([mc])[jt]s?(x)' : '[jt]s?(x)';
  return [`**/__tests__/**/*.${ending}`, `**/?(*.)+(spec|test).${ending}`];
}

export function extensionsOf(config: JestConfig): string[] {
  const added = [...(config.is('>=28') ? ['mjs', 'cjs'] : []), ...(config.is('>=30') ? ['mts', 'cts'] : [])];
  return config.get('moduleFileExtensions')?.texts ?? [...EXTENSIONS, ...added];
}

/** The regular expressions of a setting such as `testRegex`. Jest tries them on absolute paths. */
function patternsOf(config: JestConfig, key: string): RegExp[] {
  const root = escapeRegExp(config.tools.files.absolute(config.rootDir));
  const sources = (config.get(key)?.items ?? []).map(
    ({ scalar, text }) => text?.replaceAll('<rootDir>', () => root) ?? scalar,
  );
  return sources.flatMap((source) => regExpOf(source) ?? []);
}

/** Whether `testMatch` takes in a file. Of several globs, the last that matches decides. */
function testMatcher(config: JestConfig, globs: string[]): (path: string) => boolean {
  const matchers = globs.map((glob) => {
    const pattern = glob.replace(/^!(?!\()/, '');
    const matches = globMatcher(pattern.startsWith('**') ? pattern : config.pathOf(pattern));
    return { matches, isNegated: pattern !== glob };
  });
  return (path) => matchers.findLast(({ matches }) => matches(path))?.isNegated === false;
}

export const rootsOf = (config: JestConfig): string[] =>
  (config.get('roots')?.texts ?? ['']).map((it) => config.pathOf(it));

/** The test files that a config finds, among the sources or among other sorted paths. */
export function suitesOf(config: JestConfig, project: Project, sources: readonly string[] = project.sources): string[] {
  const { files } = project;
  if (config.own?.get('projects')) return [];
  const given = (option: RegExp): string[] =>
    config.commands.flatMap((it) => valuesOf(argumentsOf(it), option).map(({ text }) => text));
  const regexes = patternsOf(config, 'testRegex');
  const defaults = regexes.length > 0 ? [] : defaultTestMatch(config);
  // Where a glob is computed, the usual ones are the best guess.
  const globs = config.get('testMatch')?.items.flatMap(({ pattern }) => pattern ?? defaults) ?? defaults;
  regexes.push(...given(/^--testRegex$/).flatMap((it) => regExpOf(it) ?? []));
  const isMatched = testMatcher(config, [...globs, ...given(/^--testMatch$/)]);
  const ignored = [...patternsOf(config, 'testPathIgnorePatterns'), ...patternsOf(config, 'modulePathIgnorePatterns')];
  const extensions = new Set(extensionsOf(config));
  const listed = answeredSuites(config);
  const isSuite = (path: string): boolean => {
    if (listed.has(path)) return true;
    const absolute = `${files.root}/${path}`;
    const isFound = isMatched(path) || regexes.some((it) => it.test(absolute));
    return isFound && extensions.has(path.slice(path.lastIndexOf('.') + 1)) && !ignored.some((it) => it.test(absolute));
  };
  return [...new Set(rootsOf(config).flatMap((root) => pathsUnder(sources, root)))].filter(isSuite);
}
