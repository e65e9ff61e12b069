// The remedy of last resort for the code: keep as few files as possible as CommonJS.
import { becomesNative } from '../../integrations/members.js';
import { mocksOf } from '../../integrations/mocks/choices.js';
import type { Finding } from '../../model/diagnostics/catalog.js';
import type { Module, Plan } from '../../model/plan.js';
import { loadedBy, looksLikeTest } from '../../model/queries.js';
import { reachable } from '../../support/graphs.js';
import { withPlainExtensions } from '../../support/paths.js';
import { suspectsIn, tailOf } from '../output.js';
import { findFilesToKeep } from '../search.js';
import type { Failure, Remedies } from '../types.js';
import type { Workbench } from '../workbench.js';
import { declining } from './tools.js';

/** The most migrations that one search tries. */
const MAX_ATTEMPTS = 39;

/** The files that a failure names or starts at, with all that they load, nearest first. */
export function filesBehind({ probe, problems }: Failure, { modules }: Plan): Module[] {
  const named = [...(probe.entries ?? []), ...problems.flatMap(({ file }) => file ?? [])];
  const starts = named.flatMap((path) => modules.get(path) ?? modules.get(withPlainExtensions(path)) ?? []);
  return [...reachable(starts, loadedBy<Module>)];
}

function candidatesFor(failure: Failure, plan: Plan, bench: Workbench): { near: string[]; all: string[] } {
  // A kept file becomes `.cjs`, and the command in `--verify 'node test.js'` cannot be edited to follow.
  const given = failure.probe.step?.isGiven ? failure.probe.label.split(/[\s'"]+/) : [];
  const named = new Set(given.map((word) => bench.subject.before.project.resolver.sourceAt(word.replace(/^\.\//, ''))));
  const pathsOf = (modules: Module[]): string[] =>
    modules.filter((it) => becomesNative(it) && !it.declaration && !named.has(it.path)).map(({ path }) => path);
  const near = filesBehind(failure, plan);
  // Shipped code comes last, since the search prefers to keep the files at the start of the list.
  const testsFirst = [...near.filter(looksLikeTest), ...near.filter((it) => !looksLikeTest(it))];
  return { near: pathsOf(testsFirst), all: pathsOf([...plan.modules.values()]) };
}

/** The fewest choices to translate a suite's mocks without which a check passes. */
export async function suitesToBlame(failure: Failure, bench: Workbench): Promise<string[] | undefined> {
  const { remedies, choices } = bench.current;
  const candidates = choices.map(({ id }) => id).filter((id) => id.startsWith(mocksOf('')));
  if (candidates.length < 2) return undefined;
  return findFilesToKeep({
    candidates,
    maxAttempts: MAX_ATTEMPTS,
    async attempt(ids) {
      if (ids.length > 0) await bench.switchTo({ ...declining(remedies, ids), isPartial: true });
      return { passed: ids.length > 0 && !(await bench.examine(failure.probe.key)), suspects: [] };
    },
  });
}

export async function holdBack(failure: Failure, bench: Workbench): Promise<Remedies | undefined> {
  const { plan, remedies, fingerprint } = bench.current;
  if (!plan) return undefined;
  const { near, all } = candidatesFor(failure, plan, bench);
  const details = [failure.probe.label, tailOf(failure.output)];
  const holding = (files: string[]): Remedies => ({
    ...remedies,
    held: [...remedies.held, ...files.map((file): Finding => ({ code: 'kept-by-verify', file, details }))],
  });
  const sourceOf = bench.subject.before.project.outputs.sourceOf;
  const suspectsOf = ({ output, problems, probe }: Failure): string[] =>
    suspectsIn(
      [...problems.map(({ message }) => message), output].join('\n'),
      bench.runner.root,
      all,
      probe.step?.folder,
      sourceOf,
    );
  const verdicts = new Map<string, Failure | undefined>([[fingerprint, failure]]);
  const leaveNothing = new Set<string>();
  const files = await findFilesToKeep({
    candidates: all,
    likeliest: near,
    maxAttempts: MAX_ATTEMPTS,
    async attempt(keep) {
      // `isPartial` turns off the all-or-nothing rule. An unmigrated package would pass, and not show which file is to
      // blame.
      if (keep.length > 0) await bench.switchTo({ ...holding(keep), isPartial: true });
      const key = keep.length > 0 ? bench.current.fingerprint : fingerprint;
      if (!verdicts.has(key)) verdicts.set(key, await bench.examine(failure.probe.key, failure.only));
      if (bench.current.changes.length === 0) leaveNothing.add(keep.join());
      const again = verdicts.get(key);
      return { passed: !again, suspects: again ? suspectsOf(again) : [] };
    },
  });
  // Keeping everything passes, as it did before, but it is no migration.
  return files && files.length > 0 && !leaveNothing.has(files.join()) ? holding(files) : undefined;
}
