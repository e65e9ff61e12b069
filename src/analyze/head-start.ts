import type { FileFacts, LoaderApi } from '../model/facts/index.js';
import { isInPackage } from '../support/paths.js';
import type { Done, Pool } from './pool.js';
import type { Task } from './worker.js';

interface Files {
  paths: readonly string[];
  sizeOf(path: string): number;
  read(path: string): string | undefined;
}

/** About what a thread gets through while the main one loads the integrations. */
const MOST_FILES = 64;
const MAX_SIZE = 200_000;

/** Gives a pool its first files before anyone knows which are sources, and by which APIs tests take hold of modules. */
export class HeadStart {
  readonly pool: Pool;
  private readonly begun = new Map<string, { text: string; done?: Done }>();

  constructor(pool: Pool, files: Files) {
    this.pool = pool;
    const scripts = files.paths.filter((path) => /\.[cm]?[jt]sx?$/.test(path));
    pool.expect(scripts.length);
    for (const path of pool.isWorking ? scripts.slice(0, MOST_FILES) : []) {
      const text = smallText(files, path);
      if (text === undefined) continue;
      this.begun.set(path, { text });
      pool.add({ path, text, apis: [] }, (facts) => this.begun.get(path)?.done?.(facts));
    }
  }

  /** Adds a job to the pool, unless one that was begun gives the same facts. */
  add(task: Task, done: Done): void {
    const begun = this.begun.get(task.path);
    if (begun?.text !== task.text) return this.pool.add(task, done);
    begun.done = (facts) =>
      facts && task.apis.some((api) => mayUse(facts, api)) ? this.pool.add(task, done) : done(facts);
  }
}

/** A file that cannot be read matters only if it turns out to be a source. */
function smallText(files: Files, path: string): string | undefined {
  try {
    return files.sizeOf(path) <= MAX_SIZE ? files.read(path) : undefined;
  } catch {
    return undefined;
  }
}

const mayUse = ({ loads, freeNames, topLevelNames }: FileFacts, { root }: LoaderApi): boolean =>
  'name' in root
    ? freeNames.includes(root.name) || topLevelNames.includes(root.name)
    : loads.some(({ specifier }) => isInPackage(specifier, root.package));
