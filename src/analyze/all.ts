import os from 'node:os';
import type { FileFacts, LoaderApi } from '../model/facts/index.js';
import type { MigrateOptions } from '../model/options.js';
import { preloadLibraries } from '../support/lazily.js';
import { MAX_FILE_SIZE, analyzeSource } from './index.js';
import { Pool } from './pool.js';

/** Work is counted in characters. Each file costs this much besides its text. */
const WORK_PER_FILE = 700;
/** A thread takes about as long to start as this much work. */
const WORK_PER_THREAD = 1_000_000;
/** For about this long, V8 keeps a second core busy with optimizing a thread's code. */
const WORK_TO_WARM_UP = 8_000_000;
const MOST_THREADS = 8;

/** Asks for the facts of a file from outside the project. `take` is called only if a worker has them. */
export type AnalyzeLater = (path: string, text: string, take: (facts: FileFacts) => void) => void;

function workersFor(work: number, jobs: number | undefined): number {
  const cores = os.availableParallelism();
  const fitting = Math.max(Math.floor(cores / 2), Math.min(cores, Math.floor(work / WORK_TO_WARM_UP)), 1);
  return Math.min(jobs === undefined ? Math.min(fitting, MOST_THREADS) : jobs - 1, Math.floor(work / WORK_PER_THREAD));
}

/**
 * The facts of every source file, in the order of their paths. While workers analyze, the main thread calls `meanwhile`
 * on their results, for work that would otherwise wait until all are done.
 */
export async function analyzeAll(
  texts: [path: string, text: string][],
  apis: readonly LoaderApi[],
  options: MigrateOptions,
  meanwhile?: (path: string, facts: FileFacts, later: AnalyzeLater) => void,
): Promise<Map<string, FileFacts>> {
  const known = new Map<string, FileFacts>();
  const note = (path: string, facts: FileFacts): FileFacts => {
    known.set(path, facts);
    options.onProgress?.({ step: 'Reading', done: known.size, total: texts.length });
    return facts;
  };
  const pool = new Pool();
  const later: AnalyzeLater = (path, text, take) => pool.add({ path, text, apis: [] }, (facts) => facts && take(facts));
  let work = 0;
  for (const [path, text] of texts.filter(([, it]) => it.length <= MAX_FILE_SIZE)) {
    work += WORK_PER_FILE + text.length;
    pool.add({ path, text, apis }, (result) => {
      const facts = note(path, result ?? analyzeSource(path, text, apis));
      meanwhile?.(path, facts, later);
    });
  }
  const workers = workersFor(work, options.jobs);
  const running = pool.run(workers);
  if (workers > 0) preloadLibraries();
  await running;
  return new Map(texts.map(([path, text]) => [path, known.get(path) ?? note(path, analyzeSource(path, text, apis))]));
}
