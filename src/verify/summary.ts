// Turns the workbench's results into the report's table of checks and rehearsals, and into findings.
import type { Check, Rehearsed, Verified } from '../model/checks.js';
import type { Finding } from '../model/diagnostics/catalog.js';
import { isIncomparable, passesIn, summaryOf } from './judge.js';
import { tailOf } from './output.js';
import { coverageIn } from '../integrations/checks/thresholds.js';
import { slowTests } from './slow-tests.js';
import { isBuild, lineFor } from './step-probes.js';
import type { Failure, Observation } from './types.js';
import type { Current, Workbench } from './workbench.js';
import type { Module } from '../model/plan.js';
import { claimsOn } from '../model/queries.js';

const MOST_NAMED = 5;
const MOST_PROBLEMS = 20;

export interface Summary {
  verified: Verified[];
  rehearsed: Rehearsed[];
  findings: Finding[];
  /** The time in the project's checks, as a multiple of their time before the migration. */
  runs: number;
  /**
   * The programs that ran and could be compared. The report drops the warnings that only predicted what these would
   * say.
   */
  programs: Set<string>;
  isFormatted: boolean;
  isBuilt: boolean;
}

function rowOf(
  check: Check,
  now: Check | undefined,
  bench: Workbench,
  failure: Failure | undefined,
  failures: ReadonlyMap<string, Failure>,
): Verified[] {
  const observed = (of: Check | undefined, find: (key: string) => Observation | undefined): Observation[] =>
    of?.steps.flatMap(({ key }) => find(key) ?? []) ?? [];
  const before = observed(check, (key) => bench.baselines.get(key));
  const latest = observed(now, (key) => bench.latest.get(key)?.observation);
  // A step that crashed beforehand is not run again, and the steps beside it must not make the check look passed.
  const skipped = observed(now, (key) => (bench.latest.has(key) ? undefined : bench.baselines.get(key)));
  const after = latest.length > 0 ? [...latest, ...skipped.filter(isIncomparable)] : [];
  const row = { command: check.label, before: before.length > 0 ? summaryOf(before) : 'not run' };
  const passesNow = after.length > 0 && after.every(({ succeeded }) => succeeded);
  if (now?.steps.some(({ key }) => failures.has(key))) return [{ ...row, status: 'failed', after: summaryOf(after) }];
  if (before.every(isIncomparable) && !passesNow) return [{ ...row, status: 'left-out' }];
  if (failure)
    return now?.steps.some(({ key }) => key === failure.probe.key)
      ? [{ ...row, status: 'failed', after: summaryOf(after) }]
      : [];
  const counts = after.flatMap((it) => passesIn(it) ?? []);
  const status = passesNow ? 'passed' : 'as-before';
  return after.length === 0
    ? []
    : [
        {
          ...row,
          status,
          after: summaryOf(after) + moreWarnings(before, after),
          ...(counts.length > 0 && { tests: counts.reduce((a, b) => a + b) }),
        },
      ];
}

/** A linter's new warnings fail no check, so they are only counted. */
function moreWarnings(before: Observation[], after: Observation[]): string {
  const count = (all: Observation[]): number => all.flatMap((it) => it.problems).filter((it) => it.isWarning).length;
  const more = count(after) - count(before);
  return more > 0 ? `, ${more} more ${more === 1 ? 'warning' : 'warnings'}` : '';
}

function rehearsedRows(bench: Workbench, { probes }: Current, failure: Failure | undefined): Rehearsed[] {
  return probes.flatMap(({ key, label: command, step }): Rehearsed[] => {
    const [before, after] = [bench.baselines.get(key), bench.latest.get(key)?.observation];
    if (step || !before || (failure && failure.probe.key !== key)) return [];
    if (isIncomparable(before) || !after) return [{ command, status: 'not-rehearsed', before: summaryOf([before]) }];
    return [
      {
        command,
        status: failure || bench.acceptedFailures.has(key) ? 'failed' : 'as-before',
        before: summaryOf([before]),
        after: summaryOf([after]),
      },
    ];
  });
}

function findingsOf(bench: Workbench): Finding[] {
  const { checks } = bench.subject.before;
  const leftOut = checks.flatMap(({ label, leftOut: steps }) =>
    steps.map(({ file, command, why }): Finding => ({ code: 'step-left-out', file, details: [command, why, label] })),
  );
  const missing = checks
    .flatMap(({ steps }) => steps)
    .flatMap(({ key, label }): Finding[] => {
      const { isMissing, output = '' } = bench.baselines.get(key) ?? {};
      return isMissing ? [{ code: 'check-cannot-start', file: 'package.json', details: [label, tailOf(output)] }] : [];
    });
  const { paths, folder = '' } = bench.guard.saved;
  const [first] = paths;
  const names =
    [...paths].slice(0, MOST_NAMED).join(', ') +
    (paths.size > MOST_NAMED ? ` and ${paths.size - MOST_NAMED} more` : '');
  const putBack: Finding[] =
    first === undefined ? [] : [{ code: 'check-wrote-files', file: 'package.json', details: [names, folder] }];
  return [...leftOut, ...missing, ...putBack];
}

/**
 * The failures that come from a release that the user named with `--bump`. If it was installed already, those are the
 * steps that still fail, and whose baseline output named the package.
 */
