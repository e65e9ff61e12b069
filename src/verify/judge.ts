// Decides whether a probe got worse. Failures are compared by identity (a test's name, or a rule and a file) where the
// output gives one, and otherwise by counts and the exit code.
import { countsNoFile } from '../integrations/checks/coverage.js';
import { WHOLE_SUITE } from '../integrations/checks/json-results.js';
import type { PassedTest, Problem } from '../model/checks.js';
import { groupBy } from '../support/collections.js';
import { withPlainExtensions } from '../support/paths.js';
import { countFailures, countPasses } from './output.js';
import { differencesFromJest, type Runs, wasRunByJest } from './same-tests.js';
import { slowTests } from './slow-tests.js';
import type { Failure, Observation, Probe } from './types.js';

/** Reports and caches, which differ whenever the code does. */
const BY_PRODUCT =
  /(^|\/)(coverage|\.nyc_output|\.tap|reports?|test-(results|output))\/|\.(tsbuildinfo|eslintcache|log|xml|lcov|info)$/;

const idOfTest = ({ file = '', name }: PassedTest): string => withPlainExtensions(`${file} ${name}`);
const idOf = (problem: Problem): string => `${problem.isTest ? '' : problem.tool} ${idOfTest(problem)}`;

/**
 * The items that `these` has more of than `others`, counted by id. Among those of one id, a low `rank` is taken first.
 */
function surplusOf<Item>(
  these: Item[],
  others: Item[],
  id: (item: Item) => string,
  rank: (item: Item) => number = () => 0,
): Item[] {
  const known = groupBy(others, id);
  return [...groupBy(these, id)].flatMap(([key, same]) =>
    same
      .slice()
      .sort((a, b) => rank(a) - rank(b))
      .slice(0, Math.max(0, same.length - (known.get(key)?.length ?? 0))),
  );
}

const errorsIn = ({ problems }: Observation): Problem[] => problems.filter(({ isWarning }) => !isWarning);

const failsOnlyFor = (problems: Problem[], run: Observation): boolean =>
  problems.length > 0 && problems.length === errorsIn(run).length;

export const passesIn = (it: Observation): number | undefined =>
  countPasses(it.output) ?? (it.passed.length || undefined);

/** Whether a run gives nothing to compare with: it failed, and its output does not tell one failure from another. */
export const isIncomparable = (it: Observation): boolean =>
  it.isIncomparable === true ||
  (!it.succeeded &&
    it.facts === undefined &&
    it.passed.length === 0 &&
    errorsIn(it).length === 0 &&
    countFailures(it.output) === 0);

export interface Comparison extends Runs {
  probe: Probe;
  /** Whether the migration wrote a file, and whether it wrote the line of a problem. */
  isChanged(path: string): boolean;
  isOnNewLine(problem: Problem): boolean;
}

/**
 * The new lint and compiler problems. If a rule now trips more often in a file, the lines that we wrote are blamed
 * first.
 */
export const newProblems = ({ before, after, isOnNewLine }: Comparison): Problem[] =>
  surplusOf(
    after.problems.filter(({ isTest }) => !isTest),
    before.problems,
    idOf,
    (it) => Number(!isOnNewLine(it)),
  );

/**
 * The tests that newly fail. A name with a time or a path in it is new in every run, so a name that never passed counts
 * only if more tests fail than before. A suite that no longer loads counts too, even if its tests used to fail for want
 * of a database.
 */
function brokenTests({ before, after, only }: Comparison): Problem[] {
  const [failed, failedBefore] = [after, before].map(({ problems }) => problems.filter(({ isTest }) => isTest)) as [
    Problem[],
    Problem[],
  ];
  // A baseline may give only a count, as Mocha does under nyc 14. Up to that many failures may be the old ones.
  if (failedBefore.length === 0 && !before.succeeded && failed.length <= countFailures(before.output)) return [];
  const passedNames = new Set(before.passed.map(({ name }) => withPlainExtensions(name)));
  const isWorse = only !== undefined || failed.length > failedBefore.length;
  return surplusOf(failed, failedBefore, idOf).filter(
    ({ name }) => isWorse || name === WHOLE_SUITE || passedNames.has(withPlainExtensions(name)),
  );
}

/** The tests that no longer run. `mocha test/*.js` skips a file that is now `a.cjs`, and fails nothing. */
function lostTests({ before, after, only }: Comparison): Problem[] {
  const wanted = only?.map(withPlainExtensions);
  const expected = before.passed.filter(({ file }) => !wanted || wanted.includes(withPlainExtensions(file ?? '')));
  if (after.passed.length >= expected.length || after.passed.length + after.problems.length === 0) return [];
  const accountedFor = [
    ...after.passed,
    ...after.problems.map(({ name, file }) => ({ name, file: expected[0]?.file && file })),
  ];
  return surplusOf(expected, accountedFor, idOfTest).map(({ name, file }) => ({
    tool: 'tests',
    name,
    file,
    message: 'It no longer runs.',
    isTest: true,
  }));
}

