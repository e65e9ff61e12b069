// Decides where each converted file gets `jest` from. Only CommonJS has it as a variable. An ES module imports it from
// `@jest/globals`, or reads `import.meta.jest`.
import { AS_COMMONJS, type Usage } from '../../../../model/claims.js';
import type { SurveyedModule } from '../../../../model/graph.js';
import { loadedBy, looksLikeTest } from '../../../../model/queries.js';
import { reachable } from '../../../../support/graphs.js';
import { isRelative } from '../../../../support/paths.js';
import type { ReviewContext } from '../../../types.js';
import type { JestConfig } from './configs.js';
import { suitesOf } from './suites.js';

const FROM_GLOBALS: Usage = { kind: 'provides', name: 'jest', from: '@jest/globals' };
const FROM_META: Usage = { kind: 'provides', name: 'jest' };

/** `jest.mock('./db')`, whose path starts at the file that this `jest` was made for. */
const mocksByPath = ({ edges }: SurveyedModule): boolean =>
  edges.some(({ load }) => load.kind === 'mock-call' && isRelative(load.specifier ?? ''));

const importsGlobals = ({ edges }: SurveyedModule): boolean =>
  edges.some(({ load, runs }) => runs && load.specifier === '@jest/globals');

/** Whether a TypeScript file would not compile with `import { jest } from '@jest/globals'`. */
function failsTypeCheck({ typed, path, pkg }: SurveyedModule, { project, tools }: ReviewContext): boolean {
  if (!typed) return false;
  const isInstalled = (name: string): boolean => tools.installed.folderOf(name, pkg) !== undefined;
  // pnpm hides Jest's own dependencies. Jest still answers the import, but TypeScript finds no types for it.
  if (isInstalled('jest') && !isInstalled('@jest/globals')) return true;
  // Its types are stricter than the global's: `jest.fn().mockResolvedValue(1)` does not compile.
  return /\bjest\.(fn|spyOn|mocked|[A-Z])/.test(project.files.textOf(path));
}

export function provideJestObject(config: JestConfig, entries: SurveyedModule[], context: ReviewContext): void {
  const suites = new Set(suitesOf(config, context.project));
  const isEntry = new Set(entries);
  const hasMeta = config.is('>=28');
  // Before Jest 30.1 all importers of `@jest/globals` share the `jest` of the first, and its paths start at that file.
  const first = config.is('>=30.1') ? [] : entries.filter(({ path }) => !suites.has(path));
  const early = reachable(first, loadedBy<SurveyedModule>);
  const isTaken = [...early].some(importsGlobals);
  const hasPaths = entries.some(mocksByPath);
  const usageOf = (module: SurveyedModule): Usage => {
    // A source with `typeof jest !== 'undefined'` also runs outside Jest, where `@jest/globals` cannot be imported.
    if (!isEntry.has(module) && !looksLikeTest(module)) return hasMeta ? FROM_META : AS_COMMONJS;
    if (hasMeta && (failsTypeCheck(module, context) || (!isEntry.has(module) && mocksByPath(module)))) return FROM_META;
    if (!early.has(module) && !(isTaken && mocksByPath(module))) return FROM_GLOBALS;
    if (hasMeta) return FROM_META;
    return hasPaths ? { ...AS_COMMONJS, because: { code: 'jest-mock' } } : FROM_GLOBALS;
  };
  for (const module of reachable(entries, loadedBy<SurveyedModule>))
    if (module.facts.freeNames.includes('jest') && module.origin !== 'native')
      context.claim(config.by, [module.path], usageOf(module));
}
