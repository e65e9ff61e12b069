// The next steps at the end of the report.
import { testsLeftToUser } from '../integrations/checks/index.js';
import { integrations } from '../integrations/index.js';
import type { Toolbox } from '../integrations/types.js';
import { isRenamed } from '../model/plan.js';
import { hasRole } from '../model/queries.js';
import type { Upgraded } from '../report/types.js';
import { groupBy } from '../support/collections.js';
import { commonFolder, shellWord } from '../support/paths.js';
import type { Verification } from '../verify/index.js';
import { reopenedCjsOf } from './earlier-cjs.js';
import type { Migration } from './migration.js';
import { offerOfVitest } from './upgrade/stay-with-jest.js';

const MOST_FILES = 8;
const MOST_FOLDERS = 16;

/** The command for the project's formatter. Many files are given as their folders, and many folders as `.`. */
function formatStep(tools: Toolbox, { changes }: Migration): string[] {
  const command = integrations.map((it) => it.formatCommand?.(tools)).findLast(Boolean);
  if (!command) return [];
  const paths = changes.map(({ newPath }) => newPath);
  // A folder also holds files that have not changed, so each is as deep as can be.
  const tops = [...groupBy(paths, (path) => path.split('/')[0]).values()].flatMap((group) =>
    group.length === 1 ? group : (commonFolder(group) ?? []),
  );
  const named = paths.length <= MOST_FILES ? paths : tops.length <= MOST_FOLDERS ? tops : ['.'];
  return [`Format the changed files: ${command} ${named.map(shellWord).join(' ')}`];
}

/** A `.cjs` file is converted only when it is named, so the user is told which of them could be. */
function couldConvert(migration: Migration): string[] {
  const free = reopenedCjsOf(migration)
    .filter((module) => isRenamed(module) && !hasRole(module, 'config'))
    .map(({ path }) => shellWord(path));
  return free.length > 0
    ? [`${free.length === 1 ? 'This file' : 'These files'} could now be converted: esmshift ${free.join(' ')}`]
    : [];
}

function testsNotRun(tools: Toolbox): string[] {
  const commands = testsLeftToUser(tools).join(', ');
  return commands ? [`These were not run, as they may need a database or a browser. Run them: ${commands}`] : [];
}

/** Says what a dry run of `--upgrade` cannot show. */
export const unseenInDryRun = (upgrades: Upgraded[] = []): string[] =>
  upgrades.some(({ added, removed }) => Object.keys(added).length + removed.length > 0)
    ? [
        'Nothing was installed. So the patch lacks the lockfile, the exact versions, the plugins that must follow a raised tool, what depends on the code of a new release, and all repairs.',
      ]
    : [];

export function nextStepsOf(migration: Migration, written: boolean, verification: Verification | undefined): string[] {
  const { analysis } = migration;
  const { project, readings } = analysis;
  const { changes, stillNeeded = [] } = migration;
  const remaining = stillNeeded.length > 0 ? [`The project still needs: esmshift run ${stillNeeded.join(',')}`] : [];
  const later = [...couldConvert(migration), ...offerOfVitest(migration)];
  if (changes.length === 0) return [...remaining, ...later];
  if (!written)
    return ['Run the same command without --dry-run or --check to write these changes.', ...remaining, ...later];
  const isBuilt =
    project.tsconfigs.all.some(({ emits }) => emits) && changes.some(({ path }) => /\.[cm]?tsx?$/.test(path));
  return [
    ...remaining,
    ...later,
    ...(isBuilt ? ['Delete the old build output and build again.'] : []),
    ...(verification?.programs.size ? testsNotRun(readings.tools) : []),
    ...(remaining.length === 0
      ? [verification?.programs.size ? 'Read the diff.' : 'Run your tests, and read the diff.']
      : []),
    ...(verification?.isFormatted ? [] : formatStep(readings.tools, migration)),
    'To restore everything: esmshift undo',
  ];
}
