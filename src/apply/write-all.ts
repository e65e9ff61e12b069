// Carries out a set of writes, and rolls them back if one fails.
import fs from 'node:fs';
import path from 'node:path';
import { EsmshiftError } from '../model/errors.js';
import { ignoring, lstat, removeFolderIfEmpty } from './disk.js';
import { cannotWrite, messageOf, writing } from './failure.js';
import { throwIfInterrupted } from './signals.js';
import { Staging } from './staging.js';
import { EDITED, TAKEN, type Write, type WriteSet } from './plan-writes.js';

const FILES_BETWEEN_SIGNAL_CHECKS = 128;

/** A write failed and so did taking it back: only the journal can restore the project now. */
export class RollbackError extends EsmshiftError {}

/** Makes every write or none. All contents are on disk before the first swap, so a full disk has nothing to undo. */
export async function writeAll(root: string, id: string, set: WriteSet, interrupt: AbortSignal): Promise<void> {
  const staging = new Staging(root, id, set.writes);
  const swapped: Write[] = [];
  try {
    for (const folder of set.folders) writing(folder, () => fs.mkdirSync(path.join(root, folder)));
    await eachUntilInterrupted(set.writes, interrupt, (write) => staging.stage(write));
    await eachUntilInterrupted(set.writes, interrupt, (write) => {
      writing(write.path, () => assertUntouched(root, write));
      staging.swap(write);
      swapped.push(write);
    });
  } catch (error) {
    rollBack(root, staging, { writes: swapped, folders: set.folders }, error);
    throw error;
  }
}

export function removeEmptyFolders(root: string, folders: readonly string[]): void {
  for (const folder of folders.slice().reverse()) writing(folder, () => removeFolderIfEmpty(path.join(root, folder)));
}

async function eachUntilInterrupted(
  writes: Write[],
  interrupt: AbortSignal,
  act: (write: Write) => void,
): Promise<void> {
  for (let start = 0; start < writes.length; start += FILES_BETWEEN_SIGNAL_CHECKS) {
    writes.slice(start, start + FILES_BETWEEN_SIGNAL_CHECKS).forEach(act);
    await throwIfInterrupted(interrupt);
  }
}

/**
 * Throws if the file changed since it was read. Checked just before the swap, so that a save in an editor is not lost.
 */
function assertUntouched(root: string, { path: name, before }: Write): void {
  const file = path.join(root, name);
  if (!before && lstat(file)) throw cannotWrite(name, TAKEN);
  if (before && !ignoring(['ENOENT'], () => fs.readFileSync(file))?.equals(before.bytes))
    throw cannotWrite(name, EDITED);
}

function rollBack(root: string, staging: Staging, done: WriteSet, cause: unknown): void {
  try {
    staging.clear();
    for (const write of done.writes.slice().reverse()) {
      const inverse = { ...write, after: write.before, owner: write.owner ?? lstat(path.join(root, write.path)) };
      staging.stage(inverse);
      staging.swap(inverse);
    }
    removeEmptyFolders(root, done.folders);
  } catch (error) {
    throw new RollbackError(`${messageOf(cause)} Restoring the project failed too. ${messageOf(error)}`);
  }
}
