// Makes a probe of each step of the project's checks: runs it with `run/hooks/results.cts` preloaded, and reads its
// results.
import fs from 'node:fs';
import path from 'node:path';
import { readReport } from '../integrations/checks/json-results.js';
import { readOutput } from '../integrations/checks/text-results.js';
import type { Check, Results, Step } from '../model/checks.js';
import { hookPath, type Runner } from '../run/runner.js';
import { strictJson } from '../support/json-values.js';
import type { TreeGuard } from './tree-guard.js';
import type { Observation, Probe } from './types.js';
import { readCoverage } from './coverage.js';

const MIN_TIMEOUT_MS = 120_000;
const TIMEOUT_FACTOR = 10;
/** For the baseline of a script that esmshift chose, which may never end. A command that the user gave has no limit. */
const FIRST_TIMEOUT_MS = 20 * 60_000;

export const isBuild = ({ role }: Pick<Probe, 'role'>): boolean => role === 'build' || role === 'copy';

/** A step that two checks share is run once. With `measures`, Jest and Vitest also count coverage and assertions. */
export function stepProbes(checks: readonly Check[], runner: Runner, guard: TreeGuard, measures: boolean): Probe[] {
  const steps = new Map(checks.flatMap((check) => check.steps).map((step) => [step.key, step]));
  return [...steps.values()].map((step) => ({
    key: step.key,
    label: step.label,
    role: step.role,
    step,
    async run({ only, before }) {
      const observation = await runStep(step, runner, { only, before, measures });
      if (!isBuild(step)) return { ...observation, written: guard.afterStep() };
      guard.afterBuild();
      return observation;
    },
  }));
}

/** The test files to run, and the others, as absolute paths. */
function narrowing(
  only: string[],
  before: Observation | undefined,
  root: string,
): { only: string[]; others: string[] } {
  const known = new Set([...(before?.passed ?? []), ...(before?.problems ?? [])].flatMap(({ file }) => file ?? []));
  const absolute = (files: string[]): string[] => files.map((it) => path.join(root, it));
  return { only: absolute(only), others: absolute([...known].filter((it) => !only.includes(it))) };
}

async function runStep(
  step: Step,
  runner: Runner,
  { only, before, measures }: Parameters<Probe['run']>[0] & { measures: boolean },
): Promise<Observation> {
  const folder = runner.newFolder();
  const coverage = measures ? path.join(folder, 'coverage') : undefined;
  const request = path.join(folder, 'request');
  fs.writeFileSync(request, JSON.stringify({ folder, coverage, ...(only && narrowing(only, before, runner.root)) }));
  const hook = hookPath('results').replaceAll('\\', '/');
  const option = `--require=${hook.includes(' ') ? `"${hook}"` : hook}`;
  const env = {
    // Runners that watch by default, as Vitest and `react-scripts test` do, run once under `CI`.
    ...(!step.isGiven && { CI: 'true' }),
    ...step.env,
    NODE_OPTIONS: `${step.env.NODE_OPTIONS ?? process.env.NODE_OPTIONS ?? ''} ${option}`.trim(),
    ESMSHIFT_RESULTS: request,
  };
  const firstLimit = step.isGiven ? undefined : FIRST_TIMEOUT_MS;
  const timeoutMs = before ? Math.max(MIN_TIMEOUT_MS, TIMEOUT_FACTOR * before.milliseconds) : firstLimit;
  const { succeeded, output, milliseconds, exitCode } = await runner.run(step.command(option), {
    folder: step.folder,
    env,
    timeoutMs,
    hangsAfter: step.isGiven ? undefined : /Jest did not exit/,
  });
  const reports = reportsIn(folder);
  const printed = readOutput(output, step.programs);
  const results = withProjectPaths(merged(reports, printed), runner.root, path.resolve(runner.root, step.folder));
  // The hook sent ESLint's report to a file, so its errors are added to the output here.
  const unprinted = results.problems.filter(({ tool, isWarning }) => tool === 'ESLint' && !isWarning).map(lineFor);
  return {
    ...results,
    succeeded,
    milliseconds,
    output: [output, ...unprinted].join('\n'),
    isMissing: exitCode === 127,
    coverage: coverage === undefined ? undefined : readCoverage(coverage, runner.root),
  };
}

export const lineFor = ({ file, line, name, message }: Results['problems'][number]): string =>
  [file && `${file}${line ? `:${line}` : ''}`, name, message.trim().split('\n')[0]].filter(Boolean).join('  ');

function reportsIn(folder: string): Results[] {
  return fs.readdirSync(folder).flatMap((name) => {
    const tool = /^(\w+)-\d+\.json$/.exec(name)?.[1];
    const report = tool && strictJson(fs.readFileSync(path.join(folder, name), 'utf8'));
    return tool && report ? readReport(tool, report) : [];
  });
}

/** If a test runner wrote a JSON report, the printed text is ignored: tests may print what looks like results. */
function merged(reports: Results[], printed: Results): Results {
  const hasTests = reports.some(({ passed, problems }) => passed.length > 0 || problems.some(({ isTest }) => isTest));
  const all = hasTests ? reports : [...reports, printed];
  return {
    problems: all.flatMap(({ problems }) => problems),
    passed: all.flatMap(({ passed }) => passed),
    tests: all.flatMap(({ tests = [] }) => tests),
  };
}

function withProjectPaths({ problems, passed, tests = [] }: Results, root: string, cwd: string): Results {
  const placed = <Item extends { file?: string | undefined; name: string }>(item: Item): Item => ({
    ...item,
    name: item.name.replaceAll(`${root}${path.sep}`, ''),
    file: item.file ? path.relative(root, path.resolve(cwd, item.file)).replaceAll(path.sep, '/') : undefined,
  });
  return { problems: problems.map(placed), passed: passed.map(placed), tests: tests.map(placed) };
}
