// Tells the report's tasks which of the project's scripts would show that each is done.
import { findChecks } from '../integrations/checks/index.js';
import type { TaskSetting } from '../report/tasks.js';
import { memoize } from '../support/collections.js';
import type { Analysis } from './analysis.js';

/** `converted` has the package.json files that the run changes. */
export function taskSettingOf({ readings: { tools } }: Analysis, converted: ReadonlySet<string>): TaskSetting {
  // A script with a step that deploys, or that never ends, is not one to recommend.
  const checksIn = memoize((folder: string) =>
    findChecks(tools).filter((it) => it.folder === folder && it.steps.length > 0 && it.leftOut.length === 0),
  );
  return {
    checksOf(file, roles) {
      const own = checksIn(tools.packages.of(file).folder);
      return (own.length > 0 ? own : checksIn(''))
        .filter(({ steps }) => !roles || steps.some(({ role }) => roles.includes(role)))
        .map(({ label }) => label);
    },
    unconvertedFolderOf(file) {
      const { folder, path, manifest } = tools.packages.of(file);
      return manifest.type === undefined && !converted.has(path) ? folder : undefined;
    },
  };
}
