import { integrations } from '../integrations/index.js';
import type { Toolbox } from '../integrations/types.js';
import type { SurveyedModule } from '../model/graph.js';
import { isRenamed } from '../model/plan.js';
import { hasRole, isReached } from '../model/queries.js';
import { plan } from '../plan/index.js';
import { groupBy } from '../support/collections.js';
import { commonFolder, markOf, shellWord } from '../support/paths.js';
import type { Analysis } from './analysis.js';
import type { Migration } from './migration.js';

const MOST_FILES = 8;
const MOST_FOLDERS = 16;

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
function couldConvert({ graph, surveyWith }: Analysis): string[] {
  const isHeld = (module: SurveyedModule): boolean =>
    module.status === 'follows' &&
    markOf(module.path) === 'c' &&
    !module.declaration &&
    graph.packages.get(module.pkg)?.mode === 'module' &&
    !hasRole(module, 'config') &&
    (module.importers.length > 0 || isReached(module));
  const held = [...graph.modules.values()].filter(isHeld);
  if (held.length === 0) return [];
  const { modules } = plan(surveyWith({ reopensCjs: true }), {
    isPartial: true,
    held: new Map(),
    pinned: new Map(),
    keepsRequires: false,
    ext: undefined,
    aliases: undefined,
  });
  const free = held.filter(({ path }) => isRenamed(modules.get(path))).map(({ path }) => shellWord(path));
  return free.length > 0
    ? [`${free.length === 1 ? 'This file' : 'These files'} could now be converted: esmshift ${free.join(' ')}`]
    : [];
}

export function nextStepsOf(migration: Migration, written: boolean, isVerified: boolean): string[] {
  const { analysis } = migration;
  const { project, readings } = analysis;
  const { changes, stillNeeded = [] } = migration;
  const remaining = stillNeeded.length > 0 ? [`The project still needs: esmshift run ${stillNeeded.join(',')}`] : [];
  const later = migration.stillNeeded || readings.tools.options.paths ? [] : couldConvert(analysis);
  if (changes.length === 0) return [...remaining, ...later];
  if (!written)
    return ['Run the same command without --dry-run or --check to write these changes.', ...remaining, ...later];
  const isBuilt =
    project.tsconfigs.all.some(({ emits }) => emits) && changes.some(({ path }) => /\.[cm]?tsx?$/.test(path));
  return [
    ...remaining,
    ...later,
    ...(isBuilt ? ['Delete the old build output and build again.'] : []),
    ...(remaining.length === 0 ? [isVerified ? 'Read the diff.' : 'Run your tests, and read the diff.'] : []),
    ...formatStep(readings.tools, migration),
    'To restore everything: esmshift undo',
  ];
}
