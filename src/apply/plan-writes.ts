// Turns a change set into writes of single paths, and checks beforehand that each can be made.
import fs from 'node:fs';
import path from 'node:path';
import type { FileChange } from '../model/changes.js';
import { WritableArea } from './writable-area.js';
import { type Contents, type Owner, permissionsOf } from './disk.js';
import { cannotWrite, writing } from './failure.js';
import { isExecutableWhenNew } from '../support/file-mode.js';

/** What happens to one path. A rename is two of these, so that each can be checked and taken back alone. */
export interface Write {
  path: string;
  /** Undefined where there is no file. */
  before?: Contents;
  after?: Contents;
  /** Undefined for a new file. */
  owner?: Owner;
}

export interface WriteSet {
  /** New names first and removals last, so that no file is ever gone before its successor is there. */
  writes: Write[];
  /** To be created, parents first. */
  folders: string[];
}

export const EDITED = 'it was changed or removed while esmshift ran';
export const TAKEN = 'a file of that name already exists';

/** Turns changes into writes, and refuses those that cannot be made. Touches nothing. */
export function planWrites(root: string, changes: readonly FileChange[]): WriteSet {
  const area = new WritableArea(root);
  const byPath = new Map<string, Write>();
  for (const { path: name, before } of changes) {
    if (!before) continue;
    if (byPath.has(name)) throw cannotWrite(name, 'two changes start from it');
    byPath.set(
      name,
      writing(name, () => existing(root, area, name, before)),
    );
  }
  const sources = changes.map((change) => (change.before ? { ...byPath.get(change.path) } : {}));
  changes.forEach(({ newPath, after, isRemoved }, index) => {
    if (isRemoved) return;
    const write = byPath.get(newPath) ?? writing(newPath, () => vacant(area, newPath));
    if (write.after) throw cannotWrite(newPath, 'two files would get this name');
    const { before, owner }: Partial<Write> = sources[index] ?? {};
    const mode = before?.mode ?? (isExecutableWhenNew(after) ? 0o777 : 0o666);
    byPath.set(newPath, { ...write, after: { bytes: after, mode }, owner });
  });
  return { writes: inSafeOrder([...byPath.values()]), folders: area.missingFolders };
}

export function inSafeOrder(writes: readonly Write[]): Write[] {
  const rank = (write: Write): number => Number(!write.after) - Number(!write.before);
  return writes.slice().sort((a, b) => rank(a) - rank(b));
}

function existing(root: string, area: WritableArea, name: string, bytes: Buffer): Write {
  const stats = area.admit(name);
  if (!stats) throw cannotWrite(name, EDITED);
  if (stats.isSymbolicLink()) throw cannotWrite(name, 'it is a link');
  if (!stats.isFile()) throw cannotWrite(name, 'it is not a regular file');
  // A rename would replace a read-only file without complaint, and root may write to any.
  if ((stats.mode & 0o222) === 0) throw cannotWrite(name, 'it is read-only');
  const ownerMayWrite = stats.uid === process.geteuid?.() && (stats.mode & 0o200) !== 0;
  if (!ownerMayWrite) fs.accessSync(path.join(root, name), fs.constants.W_OK);
  return { path: name, before: { bytes, mode: permissionsOf(stats) }, owner: { uid: stats.uid, gid: stats.gid } };
}

function vacant(area: WritableArea, name: string): Write {
  if (area.admit(name)) throw cannotWrite(name, TAKEN);
  return { path: name };
}
