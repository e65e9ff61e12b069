// Applies a change set: takes the lock, saves the journal, and then writes the files.
import fs from 'node:fs';
import { EsmshiftError } from '../model/errors.js';
import type { FileChange } from '../model/changes.js';
import { formatJournal } from './journal.js';
import { assertNoOtherRun, withLock } from './lock.js';
import { withSignalsCaught } from './signals.js';
import {
  type Entry,
  addPendingEntry,
  ownPendingEntries,
  latestEntry,
  setEntryState,
  newRunId,
  removeEntry,
} from './store.js';
import { RollbackError, writeAll } from './write-all.js';
import { planWrites } from './plan-writes.js';

/**
 * An environment variable with the project's root, set for the checks that `--verify` runs. A build script may call
 * `esmshift fix-output`, which must not take the pending journal for an interrupted run.
 */
export const VERIFYING = 'ESMSHIFT_VERIFYING';

/** Writes every change or none, and records the run for `undo`. */
export async function applyChanges(root: string, changes: readonly FileChange[]): Promise<void> {
  if (changes.length === 0) return;
  await withLock(root, () =>
    withSignalsCaught(async (interrupt) =>
      setEntryState(root, await applyPending(root, changes, interrupt), 'journal'),
    ),
  );
}

/**
 * Writes the changes, and leaves the journal entry pending: the run counts as interrupted until the caller finishes it
 * with `markEntry` or takes it back. The caller must hold the lock.
 */
export async function applyPending(
  root: string,
  changes: readonly FileChange[],
  interrupt: AbortSignal,
  installs: readonly string[] = [],
): Promise<Entry> {
  assertNoInterruptedRun(root);
  const [id, set] = [newRunId(), planWrites(root, changes)];
  const entry = addPendingEntry(root, formatJournal(id, set, { installs }));
  try {
    await writeAll(root, id, set, interrupt);
    return entry;
  } catch (error) {
    if (error instanceof RollbackError)
      throw new EsmshiftError(`${error.message} Fix that, then run \`esmshift undo\`.`);
    removeEntry(root, entry);
    throw withNothingChanged(error);
  }
}

/** For build output, which the next build replaces: all or nothing, but with no lock and no `undo`. */
export async function writeWithoutJournal(root: string, changes: readonly FileChange[]): Promise<void> {
  if (changes.length === 0) return;
  await withSignalsCaught((interrupt) => writeAll(root, newRunId(), planWrites(root, changes), interrupt));
}

export function assertNoInterruptedRun(root: string): void {
  const latest = latestEntry(root);
  if (latest?.state !== 'pending' || ownPendingEntries.has(`${root} ${latest.number}`)) return;
  if (process.env[VERIFYING] === fs.realpathSync(root)) return;
  assertNoOtherRun(root);
  throw new EsmshiftError(
    'An earlier run was interrupted and may have left the project partly changed. Run `esmshift undo` to restore it.',
  );
}

const withNothingChanged = (error: unknown): unknown =>
  error instanceof EsmshiftError
    ? new EsmshiftError(`${error.message} The project is as it was before the run.`)
    : error;
