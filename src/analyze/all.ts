import os from 'node:os';
import { Worker } from 'node:worker_threads';
import { preloadLibraries } from '../support/lazily.js';
import type { MigrateOptions } from '../model/options.js';
import { MAX_FILE_SIZE, analyzeSource } from './index.js';
import type { FileFacts, LoaderApi } from '../model/facts/index.js';
import { drain, type Batch, type Queue } from './queue.js';

/** A thread takes about as long to start and warm up as this much text takes to analyze. */
const TEXT_PER_THREAD = 1_000_000;
const MOST_THREADS = 8;
/** The main thread's, so that a file is too deep for all threads or for none. */
const STACK_MB = 1;

/** The facts of every source file, in the order of their paths. The main thread works too, and while workers
 * share the load it calls `meanwhile` on its own results, for work that would otherwise wait until all are done. */
export async function analyzeAll(
  texts: [path: string, text: string][],
  apis: readonly LoaderApi[],
  options: MigrateOptions,
  meanwhile?: (path: string, facts: FileFacts) => void,
): Promise<Map<string, FileFacts>> {
  const readable = texts.filter(([, text]) => text.length <= MAX_FILE_SIZE).sort((a, b) => a[1].length - b[1].length);
  const queue: Queue = { files: readable, apis, taken: new Int32Array(new SharedArrayBuffer(8)) };
  const size = readable.reduce((sum, [, text]) => sum + text.length, 0);
  const threads = Math.min(
    options.jobs ?? Math.min(os.availableParallelism(), MOST_THREADS),
    Math.floor(size / TEXT_PER_THREAD),
  );
  const facts = new Map<string, FileFacts>();
  const take = ([index, result]: Batch[number]): void => {
    if (result.failure?.code !== 'too-deep') facts.set(readable[index]?.[0] ?? '', result);
    options.onProgress?.({
      step: 'Reading',
      done: Math.min(Atomics.load(queue.taken, 0), readable.length),
      total: readable.length,
    });
  };
  const helpers = Array.from({ length: Math.max(0, threads - 1) }, () => startWorker(queue, take));
  if (helpers.length > 0) preloadLibraries();
  for (const result of drain(queue, 'smallest')) {
    take(result);
    if (helpers.length > 0) meanwhile?.(readable[result[0]]?.[0] ?? '', result[1]);
  }
  await Promise.all(helpers);
  // What is left was too large or too deep, or was lost with a worker that ran out of memory.
  return new Map(texts.map(([path, text]) => [path, facts.get(path) ?? analyzeSource(path, text, apis)]));
}

function startWorker(queue: Queue, take: (result: Batch[number]) => void): Promise<void> {
  const resourceLimits = { stackSizeMb: STACK_MB, maxYoungGenerationSizeMb: 96 };
  const worker = new Worker(new URL('./worker.js', import.meta.url), {
    workerData: queue,
    execArgv: [],
    resourceLimits,
  });
  return new Promise((resolve) => {
    // An empty batch is the last, which spares waiting for the thread to be torn down.
    worker.on('message', (batch: Batch) => (batch.length > 0 ? batch.forEach(take) : resolve()));
    worker.on('error', () => resolve()).on('exit', () => resolve());
  });
}
