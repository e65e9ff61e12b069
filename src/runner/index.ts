// Drives one migration from the options to the outcome, for both the command line and the API.
import { selectTransforms } from '../../transforms/list.js';
import { applyChanges, assertNoInterruptedRun } from '../apply/apply.js';
import { assertNoUncommittedChanges } from '../apply/git.js';
import { withLock } from '../apply/lock.js';
import type { Check } from '../model/checks.js';
import type { Finding } from '../model/diagnostics/catalog.js';
import type { MigrateOptions } from '../model/options.js';
import { DiskFiles } from '../project/disk.js';
import type { Outcome } from '../report/outcome.js';
import { isMoveToVitest } from '../upgrades/vitest/index.js';
import { analyzeProject, type Analysis } from './analysis.js';
import { keepReport } from './last-report.js';
import { prepareMigration } from './migration.js';
import { outcomeOf } from './outcome.js';
import { type Place, placeOf } from './place.js';
import { previewUpgrades } from './upgrade/choose.js';
import { obstacleToVitest, failedMove } from './upgrade/stay-with-jest.js';
import { checksFor, notRun, verify } from './verify.js';

/** What the command line needs, and the API does not offer. */
export interface Extras {
  /** Prints a line of progress. */
  announce?(text: string): void;
  /** For `esmshift explain`: plans `.cjs` files too, to find what keeps them CommonJS. */
  explains?: boolean;
}

export async function runMigration(given: MigrateOptions, extras: Extras = {}): Promise<Outcome> {
  const place = placeOf(given);
  const { root, options } = place;
  selectTransforms(options);
  assertNoInterruptedRun(root);
  if (root !== place.cwd) extras.announce?.(`The project is ${root}. Paths below start there.`);
  if (options.dryRun) return runStages(place, extras);
  return withLock(root, async () => {
    const outcome = await runStages(place, extras);
    if (outcome.changes.length > 0 || outcome.report.verified) await keepReport(outcome);
    return outcome;
  });
}

/** If the move of `--runner vitest` is impossible or fails its checks, the run starts again without it. */
async function runStages(place: Place, extras: Extras, notes: Finding[] = []): Promise<Outcome> {
  const { root, cwd, options } = place;
  const analysis = await analyzeProject(new DiskFiles(root), { ...options, notes, reopensCjs: extras.explains });
  const checks = checksFor(options.verify, cwd, analysis.readings.tools);
  const obstacle = options.runner && obstacleToVitest(analysis.readings.tools, checks);
  const result = obstacle ?? (await migrateAnalyzed(analysis, checks, extras));
  if ('report' in result) return result;
  extras.announce?.('The suites cannot move to Vitest. Going on with Jest.');
  return runStages({ ...place, options: { ...options, runner: undefined } }, extras, [result]);
}

/** plan → rewrite → check → apply → report. Returns a finding instead if a move to Vitest has failed. */
async function migrateAnalyzed(
  analysis: Analysis,
  checks: Check[] | undefined,
  { announce }: Extras,
): Promise<Outcome | Finding> {
  const { root } = analysis.disk;
  const { dryRun, force, upgrade, onProgress = (): void => {} } = analysis.readings.tools.options;
  onProgress({ step: 'Planning', done: 0, total: 1 });
  const plain = prepareMigration(analysis);
  const { migration, upgrades, planned } = upgrade ? previewUpgrades(analysis, plain) : { migration: plain };
  if (dryRun) return outcomeOf(migration, false, { checks: checks?.flatMap(notRun), upgrades: planned });
  if (!force) assertNoUncommittedChanges(root, migration.changes);
  const say = (line: string): void => {
    announce?.(line);
    onProgress({ step: line, done: 0, total: 0 });
  };
  if (upgrades?.length || (checks && migration.changes.length > 0)) {
    const { outcome, failure } = await verify(analysis, { first: migration, checks, upgrades, say });
    return failure && upgrades?.some(isMoveToVitest) ? failedMove(failure) : outcome;
  }
  onProgress({ step: 'Writing', done: 0, total: 1 });
  await applyChanges(root, migration.changes);
  return outcomeOf(migration, true, { upgrades: planned });
}
