// An in-memory view of the project with some edits applied. Nothing is written.
import type { FileChange, FileEdit } from '../model/changes.js';
import { compareText, groupBy } from '../support/collections.js';
import { applyEdits } from '../text/edits.js';
import { decode, type Decoded, UTF8 } from '../text/encoding.js';
import { DiskFiles } from './disk.js';

class EditedFiles extends DiskFiles {
  private readonly before: DiskFiles;
  private readonly changed: ReadonlyMap<string, Decoded | undefined>;

  /** `changed` maps a removed file to undefined. */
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

/** Merges two change sets into one. `second` was computed on the files as `first` left them. */
export function composed(first: readonly FileChange[], second: readonly FileChange[]): FileChange[] {
  const earlier = new Map(first.filter(({ isRemoved }) => !isRemoved).map((it) => [it.newPath, it]));
  const overtaken = new Set(second.flatMap(({ path, before }) => (before && earlier.get(path)) ?? []));
  const later = second.flatMap((change): FileChange[] => {
    const old = change.before && earlier.get(change.path);
    if (!old) return [change];
    const path = old.before ? old.path : change.newPath;
    const whole = {
      ...change,
      path,
      newPath: change.isRemoved ? path : change.newPath,
      before: old.before,
      transforms: [...new Set([...old.transforms, ...change.transforms])],
    };
    const isUndone = change.isRemoved
      ? !old.before
      : path === whole.newPath && old.before?.equals(change.after) === true;
    return isUndone ? [] : [whole];
  });
  return [...first.filter((it) => !overtaken.has(it)), ...later].sort((a, b) => compareText(a.path, b.path));
}

export function withEdits(files: DiskFiles, edits: readonly FileEdit[]): DiskFiles {
  const changed = [...groupBy(edits, ({ file }) => file)].map(([path, own]): [string, Decoded] => [
    path,
    { text: applyEdits(files.textOf(path), own), encoding: files.decoded(path)?.encoding ?? UTF8 },
  ]);
  return changed.length > 0 ? new EditedFiles(files, new Map(changed)) : files;
}
