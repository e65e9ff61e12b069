import path from 'node:path';
import type { Check, Verified } from '../../model/checks.js';
import { EsmshiftError } from '../../model/errors.js';
import { existing } from '../../support/collections.js';
import { type CommandRun, runCommand } from './command.js';
import { countFailures, countPasses, tailOf } from './output.js';

const MIN_TIMEOUT_MS = 120_000;
const TIMEOUT_FACTOR = 10;
/** A script that was found, and not named, may turn out never to end. */
const FIRST_TIMEOUT_MS = 20 * 60_000;

export interface Result {
  check: Check;
  passed: boolean;
  output: string;
}

/** Runs checks, and compares each run with the one before the migration. */
export class Judge {
  runs = 0;
  readonly #baselines = new Map<Check, CommandRun>();
  readonly #root: string;
  readonly #interrupt: AbortSignal;
  readonly #onRun: (step: string, done: number) => void;

  constructor(root: string, interrupt: AbortSignal, onRun: (step: string, done: number) => void) {
    this.#root = root;
    this.#interrupt = interrupt;
    this.#onRun = onRun;
  }

  /** Gives the checks that can verify: those that pass, and those whose failures can be counted. */
  async takeBaselines(checks: readonly Check[]): Promise<Check[]> {
    for (const check of checks) {
      const run = await this.#start(
        check,
        'Verifying before the migration',
        check.isGiven ? undefined : FIRST_TIMEOUT_MS,
      );
      if (check.isGiven && !run.succeeded)
        throw new EsmshiftError(
          `\`${check.label}\` fails before the migration, so it cannot verify it. Nothing was written.\n${tailOf(run.output)}`.trimEnd(),
        );
      if (run.succeeded || countFailures(run.output)) this.#baselines.set(check, run);
    }
    return [...this.#baselines.keys()];
  }

  async run(check: Check, step: string): Promise<Result> {
    const baseline = existing(this.#baselines.get(check), 'A baseline');
    const { succeeded, output } = await this.#start(
      check,
      step,
      Math.max(MIN_TIMEOUT_MS, TIMEOUT_FACTOR * baseline.milliseconds),
    );
    const isNoWorse =
      succeeded || (!baseline.succeeded && (countFailures(output) || Infinity) <= countFailures(baseline.output));
    // A test file that its runner no longer finds fails nothing, and only shows in the count.
    const [before, after] = [countPasses(baseline.output) ?? 0, countPasses(output) ?? 0];
    const shortfall =
      isNoWorse && after < before ? `\nPassing tests: ${before} before the migration, ${after} after it.` : '';
    return { check, passed: isNoWorse && !shortfall, output: output + shortfall };
  }

  summaryOf(check: Check, result: Result | undefined, failure: { label: string }): Verified[] {
    const [command, baseline] = [check.label, this.#baselines.get(check)];
    if (!baseline) return [{ command, status: 'left-out' }];
    if (!result) return command === failure.label ? [{ command, status: 'failed' }] : [];
    const tests = countPasses(result.output);
    return [{ command, status: baseline.succeeded ? 'passed' : 'as-before', ...(tests !== undefined && { tests }) }];
  }

  #start({ command, folder, isGiven }: Check, step: string, timeoutMs: number | undefined): Promise<CommandRun> {
    this.#onRun(step, this.runs++);
    // Test runners that watch by default do not under CI.
    const env = isGiven ? {} : { CI: 'true' };
    return runCommand(this.#root, command, {
      interrupt: this.#interrupt,
      timeoutMs,
      cwd: path.resolve(this.#root, folder),
      env,
    });
  }
}
