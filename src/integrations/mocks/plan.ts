// Tells the planner what mocks of ES modules need, such as `quibble.esm(…)` and node:test's `mock.module(…)`.
import { AS_COMMONJS } from '../../model/claims.js';
import type { SurveyedEdge, SurveyedModule } from '../../model/graph.js';
import { findingAt } from '../../model/queries.js';
import type { ReviewContext } from '../types.js';
import { importedEarly, mocksOf, MOCKS_TRANSLATED, oneObject } from './choices.js';
import { keyOf, loadsLeadingTo } from './reach.js';

/**
 * The requires of a test that must stay below its mocks, as `await import()`. With `isFresh`, the tool gives a new
 * copy of any file of the project after each mock, as quibble does.
 */
export function loadsAfterMocks(test: SurveyedModule, keys: ReadonlySet<string>, isFresh: boolean): SurveyedEdge[] {
  const meeting = new Set(loadsLeadingTo([test], keys));
  const first = test.edges.find(({ load }) => load.mockKind && load.timing !== 'lazy')?.load.span.start ?? Infinity;
  return test.edges.filter((edge) => {
    const { kind, timing, span } = edge.load;
    const isAfter = timing === 'lazy' || span.start > first;
    return (
      kind === 'require' && isAfter && (meeting.has(edge) || (isFresh && timing === 'lazy' && edge.to !== undefined))
    );
  });
}

export function planEsMocks({ modules, tools, amend, claim }: ReviewContext): void {
  const choices = tools.options.approach?.choices ?? new Set();
  for (const module of modules.values()) {
    const { path, edges } = module;
    const by = { tool: 'a stub', file: path };
    if (choices.has(oneObject(path)))
      claim(by, [path], { kind: 'loads', role: 'alternative', how: 'import', takes: 'value' });
    for (const edge of choices.has(MOCKS_TRANSLATED) ? edges : [])
      if (choices.has(importedEarly(edge))) amend(edge, { mustBeImport: true });
    const mocks = edges.filter(({ load }) => load.mockKind === 'mock-import');
    const [first] = mocks;
    if (!first || module.origin === 'native') continue;
    const keys = new Set(mocks.map(keyOf));
    const tool = first.load.mocker?.tool;
    const later = loadsAfterMocks(module, keys, tool !== 'node:test');
    if (choices.has(mocksOf(path))) {
      for (const edge of later)
        amend(edge, {
          mustStay: { ...findingAt(edge, 'load-order'), otherAt: first.load.span.start },
          waiting: { edits: [], isOnlyWay: true },
        });
      // The test was not translated, so it goes on requiring, and so must each file between it and the mock.
    } else if (later.length > 0) {
      const cause = { ...findingAt(first, 'reloads-module'), tool };
      const between = loadsLeadingTo([module], keys).map(({ from }) => from.path);
      claim(by, between, { ...AS_COMMONJS, because: { code: 'reloaded', cause } });
    }
  }
}
