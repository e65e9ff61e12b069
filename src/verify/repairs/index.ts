// Tries remedies for one failure, cheapest first: the tool's own fix, planning again without some syntax or choice, a
// setting, a suppression on one line, taking back a raised tool or one that frees no file, holding files back, and
// taking any other upgrade back.
import { mocksOf } from '../../integrations/mocks/choices.js';
import { plural } from '../../report/words.js';
import type { Choice, Failure, Patch, Remedies } from '../types.js';
import { movedThresholds } from './thresholds.js';
import { concerns, declining, optionalUpgrades, blameRelease, reasonIn, withoutRaisedTool } from './tools.js';
import type { Workbench } from '../workbench.js';
import { filesBehind, holdBack, suitesToBlame } from './hold-back.js';
import { lintRepairs } from './lint.js';
import { fileFixes, rangeFixes } from './own-fixes.js';
import { syntaxToAvoid } from './syntax.js';
import { withPlainExtensions } from '../../support/paths.js';
import { suiteRepairs } from '../../upgrades/vitest/repairs.js';
import { groupBy } from '../../support/collections.js';
import { skippedLibraryTypes } from './library-types.js';

/** Two tools' fixes may undo each other for ever. */
const MOST_PATCH_ROUNDS = 6;

/** A search for files to keep runs a check many times, and one that has to be repeated is finding the wrong files. */
const MOST_SEARCHES = 3;

const MOST_TRIED_SINGLY = 3;

/** What is left of a failure after a remedy. */
interface Result {
  failure: Failure | undefined;
}

/** Remedies that lead to another plan, and the ids of the syntax or choices that it does without. */
type OtherPlan = [without: string[], remedies: Remedies];

export class Repairs {
  private readonly bench: Workbench;
  private readonly say: (line: string) => void;
  /** How often each kind of remedy has been tried on each probe. */
  private readonly tried = new Map<string, number>();
  /** What `isAnyToBlame` has found. */
  private readonly blamed = new Map<string, boolean>();

  constructor(bench: Workbench, say: (line: string) => void) {
    this.bench = bench;
    this.say = (line) => say(`repair  ${line}`);
  }

  /**
   * Leaves an attempt on disk under which the failed part of the probe passes. If there is none, returns the failure.
   */
  async repair(first: Failure): Promise<Failure | undefined> {
    let failure: Failure | undefined = first;
    // Without a plan, the change is the user's own transform, which is checked but never repaired.
    while (failure && !failure.isHopeless && this.bench.current.plan) {
      const next = await this.step(failure);
      if (!next) return failure;
      failure = next.failure;
    }
    return failure;
  }

  /** Applies the first remedy that has something to offer. Undefined if none has. */
  private async step(failure: Failure): Promise<Result | undefined> {
    const remedies = failure.differsFromJest
      ? [this.ownFix, this.suiteFix, this.otherPlan]
      : [
          this.ownFix,
          this.otherPlan,
          this.acceptReleaseFailure,
          this.easeOrSuppress,
          this.takeBackRaisedTool,
          this.fewerTranslations,
          this.takeBackIdleTool,
          this.costlyPlan,
          this.holdFilesBack,
          this.takeBackAnyTool,
        ];
    for (const remedy of remedies) {
      const result = await remedy.call(this, failure);
      if (result) return result;
    }
    return undefined;
  }

  private async ownFix(failure: Failure): Promise<Result | undefined> {
    if (!this.mayTry(failure, 'fix', MOST_PATCH_ROUNDS)) return undefined;
    const thresholds = movedThresholds(failure, this.bench);
    if (thresholds.length > 0)
      return this.patch(failure, thresholds, 'moving a coverage threshold to what the new tool counts');
    const skipped = skippedLibraryTypes(failure, this.bench);
    if (skipped.length > 0) return this.patch(failure, skipped, "not checking the dependencies' own declarations");
    const fixes = await this.fixesFor(failure);
    return fixes.length > 0
      ? this.patch(failure, fixes, `the tool's own fix, in ${plural(fixes.length, 'file')}`)
      : undefined;
  }

  private async suiteFix(failure: Failure): Promise<Result | undefined> {
    const textOf = (path: string): string | undefined => this.bench.textOf(path);
    const configs = this.bench.current.changes.flatMap(({ before, newPath, after }) =>
      !before && after.includes('vitest/config') ? newPath : [],
    );
    const repairs = this.mayTry(failure, 'suites', MOST_PATCH_ROUNDS)
      ? suiteRepairs({ ...failure, configs, textOf })
      : [];
    const patches = repairs.map((it) => ({ ...it, from: textOf(it.path) ?? '' }));
    return patches.length > 0
      ? this.patch(failure, patches, `restoring Jest's behaviour under Vitest, in ${plural(patches.length, 'file')}`)
      : undefined;
  }

