import fs from 'node:fs';
import path from 'node:path';
import { createFile, removeFile } from './disk.js';
import { writing } from './failure.js';
import type { Write } from './plan-writes.js';

/**
 * New contents wait beside their file, on the same file system, until a rename swaps them in.
 * Their names follow from the journal, so `undo` finds those that a killed run left.
 */
export class Staging {
  readonly #root: string;
  readonly #id: string;
  readonly #indexes: Map<string, number>;

  constructor(root: string, id: string, files: readonly { path: string }[]) {
    this.#root = root;
    this.#id = id;
    this.#indexes = new Map(files.map((file, index) => [file.path, index]));
  }

  stage({ path: name, after, owner }: Write): void {
    if (after) writing(name, () => createFile(this.#temporary(name), after, owner));
  }

  swap({ path: name, after }: Write): void {
    const file = path.join(this.#root, name);
    writing(name, () => (after ? fs.renameSync(this.#temporary(name), file) : removeFile(file)));
  }

  clear(): void {
    for (const name of this.#indexes.keys()) writing(name, () => removeFile(this.#temporary(name)));
  }

  #temporary(name: string): string {
    return path.join(this.#root, path.dirname(name), `.esmshift-${this.#id}-${this.#indexes.get(name)}.tmp`);
  }
}
