import { parentPort, workerData } from 'node:worker_threads';
import { rawTransferSupported } from 'oxc-parser';
import type { FileFacts, LoaderApi } from '../model/facts/index.js';
import { isComponent } from '../support/paths.js';
import { factsOf } from './facts.js';
import { parseNatively } from './native/parse.js';

/** The files to analyze, and how many of them all threads together have taken. */
export interface Queue {
  files: [path: string, text: string][];
  taken: Int32Array;
  apis: readonly LoaderApi[];
}

/** A file without facts is left to the main thread. */
export type Batch = [index: number, facts: FileFacts | undefined][];

const BATCH_SIZE = 16;

const { files, taken, apis } = workerData as Queue;

function analyze(path: string, text: string): FileFacts | undefined {
  try {
    const parsed = isComponent(path) ? undefined : parseNatively(path, text);
    return parsed && factsOf(path, text, parsed, apis);
  } catch {
    // The main thread comes to the same fault, and reports it.
    return undefined;
  }
}

let batch: Batch = [];
while (rawTransferSupported()) {
  const index = Atomics.add(taken, 0, 1);
  const file = files[index];
  if (!file) break;
  if (batch.push([index, analyze(...file)]) < BATCH_SIZE) continue;
  parentPort?.postMessage(batch);
  batch = [];
}
if (batch.length > 0) parentPort?.postMessage(batch);
parentPort?.postMessage([]);
