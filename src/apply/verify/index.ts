import fs from 'node:fs';
import type { Check, Verified } from '../../model/checks.js';
import type { Progress } from '../../model/options.js';
import { assertNoInterruptedRun } from '../apply.js';
import { withLock } from '../lock.js';
import { withSignalsCaught } from '../signals.js';
import { Judge, type Result } from './judge.js';
import { suspectsIn, tailOf } from './output.js';
import { findFilesToKeep, type Verdict } from './search.js';
import { type Planner, Trial } from './trial.js';

/** The most migrations that are tried. */
export const MAX_ATTEMPTS = 39;

export interface VerifyOptions {
  root: string;
  checks: readonly Check[];
  /** The files that the whole migration converts. */
  candidates: readonly string[];
  /** Always called with the original project on disk. On success, the last call is the one for `kept`. */
  plan: Planner;
  onProgress?: (progress: Progress) => void;
}

/** A command that failed, and the end of its output. */
export interface Failure {
  label: string;
  output: string;
}

export interface VerifyResult {
  /** True: the migration for `kept` is on disk. False: the original is. */
  ok: boolean;
  kept: string[];
  /** What each kept file is kept for. */
  condemned: Map<string, Failure>;
  runs: number;
  verified: Verified[];
  /** The last failure that a search began with. */
  failure: Failure;
}

/** Migrates as much as the user's command still passes with. */
export function verifyMigration(options: VerifyOptions): Promise<VerifyResult> {
  return withLock(options.root, () => {
    assertNoInterruptedRun(options.root);
    return withSignalsCaught((interrupt) => new Verification(options, interrupt).run());
  });
}

class Verification {
  readonly #options: VerifyOptions;
  readonly #trial: Trial;
  readonly #judge: Judge;
  readonly #condemned = new Map<string, Failure>();
  /** What each check gave with each set of kept files. */
  readonly #results = new Map<string, Result>();
  readonly #tried = new Set<string>();
  #failure: Failure = { label: '', output: '' };

  constructor(options: VerifyOptions, interrupt: AbortSignal) {
    this.#options = options;
    this.#trial = new Trial(options.root, options.plan, interrupt);
    this.#judge = new Judge(options.root, interrupt, (step, done) =>
      options.onProgress?.({ step, done, total: MAX_ATTEMPTS + 1 }),
    );
  }

  async run(): Promise<VerifyResult> {
    const judge = this.#judge;
    const checks = await judge.takeBaselines(this.#options.checks);
    try {
      const kept = await this.#settle(checks);
      if (kept) await this.#trial.switchTo(kept);
      const ok = kept !== undefined && this.#trial.changesFiles;
      if (ok) this.#trial.accept();
      const verified = this.#options.checks.flatMap((check) =>
        judge.summaryOf(check, ok ? this.#results.get(keyOf(check, kept)) : undefined, this.#failure),
      );
      return {
        ok,
        kept: ok ? kept : [],
        condemned: this.#condemned,
        runs: judge.runs,
        verified,
        failure: this.#failure,
      };
    } finally {
      this.#trial.restore();
    }
  }

  /** After a failure only that check is run, with the builds before it, until it passes. Then all are run again. */
  async #settle(checks: Check[]): Promise<string[] | undefined> {
    for (let kept: string[] = []; ;) {
      const failed = await this.#firstFailing(checks, kept);
      if (!failed) return kept;
      const failure = { label: failed.check.label, output: tailOf(failed.output) };
      this.#failure = failure;
      const needed = checks.filter(
        (it, index) => it === failed.check || (it.builds && index < checks.indexOf(failed.check)),
      );
      const candidates = this.#options.candidates.filter((path) => !kept.includes(path));
      const attempt = async (keep: string[]): Promise<Verdict> => {
        const result = await this.#firstFailing(needed, [...kept, ...keep]);
        return {
          passed: !result,
          suspects: result
            ? suspectsIn(result.output, fs.realpathSync(this.#options.root), candidates, result.check.folder)
            : [],
        };
      };
      const more = await findFilesToKeep({ candidates, attempt, maxAttempts: MAX_ATTEMPTS + 1 - this.#tried.size });
      if (!more?.length) return undefined;
      for (const path of more) this.#condemned.set(path, failure);
      kept = [...kept, ...more].sort();
    }
  }

  async #firstFailing(checks: Check[], files: string[]): Promise<Result | undefined> {
    const keep = files.slice().sort();
    const known = checks.map((check) => this.#results.get(keyOf(check, keep)));
    const failed = known.find((result) => result && !result.passed);
    if (failed || !known.includes(undefined)) return failed;
    this.#tried.add(keep.join('\0'));
    await this.#trial.switchTo(keep);
    const step = keep.length === 0 ? 'Verifying the migration' : `Verifying with ${keep.length} kept as CommonJS`;
    // Keeping everything passes, as it did before, but it is no migration.
    for (const check of this.#trial.changesFiles ? checks.filter((it, index) => it.builds || !known[index]) : []) {
      const result = await this.#judge.run(check, step);
      this.#results.set(keyOf(check, keep), result);
      if (!result.passed) return result;
    }
    return undefined;
  }
}

const keyOf = ({ label }: Check, keep: string[]): string => [label, ...keep].join('\0');
