// Worker threads that analyze a large project.
import os from 'node:os';
import { Worker } from 'node:worker_threads';
import type { FileFacts, LoaderApi } from '../model/facts/index.js';

export interface Source {
  path: string;
  text: string;
}

const BATCH_SIZE = 16;
/** Below this many characters of source for each thread, starting one costs more than it saves. */
const TEXT_PER_THREAD = 1_000_000;
const MOST_THREADS = 8;
/** Larger files stay on the main thread, whose heap is the larger one. */
const MAX_FILE_SIZE = 200_000;

/** How many workers to start. Never just one: the main thread only waits, so that would gain nothing. */
export function workersFor(sources: readonly Source[], jobs: number | undefined): number {
  const size = sources.reduce((sum, { text }) => sum + text.length, 0);
  // V8's optimizing compiler keeps a second core busy for each thread.
  const most = jobs ?? Math.min(Math.floor(os.availableParallelism() / 2), MOST_THREADS);
  const count = Math.min(most, Math.floor(size / TEXT_PER_THREAD));
  return count > 1 ? count : 0;
}

/**
 * Calls `take` for each file that a worker has analyzed. The rest is left to the caller: large files, files that do not
 * parse, and the batch of a worker that dies, as for lack of memory.
 */
export async function analyzeInWorkers(
  sources: readonly Source[],
  apis: readonly LoaderApi[],
  count: number,
  take: (path: string, facts: FileFacts) => void,
): Promise<void> {
  const waiting = sources.filter(({ text }) => text.length <= MAX_FILE_SIZE);
  const work = async (): Promise<void> => {
    const worker = new Worker(new URL('./worker.js', import.meta.url), { execArgv: [], workerData: apis });
    try {
      for (let batch = waiting.splice(0, BATCH_SIZE); batch.length > 0; batch = waiting.splice(0, BATCH_SIZE)) {
        const results = await ask(worker, batch);
        // A failure is retried on the main thread, whose smaller stack may give another error for the same file.
        for (const [index, { path }] of batch.entries())
          if (results[index] && !results[index].failure) take(path, results[index]);
      }
    } finally {
      await worker.terminate();
    }
  };
  await Promise.allSettled(Array.from({ length: count }, work));
}

function ask(worker: Worker, batch: Source[]): Promise<FileFacts[]> {
  return new Promise((resolve, reject) => {
    worker.removeAllListeners('error').removeAllListeners('exit');
    worker.once('message', resolve).on('error', reject).once('exit', reject).postMessage(batch);
  });
}
