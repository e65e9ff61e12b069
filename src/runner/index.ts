import { selectTransforms } from '../../transforms/list.js';
import { applyChanges, assertNoInterruptedRun } from '../apply/apply.js';
import { assertNoUncommittedChanges } from '../apply/git.js';
import { withLock } from '../apply/lock.js';
import type { Finding } from '../model/diagnostics/catalog.js';
import type { MigrateOptions } from '../model/options.js';
import { DiskFiles } from '../project/disk.js';
import type { Outcome } from '../report/outcome.js';
import { isMoveToVitest } from '../upgrades/vitest/index.js';
import { analyzeProject } from './analysis.js';
import { keepReport } from './last-report.js';
import { prepareMigration } from './migration.js';
import { outcomeOf } from './outcome.js';
import { type Place, placeOf } from './place.js';
import { previewUpgrades } from './upgrade/choose.js';
import { obstacleToVitest, failedMove } from './upgrade/stay-with-jest.js';
import { checksFor, notRun, verify } from './verify.js';

/** What the command asks for, and the API does not offer. */
export interface Extras {
  /** Says what is about to be done. */
  announce?(text: string): void;
  /** Plans `.cjs` files too, for the reasons that keep them so. */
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

/** discover → analyze → survey → plan → rewrite → check → apply → report. */
async function runStages(place: Place, extras: Extras, notes: Finding[] = []): Promise<Outcome> {
  const { root, cwd, options } = place;
  const analysis = await analyzeProject(new DiskFiles(root), { ...options, notes, reopensCjs: extras.explains });
  const checks = checksFor(options.verify, cwd, analysis.readings.tools);
  const withJest = (why: Finding): Promise<Outcome> => {
    extras.announce?.('The suites cannot move to Vitest. Going on with Jest.');
    return runStages({ ...place, options: { ...options, runner: undefined } }, extras, [why]);
  };
  const obstacle = options.runner && obstacleToVitest(analysis.readings.tools, checks);
  if (obstacle) return withJest(obstacle);
  options.onProgress?.({ step: 'Planning', done: 0, total: 1 });
  const plain = prepareMigration(analysis);
  const { migration, upgrades, planned } = options.upgrade ? previewUpgrades(analysis, plain) : { migration: plain };
  if (options.dryRun) return outcomeOf(migration, false, { checks: checks?.flatMap(notRun), upgrades: planned });
  if (!options.force) assertNoUncommittedChanges(root, migration.changes);
  const say = (line: string): void => {
    extras.announce?.(line);
    options.onProgress?.({ step: line, done: 0, total: 0 });
  };
  if ((checks ?? upgrades?.[0]) && (migration.changes.length > 0 || upgrades?.[0])) {
    const { outcome, failure } = await verify(analysis, { first: migration, checks, upgrades, say });
    return failure && upgrades?.some(isMoveToVitest) ? withJest(failedMove(failure)) : outcome;
  }
  options.onProgress?.({ step: 'Writing', done: 0, total: 1 });
  await applyChanges(root, migration.changes);
  return outcomeOf(migration, true, { upgrades: planned });
}
