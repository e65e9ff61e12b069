// Finds the files at which each Jest config's suites start.
import type { ToolRef } from '../../../../model/claims.js';
import type { SurveyedModule } from '../../../../model/graph.js';
import { claimsOn } from '../../../../model/queries.js';
import { groupBy, memoize } from '../../../../support/collections.js';
import type { JestConfig } from './configs.js';

const keyOf = ({ file, scope }: ToolRef): string => `${file}\0${scope}`;

const entryPathsIn = memoize((modules: ReadonlyMap<string, SurveyedModule>) => {
  const entries = [...modules.values()].flatMap((module) => {
    const keys = claimsOn(module, 'loads').flatMap(({ by, loader, role }) =>
      loader && role !== 'config' ? keyOf(by) : [],
    );
    return module.status === 'data' ? [] : [...new Set(keys)].map((key) => ({ key, path: module.path }));
  });
  return groupBy(entries, ({ key }) => key);
});

/**
 * The files that Jest itself loads into a config's suites: tests, set-up files, `__mocks__` and the targets of
 * `moduleNameMapper`.
 */
export function entriesOf<Module extends SurveyedModule>(
  config: JestConfig,
  modules: ReadonlyMap<string, Module>,
): Module[] {
  return (entryPathsIn(modules).get(keyOf(config.by)) ?? []).flatMap(({ path }) => modules.get(path) ?? []);
}
