import fs from 'node:fs';
import path from 'node:path';
import { EsmshiftError } from '../model/errors.js';
import type { FileChange } from '../model/changes.js';
import { applyPending } from '../apply/apply.js';
import { listed, writing } from '../apply/failure.js';
import { type Entry, STORE, setEntryState, storePath } from '../apply/store.js';
import { type Reversal, planReversal, reverse } from '../apply/undo.js';

/**
 * Writes an attempt to disk, and accepts it or takes it back. Its journal entry stays pending until it is accepted, so
 * a killed run never looks verified.
 */
export class Trial {
  readonly #root: string;
  readonly #interrupt: AbortSignal;
  #entry: Entry | undefined;

  constructor(root: string, interrupt: AbortSignal) {
    this.#root = root;
    this.#interrupt = interrupt;
  }

  async apply(changes: readonly FileChange[], installs: readonly string[]): Promise<void> {
    if (changes.length > 0) this.#entry = await applyPending(this.#root, changes, this.#interrupt, installs);
  }

  accept(): void {
    if (this.#entry) setEntryState(this.#root, this.#entry, 'journal');
    this.#entry = undefined;
  }

  restore(): void {
    const entry = this.#entry;
    this.#entry = undefined;
    if (!entry) return;
    const reversal = planReversal(this.#root, entry);
    const folder = saveEdits(this.#root, reversal);
    reverse(this.#root, reversal);
    if (folder) throw editedDuringTrial(reversal, folder);
  }
}

/**
 * Copies the migrated files that someone has edited since, before they are restored. `TreeGuard` misses a file that git
 * ignores, or one saved between two steps. No test runner picks up the copies' names.
 */
function saveEdits(root: string, { overEdits }: Reversal): string | undefined {
  if (!overEdits.some((write) => write.before)) return undefined;
  return writing(STORE, () => {
    const folder = fs.mkdtempSync(storePath(root, 'edited-'));
    overEdits.forEach(({ path: name, before }, index) => {
      if (before)
        fs.writeFileSync(
          path.join(folder, `${index + 1}-${path.basename(name).replaceAll('.', '_')}.saved`),
          before.bytes,
        );
    });
    return `${STORE}/${path.basename(folder)}`;
  });
}

const editedDuringTrial = ({ overEdits }: Reversal, folder: string): EsmshiftError =>
  new EsmshiftError(
    `These files changed while the verify command ran:\n${listed(overEdits.map((write) => write.path))}\n` +
      `The project is as it was before the run, and the changed versions are in ${folder}.`,
  );
