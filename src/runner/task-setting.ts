// Tells the report's tasks which of the project's scripts would show that each is done.
import { findChecks } from '../integrations/checks/index.js';
import type { TaskSetting } from '../report/tasks.js';
import { groupBy } from '../support/collections.js';
import { once } from '../support/lazily.js';
import type { Analysis } from './analysis.js';

/** `converted` has the package.json files that the run changes. */
export function taskSettingOf({ readings: { tools } }: Analysis, converted: ReadonlySet<string>): TaskSetting {
  // With `"posttest": "node deploy.js"`, telling the user to run `npm test` would deploy. Such scripts are left out.
  const byFolder = once(() =>
    groupBy(
      findChecks(tools).filter(({ steps, leftOut }) => steps.length > 0 && leftOut.length === 0),
      ({ folder }) => folder,
    ),
  );
  return {
    checksOf(file, roles) {
      return (byFolder().get(tools.packages.of(file).folder) ?? byFolder().get('') ?? [])
        .filter(({ steps }) => !roles || steps.some(({ role }) => roles.includes(role)))
        .map(({ label }) => label);
    },
    unconvertedFolderOf(file) {
      const { folder, path, manifest } = tools.packages.of(file);
      return manifest.type === undefined && !converted.has(path) ? folder : undefined;
    },
  };
}
