import fs from 'node:fs';
import { EsmshiftError } from '../../model/errors.js';
import type { Progress } from '../../model/options.js';
import { assertNoInterruptedRun } from '../apply.js';
import { withLock } from '../lock.js';
import { withSignalsCaught } from '../signals.js';
import { type CommandRun, runCommand } from './command.js';
import { countPasses, endOf, suspectsIn } from './output.js';
import { type Verdict, findFilesToKeep } from './search.js';
import { type Planner, Trial } from './trial.js';

/** The most times that the command is run, counting the run before the migration. */
export const MAX_VERIFY_RUNS = 40;
const MIN_TIMEOUT_MS = 120_000;
const TIMEOUT_FACTOR = 10;

export interface VerifyOptions {
  root: string;
  command: string;
  /** The files that the whole migration converts. */
  candidates: readonly string[];
  /** Always called with the original project on disk. On success, the last call is the one for `kept`. */
  plan: Planner;
  onProgress?: (progress: Progress) => void;
}

export interface VerifyResult {
  /** True: the migration for `kept` is on disk. False: the original is. */
  ok: boolean;
  kept: string[];
  runs: number;
  /** The end of the command's output on the whole migration. */
  output: string;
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
  readonly #interrupt: AbortSignal;
  readonly #trial: Trial;
  #runs = 0;
  #output = '';

  constructor(options: VerifyOptions, interrupt: AbortSignal) {
    this.#options = options;
    this.#interrupt = interrupt;
    this.#trial = new Trial(options.root, options.plan, interrupt);
  }

  async run(): Promise<VerifyResult> {
    const baseline = await this.#runBaseline();
    const attempt = (keep: string[]): Promise<Verdict> => this.#attempt(keep, baseline);
    try {
      const { candidates } = this.#options;
      const kept = await findFilesToKeep({ candidates, attempt, maxAttempts: MAX_VERIFY_RUNS - 1 });
      if (kept) await this.#trial.switchTo(kept);
      const ok = kept !== undefined && this.#trial.changesFiles;
      if (ok) this.#trial.accept();
      return { ok, kept: ok ? kept : [], runs: this.#runs, output: endOf(this.#output) };
    } finally {
      this.#trial.restore();
    }
  }

  async #runBaseline(): Promise<CommandRun> {
    const run = await this.#runCommand('Verifying before the migration');
    if (run.succeeded) return run;
    throw new EsmshiftError(
      `\`${this.#options.command}\` fails before the migration, so it cannot verify it. Nothing was written.\n${endOf(run.output)}`.trimEnd(),
    );
  }

  async #attempt(keep: string[], baseline: CommandRun): Promise<Verdict> {
    await this.#trial.switchTo(keep);
    // Keeping everything passes, as it did before, but it is no migration.
    if (!this.#trial.changesFiles) return { passed: true, suspects: [] };
    const step = keep.length === 0 ? 'Verifying the migration' : `Verifying with ${keep.length} kept as CommonJS`;
    const run = await this.#runCommand(step, Math.max(MIN_TIMEOUT_MS, TIMEOUT_FACTOR * baseline.milliseconds));
    const shortfall = run.succeeded ? missingPasses(baseline, run) : '';
    if (keep.length === 0) this.#output = run.output + shortfall;
    if (run.succeeded && !shortfall) return { passed: true, suspects: [] };
    const { root, candidates } = this.#options;
    return { passed: false, suspects: suspectsIn(run.output, fs.realpathSync(root), candidates) };
  }

  #runCommand(step: string, timeoutMs?: number): Promise<CommandRun> {
    const { root, command, onProgress } = this.#options;
    onProgress?.({ step, done: this.#runs++, total: MAX_VERIFY_RUNS });
    return runCommand(root, command, { interrupt: this.#interrupt, timeoutMs });
  }
}

/** A test file that its runner no longer finds fails nothing, and only shows in the count. */
function missingPasses(baseline: CommandRun, run: CommandRun): string {
  const [before, after] = [countPasses(baseline.output) ?? 0, countPasses(run.output) ?? 0];
  return after < before ? `\nPassing tests: ${before} before the migration, ${after} after it.` : '';
}
