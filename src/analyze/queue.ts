import { analyzeSource, type FileFacts } from './index.js';

/** The files to analyze, and a counter that all threads take their next one from. */
export interface Queue {
  files: [path: string, text: string][];
  next: Int32Array;
}

export type Batch = [index: number, facts: FileFacts][];

/** Analyzes files until none is left, whichever thread gets to them first. */
export function* drain({ files, next }: Queue): Generator<Batch[number]> {
  for (;;) {
    const index = Atomics.add(next, 0, 1);
    const file = files[index];
    if (!file) return;
    yield [index, analyzeSource(...file)];
  }
}
