// The project on disk while it is verified: which attempt is there, what has been built, and what each probe showed.
import { sha256 } from '../apply/journal.js';
import type { FileChange } from '../model/changes.js';
import type { Problem, Step } from '../model/checks.js';
import type { Finding } from '../model/diagnostics/catalog.js';
import { EsmshiftError } from '../model/errors.js';
import type { Runner } from '../run/runner.js';
import { existing } from '../support/collections.js';
import { withPlainExtensions } from '../support/paths.js';
import { decode } from '../text/encoding.js';
import { Formatter } from './format.js';
import { compare, type Comparison, isIncomparable, otherWrites, summaryOf } from './judge.js';
import { tailOf } from './output.js';
import { withPatches } from './patches.js';
import { rehearsalsOf } from './rehearsal/index.js';
import { isBuild, stepProbes } from './step-probes.js';
import { TreeGuard, type Written } from './tree-guard.js';
import { Trial } from './trial.js';
import type { Attempt, Failure, Observation, Probe, Remedies, Side } from './types.js';

/** The change to verify: a migration, or a run of the user's own transform. */
export interface Subject {
  before: Side;
  /** The first plan, which tells the entries and who imports whom. Without it, nothing is rehearsed. */
  plan?: Attempt['plan'];
  /** Always called with the original files on disk. */
  attempt(remedies: Remedies): Promise<Attempt>;
  movesToVitest?: boolean;
  /** Set if an attempt may change node_modules. */
  installer?: { folders: string[]; isChanged: boolean; keep(): void; restore(): Promise<void> } | undefined;
}

/** An attempt as it is on disk, formatted and patched. */
export interface Current extends Attempt {
  remedies: Remedies;
  probes: Probe[];
  findings: Finding[];
  /** A hash of the changes. A probe that has passed under it need not run again. */
  fingerprint: string;
}

const STATIC = ['lint', 'format', 'types'];

/** Whether a probe only reads the code, as a linter, a formatter or a type check does. */
export const isStatic = ({ role }: Probe): boolean => STATIC.includes(role);

/**
 * Holds the state that the loop and the repairs share. They switch between attempts and run probes only through it, so
 * it always knows what is on disk, and can restore the original.
 */
export class Workbench {
  readonly runner: Runner;
  readonly subject: Subject;
  readonly guard: TreeGuard;
  readonly trial: Trial;
  readonly formatter: Formatter;
  readonly baselines = new Map<string, Observation>();
  /** The latest full run of each probe, with the attempt's fingerprint if it passed. */
  readonly latest = new Map<string, { observation: Observation; fingerprint: string }>();
  /**
   * Failures caused by a release that the user named with `--bump`. They are reported, and replace the probe's
   * baseline.
   */
  readonly acceptedFailures = new Map<string, { observation: Observation; failure: Failure }>();
  /** Why each `Choice` was taken back, by its id. */
  readonly takenBack = new Map<string, string>();
  builtBefore: Written[] = [];
  /** The time that the project's checks took before the migration, and in all. */
  readonly spent = { once: 0, inAll: 0 };
  private onDisk: Current | undefined;
  private built = new Set<string>();
  private readonly say: (line: string) => void;

  constructor(subject: Subject, runner: Runner, say: (line: string) => void) {
    [this.subject, this.runner, this.say] = [subject, runner, say];
    const { outputs } = subject.before.project;
    // A package.json that only gives the format of a folder of output is output too.
    this.guard = new TreeGuard(runner.root, (path) => outputs.has(path.replace(/\/package\.json$/, '/index.js')));
    this.trial = new Trial(runner.root, runner.interrupt);
    this.formatter = new Formatter(runner);
  }

  get current(): Current {
    return existing(this.onDisk, 'An attempt');
  }

  probesOf(side: Side): Probe[] {
    const { plan } = this.subject;
    const steps = stepProbes(side.checks, this.runner, this.guard, this.subject.movesToVitest === true);
    const isGiven = steps.some(({ step }) => step?.isGiven);
    return [...steps, ...(plan && !isGiven ? rehearsalsOf(side, plan, this.runner) : [])];
  }

  async takeBaselines(): Promise<void> {
    for (const probe of this.probesOf(this.subject.before)) {
      const observation = await this.observe('before', probe, undefined);
      if (probe.step?.isGiven && !observation.succeeded)
        throw new EsmshiftError(
          `\`${probe.label}\` fails before the migration, so it cannot verify it. Nothing was written.\n${tailOf(observation.output)}`.trimEnd(),
        );
      this.baselines.set(probe.key, observation);
    }
    this.spent.once = this.spent.inAll;
    this.builtBefore = this.guard.undoBuilds();
  }

  /** Restores the original files, and returns what the builds had written. */
  clear(): Written[] {
    const built = this.guard.undoBuilds();
    this.trial.restore();
    this.guard.remember();
    [this.onDisk, this.built] = [undefined, new Set()];
    return built;
  }

  async switchTo(remedies: Remedies): Promise<void> {
    if (this.onDisk?.remedies === remedies) return;
    this.clear();
    const attempt = await this.subject.attempt(remedies);
    const formatted = attempt.plan ? await this.formatter.format(attempt, this.subject.before) : attempt.changes;
    const { changes, findings } = withPatches(formatted, remedies.patches, this.subject.before.project.files);
    const editsScripts = remedies.patches.some(({ path }) => path.endsWith('package.json'));
    const after = (editsScripts && attempt.afterWith?.(changes)) || attempt.after;
    await this.write(changes);
    this.guard.remember();
    const fingerprint = sha256(Buffer.concat(changes.flatMap((it) => [Buffer.from(it.newPath), it.after])));
    this.onDisk = { ...attempt, after, changes, findings, remedies, fingerprint, probes: this.probesOf(after) };
  }

