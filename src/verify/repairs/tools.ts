// Finds out whether an upgrade has caused a failure.
import type { Problem } from '../../model/checks.js';
import { isUnder } from '../../support/paths.js';
import { tailOf } from '../output.js';
import type { Choice, Failure, Remedies } from '../types.js';
import type { Workbench } from '../workbench.js';

export const declining = (remedies: Remedies, ids: readonly string[]): Remedies => ({
  ...remedies,
  declined: new Set([...remedies.declined, ...ids]),
});

/**
 * Whether a failed probe runs one of the programs that a choice affects. c8 in `packages/a` cannot be why the tests of
 * `packages/b` fail.
 */
export function concerns({ programs, upgrade }: Choice, { probe: { step } }: Failure): boolean {
  const [own, other] = [upgrade?.folder ?? '', step?.folder ?? ''];
  const isRelated = own === '' || other.startsWith('/') || isUnder(own, other) || isUnder(other, own);
  return isRelated && programs?.some((it) => (step?.programs ?? ['node']).includes(it)) === true;
}

export const reasonIn = ({ probe, output }: Failure): string => `\`${probe.label}\` failed with it:\n${tailOf(output)}`;

const upgradesOf = (bench: Workbench, ...kinds: string[]): Choice[] =>
  bench.current.choices.filter(({ upgrade }) => kinds.includes(upgrade?.kind ?? ''));

/** A raised tool is to blame if the unmigrated project fails with it too. Returns the remedies without that tool. */
export async function withoutRaisedTool(failure: Failure, bench: Workbench): Promise<Remedies | undefined> {
  const { remedies } = bench.current;
  const raised = upgradesOf(bench, 'raise');
  const suspects = raised.some((it) => concerns(it, failure)) ? raised.filter((it) => concerns(it, failure)) : raised;
  const asked = upgradesOf(bench, 'asked').map(({ id }) => id);
  for (const suspect of suspects) {
    const others = raised.filter((it) => it !== suspect).map(({ id }) => id);
    await bench.switchTo({ ...declining(remedies, [...asked, ...others]), onlyTools: true });
    if (await bench.examine(failure.probe.key, failure.only)) return declining(remedies, [suspect.id]);
  }
  await bench.switchTo(remedies);
  return undefined;
}

/**
 * Reruns a failure without the releases that the user named with `--bump`. What passes then comes from their own API
 * changes: it is recorded in `acceptedFailures`, and not repaired. Returns whether there was any.
 */
export async function blameRelease(failure: Failure, bench: Workbench): Promise<boolean> {
  const { remedies } = bench.current;
  const asked = upgradesOf(bench, 'asked').filter(({ upgrade }) => upgrade?.isInstalled === false);
  const observation = bench.latest.get(failure.probe.key)?.observation;
  if (asked.length === 0 || !observation) return false;
  await bench.switchTo(
    declining(
      remedies,
      asked.map(({ id }) => id),
    ),
  );
  const anyway = await bench.examine(failure.probe.key, failure.only);
  await bench.switchTo(remedies);
  const failsAnyway = ({ name, file }: Problem): boolean =>
    anyway?.problems.some((it) => it.name === name && it.file === file) === true;
  const own = failure.problems.filter((it) => !failsAnyway(it));
  if (anyway && (anyway.problems.length === 0 || own.length === 0)) return false;
  bench.acceptedFailures.set(failure.probe.key, {
    observation: { ...observation, problems: observation.problems.filter((it) => !failsAnyway(it)) },
    failure: { ...failure, problems: own },
  });
  return true;
}

/** The upgrades that the user did not name. Doing without each is the last thing to try before giving up. */
export const optionalUpgrades = (bench: Workbench): Choice[] => upgradesOf(bench, 'helper', 'raise', 'swap');
