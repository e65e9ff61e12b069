import type { FileFacts, LoaderApi } from '../model/facts/index.js';
import type { MigrateOptions } from '../model/options.js';
import { preloadLibraries } from '../support/lazily.js';
import type { HeadStart } from './head-start.js';
import { MAX_FILE_SIZE, analyzeSource } from './index.js';

/** Asks for the facts of a file from outside the project. `take` is called only if a worker has them. */
export type AnalyzeLater = (path: string, text: string, take: (facts: FileFacts) => void) => void;

export interface Sources {
  paths: readonly string[];
  textOf(path: string): string;
  apis: readonly LoaderApi[];
}

/**
 * The facts of every source file, in the order of their paths. While workers analyze, the main thread calls `meanwhile`
 * on their results, for work that would otherwise wait until all are done.
 */
export async function analyzeAll(
  { paths, textOf, apis }: Sources,
  headStart: HeadStart,
  onProgress: MigrateOptions['onProgress'],
  meanwhile: (path: string, facts: FileFacts, later: AnalyzeLater) => void,
): Promise<Map<string, FileFacts>> {
  const { pool } = headStart;
  const known = new Map<string, FileFacts>();
  const note = (path: string, facts = analyzeSource(path, textOf(path), apis)): FileFacts => {
    known.set(path, facts);
    onProgress?.({ step: 'Reading', done: known.size, total: paths.length });
    return facts;
  };
  const later: AnalyzeLater = (path, text, take) => pool.add({ path, text, apis: [] }, (facts) => facts && take(facts));
  for (const path of paths) {
    const text = textOf(path);
    if (text.length <= MAX_FILE_SIZE)
      headStart.add({ path, text, apis }, (result) => meanwhile(path, note(path, result), later));
  }
  const finished = pool.finish();
  if (pool.isWorking) preloadLibraries();
  await finished;
  return new Map(paths.map((path) => [path, known.get(path) ?? note(path)]));
}
