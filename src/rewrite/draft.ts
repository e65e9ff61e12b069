import type { Draft, FileChange } from '../model/changes.js';
import { existing } from '../support/collections.js';
import { type Decoded, encode, UTF8 } from '../text/encoding.js';

interface Originals {
  read(path: string): string | undefined;
  decoded(path: string): Decoded | undefined;
}

interface Entry {
  text: string;
  newPath: string;
  transforms: Set<string>;
  isRemoved?: boolean;
}

/**
 * The project as the run would leave it, held in memory.
 *
 * Transforms and integrations read and write files here, never on disk, so each sees the work of those before it and an
 * attempt can be thrown away. A file is always addressed by its name before the run. `changes()` gives the one change
 * set that a dry run prints and a real run applies.
 */
export class ChangeDraft implements Draft {
  /** The id of the running transform, which the report credits with each change. */
  current = '';
  private readonly entries = new Map<string, Entry>();
  private readonly additions: FileChange[] = [];
  private readonly files: Originals;
  private readonly mayWrite: (path: string) => boolean;

  constructor(files: Originals, mayWrite: (path: string) => boolean) {
    this.files = files;
    this.mayWrite = mayWrite;
  }

  read(path: string): string | undefined {
    return this.entries.get(path)?.text ?? this.files.read(path);
  }

  textOf(path: string): string {
    return existing(this.read(path), path);
  }

  write(path: string, text: string, transforms: Iterable<string> = [this.current]): void {
    if (text === this.read(path) || !this.mayWrite(path)) return;
    const entry = this.entry(path);
    entry.text = text;
    for (const id of transforms) entry.transforms.add(id);
  }

  rename(path: string, newPath: string): void {
    const entry = this.entry(path);
    entry.newPath = newPath;
    entry.transforms.add(this.current);
  }

  remove(path: string): void {
    const entry = this.entry(path);
    entry.isRemoved = true;
    entry.transforms.add(this.current);
  }

  /**
   * Adds a file under a name that a renamed file gives up, as a forwarder does. `write` would edit the renamed file.
   */
  add(path: string, text: string): void {
    this.additions.push({
      path,
      newPath: path,
      before: undefined,
      after: Buffer.from(text),
      transforms: [this.current],
    });
  }

  created(): string[] {
    return [...this.entries.keys()].filter((path) => this.files.read(path) === undefined);
  }

  changes(): FileChange[] {
    const successors = new Map(
      [...this.entries].flatMap(([path, entry]) =>
        entry.newPath !== path && this.entries.get(entry.newPath)?.isRemoved ? [[entry.newPath, entry] as const] : [],
      ),
    );
    const edited = [...this.entries].flatMap(([path, own]): FileChange[] => {
      // A rename onto a removed file (`a.cjs` back to `a.js`, in place of its forwarder) becomes an edit of `a.js` and
      // a removal of `a.cjs`.
      const { text, newPath, transforms, isRemoved } = successors.get(path) ?? own;
      const original = this.files.decoded(path);
      const isGone = isRemoved === true || (newPath !== path && successors.has(newPath));
      if (!isGone && original?.text === text && newPath === path) return [];
      const before = original && encode(original.text, original.encoding);
      if (isGone)
        return [{ path, newPath: path, before, after: Buffer.alloc(0), isRemoved: true, transforms: [...transforms] }];
      return [{ path, newPath, before, after: encode(text, original?.encoding ?? UTF8), transforms: [...transforms] }];
    });
    return [...edited, ...this.additions].sort((a, b) => (a.path < b.path ? -1 : Number(a.path > b.path)));
  }

  private entry(path: string): Entry {
    let entry = this.entries.get(path);
    if (!entry)
      this.entries.set(path, (entry = { text: this.files.read(path) ?? '', newPath: path, transforms: new Set() }));
    return entry;
  }
}
