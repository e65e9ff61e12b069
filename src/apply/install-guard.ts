import fs from 'node:fs';
import path from 'node:path';
import { WritableArea } from './writable-area.js';
import { type Contents, permissionsOf } from './disk.js';
import { formatJournal } from './journal.js';
import { addPendingEntry, type Entry, ownPendingEntries, newRunId, removeEntry } from './store.js';
import { planReversal, reverse } from './undo.js';

/**
 * Journals package.json files and lockfiles before a package manager may write them. The entry stays pending while
 * node_modules does not match the original files, so that after a kill `undo` knows to install again.
 */
export class InstallGuard {
  private readonly root: string;
  private readonly entry: Entry;
  private readonly originals: ReadonlyMap<string, Contents | undefined>;

  /** `installs` are the folders in which the package manager runs. */
  constructor(root: string, paths: readonly string[], installs: readonly string[]) {
    const area = new WritableArea(root);
    const contentsOf = (name: string): Contents | undefined => {
      const stats = area.admit(name);
      return stats && { bytes: fs.readFileSync(path.join(root, name)), mode: permissionsOf(stats) };
    };
    this.root = root;
    this.originals = new Map(paths.map((name) => [name, contentsOf(name)]));
    const writes = [...this.originals].map(([name, before]) => ({ path: name, before }));
    this.entry = addPendingEntry(
      root,
      formatJournal(newRunId(), { writes, folders: [] }, { installs, anyContents: true }),
    );
    ownPendingEntries.add(`${root} ${this.entry.number}`);
  }

  originalOf(name: string): Buffer | undefined {
    return this.originals.get(name)?.bytes;
  }

  /** Writes these contents, and gives every other guarded file its original bytes. */
  put(contents: ReadonlyMap<string, Buffer> = new Map()): void {
    for (const [name, original] of this.originals) {
      const [file, bytes] = [path.join(this.root, name), contents.get(name) ?? original?.bytes];
      if (!bytes) fs.rmSync(file, { force: true });
      else if (!fs.existsSync(file) || !fs.readFileSync(file).equals(bytes)) fs.writeFileSync(file, bytes);
    }
  }

  /** Restores the original files, and removes the entry. */
  restore(): void {
    ownPendingEntries.delete(`${this.root} ${this.entry.number}`);
    reverse(this.root, planReversal(this.root, this.entry));
  }

  /** Removes the entry and leaves the files as they are. Call it once the run's own journal entry covers them. */
  drop(): void {
    ownPendingEntries.delete(`${this.root} ${this.entry.number}`);
    removeEntry(this.root, this.entry);
  }
}
