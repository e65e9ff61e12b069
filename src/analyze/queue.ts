import { analyzeSource } from './index.js';
import type { FileFacts, LoaderApi } from '../model/facts/index.js';

/** The files to analyze, smallest first, and counters that all threads share: files taken, and those from the end. */
export interface Queue {
  files: [path: string, text: string][];
  taken: Int32Array;
  apis: readonly LoaderApi[];
}

export type Batch = [index: number, facts: FileFacts][];

/**
 * Analyzes files until none is left. The main thread starts with the smallest: after a large tree in its small young
 * heap, V8 takes all nodes for long-lived, and parsing slows by half. Workers have room for the largest.
 */
export function* drain({ files, taken, apis }: Queue, end: 'smallest' | 'largest'): Generator<Batch[number]> {
  for (let own = 0; Atomics.add(taken, 0, 1) < files.length; own++) {
    const index = end === 'smallest' ? own : files.length - 1 - Atomics.add(taken, 1, 1);
    const file = files[index];
    if (file) yield [index, analyzeSource(...file, apis)];
  }
}
