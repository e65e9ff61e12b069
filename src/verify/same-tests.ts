// Checks a move from Jest to Vitest: the same tests with the same results, no fewer assertions, and no less coverage.
import { calleeName, callTaking } from '../analyze/syntax/nodes.js';
import type { Closure, Path } from '../analyze/syntax/tree.js';
import { WHOLE_SUITE } from '../integrations/checks/json-results.js';
import { definesDescribe } from '../integrations/mocks/test-calls.js';
import { parseTree } from '../integrations/sources.js';
import type { Problem, TestResult } from '../model/checks.js';
import { groupBy } from '../support/collections.js';
import { withPlainExtensions } from '../support/paths.js';
import type { Observation, Probe } from './types.js';

const MOST_LINES = 10;

/** A check under Jest, and the same under Vitest. */
export interface Runs {
  before: Observation;
  after: Observation;
  /** Set if only these test files were run. */
  only: string[] | undefined;
  isShipped(path: string): boolean;
  /** A file's text after the migration. */
  textOf(path: string): string | undefined;
}

export const hasJestResults = ({ tests = [] }: Observation): boolean =>
  tests.some(({ tool, status }) => tool === 'Jest' && status === 'passed');

/** Whether this probe ran Jest before the migration, and runs Vitest now. */
export const wasRunByJest = (before: Observation, { step }: Probe): boolean =>
  hasJestResults(before) &&
  (step?.isGiven ? before.coverage !== undefined : step?.programs.includes('vitest') === true);

const byFile = (tests: readonly TestResult[] = []): Map<string, TestResult[]> =>
  groupBy(tests, ({ file = '' }) => withPlainExtensions(file));

/** Only letters and digits, since Jest and Vitest quote the values in an `it.each` title differently. */
const plainName = ({ name }: TestResult): string => name.replace(/[^\p{L}\d]/gu, '');

/** Pairs each of Jest's tests with Vitest's by name. If both ran as many tests, the rest are paired by their order. */
function paired(before: TestResult[], after: TestResult[]): [TestResult, TestResult | undefined][] {
  const open = groupBy(after, plainName);
  const pairs = before.map((it): [TestResult, TestResult | undefined] => [it, open.get(plainName(it))?.shift()]);
  const left = after.filter((it) => open.get(plainName(it))?.includes(it));
  return before.length === after.length ? pairs.map(([old, now]) => [old, now ?? left.shift()]) : pairs;
}

/**
 * Jest counts an `expect` in `beforeAll` or `afterAll` for the next test, and Vitest for none. In a file that has one,
 * the first test of each `describe` therefore loses its count.
 */
function withoutHookCounts(tests: TestResult[], uses: readonly Path[]): TestResult[] {
  const isInHook = (closure: Closure | undefined): boolean => {
    const hook = closure && callTaking(closure.path);
    return (
      closure !== undefined &&
      (/^(before|after)All$/.test((hook && calleeName(hook.node)) ?? '') || isInHook(closure.parent))
    );
  };
  if (!uses.some(({ scope }) => isInHook(scope.closure))) return tests;
  const groupOf = (test: TestResult | undefined): string | undefined => test?.name.replace(/(^| > )(?!.* > ).*/, '');
  return tests.map((it, index) => (groupOf(it) === groupOf(tests[index - 1]) ? it : { ...it, assertions: undefined }));
}

/** Whether code runs as the file loads: at its top level, or in the body of a `describe`. */
function runsWhileLoading(closure: Closure | undefined): boolean {
  const call = closure && callTaking(closure.path);
  return !closure || (call !== undefined && definesDescribe(call.node) && runsWhileLoading(closure.parent));
}

/**
 * Takes from Jest's counts what Vitest does not count for a test. Jest adds an `expect` that runs while the file loads,
 * as jest-when's does, to the first test. So of that test, only one assertion is known to be its own.
 */
