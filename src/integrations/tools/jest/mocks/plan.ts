import type { SurveyedModule } from '../../../../model/graph.js';
import { loadedBy } from '../../../../model/queries.js';
import { reachable } from '../../../../support/graphs.js';
import type { ReviewContext } from '../../../types.js';
import type { JestConfig } from '../configs.js';

export function planMocks(config: JestConfig, entries: SurveyedModule[], { project, claim }: ReviewContext): void {
  for (const { path, edges, facts } of reachable(entries, loadedBy<SurveyedModule>)) {
    const text = facts.freeNames.includes('jest') ? project.files.textOf(path) : '';
    const at =
      edges.find(({ load }) => load.grip === 'mock')?.load.span.start ??
      /jest\.(resetModule|isolateModules|enableAutomock)/.exec(text)?.index;
    if (at !== undefined || path.includes('__mocks__/'))
      claim(config.by, [path], {
        kind: 'loads',
        role: 'hosted',
        how: 'commonjs',
        takes: 'nothing',
        because: { code: 'jest-mock', at },
      });
  }
}
