// Turns the rewritten output files into a change set, and writes it.
import fs from 'node:fs';
import { writeWithoutJournal } from '../apply/index.js';
import type { FileChange } from '../model/changes.js';
import { decode, encode, UTF8 } from '../text/encoding.js';
import type { OutputFolder } from './folder.js';
import type { Rewritten } from './source-maps.js';

/** If an earlier run has left an `a.mjs`, the rename of `a.js` becomes an edit of that file. */
export function changeFor(folder: OutputFolder, { path, newPath, text }: Rewritten): FileChange[] {
  const bytes = folder.bytes(path);
  const after = encode(text, bytes ? decode(bytes).encoding : UTF8);
  const from = folder.bytes(newPath) ? newPath : path;
  const before = folder.bytes(from);
  return path === newPath && before?.equals(after)
    ? []
    : [{ path: from, newPath, before, after, transforms: ['fix-output'] }];
}

/** Writes the changes, then removes each `a.js` whose rename became an edit of `a.mjs`. */
export async function write(
  folder: OutputFolder,
  changes: readonly FileChange[],
  rewritten: readonly Rewritten[],
): Promise<void> {
  await writeWithoutJournal(folder.root, changes);
  for (const { path, newPath } of rewritten) if (path !== newPath) fs.rmSync(folder.absolute(path), { force: true });
}
