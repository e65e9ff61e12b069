// Restores a project from its journal.
import fs from 'node:fs';
import path from 'node:path';
import { EsmshiftError } from '../model/errors.js';
import { WritableArea } from './writable-area.js';
import { lstat, permissionsOf, removeFile } from './disk.js';
import { cannotWrite, listed, messageOf, writing } from './failure.js';
import { ANY_CONTENTS, type Journal, type JournalFile, sha256 } from './journal.js';
import { withLock } from './lock.js';
import { withSignalsCaught } from './signals.js';
import { Staging } from './staging.js';
import { type Entry, LAST_REPORT, latestEntry, setEntryState, readEntry, removeEntry, storePath } from './store.js';
import { removeEmptyFolders } from './write-all.js';
import { type Write, type WriteSet, inSafeOrder } from './plan-writes.js';

export interface UndoResult {
  /** Every name that got its old contents back or was removed, sorted. */
  restored: string[];
  /** The folders whose node_modules still has what the run installed. */
  installs: string[];
}

/** The writes that take one run back. */
export interface Reversal extends WriteSet {
  entry: Entry;
  journal: Journal;
  /** The writes that would overwrite an edit made since the run. */
  overEdits: Write[];
}

/** Takes back the latest run, finished or not. A signal does not stop it: finishing is the safest way out. */
export function undo(root: string, { force = false }: { force?: boolean } = {}): Promise<UndoResult> {
  return withLock(root, async () => {
    const entry = latestEntry(root);
    if (!entry) throw new EsmshiftError('There is no run to undo in this project.');
    const reversals: Reversal[] = [];
    // A run that was killed during `--upgrade` may have left two entries: its own, and the `InstallGuard`'s before it.
    for (
      let next: Entry | undefined = entry;
      next && (next === entry || next.state === 'pending');
      next = latestEntry(root)
    ) {
      const reversal = planReversal(root, next);
      if (reversal.overEdits.length > 0 && !force) throw editedSince(reversal.overEdits);
      await withSignalsCaught(() => reverse(root, reversal));
      reversals.push(reversal);
    }
    removeFile(storePath(root, LAST_REPORT));
    return {
      restored: [...new Set(reversals.flatMap(({ writes }) => writes.map((write) => write.path)))].sort(),
      installs: [...new Set(reversals.flatMap(({ journal }) => journal.installs))],
    };
  });
}

/** Compares each file on disk with the journal, so it does not matter how far the run, or an earlier undo, got. */
export function planReversal(root: string, entry: Entry): Reversal {
  const journal = readEntry(root, entry);
  const area = new WritableArea(root);
  const needed = journal.files.flatMap((file) => writing(file.path, () => reversalOf(root, area, file)));
  const overEdits = needed.filter(({ isEdited }) => isEdited);
  const folders = area.missingFolders.filter((folder) => !journal.folders.includes(folder));
  for (const folder of journal.folders) writing(folder, () => area.admit(folder));
  return { entry, journal, writes: inSafeOrder(needed), folders, overEdits };
}

export function reverse(root: string, { entry, journal, writes, folders }: Reversal): void {
  const staging = new Staging(root, journal.id, journal.files);
  const pending = setEntryState(root, entry, 'pending');
  try {
    staging.clear();
    for (const folder of folders) writing(folder, () => fs.mkdirSync(path.join(root, folder)));
    for (const write of writes) staging.stage(write);
  } catch (error) {
    staging.clear();
    removeEmptyFolders(root, folders);
    setEntryState(root, pending, entry.state);
    throw error;
  }
  swapAll(staging, writes);
  removeEmptyFolders(root, journal.folders);
  removeEntry(root, pending);
}

function swapAll(staging: Staging, writes: Write[]): void {
  try {
    for (const write of writes) staging.swap(write);
  } catch (error) {
    throw new EsmshiftError(`${messageOf(error)} Fix that, then run \`esmshift undo\` again to restore the rest.`);
  }
}

function reversalOf(root: string, area: WritableArea, file: JournalFile): (Write & { isEdited: boolean })[] {
  const { path: name, before: original, afterHash } = file;
  const stats = area.admit(name);
  if (stats && !stats.isFile()) throw cannotWrite(name, 'a link or a folder has taken its place. Move that away');
  const now = stats && { bytes: fs.readFileSync(path.join(root, name)), mode: permissionsOf(stats) };
  const hasOriginalBytes = now && original ? now.bytes.equals(original.bytes) : now === original;
  if (hasOriginalBytes && now?.mode === original?.mode) return [];
  const isEdited = !hasOriginalBytes && afterHash !== ANY_CONTENTS && (now && sha256(now.bytes)) !== afterHash;
  const { uid, gid } = stats ?? lstat(path.join(root, path.dirname(name))) ?? fs.statSync(root);
  return [{ path: name, before: now, after: original, owner: { uid, gid }, isEdited }];
}

const editedSince = (writes: Write[]): EsmshiftError =>
  new EsmshiftError(
    `Nothing was undone, because these files have changed since the run:\n${listed(writes.map((write) => write.path))}\n` +
      'To discard those changes, run `esmshift undo --force`.',
  );
