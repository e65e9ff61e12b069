import { integrations } from '../integrations/index.js';
import type { Toolbox } from '../integrations/types.js';
import { shellWord } from '../support/paths.js';
import type { Analysis } from './analysis.js';
import type { Migration } from './migration.js';

const MOST_NAMED = 8;

function formatStep(tools: Toolbox, { changes }: Migration): string[] {
  const command = integrations.map((it) => it.formatCommand?.(tools)).findLast(Boolean);
  if (!command) return [];
  const paths = changes.map(({ newPath }) => newPath);
  const tops = [...new Set(paths.map((path) => path.split('/')[0] ?? path))];
  const named = [paths, tops].find((list) => list.length <= MOST_NAMED) ?? ['.'];
  return [`Format the changed files: ${command} ${named.map(shellWord).join(' ')}`];
}

export function nextStepsOf({ project, readings }: Analysis, migration: Migration, written: boolean): string[] {
  const { changes, stillNeeded = [] } = migration;
  const remaining = stillNeeded.length > 0 ? [`The project still needs: esmshift run ${stillNeeded.join(',')}`] : [];
  if (changes.length === 0) return remaining;
  if (!written) return ['Run the same command without --dry-run or --check to write these changes.', ...remaining];
  const isBuilt =
    project.tsconfigs.all.some(({ emits }) => emits) && changes.some(({ path }) => /\.[cm]?tsx?$/.test(path));
  return [
    ...remaining,
    ...(isBuilt ? ['Delete the old build output and build again.'] : []),
    ...(remaining.length === 0 ? ['Run your tests, and read the diff.'] : []),
    ...formatStep(readings.tools, migration),
    'To restore everything: esmshift undo',
  ];
}
