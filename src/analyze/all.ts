import type { MigrateOptions } from '../options.js';
import type { Project } from '../project/index.js';
import { analyzeSource, type FileFacts } from './index.js';

/** The facts of every source file, in the order of their paths. */
export async function analyzeAll(
  { sources, files }: Project,
  { onProgress }: MigrateOptions,
): Promise<Map<string, FileFacts>> {
  const facts = new Map<string, FileFacts>();
  for (const path of sources) {
    facts.set(path, analyzeSource(path, files.read(path) ?? ''));
    onProgress?.({ step: 'Reading', done: facts.size, total: sources.length });
  }
  return facts;
}
