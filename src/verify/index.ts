// The loop of `--verify`: run the checks on the original (the baseline), write an attempt at the migration, run them
// again, and repair what got worse until nothing is left. `types.ts` explains the terms, and docs/verify.md the
// behaviour.
import { assertNoInterruptedRun } from '../apply/apply.js';
import { withLock } from '../apply/lock.js';
import { withSignalsCaught } from '../apply/signals.js';
import { NO_LESSONS } from '../model/approach.js';
import type { FileChange } from '../model/changes.js';
import { Runner } from '../run/runner.js';
import { isIncomparable, newProblems } from './judge.js';
import { Repairs } from './repairs/index.js';
import { rangeFixes } from './repairs/own-fixes.js';
import { hasJestResults } from './same-tests.js';
import { isBuild } from './step-probes.js';
import { type Summary, summarize } from './summary.js';
import { withRebuiltOutput } from './tree-guard.js';
import type { Failure, Observation, Probe, Remedies } from './types.js';
import { isStatic, type Subject, Workbench } from './workbench.js';

/** Ends the loop where the repair of one probe breaks another, and so on in a circle. */
const MOST_FAILURES = 25;

/** How often the unmigrated project's tests run again, to see whether a test is flaky there too. */
const RERUNS_OF_ORIGINAL = 2;

export interface Verification extends Summary {
  /** The changes that are on disk now, and the remedies that led to them. Undefined if the original was restored. */
  result?: { changes: FileChange[]; remedies: Remedies };
  failure?: Failure;
  /** Why each `Choice` was taken back, by its id. */
  takenBack: ReadonlyMap<string, string>;
}

/** Gives the stages of a run a way to start programs, with the project locked and signals caught. */
export function withRunner<Result>(root: string, work: (runner: Runner) => Promise<Result>): Promise<Result> {
  return withLock(root, () => {
    assertNoInterruptedRun(root);
    return withSignalsCaught(async (interrupt) => {
      const runner = new Runner(root, interrupt);
      return work(runner).finally(() => runner.close());
    });
  });
}

/**
 * Writes a change, with the repairs that the project's checks need, as one journal entry. If none helps, writes
 * nothing.
 */
export async function verifyChange(
  subject: Subject,
  runner: Runner,
  say: (line: string) => void,
): Promise<Verification> {
  const bench = new Workbench(subject, runner, say);
  try {
    await bench.takeBaselines();
    await bench.switchTo({ ...NO_LESSONS, patches: [] });
    const failure = unprovedMove(bench) ?? (await new Loop(bench, say).settle());
    const { current } = bench;
    const built = bench.clear();
    const { takenBack } = bench;
    if (failure) {
      await subject.installer?.restore();
      bench.guard.remember();
      await rebuildOriginal(bench);
      return { ...summarize(bench, current, failure), failure, takenBack };
    }
    const changes = current.changes.length > 0 ? withRebuiltOutput(current.changes, bench.builtBefore, built) : [];
    await bench.write(changes);
    subject.installer?.keep();
    bench.trial.accept();
    bench.guard.remember();
    return { ...summarize(bench, current, undefined), result: { changes, remedies: current.remedies }, takenBack };
  } finally {
    bench.clear();
    await subject.installer?.restore();
  }
}

/**
 * Fails a move to Vitest that cannot be checked: tests must have passed under Jest, and each such step must still
 * exist.
 */
function unprovedMove({ subject, baselines, current }: Workbench): Failure | undefined {
  const keys = [...baselines].flatMap(([key, it]) => (hasJestResults(it) ? key : []));
  const isPaired = keys.length > 0 && keys.every((key) => current.probes.some((it) => it.key === key));
  const probe = current.probes.find(({ role }) => role === 'test');
  const output =
    keys.length > 0
      ? 'A script passes other arguments to Vitest than it did to Jest, so the two runs cannot be compared.'
      : 'No test passed under Jest, so nothing could prove the move.';
  return subject.movesToVitest && probe && !isPaired && current.changes.length > 0
    ? { probe, problems: [], output }
    : undefined;
}

/** Build output that git ignores is not restored, so after a failure `dist` would still hold the migrated code. */
async function rebuildOriginal(bench: Workbench): Promise<void> {
  for (const probe of bench.probesOf(bench.subject.before).filter(isBuild))
    await bench.observe('again', probe, undefined);
}

class Loop {
  private readonly bench: Workbench;
  private readonly repairs: Repairs;
  /** The keys of the probes that have run on any attempt, whether or not they passed. */
  private readonly seen = new Set<string>();

  /** The linters whose new warnings have been fixed. */
  private readonly tidied = new Set<string>();

  constructor(bench: Workbench, say: (line: string) => void) {
    this.bench = bench;
    this.repairs = new Repairs(bench, say);
  }

  /**
   * Ends when every probe has passed on one and the same attempt, or returns the failure that could not be repaired.
   */
  async settle(): Promise<Failure | undefined> {
    for (let failures = 0, probe = this.next(); probe; probe = this.next()) {
      this.seen.add(probe.key);
      const found = await this.bench.examine(probe.key);
      const failure = found && (await this.confirm(found));
      const left = failure && (++failures > MOST_FAILURES ? failure : await this.repairs.repair(failure));
      if (left) return left;
      if (probe.role === 'lint' && !this.tidied.has(probe.key)) await this.fixWarnings(probe);
    }
    return undefined;
  }

