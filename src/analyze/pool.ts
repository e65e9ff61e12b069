import os from 'node:os';
import { Worker } from 'node:worker_threads';
import type { FileFacts } from '../model/facts/index.js';
import { NATIVE_STACK_MB } from './native/stack.js';
import type { Task } from './worker.js';

export type Done = (facts: FileFacts | undefined) => void;

interface Job {
  task: Task;
  done: Done;
}

interface Thread {
  worker: Worker;
  /** The batches that it has yet to answer, oldest first. */
  waiting: Job[][];
  /** What came before the caller waited. */
  answers: (FileFacts | undefined)[][];
}

const BATCH_SIZE = 16;
/** Enough to keep a worker busy while the main thread is. */
const BATCHES_AHEAD = 12;

/** Work is counted in characters. Each file costs this much besides its text. */
const WORK_PER_FILE = 700;
/** What a script comes to, for a guess before any is read. */
const USUAL_WORK = 4000;
/** A thread takes about as long to start as this much work. */
const WORK_PER_THREAD = 1_000_000;
/** For about this long, V8 keeps a second core busy with optimizing a thread's code. */
const WORK_TO_WARM_UP = 8_000_000;
const MOST_THREADS = 8;

function threadsFor(work: number, jobs: number | undefined): number {
  const cores = os.availableParallelism();
  const fitting = Math.max(Math.floor(cores / 2), Math.min(cores, Math.floor(work / WORK_TO_WARM_UP)), 1);
  return Math.min(jobs === undefined ? Math.min(fitting, MOST_THREADS) : jobs - 1, Math.floor(work / WORK_PER_THREAD));
}

/**
 * Threads that analyze files, as many as the work is worth. Jobs are never done where that is none, or where they are
 * lost with a thread, as when it runs out of memory.
 */
export class Pool {
  private readonly mostJobs: number | undefined;
  private readonly jobs: Job[] = [];
  private readonly threads = new Set<Thread>();
  private handedOut = 0;
  private started = 0;
  private work = 0;
  private end: { resolve(): void; reject(error: unknown): void } | undefined;

  constructor(mostJobs: number | undefined) {
    this.mostJobs = mostJobs;
  }

  get isWorking(): boolean {
    return this.threads.size > 0;
  }

  /** Starts a thread ahead of its work, if so many scripts are likely to need one. */
  expect(scripts: number): void {
    this.growTo(Math.min(threadsFor(scripts * USUAL_WORK, this.mostJobs), 1));
  }

  /** May also be called from a job's `done`. */
  add(task: Task, done: Done): void {
    this.work += WORK_PER_FILE + task.text.length;
    if (this.jobs.push({ task, done }) % BATCH_SIZE === 0 && !this.end) this.handOut();
  }

  /** The threads have their first jobs when this returns, and no job is done before the caller waits. */
  async finish(): Promise<void> {
    this.growTo(threadsFor(this.work, this.mostJobs));
    try {
      await new Promise<void>((resolve, reject) => {
        this.end = { resolve, reject };
        this.handOut();
        setImmediate(() => this.threads.forEach((thread) => this.take(thread)));
      });
    } finally {
      this.close();
    }
  }

  close(): void {
    for (const { worker } of this.threads) void worker.terminate();
    this.threads.clear();
  }

  private growTo(count: number): void {
    for (; this.started < count; this.started++) {
      const worker = startWorker();
      if (!worker) continue;
      const thread: Thread = { worker, waiting: [], answers: [] };
      const drop = (): void => void (this.threads.delete(thread) && this.handOut());
      this.threads.add(thread);
      worker.on('error', drop).on('exit', drop);
      worker.on('message', (results: (FileFacts | undefined)[]) => {
        thread.answers.push(results);
        if (this.end) this.take(thread);
      });
    }
  }

  private take({ waiting, answers }: Thread): void {
    try {
      for (const results of answers.splice(0)) waiting.shift()?.forEach((job, index) => job.done(results[index]));
      this.handOut();
    } catch (error) {
      this.end?.reject(error);
    }
  }

  private handOut(): void {
    for (const { worker, waiting } of this.threads) {
      while (waiting.length < BATCHES_AHEAD && this.handedOut < this.jobs.length) {
        const batch = this.jobs.slice(this.handedOut, this.handedOut + BATCH_SIZE);
        this.handedOut += batch.length;
        waiting.push(batch);
        worker.postMessage(batch.map(({ task }) => task));
      }
    }
    if ([...this.threads].every(({ waiting }) => waiting.length === 0)) this.end?.resolve();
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
