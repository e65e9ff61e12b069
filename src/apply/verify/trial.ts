import fs from 'node:fs';
import path from 'node:path';
import { EsmshiftError } from '../../model/errors.js';
import type { FileChange } from '../../model/changes.js';
import { applyPending } from '../apply.js';
import { listed, writing } from '../failure.js';
import { type Entry, STORE, markEntry, storePath } from '../store.js';
import { type Reversal, planReversal, reverse } from '../undo.js';

export type Planner = (keep: string[]) => Promise<{ changes: FileChange[] }>;

/** The migration that is on disk for testing. Its journal stays pending, so a kill never leaves it looking verified. */
export class Trial {
  readonly #root: string;
  readonly #plan: Planner;
  readonly #interrupt: AbortSignal;
  #keep: string | undefined;
  #entry: Entry | undefined;

  constructor(root: string, plan: Planner, interrupt: AbortSignal) {
    this.#root = root;
    this.#plan = plan;
    this.#interrupt = interrupt;
  }

  get changesFiles(): boolean {
    return this.#entry !== undefined;
  }

  /** Restores first, so that the planner always sees the original project. */
  async switchTo(keep: string[]): Promise<void> {
    if (this.#keep === keep.join('\0')) return;
    this.restore();
    const { changes } = await this.#plan(keep);
    if (changes.length > 0) this.#entry = await applyPending(this.#root, changes, this.#interrupt);
    this.#keep = keep.join('\0');
  }

  accept(): void {
    if (this.#entry) markEntry(this.#root, this.#entry, 'journal');
    this.#entry = undefined;
  }

  restore(): void {
    const entry = this.#entry;
    this.#entry = this.#keep = undefined;
    if (!entry) return;
    const reversal = planReversal(this.#root, entry);
    const folder = saveEdits(this.#root, reversal);
    reverse(this.#root, reversal);
    if (folder) throw editedDuringTrial(reversal, folder);
  }
}

/** Tests take long enough for someone to save a file meanwhile. The suffix keeps the copies from test runners. */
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
