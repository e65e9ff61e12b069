import { Worker } from 'node:worker_threads';
import type { FileFacts } from '../model/facts/index.js';
import { NATIVE_STACK_MB } from './native/stack.js';
import type { Task } from './worker.js';

interface Job {
  task: Task;
  done(facts: FileFacts | undefined): void;
}

const BATCH_SIZE = 16;
/** Enough to keep a worker busy while the main thread is. */
const BATCHES_AHEAD = 8;

/** Threads that analyze files. Jobs that are lost with one, as when it runs out of memory, are never done. */
export class Pool {
  private readonly jobs: Job[] = [];
  private handedOut = 0;

  /** May also be called from a job's `done`. */
  add(task: Task, done: Job['done']): void {
    this.jobs.push({ task, done });
  }

  async run(threads: number): Promise<void> {
    await Promise.all(Array.from({ length: threads }, () => this.runThread()));
  }

  private runThread(): Promise<void> {
    const worker = startWorker();
    if (!worker) return Promise.resolve();
    const waiting: Job[][] = [];
    const handOut = (): void => {
      while (waiting.length < BATCHES_AHEAD && this.handedOut < this.jobs.length) {
        const batch = this.jobs.slice(this.handedOut, this.handedOut + BATCH_SIZE);
        this.handedOut += batch.length;
        waiting.push(batch);
        worker.postMessage(batch.map(({ task }) => task));
      }
    };
    handOut();
    return new Promise<void>((resolve, reject) => {
      if (waiting.length === 0) resolve();
      worker.on('error', () => resolve()).on('exit', () => resolve());
      worker.on('message', (results: (FileFacts | undefined)[]) => {
        try {
          waiting.shift()?.forEach((job, index) => job.done(results[index]));
          handOut();
          if (waiting.length === 0) resolve();
        } catch (error) {
          reject(error);
        }
      });
    }).finally(() => void worker.terminate());
  }
}

function startWorker(): Worker | undefined {
  const resourceLimits = { stackSizeMb: NATIVE_STACK_MB, maxYoungGenerationSizeMb: 96 };
  try {
    return new Worker(new URL('./worker.js', import.meta.url), { execArgv: [], resourceLimits });
  } catch {
    return undefined;
  }
}
