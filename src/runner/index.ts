import { selectTransforms } from '../../transforms/index.js';
import { withConfig } from '../api/config.js';
import { applyChanges, assertNoInterruptedRun } from '../apply/apply.js';
import { assertNoUncommittedChanges } from '../apply/git.js';
import { withLock } from '../apply/lock.js';
import type { MigrateOptions } from '../model/options.js';
import { DiskFiles, projectRoot } from '../project/disk.js';
import type { Outcome } from '../report/outcome.js';
import { analyzeProject } from './analysis.js';
import { prepareMigration } from './migration.js';
import { outcomeOf } from './outcome.js';
import { verify } from './verify.js';

/** discover → analyze → survey → plan → rewrite → check → apply → report. */
export async function runMigration(given: MigrateOptions): Promise<Outcome> {
  const root = projectRoot(given.cwd);
  const options = withConfig(given, root);
  selectTransforms(options);
  assertNoInterruptedRun(root);
  return options.dryRun ? migrate(root, options) : withLock(root, () => migrate(root, options));
}

async function migrate(root: string, options: MigrateOptions): Promise<Outcome> {
  const analysis = await analyzeProject(new DiskFiles(root), options);
  options.onProgress?.({ step: 'Planning', done: 0, total: 1 });
  const migration = prepareMigration(analysis);
  if (options.dryRun) return outcomeOf(analysis, migration, false);
  if (!options.force) assertNoUncommittedChanges(root, migration.changes);
  if (options.verify && migration.changes.length > 0) return verify(analysis, migration, options.verify);
  options.onProgress?.({ step: 'Writing', done: 0, total: 1 });
  await applyChanges(root, migration.changes);
  return outcomeOf(analysis, migration, true);
}