function withOwnCounts(tests: TestResult[], path: string, text = ''): TestResult[] {
  const tree = parseTree(path, text);
  const names = tree?.free.get('expect') ?? tree?.top.bindings?.get('expect')?.references ?? [];
  const uses = names.filter(({ key }) => key === 'callee');
  const assertsEarly = /['"]jest-when['"]/.test(text) || uses.some(({ scope }) => runsWhileLoading(scope.closure));
  const own = tests.map((it, index) => (assertsEarly && index === 0 && it.assertions ? { ...it, assertions: 1 } : it));
  return withoutHookCounts(own, uses);
}

function differenceOf(old: TestResult, now: TestResult | undefined, after: Observation): string | undefined {
  if (!now) return old.status === 'skipped' ? undefined : 'It no longer runs.';
  if (old.status === 'failed') return undefined;
  if (now.status === 'failed')
    return after.problems.find(({ file, name }) => file === now.file && name === now.name)?.message ?? 'It fails.';
  if (now.status !== old.status)
    return `It ${old.status === 'passed' ? 'is now skipped' : 'was skipped, and now runs'}.`;
  const [made, makes] = [old.assertions ?? 0, now.assertions ?? 0];
  return makes < made ? `It made ${made} assertions under Jest, and makes ${makes} now.` : undefined;
}

function testProblems({ before, after, only, textOf }: Runs): Problem[] {
  const [old, now] = [byFile(before.tests), byFile(after.tests)];
  // Failures of a whole file, as when it throws while loading.
  const failedWhole = ({ problems, tests = [] }: Observation): Problem[] =>
    problems.filter(({ isTest, file, name }) => isTest && !tests.some((it) => it.file === file && it.name === name));
  const known = new Set(failedWhole(before).map(({ file = '' }) => withPlainExtensions(file)));
  // When `beforeAll` throws, as without its database, Jest fails each test. Vitest skips them, and fails the file.
  const hookFailedBefore = (file: string): boolean =>
    paired(old.get(file) ?? [], now.get(file) ?? []).some(([a, b]) => a.status === 'failed' && b?.status === 'skipped');
  const isNew = (file: string): boolean => !known.has(file) && !hookFailedBefore(file);
  const broken = failedWhole(after).filter(({ file = '' }) => isNew(withPlainExtensions(file)));
  const isOpen = (file: string): boolean =>
    (only?.map(withPlainExtensions).includes(file) ?? true) &&
    !broken.some((it) => withPlainExtensions(it.file ?? '') === file);
  const problem = (file: string, name: string, message: string): Problem => ({
    tool: 'Vitest',
    file,
    name,
    message,
    isTest: true,
  });
  const changed = [...old]
    .filter(([file]) => isOpen(file))
    .flatMap(([file, tests]) =>
      paired(withOwnCounts(tests, file, textOf(file)), now.get(file) ?? []).flatMap(([test, same]) => {
        const message = differenceOf(test, same, after);
        return message === undefined ? [] : problem(same?.file ?? file, test.name, message);
      }),
    );
  const added = [...now.keys()].filter((file) => !old.has(file) && !known.has(file));
  return [...broken, ...changed, ...added.map((file) => problem(file, WHOLE_SUITE, 'Jest did not run it.'))];
}

/**
 * The shipped lines that tests no longer run, unless as many others are newly run. Lines are compared by their text.
 */
function coverageProblems({ before, after, isShipped }: Runs): Problem[] {
  if (!before.coverage) return [];
  if (!after.coverage) return [{ tool: 'coverage', name: 'coverage', message: 'Vitest measured no coverage.' }];
  const now = new Map([...after.coverage].map(([file, lines]) => [withPlainExtensions(file), lines]));
  let gained = 0;
  const lost = [...before.coverage]
    .filter(([file]) => isShipped(file))
    .flatMap(([file, { run, missed, hasCalls }]): Problem[] => {
      const lines = now.get(withPlainExtensions(file));
      gained += [...missed].filter((it) => lines?.run.has(it) && !run.has(it)).length;
      const messages = lines
        ? [...run]
            .filter((it) => lines.missed.has(it) && !missed.has(it))
            .map((it) => `No test runs this line any more: ${it}`)
        : hasCalls
          ? ['No test loads it any more.']
          : [];
      return messages.map((message) => ({ tool: 'coverage', name: 'coverage', file, message }));
    });
  return lost.length > gained ? lost.slice(0, MOST_LINES) : [];
}

export function differencesFromJest(runs: Runs): Problem[] {
  const problems = testProblems(runs);
  return problems.length > 0 || runs.only ? problems : coverageProblems(runs);
}
