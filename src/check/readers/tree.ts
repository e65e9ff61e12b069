import type { FileChange } from '../../model/changes.js';
import { DiskFiles } from '../../project/disk.js';
import { decode, type Decoded } from '../../text/encoding.js';

/** The project as a change set would leave it. Nothing is written. */
export class TreeAfter extends DiskFiles {
  private readonly before: DiskFiles;
  private readonly changed: Map<string, Buffer | undefined>;

  constructor(before: DiskFiles, changes: readonly FileChange[]) {
    const changed = new Map<string, Buffer | undefined>(changes.map(({ path }) => [path, undefined]));
    const kept = changes.filter(({ isRemoved }) => !isRemoved);
    for (const { newPath, after } of kept) changed.set(newPath, after);
    const written = kept.map(({ newPath }) => newPath);
    super(before.root, {
      links: [...before.links],
      nestedScripts: before.nestedScripts,
      paths: [...before.paths.filter((path) => !changed.has(path)), ...written].sort(),
    });
    this.before = before;
    this.changed = changed;
  }

  protected override load(name: string): Decoded | undefined {
    if (!this.changed.has(name)) return this.before.decoded(name);
    const bytes = this.changed.get(name);
    return bytes && decode(bytes);
  }
}
