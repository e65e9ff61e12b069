// The project as some edits would leave it. Nothing is written.
import type { FileChange, FileEdit } from '../model/changes.js';
import { groupBy } from '../support/collections.js';
import { applyEdits } from '../text/edits.js';
import { decode, type Decoded, UTF8 } from '../text/encoding.js';
import { DiskFiles } from './disk.js';

class EditedFiles extends DiskFiles {
  private readonly before: DiskFiles;
  private readonly changed: ReadonlyMap<string, Decoded | undefined>;

  /** `changed` has undefined for a file that is gone. */
  constructor(before: DiskFiles, changed: ReadonlyMap<string, Decoded | undefined>) {
    const written = [...changed].flatMap(([path, content]) => (content ? path : []));
    super(before.root, {
      links: [...before.links],
      nestedScripts: before.nestedScripts,
      paths: [...before.paths.filter((path) => !changed.has(path)), ...written].sort(),
    });
    this.before = before;
    this.changed = changed;
  }

  protected override load(name: string): Decoded | undefined {
    return this.changed.has(name) ? this.changed.get(name) : this.before.decoded(name);
  }
}

export function withChanges(files: DiskFiles, changes: readonly FileChange[]): DiskFiles {
  const changed = new Map<string, Decoded | undefined>(changes.map(({ path }) => [path, undefined]));
  for (const { newPath, after, isRemoved } of changes) if (!isRemoved) changed.set(newPath, decode(after));
  return new EditedFiles(files, changed);
}

export function withEdits(files: DiskFiles, edits: readonly FileEdit[]): DiskFiles {
  const changed = [...groupBy(edits, ({ file }) => file)].map(([path, own]): [string, Decoded] => [
    path,
    { text: applyEdits(files.textOf(path), own), encoding: files.decoded(path)?.encoding ?? UTF8 },
  ]);
  return changed.length > 0 ? new EditedFiles(files, new Map(changed)) : files;
}
