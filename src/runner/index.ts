import { selectTransforms } from '../../transforms/list.js';
import { HeadStart } from '../analyze/head-start.js';
import { Pool } from '../analyze/pool.js';
import { assertNoInterruptedRun } from '../apply/apply.js';
import { withLock } from '../apply/lock.js';
import type { MigrateOptions } from '../model/options.js';
import { DiskFiles } from '../project/disk.js';
import type { Outcome } from '../report/outcome.js';
import { type Place, placeOf } from './place.js';
import type { Extras } from './stages.js';

export async function runMigration(given: MigrateOptions, extras: Extras = {}): Promise<Outcome> {
  const place = placeOf(given);
  const { root, options } = place;
  selectTransforms(options);
  assertNoInterruptedRun(root);
  if (root !== place.cwd) extras.announce?.(`The project is ${root}. Paths below start there.`);
  return options.dryRun ? migrate(place, extras) : withLock(root, () => migrate(place, extras));
}

/** The stages are most of esmshift's code, and a thread gets going in the time that they take to load. */
async function migrate(place: Place, extras: Extras): Promise<Outcome> {
  const files = new DiskFiles(place.root);
  const pool = new Pool(place.options.jobs);
  try {
    const headStart = new HeadStart(pool, files);
    const { runStages } = await import('./stages.js');
    return await runStages(place, files, headStart, extras);
  } finally {
    pool.close();
  }
}