/** The `facts` of a rehearsal that no longer hold. */
const lostFacts = ({ before, after }: Comparison): Problem[] => {
  const now = new Set(after.facts?.map(withPlainExtensions));
  const lost = (before.facts ?? []).filter((fact) => !now.has(withPlainExtensions(fact)));
  return lost.map((fact) => ({
    tool: 'rehearsal',
    name: `It no longer ${fact}.`,
    file: /^(?:loads|packs) (.*)/.exec(fact)?.[1],
    message: '',
  }));
};

/**
 * The files that a step now overwrites with other content. A script that updates snapshots passes whatever the code
 * does.
 */
export const otherWrites = ({ before, after, isChanged }: Comparison): string[] =>
  [...(after.written ?? [])].flatMap(([path, hash]) =>
    before.written?.get(path) === hash || isChanged(path) || BY_PRODUCT.test(path) ? [] : path,
  );

/**
 * A failure that only the counts or the exit code show: its description, which may be empty. Undefined if there is
 * none.
 */
function complaintOf({ before, after, only }: Comparison): string | undefined {
  const hasResults = after.passed.length + after.problems.length > 0;
  // A run of a few test files may miss a coverage threshold, so its exit code counts only if it gave no results.
  if (only || after.facts) return after.succeeded || hasResults || after.facts ? undefined : '';
  const [passed, passes] = [passesIn(before) ?? 0, passesIn(after) ?? 0];
  const slow = slowTests(before, after);
  if (passes + slow.length < passed) return `Passing tests: ${passed} before the migration, ${passes} after it.`;
  if (after.succeeded || failsOnlyFor(slow, after)) return undefined;
  if (before.succeeded) return '';
  const haveIdentities = [before, after].every((it) => errorsIn(it).length + it.passed.length > 0);
  return haveIdentities || (countFailures(after.output) || Infinity) <= countFailures(before.output) ? undefined : '';
}

function compareWithJest(comparison: Comparison): Failure | undefined {
  const { probe, before, after, only } = comparison;
  const problems = differencesFromJest(comparison);
  const hasFailed = before.succeeded && !after.succeeded && !only;
  return problems.length > 0 || hasFailed
    ? { probe, problems, only, output: after.output, differsFromJest: true }
    : undefined;
}

export function compare(comparison: Comparison): Failure | undefined {
  const { probe, before } = comparison;
  return wasRunByJest(before, probe) ? compareWithJest(comparison) : compareWithItself(comparison);
}

function compareWithItself(comparison: Comparison): Failure | undefined {
  const { probe, before, after, only } = comparison;
  // With `eslint --max-warnings 0`, a warning fails the step.
  const warningsCount = before.succeeded && !after.succeeded && errorsIn(after).length === 0;
  const slow = slowTests(before, after);
  const problems = [
    ...(after.succeeded ? [] : newProblems(comparison).filter(({ isWarning }) => !isWarning || warningsCount)),
    ...(after.succeeded ? [] : brokenTests(comparison).filter((it) => !slow.includes(it))),
    ...lostTests(comparison),
    ...lostFacts(comparison),
  ];
  if (!only && probe.step?.hasCoverageGate && countsNoFile(after.output) && !countsNoFile(before.output))
    return { probe, problems, output: `${after.output}\nIts coverage gate now counts no file.`, isHopeless: true };
  const complaint = complaintOf(comparison);
  if (problems.length === 0 && complaint === undefined) return undefined;
  const unprinted = problems.filter(({ tool }) => tool === 'rehearsal' || tool === 'tests').slice(0, 5);
  const lines = [
    after.output.trimEnd(),
    complaint,
    ...unprinted.map(({ name, message }) => `${name} ${message}`.trim()),
  ];
  return { probe, problems, only, output: lines.filter(Boolean).join('\n') };
}

/** The result in a few words, such as `41 passed, 1 failed`, for the progress lines and the final table. */
export function summaryOf(observations: Observation[]): string {
  const sum = (count: (it: Observation) => number | undefined): number =>
    observations.reduce((all, it) => all + (count(it) ?? 0), 0);
  const failing = observations.filter(({ succeeded }) => !succeeded);
  const failures = sum((it) => (it.succeeded ? 0 : errorsIn(it).length || countFailures(it.output)));
  const counts = [sum(passesIn) > 0 && `${sum(passesIn)} passed`, failures > 0 && `${failures} failed`].filter(Boolean);
  if (failing.length > 0 && failures === 0) counts.push('fails');
  return observations[0]?.ending ?? (counts.join(', ') || 'passes');
}
