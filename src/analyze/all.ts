import type { FileFacts, LoaderApi } from '../model/facts/index.js';
import type { MigrateOptions } from '../model/options.js';
import { analyzeSource } from './index.js';
import { analyzeInWorkers, type Source, workersFor } from './pool.js';

/** The facts of every source file, in the given order. What no worker thread has analyzed is done on this one. */
export async function analyzeAll(
  sources: readonly Source[],
  apis: readonly LoaderApi[],
  { jobs, onProgress }: MigrateOptions,
): Promise<Map<string, FileFacts>> {
  const known = new Map<string, FileFacts>();
  const note = (path: string, facts: FileFacts): FileFacts => {
    known.set(path, facts);
    onProgress?.({ step: 'Reading', done: known.size, total: sources.length });
    return facts;
  };
  await analyzeInWorkers(sources, apis, workersFor(sources, jobs), note);
  return new Map(
    sources.map(({ path, text }) => [path, known.get(path) ?? note(path, analyzeSource(path, text, apis))]),
  );
}
