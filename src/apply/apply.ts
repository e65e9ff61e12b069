import fs from 'node:fs';
import { EsmshiftError } from '../model/errors.js';
import type { FileChange } from '../model/changes.js';
import { formatJournal } from './journal.js';
import { assertNoOtherRun, withLock } from './lock.js';
import { withSignalsCaught } from './signals.js';
import { type Entry, addPendingEntry, heldEntries, latestEntry, markEntry, newRunId, removeEntry } from './store.js';
import { RollbackError, writeAll } from './write.js';
import { planWrites } from './writes.js';

/** Set for the `--verify` command, whose build step may itself call esmshift while the journal is pending. */
export const VERIFYING = 'ESMSHIFT_VERIFYING';

/** Writes every change or none, and records the run for `undo`. */
export async function applyChanges(root: string, changes: readonly FileChange[]): Promise<void> {
  if (changes.length === 0) return;
  await withLock(root, () =>
    withSignalsCaught(async (interrupt) => markEntry(root, await applyPending(root, changes, interrupt), 'journal')),
  );
}

/** Writes the changes, but leaves the run counted as interrupted until its entry is marked. Needs the lock. */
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
      throw new EsmshiftError(`${error.message} RuleAdjustment that, then run \`esmshift undo\`.`);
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
  if (latest?.state !== 'pending' || heldEntries.has(`${root} ${latest.number}`)) return;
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
