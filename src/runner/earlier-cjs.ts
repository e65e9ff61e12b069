// The `.cjs` files that an earlier run left. A run converts one only if the user names it, but reports what keeps each
// CommonJS.
import type { SurveyedModule } from '../model/graph.js';
import type { Module } from '../model/plan.js';
import { isReached } from '../model/queries.js';
import { plan } from '../plan/index.js';
import { memoize } from '../support/collections.js';
import { formatLetterOf } from '../support/paths.js';
import type { Migration } from './migration.js';

/** Each of those files, planned as if the user had named it. */
export const reopenedCjsOf = memoize(({ analysis, stillNeeded }: Migration): Module[] => {
  const { graph, surveyWith, readings } = analysis;
  const isLeft = (module: SurveyedModule): boolean =>
    module.status === 'follows' &&
    formatLetterOf(module.path) === 'c' &&
    !module.declaration &&
    graph.packages.get(module.pkg)?.mode === 'module' &&
    (module.importers.length > 0 || isReached(module));
  const left = stillNeeded || readings.tools.options.paths ? [] : [...graph.modules.values()].filter(isLeft);
  if (left.length === 0) return [];
  const { modules } = plan(surveyWith({ reopensCjs: true }), {
    isPartial: true,
    held: new Map(),
    pinned: new Map(),
    keepsRequires: false,
    ext: undefined,
    aliases: undefined,
  });
  return left.flatMap(({ path }) => modules.get(path) ?? []);
});