  /**
   * The next probe that has not passed on the current attempt. Those that never ran come before those that a repair has
   * made stale. Within each group: builds, then linters and type checks (whose repairs edit files), rehearsals and
   * tests.
   */
  private next(): Probe | undefined {
    const { probes, fingerprint, changes, choices } = this.bench.current;
    // With `--bump chalk@5` and chalk 5 installed already, a step may crash before the migration and pass after it.
    const mayRecover = choices.some(({ upgrade }) => upgrade?.isInstalled);
    const isOpen = (probe: Probe): boolean => {
      const before = this.bench.baselines.get(probe.key);
      if (isBuild(probe)) return !this.bench.isBuilt(probe);
      const isComparable = before
        ? !isIncomparable(before) || (mayRecover && probe.step !== undefined)
        : probe.step !== undefined;
      return isComparable && this.bench.latest.get(probe.key)?.fingerprint !== fingerprint;
    };
    const firstCheck = probes.findIndex((it) => !isBuild(it));
    const timeOf = ({ key }: Probe): number => this.bench.baselines.get(key)?.milliseconds ?? 0;
    const longest = Math.max(0, ...probes.filter(({ key }) => !this.seen.has(key)).map(timeOf));
    // A quick lint runs again before a long test run, which its repair would otherwise make stale.
    const isCheapStatic = (probe: Probe): boolean => isStatic(probe) && timeOf(probe) * 4 < longest;
    const rank = (probe: Probe, index: number): number =>
      (this.seen.has(probe.key) && !isCheapStatic(probe) ? 10 : 0) +
      (index < firstCheck ? 0 : isStatic(probe) ? 1 : probe.step ? 3 : 2);
    const open =
      changes.length > 0
        ? probes.map((probe, index) => ({ probe, rank: rank(probe, index) })).filter(({ probe }) => isOpen(probe))
        : [];
    return open.sort((a, b) => a.rank - b.rank)[0]?.probe;
  }

  /**
   * Reruns a failure in case it is flaky: first the failed test files alone, then the whole probe. Lint and compiler
   * errors are the same every time, and are not rerun.
   */
  private async confirm(failure: Failure): Promise<Failure | undefined> {
    const { probe, problems, isHopeless } = failure;
    if (isHopeless || (problems.length > 0 && problems.every(({ isTest, tool }) => !isTest && tool !== 'rehearsal')))
      return failure;
    // Mocha may report a failed root `before` hook, which has no file, beside a failed test in `test/a.js`. Only
    // `test/a.js` is run alone. The hook is not lost, since the loop ends with a whole `npm test`.
    const files = problems.flatMap(({ file, isTest }) =>
      isTest && file !== undefined && this.bench.textOf(file) !== undefined ? file : [],
    );
    const only = files.length > 0 ? [...new Set(files)] : undefined;
    const alone = only && (await this.bench.examine(probe.key, only));
    const whole = alone ?? (await this.bench.examine(probe.key));
    if (!whole || !only) return whole;
    // `alone` is undefined if the files passed by themselves. Then only a whole run of the original can tell.
    const failedBefore = new Set(this.bench.baselines.get(probe.key)?.problems.map(({ file }) => file));
    const mayBeFlaky = !alone || only.every((file) => failedBefore.has(file));
    return mayBeFlaky && (await this.failsInOriginalToo(whole, alone && only)) ? this.bench.examine(probe.key) : whole;
  }

  /**
   * Two kinds of test may have passed in the baseline by luck: one that passes alone and fails among the others, which
   * may share its worker, and one whose neighbors in the file failed already, as for lack of a network. If it fails in
   * the original too, that run becomes the baseline. `only` are files to try alone first, which is quicker.
   */
  private async failsInOriginalToo({ probe, problems }: Failure, only: string[] | undefined): Promise<boolean> {
    const { bench } = this;
    const { remedies } = bench.current;
    // With other tools installed, a run of the old code is not the original.
    if (bench.subject.installer?.isChanged || problems.length === 0) return false;
    bench.clear();
    const original = bench.probesOf(bench.subject.before).find(({ key }) => key === probe.key);
    await rebuildOriginal(bench);
    const hasAll = (run: Observation): boolean =>
      problems.every(({ name }) => run.problems.some((it) => it.name === name));
    const isSuspect = original !== undefined && (!only || hasAll(await bench.observe('again', original, only)));
    let isFlaky = false;
    for (let run = 0; isSuspect && !isFlaky && run < RERUNS_OF_ORIGINAL; run++) {
      const again = await bench.observe('again', original, undefined);
      isFlaky = hasAll(again);
      if (isFlaky) bench.baselines.set(probe.key, again);
    }
    await bench.switchTo(remedies);
    return isFlaky;
  }

  /**
   * Applies ESLint's fixes for new warnings, such as an unused `eslint-disable`. They fail nothing, but a person would.
   */
  private async fixWarnings(probe: Probe, isFirst = true): Promise<void> {
    const { bench } = this;
    const { observation, fingerprint } = bench.latest.get(probe.key) ?? {};
    if (fingerprint !== bench.current.fingerprint) return;
    this.tidied.add(probe.key);
    const patches = observation ? rangeFixes(newProblems(bench.comparisonOf(probe, observation)), bench) : [];
    const { remedies } = bench.current;
    if (patches.length > 0) await bench.switchTo({ ...remedies, patches: [...remedies.patches, ...patches] });
    // Only once an unused `/* eslint-disable */` is gone does ESLint object to its `/* eslint-enable */`.
    const leavesEnable = patches.some(({ to }) => to.includes('eslint-enable'));
    if (leavesEnable && isFirst && !(await bench.examine(probe.key))) await this.fixWarnings(probe, false);
  }
}
