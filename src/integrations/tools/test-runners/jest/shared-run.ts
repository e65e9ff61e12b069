// Finds the Jest projects that `--experimental-vm-modules` would break. The flag holds for a whole run, and with it Jest
// refuses to `require` a `.js` file under `"type": "module"`, even one that a transformer would compile.
import type { SurveyedModule } from '../../../../model/graph.js';
import { loadedBy } from '../../../../model/queries.js';
import type { Project } from '../../../../project/index.js';
import { reachable } from '../../../../support/graphs.js';
import { runAsBuilt } from './built.js';
import { type JestConfig, jestConfigsOf } from './configs.js';
import { entriesOf } from './entries.js';
import { hasFlag, modeOf } from './mode.js';

/**
 * Whether a config would need the flag, while another project of the same run stays compiled and loads JavaScript: its
 * own, or the built output of a sibling package.
 */
export function flagBreaksSibling(
  config: JestConfig,
  project: Project,
  modules: ReadonlyMap<string, SurveyedModule>,
): boolean {
  if (modeOf(config, project) !== 'native' || entriesOf(config, modules).length === 0) return false;
  const withoutFlag = config.commands.filter((it) => !hasFlag(it));
  return jestConfigsOf(config.tools)
    .filter((other) => other.commands.some((it) => withoutFlag.includes(it)) && modeOf(other, project) === 'compiled')
    .some((other) => {
      const loaded = [...reachable(entriesOf(other, modules), loadedBy<SurveyedModule>)];
      return loaded.some(({ path }) => path.endsWith('.js')) || runAsBuilt(loaded).length > 0;
    });
}
