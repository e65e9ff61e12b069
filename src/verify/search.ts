// Searches for the fewest files to keep as CommonJS so that a check passes: by stack traces first, then by bisection.
export interface Verdict {
  passed: boolean;
  /** Files that the failure points at, likeliest first. */
  suspects: string[];
}

export interface Search {
  candidates: readonly string[];
  /** The candidates that the failing code loads. Keeping these is tried before keeping all. */
  likeliest?: readonly string[];
  /** Migrates with these files kept as CommonJS, and judges the result. */
  attempt(keep: string[]): Promise<Verdict>;
  maxAttempts: number;
}

/** One failure can hide the next, so stack traces get a few rounds before bisection takes over. */
const TRACE_ROUNDS = 3;

/**
 * Finds a set of files to keep that passes and from which none can be dropped, or undefined if none passes.
 * When the attempts run out, it gives the smallest set that was seen to pass.
 */
export async function findFilesToKeep(search: Search): Promise<string[] | undefined> {
  const trials = new Trials(search);
  const passing = await findPassingSet(search, trials);
  if (passing) await minimise(passing, trials);
  return trials.smallestPassing;
}

class Trials {
  smallestPassing: string[] | undefined;
  readonly #search: Search;
  readonly #verdicts = new Map<string, Verdict>();

  constructor(search: Search) {
    this.#search = search;
  }

  get left(): number {
    return this.#search.maxAttempts - this.#verdicts.size;
  }

  /** With no attempts left, a set that has not been tried counts as failing. */
  async judge(files: readonly string[]): Promise<Verdict> {
    const keep = files.slice().sort();
    const known = this.#verdicts.get(keep.join('\0'));
    if (known || this.left <= 0) return known ?? { passed: false, suspects: [] };
    const verdict = await this.#search.attempt(keep);
    this.#verdicts.set(keep.join('\0'), verdict);
    if (verdict.passed && keep.length < (this.smallestPassing?.length ?? Infinity)) this.smallestPassing = keep;
    return verdict;
  }
}

async function findPassingSet({ candidates, likeliest = [] }: Search, trials: Trials): Promise<string[] | undefined> {
  let keep: string[] = [];
  for (let round = 0; round <= TRACE_ROUNDS; round++) {
    const { passed, suspects } = await trials.judge(keep);
    if (passed) return keep;
    keep = [...new Set([...keep, ...suspects])];
    // The last attempt is for the set most likely to pass.
    if (trials.left <= 1) break;
  }
  const near = [...new Set([...keep, ...likeliest])];
  if (likeliest.length > 0 && trials.left > 1 && (await trials.judge(near)).passed) return near;
  const everything = [...new Set([...near, ...candidates])];
  return (await trials.judge(everything)).passed ? everything : undefined;
}

/**
 * Bisects for the shortest prefix of the list that passes. Its last file is needed and the files after it are not.
 * Repeats on the files before it.
 */
async function minimise(passing: string[], trials: Trials): Promise<void> {
  const needed: string[] = [];
  let open = passing;
  while (open.length > 0 && trials.left > 0 && !(await trials.judge(needed)).passed) {
    const length = await shortestPassingPrefix(needed, open, trials);
    needed.push(...open.slice(length - 1, length));
    open = open.slice(0, length - 1);
  }
}

async function shortestPassingPrefix(needed: string[], open: string[], trials: Trials): Promise<number> {
  let [failing, passing] = [0, open.length];
  while (passing - failing > 1) {
    const middle = Math.floor((failing + passing) / 2);
    if ((await trials.judge([...needed, ...open.slice(0, middle)])).passed) passing = middle;
    else failing = middle;
  }
  return passing;
}