  /** For a failure that names no suite, as tape's do: finds the suites whose translated mocks are to blame. */
  private async fewerTranslations(failure: Failure): Promise<Result | undefined> {
    const { bench } = this;
    const { remedies } = bench.current;
    const isUnplaced = failure.probe.role === 'test' && failure.only === undefined;
    const ids = isUnplaced && this.mayTry(failure, 'mocks', 1) ? await suitesToBlame(failure, bench) : undefined;
    if (ids) return this.tryOut(failure, declining(remedies, ids), withoutWords(ids));
    await bench.switchTo(remedies);
    return undefined;
  }

  /**
   * `otherPlan` again, now allowing plans that keep more shipped files CommonJS. That costs as much as holding them
   * back.
   */
  private costlyPlan(failure: Failure): Promise<Result | undefined> {
    return this.otherPlan(failure, true);
  }

  private async otherPlan(failure: Failure, mayHold = false): Promise<Result | undefined> {
    const { remedies } = this.bench.current;
    const lacks = syntaxToAvoid(failure, this.bench);
    const syntax: OtherPlan = [
      lacks.map(({ ability }) => ability),
      { ...remedies, lacks: [...remedies.lacks, ...lacks] },
    ];
    const others = (await this.choicesBehind(failure)).map((ids): OtherPlan => [ids, declining(remedies, ids)]);
    return this.firstBetter(failure, [...(lacks.length > 0 ? [syntax] : []), ...others], mayHold);
  }

  private async acceptReleaseFailure(failure: Failure): Promise<Result | undefined> {
    const isCausedByRelease = this.mayTry(failure, 'release', 1) && (await blameRelease(failure, this.bench));
    return isCausedByRelease ? { failure: await this.bench.examine(failure.probe.key, failure.only) } : undefined;
  }

  /** Eases a lint rule or suppresses a problem on its line, and takes that back if the same problems remain. */
  private async easeOrSuppress(failure: Failure): Promise<Result | undefined> {
    const eased = this.mayTry(failure, 'ease', MOST_PATCH_ROUNDS) ? lintRepairs(failure, this.bench) : [];
    const { remedies } = this.bench.current;
    const files = new Set(eased.map(({ path }) => path));
    if (files.size === 0) return undefined;
    const result = await this.patch(failure, eased, `a setting or a comment, in ${plural(files.size, 'file')}`);
    const idsOf = (it: Failure | undefined): string | undefined =>
      it?.problems.map(({ file, name }) => `${file} ${name}`).join();
    if (idsOf(result.failure) !== idsOf(failure)) return result;
    await this.bench.switchTo(remedies);
    return undefined;
  }

  private async takeBackRaisedTool(failure: Failure): Promise<Result | undefined> {
    const remedies = this.mayTry(failure, 'old tool', 2) ? await withoutRaisedTool(failure, this.bench) : undefined;
    const id = remedies && [...remedies.declined].at(-1);
    if (id !== undefined) this.bench.takenBack.set(id, reasonIn(failure));
    return remedies && this.tryOut(failure, remedies, `planning again without ${id}`);
  }

  private async holdFilesBack(failure: Failure): Promise<Result | undefined> {
    const { bench } = this;
    const { remedies } = bench.current;
    if (!this.mayTry(failure, 'hold', MOST_SEARCHES)) return undefined;
    this.say(`looking for files to keep as CommonJS, for ${failure.probe.label}`);
    const holding = await holdBack(failure, bench);
    await bench.switchTo(holding ?? remedies);
    return holding && { failure: undefined };
  }

  /** An upgrade that frees no shipped file, such as tsx for a `dev` script, is worth less than a file that is held. */
  private takeBackIdleTool(failure: Failure): Promise<Result | undefined> {
    return this.takeBackAnyTool(failure, false);
  }

  private takeBackAnyTool(failure: Failure, mayHold = true): Promise<Result | undefined> {
    const { remedies } = this.bench.current;
    return this.firstBetter(
      failure,
      optionalUpgrades(this.bench).map(({ id }) => [[id], declining(remedies, [id])]),
      mayHold,
    );
  }

  /** Takes the first plan that makes the failure smaller. `mayHold`: even if it converts fewer shipped files. */
  private async firstBetter(failure: Failure, others: OtherPlan[], mayHold: boolean): Promise<Result | undefined> {
    const { remedies } = this.bench.current;
    const converted = convertedIn(this.bench);
    for (const [ids, other] of others) {
      const what = withoutWords(ids);
      if (this.hasTried(failure, what)) continue;
      await this.bench.switchTo(other);
      if (this.bench.current.changes.length === 0 || (!mayHold && convertedIn(this.bench) < converted)) continue;
      this.mayTry(failure, what, 1);
      const result = await this.tryOut(failure, other, what);
      if (!isBetter(result.failure, failure)) continue;
      for (const id of ids) this.bench.takenBack.set(id, reasonIn(failure));
      return result;
    }
    await this.bench.switchTo(remedies);
    return undefined;
  }

