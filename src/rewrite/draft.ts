import type { DiskFiles } from '../project/disk.js';
import { UTF8, encode } from '../text/encoding.js';
import type { FileChange } from '../model/changes.js';

/** The project as the transforms so far have left it. Files are addressed by their names before the run. */
export interface Draft {
  read(path: string): string | undefined;
  /** Creates the file if there is none. Encoding and byte-order mark are kept for the writer. */
  write(path: string, text: string): void;
}

interface Entry {
  text: string;
  newPath: string;
  transforms: Set<string>;
}

/** Gathers what transforms write into one change set. */
export class ChangeDraft implements Draft {
  /** The transform at work. */
  current = '';
  private readonly entries = new Map<string, Entry>();
  private readonly additions: FileChange[] = [];
  private readonly files: DiskFiles;
  private readonly mayWrite: (path: string) => boolean;

  constructor(files: DiskFiles, mayWrite: (path: string) => boolean) {
    this.files = files;
    this.mayWrite = mayWrite;
  }

  read(path: string): string | undefined {
    return this.entries.get(path)?.text ?? this.files.read(path);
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

  /** Adds a file under a name that another one gives up. */
  add(path: string, text: string): void {
    this.additions.push({
      path,
      newPath: path,
      before: undefined,
      after: Buffer.from(text),
      transforms: [this.current],
    });
  }

  changes(): FileChange[] {
    const edited = [...this.entries].flatMap(([path, { text, newPath, transforms }]): FileChange[] => {
      const original = this.files.decoded(path);
      if (original?.text === text && newPath === path) return [];
      const before = original && encode(original.text, original.encoding);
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
