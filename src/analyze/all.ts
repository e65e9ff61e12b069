import os from 'node:os';
import { Worker } from 'node:worker_threads';
import type { FileFacts, LoaderApi } from '../model/facts/index.js';
import type { MigrateOptions } from '../model/options.js';
import { preloadLibraries } from '../support/lazily.js';
import { MAX_FILE_SIZE, analyzeSource } from './index.js';
import { NATIVE_STACK_MB } from './native/stack.js';
import type { Batch, Queue } from './worker.js';

/** A thread takes about as long to start and warm up as this much text takes to analyze. */
const TEXT_PER_THREAD = 1_000_000;
/** For about this much text, V8 keeps a second core busy with optimizing a thread's code. */
const TEXT_TO_WARM_UP = 8_000_000;
const MOST_THREADS = 8;

function workersFor(size: number, jobs: number | undefined): number {
  const cores = os.availableParallelism();
  const warm = Math.min(cores, Math.floor(size / TEXT_TO_WARM_UP));
  const most = jobs === undefined ? Math.min(Math.max(Math.ceil(cores / 2), warm), MOST_THREADS) : jobs - 1;
  return Math.min(most, Math.floor(size / TEXT_PER_THREAD));
}

/**
 * The facts of every source file, in the order of their paths. While workers analyze, the main thread calls `meanwhile`
 * on their results, for work that would otherwise wait until all are done.
 */
export async function analyzeAll(
  texts: [path: string, text: string][],
  apis: readonly LoaderApi[],
  options: MigrateOptions,
  meanwhile?: (path: string, facts: FileFacts) => void,
): Promise<Map<string, FileFacts>> {
  const files = texts.filter(([, text]) => text.length <= MAX_FILE_SIZE);
  const queue: Queue = { files, apis, taken: new Int32Array(new SharedArrayBuffer(4)) };
  const size = files.reduce((sum, [, text]) => sum + text.length, 0);
  const known = new Map<string, FileFacts>();
  const note = (path: string, facts: FileFacts): FileFacts => {
    known.set(path, facts);
    options.onProgress?.({ step: 'Reading', done: known.size, total: texts.length });
    return facts;
  };
  const take = ([index, facts]: Batch[number]): void => {
    const [path, text] = files[index] ?? ['', ''];
    const noted = note(path, facts ?? analyzeSource(path, text, apis));
    meanwhile?.(path, noted);
  };
  const workers = Array.from({ length: workersFor(size, options.jobs) }, () => runWorker(queue, take));
  if (workers.length > 0) preloadLibraries();
  await Promise.all(workers);
  // This also takes up what was lost with a worker that could not start, or ran out of memory.
  return new Map(texts.map(([path, text]) => [path, known.get(path) ?? note(path, analyzeSource(path, text, apis))]));
}

function runWorker(queue: Queue, take: (result: Batch[number]) => void): Promise<void> {
  return new Promise((resolve, reject) => {
    const worker = startWorker(queue);
    if (!worker) return resolve();
    worker.on('message', (batch: Batch) => {
      // An empty batch is the last, which spares waiting for the thread to be torn down.
      if (batch.length === 0) return resolve();
      try {
        batch.forEach(take);
      } catch (error) {
        void worker.terminate();
        reject(error);
      }
    });
    worker.on('error', () => resolve()).on('exit', () => resolve());
  });
}

function startWorker(workerData: Queue): Worker | undefined {
  const resourceLimits = { stackSizeMb: NATIVE_STACK_MB, maxYoungGenerationSizeMb: 96 };
  try {
    return new Worker(new URL('./worker.js', import.meta.url), { workerData, execArgv: [], resourceLimits });
  } catch {
    return undefined;
  }
}