  private async fixesFor(failure: Failure): Promise<Patch[]> {
    // After `--upgrade` has raised a linter, its complaints about lines that the migration did not write get no fix.
    const isRaised = this.bench.current.choices.some((it) => it.upgrade?.kind === 'raise' && concerns(it, failure));
    const ranges = rangeFixes(
      failure.problems.filter((it) => !isRaised || this.bench.isOnNewLine(it)),
      this.bench,
    );
    return ranges.length > 0 || isRaised ? ranges : fileFixes(failure, this.bench);
  }

  /** The choices that may be to blame, each as a list to decline at once. */
  private async choicesBehind(failure: Failure): Promise<string[][]> {
    const { plan, choices } = this.bench.current;
    if (!plan || failure.probe.role === 'lint' || failure.probe.role === 'format') return [];
    const behind = new Set(filesBehind(failure, plan).map(({ path }) => path));
    const suites = new Set(failure.problems.map(({ file = '' }) => mocksOf(withPlainExtensions(file))));
    const mocks = choices.map(({ id }) => id).filter((id) => suites.has(id));
    const isRelevant = (choice: Choice): boolean =>
      !choice.id.startsWith(mocksOf('')) &&
      (choice.upgrade?.kind ?? 'swap') === 'swap' &&
      (choice.programs ? concerns(choice, failure) : behind.size === 0 || choice.files.some((it) => behind.has(it)));
    const relevant = choices.filter(isRelevant).map(({ id }) => id);
    // One kind of choice, such as `import-early:…`, may have been made for dozens of files.
    const kinds = [...groupBy(relevant, (id) => id.replace(/:.*/, '')).values()];
    const suspects = mocks.length > 0 ? [mocks] : [];
    for (const ids of kinds)
      if (ids.length <= MOST_TRIED_SINGLY || (await this.isAnyToBlame(failure, ids)))
        suspects.push(...ids.map((id) => [id]));
    return suspects;
  }

  /** Declines many choices at once. If that changes nothing for the better, none of them needs a run of its own. */
  private async isAnyToBlame(failure: Failure, ids: string[]): Promise<boolean> {
    const { remedies } = this.bench.current;
    const key = `${failure.probe.key} ${ids.join()}`;
    if (!this.blamed.has(key)) {
      const result = await this.tryOut(failure, declining(remedies, ids), withoutWords(ids));
      this.blamed.set(key, isBetter(result.failure, failure));
      await this.bench.switchTo(remedies);
    }
    return this.blamed.get(key) === true;
  }

  private patch(failure: Failure, patches: Patch[], what: string): Promise<Result> {
    const { remedies } = this.bench.current;
    return this.tryOut(failure, { ...remedies, patches: [...remedies.patches, ...patches] }, what);
  }

  private async tryOut({ probe, only }: Failure, remedies: Remedies, what: string): Promise<Result> {
    this.say(what);
    await this.bench.switchTo(remedies);
    return { failure: await this.bench.examine(probe.key, only) };
  }

  private hasTried({ probe }: Failure, what: string): boolean {
    return this.tried.has(`${probe.key} ${what}`);
  }

  /** Counts a try, and says whether it is within the limit. */
  private mayTry({ probe }: Failure, what: string, most: number): boolean {
    const key = `${probe.key} ${what}`;
    this.tried.set(key, (this.tried.get(key) ?? 0) + 1);
    return (this.tried.get(key) ?? 0) <= most;
  }
}

const withoutWords = (ids: string[]): string =>
  `planning again without ${ids.length > 3 ? `${ids.slice(0, 3).join(', ')} and more` : ids.join(', ')}`;

const convertedIn = ({ current }: Workbench): number =>
  [...(current.plan?.modules.values() ?? [])].filter(({ isShipped, format }) => isShipped && format === 'esm').length;

/** Fewer problems, or fewer parse errors: a file that now parses may show problems that were hidden before. */
function isBetter(after: Failure | undefined, before: Failure): boolean {
  if (!after) return true;
  const fatal = ({ problems }: Failure): number => problems.filter(({ isFatal }) => isFatal).length;
  const hasFewer = after.problems.length > 0 && after.problems.length < before.problems.length;
  return after.probe.key === before.probe.key && (hasFewer || fatal(after) < fatal(before));
}
