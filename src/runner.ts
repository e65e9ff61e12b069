import { selectTransforms } from '../transforms/index.js';
import { analyzeAll } from './analyze/all.js';
import { Dependencies } from './dependencies/index.js';
import {
  applyChanges,
  assertNoInterruptedRun,
  assertNoUncommittedChanges,
  verifyMigration,
  withLock,
} from './apply/index.js';
import type { Finding } from './model/diagnostics/catalog.js';
import { prepareMigration, type Analysis, type Migration } from './migration.js';
import type { MigrateOptions } from './model/options.js';
import { withConfig } from './api/config.js';
import { DiskFiles, projectRoot } from './project/disk.js';
import { discover } from './project/index.js';
import { inFolder } from './support/paths.js';
import { commandsOf } from './project/shell.js';
import { outcomeOf } from './report/summarize.js';
import type { Outcome } from './report/outcome.js';

/** discover → analyze → plan → rewrite → link-check → apply → report. */
export async function runMigration(given: MigrateOptions): Promise<Outcome> {
  const root = projectRoot(given.cwd);
  const options = withConfig(given, root);
  selectTransforms(options);
  assertNoInterruptedRun(root);
  return options.dryRun ? migrate(root, options) : withLock(root, () => migrate(root, options));
}

async function migrate(root: string, options: MigrateOptions): Promise<Outcome> {
  const project = discover(new DiskFiles(root));
  const dependencies = new Dependencies(project);
  const facts = await analyzeAll(project, options, (path, { loads }) => dependencies.readAhead(path, loads));
  const analysis = { project, facts, dependencies };
  options.onProgress?.({ step: 'Planning', done: 0, total: 1 });
  const migration = prepareMigration(analysis, options);
  if (options.dryRun) return outcomeOf(project, migration, false);
  if (!options.force) assertNoUncommittedChanges(root, migration.changes);
  if (options.verify && migration.changes.length > 0) return verify(analysis, migration, options.verify, options);
  options.onProgress?.({ step: 'Writing', done: 0, total: 1 });
  await applyChanges(root, migration.changes);
  return outcomeOf(project, migration, true);
}

async function verify(
  analysis: Analysis,
  whole: Migration,
  command: string,
  options: MigrateOptions,
): Promise<Outcome> {
  const { project } = analysis;
  const { root } = project.files;
  const converted = [...whole.plan.modules.values()].filter(
    (it) => it.status === 'open' && it.format === 'esm' && it.origin !== 'native' && !it.declaration,
  );
  let last = whole;
  const plan = async (keep: string[]): Promise<Migration> => {
    const kept = keep.map((file): Finding => ({ code: 'kept-by-verify', file }));
    last = keep.length === 0 ? whole : prepareMigration(analysis, options, kept);
    if (!options.force) assertNoUncommittedChanges(root, last.changes);
    return last;
  };
  // Keeping a file renames it, which the command would not follow.
  const named = new Set(
    commandsOf(command)
      .flat()
      .map(({ text }) => project.resolver.sourceAt(inFolder('', text))),
  );
  const candidates = converted.map(({ path }) => path).filter((path) => !named.has(path));
  const { ok, output } = await verifyMigration({ root, command, candidates, plan, onProgress: options.onProgress });
  if (ok) return outcomeOf(project, last, true);
  return outcomeOf(project, { ...whole, changes: [] }, false, [
    { code: 'verify-failed', file: 'package.json', details: [command, output] },
  ]);
}
