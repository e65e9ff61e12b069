// Finds remedies for one failure, in this order: the tool's own fix, planning again without some syntax or choice, a
// setting, a suppression on one line, and holding files back.
import { mocksOf } from '../../integrations/mocks/choices.js';
import { plural } from '../../report/words.js';
import { withoutMarks } from '../judge.js';
import type { Failure, Patch, Remedies } from '../types.js';
import type { Workbench } from '../workbench.js';
import { filesBehind, holdBack } from './hold-back.js';
import { lintRepairs } from './lint.js';
import { fileFixes, rangeFixes } from './own-fixes.js';
import { syntaxToAvoid } from './syntax.js';

/** Fixes may undo each other for ever. */
const MOST_PATCH_ROUNDS = 6;

export class Repairs {
  private readonly bench: Workbench;
  private readonly say: (line: string) => void;
  /** How often each kind of remedy has been tried on each probe. */
  private readonly tried = new Map<string, number>();

  constructor(bench: Workbench, say: (line: string) => void) {
    this.bench = bench;
    this.say = (line) => say(`repair  ${line}`);
  }

  /** Leaves an attempt on disk under which the probe passes, as far as its failed part shows. If there is none, gives the failure. */
  async mend(first: Failure): Promise<Failure | undefined> {
    let failure: Failure | undefined = first;
    // A transform of the user's is only judged.
    while (failure && !failure.isHopeless && this.bench.current.plan) {
      const next = await this.step(failure);
      if (!next) return failure;
      failure = next.failure;
    }
    return failure;
  }

  private async step(failure: Failure): Promise<{ failure: Failure | undefined } | undefined> {
    const { bench } = this;
    const { remedies } = bench.current;
    const fixes = this.mayTry(failure, 'fix', MOST_PATCH_ROUNDS) ? await this.fixesFor(failure) : [];
    if (fixes.length > 0) return this.patch(failure, fixes, `the tool's own fix, in ${plural(fixes.length, 'file')}`);
    for (const [what, other] of this.otherPlans(failure, remedies)) {
      if (!this.mayTry(failure, what, 1)) continue;
      const result = await this.tryOut(failure, other, what);
      if (isBetter(result.failure, failure)) return result;
      await bench.switchTo(remedies);
    }
    const eased = this.mayTry(failure, 'ease', MOST_PATCH_ROUNDS) ? lintRepairs(failure, bench) : [];
    if (eased.length > 0)
      return this.patch(
        failure,
        eased,
        `a setting or a comment, in ${plural(new Set(eased.map(({ path }) => path)).size, 'file')}`,
      );
    this.say(`looking for files to keep as CommonJS, for ${failure.probe.label}`);
    const holding = await holdBack(failure, bench);
    if (holding) await bench.switchTo(holding);
    return holding && { failure: undefined };
  }

  private async fixesFor(failure: Failure): Promise<Patch[]> {
    // What a newer linter says of old lines is not ours to mend.
    const isRaised = this.bench.current.choices.some(({ id }) => /^upgrade:.*(eslint|standard)/i.test(id));
    const ranges = rangeFixes(
      failure.problems.filter((it) => !isRaised || this.bench.isOnNewLine(it)),
      this.bench,
    );
    return ranges.length > 0 ? ranges : fileFixes(failure, this.bench);
  }

  private otherPlans(failure: Failure, remedies: Remedies): [what: string, Remedies][] {
    const lacks = syntaxToAvoid(failure, this.bench);
    const declining = (ids: string[]): [string, Remedies] => [
      `planning again without ${ids.length > 3 ? `${ids.slice(0, 3).join(', ')} and more` : ids.join(', ')}`,
      { ...remedies, declined: new Set([...remedies.declined, ...ids]) },
    ];
    const syntax: [string, Remedies] = [
      `planning again without ${lacks.map(({ ability }) => ability).join(', ')}`,
      { ...remedies, lacks: [...remedies.lacks, ...lacks] },
    ];
    return [...(lacks.length > 0 ? [syntax] : []), ...this.choicesBehind(failure).map(declining)];
  }

  /** The choices that may be to blame, each as a list to decline at once. */
  private choicesBehind(failure: Failure): string[][] {
    const { plan, choices } = this.bench.current;
    if (!plan || failure.probe.role === 'lint' || failure.probe.role === 'format') return [];
    const behind = new Set(filesBehind(failure, plan).map(({ path }) => path));
    const suites = new Set(failure.problems.map(({ file = '' }) => mocksOf(withoutMarks(file))));
    const mocks = choices.map(({ id }) => id).filter((id) => suites.has(id));
    const isRelevant = ({ id, files, programs }: (typeof choices)[number]): boolean =>
      !id.startsWith(mocksOf('')) &&
      (programs
        ? programs.some((it) => failure.probe.step?.programs.includes(it))
        : behind.size === 0 || files.some((it) => behind.has(it)));
    return [...(mocks.length > 0 ? [mocks] : []), ...choices.filter(isRelevant).map(({ id }) => [id])];
  }

  private patch(failure: Failure, patches: Patch[], what: string): Promise<{ failure: Failure | undefined }> {
    const { remedies } = this.bench.current;
    return this.tryOut(failure, { ...remedies, patches: [...remedies.patches, ...patches] }, what);
  }

  private async tryOut(
    { probe, only }: Failure,
    remedies: Remedies,
    what: string,
  ): Promise<{ failure: Failure | undefined }> {
    this.say(what);
    await this.bench.switchTo(remedies);
    return { failure: await this.bench.examine(probe.key, only) };
  }

  private mayTry({ probe }: Failure, what: string, most: number): boolean {
    const key = `${probe.key} ${what}`;
    this.tried.set(key, (this.tried.get(key) ?? 0) + 1);
    return (this.tried.get(key) ?? 0) <= most;
  }
}

/** A file that could not be parsed had hidden its other problems. */
function isBetter(after: Failure | undefined, before: Failure): boolean {
  if (!after) return true;
  const fatal = ({ problems }: Failure): number => problems.filter(({ isFatal }) => isFatal).length;
  const hasFewer = after.problems.length > 0 && after.problems.length < before.problems.length;
  return after.probe.key === before.probe.key && (hasFewer || fatal(after) < fatal(before));
}