function releaseFailures(bench: Workbench, { choices, probes }: Current): Map<string, Failure> {
  const names = choices.flatMap(({ upgrade }) => (upgrade?.isInstalled ? Object.keys(upgrade.adds) : []));
  const stillFailing = probes.flatMap((probe): [string, Failure][] => {
    const { succeeded = true, output = '', problems = [] } = bench.latest.get(probe.key)?.observation ?? {};
    const namesRelease = names.some((name) => bench.baselines.get(probe.key)?.output.includes(name));
    return probe.step && !succeeded && namesRelease ? [[probe.key, { probe, problems, output }]] : [];
  });
  return new Map([
    ...stillFailing,
    ...[...bench.acceptedFailures].map(([key, { failure }]): [string, Failure] => [key, failure]),
  ]);
}

function releaseFinding({ probe, problems, output }: Failure, { choices }: Current): Finding {
  const names = choices.flatMap(({ upgrade }) =>
    upgrade?.isInstalled !== undefined
      ? Object.entries(upgrade.adds)
          .slice(0, 1)
          .map((it) => it.join('@'))
      : [],
  );
  const reported = problems.filter(({ tool }) => tool !== 'tests');
  // Picks the `SyntaxError: …` or `error TS2345: …` line, since Jest puts a heading and advice first.
  const gistOf = (message: string): string =>
    /^(.*(Error|error\b.*TS\d+)|error): [^|].*$/m.exec(message)?.[0].trim() ?? message;
  const lines = [
    ...new Set(
      (reported.length > 0 ? reported : problems).map((it) => lineFor({ ...it, message: gistOf(it.message) })),
    ),
  ];
  const more = lines.length > MOST_PROBLEMS ? [`and ${lines.length - MOST_PROBLEMS} more`] : [];
  const shown = problems.some(({ message }) => message !== '')
    ? [...lines.slice(0, MOST_PROBLEMS), ...more].join('\n')
    : tailOf(output);
  return { code: 'release-fails-check', file: 'package.json', details: [probe.label, names.join(', '), shown] };
}

/** Reports the old and the new coverage figure, where another tool now measures it. */
function coverageFindings(bench: Workbench, { probes, choices }: Current): Finding[] {
  return (choices.some(({ upgrade }) => upgrade?.measuresCoverage) ? probes : []).flatMap(
    ({ key, label }): Finding[] => {
      const [before, after] = [bench.baselines.get(key), bench.latest.get(key)?.observation].map((it) =>
        coverageIn(it?.output ?? ''),
      );
      return before && after && before !== after
        ? [{ code: 'coverage-measured', file: 'package.json', details: [label, before, after] }]
        : [];
    },
  );
}

function timeoutFindings({ baselines, latest }: Workbench, { probes }: Current): Finding[] {
  return probes.flatMap(({ key, label }): Finding[] => {
    const [before, after] = [baselines.get(key), latest.get(key)?.observation];
    const names = before && after ? slowTests(before, after).map(({ name }) => name) : [];
    return names.length > 0
      ? [{ code: 'tests-too-slow', file: 'package.json', details: [label, names.join('\n')] }]
      : [];
  });
}

/** Reports suites that moved to Vitest but that no check ran, such as those of a script that needs a database. */
function unprovedSuites({ subject, baselines }: Workbench, { plan }: Current): Finding[] {
  const ran = new Set(
    [...baselines.values()].flatMap(({ tests = [], problems }) => [...tests, ...problems].map(({ file }) => file)),
  );
  const isSuite = (it: Module): boolean =>
    claimsOn(it, 'loads').some(({ role, by }) => role === 'test' && by.tool === 'Vitest');
  const [first, ...others] = subject.movesToVitest
    ? [...(plan?.modules.values() ?? [])].filter((it) => isSuite(it) && !ran.has(it.path))
    : [];
  const more = others.length > 0 ? ` and ${others.length} more` : '';
  return first
    ? [{ code: 'upgrade-unchecked', file: first.path, details: [`Vitest now runs ${first.path}${more}.`] }]
    : [];
}

export function summarize(bench: Workbench, current: Current, failure: Failure | undefined): Summary {
  const { checks } = bench.subject.before;
  const failures = failure ? new Map<string, Failure>() : releaseFailures(bench, current);
  // What ran on an earlier attempt says nothing of a project that is left as it was.
  if (!failure && current.changes.length === 0) bench.latest.clear();
  const verified = checks.flatMap((check, index) =>
    rowOf(check, current.after.checks[index], bench, failure, failures),
  );
  const rehearsed = rehearsedRows(bench, current, failure);
  const compared = current.probes.filter(
    ({ key }) =>
      bench.latest.has(key) &&
      [bench.baselines.get(key), bench.latest.get(key)?.observation].some((it) => it && !isIncomparable(it)),
  );
  const isNothingCompared = !failure && current.changes.length > 0 && compared.length === 0;
  return {
    verified,
    rehearsed,
    findings: [
      ...findingsOf(bench),
      ...(failure ? [] : [...current.findings, ...coverageFindings(bench, current), ...unprovedSuites(bench, current)]),
      ...(failure ? [] : timeoutFindings(bench, current)),
      ...[...failures.values()].map((it) => releaseFinding(it, current)),
      ...(isNothingCompared ? [{ code: 'nothing-verified', file: 'package.json' } as const] : []),
    ],
    runs: bench.spent.once > 0 ? Math.round((10 * bench.spent.inAll) / bench.spent.once) / 10 : 0,
    programs: new Set(compared.flatMap(({ step }) => step?.programs ?? [])),
    isFormatted: bench.formatter.hasRun,
    isBuilt: current.probes.some(isBuild),
  };
}