  write(changes: readonly FileChange[]): Promise<void> {
    const { installer } = this.subject;
    return this.trial.apply(changes, installer?.isChanged ? installer.folders : []);
  }

  stepBefore(key: string): Step | undefined {
    return this.subject.before.checks.flatMap(({ steps }) => steps).find((it) => it.key === key);
  }

  /** The text of a file of the attempt, by its new name. */
  textOf(path: string): string | undefined {
    const change = this.changeOf(path);
    return change ? decode(change.after).text : this.subject.before.project.files.read(path);
  }

  changeOf(path: string): FileChange | undefined {
    return this.current.changes.find(({ newPath, isRemoved }) => newPath === path && !isRemoved);
  }

  /** Whether the migration wrote the line of a problem: its file has changed, and had no line with that text before. */
  isOnNewLine({ file = '', line = 0 }: Problem): boolean {
    const change = this.changeOf(file);
    const text = this.textOf(file)?.split('\n')[line - 1]?.trim() ?? '';
    return (
      change !== undefined &&
      !(
        text !== '' &&
        change.before
          ?.toString()
          .split('\n')
          .some((it) => it.trim() === text)
      )
    );
  }

  /** Runs a probe on the attempt, after any builds that it needs. The failure may be that of such a build. */
  async examine(key: string, only?: string[]): Promise<Failure | undefined> {
    const { probes } = this.current;
    const index = probes.findIndex((it) => it.key === key);
    const probe = probes[index];
    if (!probe) return undefined;
    const hasBuilt = probes.some((it) => isBuild(it) && this.latest.has(it.key));
    for (const build of isStatic(probe) && hasBuilt ? [] : probes.slice(0, index).filter(isBuild)) {
      const failure = this.built.has(build.key) ? undefined : await this.judge(build, undefined);
      if (failure) return failure;
    }
    return this.judge(
      probe,
      only?.map((it) => this.nameNow(it)),
    );
  }

  /** A test file may have been renamed since it failed, or have got its old name back. */
  private nameNow(path: string): string {
    const isSame = (other: string): boolean => withPlainExtensions(other) === withPlainExtensions(path);
    const change = this.current.changes.find((it) => it.before && isSame(it.path));
    return change?.newPath ?? this.subject.before.project.sources.find(isSame) ?? path;
  }

  isBuilt({ key }: Probe): boolean {
    return this.built.has(key);
  }

  comparisonOf(probe: Probe, after: Observation, only?: string[]): Comparison {
    // A step that the migration has added must pass.
    const before = this.acceptedFailures.get(probe.key)?.observation ??
      this.baselines.get(probe.key) ?? {
        problems: [],
        passed: [],
        succeeded: true,
        output: '',
        milliseconds: 0,
      };
    return {
      probe,
      before,
      after,
      only,
      isChanged: (path) => this.changeOf(path) !== undefined,
      isOnNewLine: (it) => this.isOnNewLine(it),
      textOf: (path) => this.textOf(path),
      isShipped: (path) => this.subject.plan?.modules.get(path)?.isShipped === true,
    };
  }

  private async judge(probe: Probe, only: string[] | undefined): Promise<Failure | undefined> {
    const observation = await this.observe('after', probe, only);
    const comparison = this.comparisonOf(probe, observation, only);
    const failure = isIncomparable(comparison.before)
      ? undefined
      : (compare(comparison) ?? (await this.judgeWrites(comparison)));
    if (!only) this.latest.set(probe.key, { observation, fingerprint: failure ? '' : this.current.fingerprint });
    if (isBuild(probe) && !failure) this.built.add(probe.key);
    return failure;
  }

  /**
   * Fails a step that now writes other content to a file. It is run twice, to skip files that always differ, as with a
   * date.
   */
  private async judgeWrites(comparison: Comparison): Promise<Failure | undefined> {
    const { probe, after, only } = comparison;
    const paths = otherWrites(comparison).filter((path) => !this.unsteady.has(path));
    const unseen = paths.filter((path) => !this.steady.has(path));
    const again = unseen.length > 0 ? await this.observe('again', probe, only) : after;
    for (const path of unseen)
      (again.written?.get(path) === after.written?.get(path) ? this.steady : this.unsteady).add(path);
    const steady = paths.filter((path) => this.steady.has(path));
    return steady.length > 0
      ? { probe, problems: [], output: `It now writes other bytes to ${steady.join(', ')}.` }
      : undefined;
  }

  /** The files that a step wrote the same way twice, and those that it did not. */
  private readonly steady = new Set<string>();
  private readonly unsteady = new Set<string>();

  async observe(when: 'before' | 'after' | 'again', probe: Probe, only: string[] | undefined): Promise<Observation> {
    const observation = await probe.run({ only, before: this.baselines.get(probe.key) });
    if (probe.step) this.spent.inAll += observation.milliseconds;
    const part = only ? ` (${only.length === 1 ? only.join() : `${only.length} files`})` : '';
    const result = only && observation.succeeded ? 'passes' : summaryOf([observation]);
    this.say(`${when.padEnd(6)}  ${probe.label}${part}: ${result}, ${(observation.milliseconds / 1000).toFixed(1)} s`);
    return observation;
  }
}
