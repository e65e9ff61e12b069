// c8 counts coverage differently from nyc. After such a change of tool, a threshold that the same tests now miss is
// lowered to what they reach, and reported.
import { missedThresholds, thresholdEdits, withThresholdsSpelledOut } from '../../integrations/checks/thresholds.js';
import { groupBy } from '../../support/collections.js';
import { applyEdits } from '../../text/edits.js';
import type { Failure, Patch } from '../types.js';
import type { Workbench } from '../workbench.js';

/** Coverage below this share of its threshold means that files go uncounted, and the threshold stays. */
const LEAST_PART = 0.5;

export function movedThresholds({ probe, problems, output }: Failure, bench: Workbench): Patch[] {
  const { after, choices } = bench.current;
  const before = bench.baselines.get(probe.key);
  const isOtherTool =
    choices.some(({ upgrade }) => upgrade?.measuresCoverage) ||
    probe.step?.programs.includes('c8') !== bench.stepBefore(probe.key)?.programs.includes('c8');
  const missed = missedThresholds(output);
  if (
    !isOtherTool ||
    !before?.succeeded ||
    problems.length > 0 ||
    missed.some(({ reached, threshold }) => reached < threshold * LEAST_PART)
  )
    return [];
  const textOf = (path: string): string => withThresholdsSpelledOut(bench.textOf(path) ?? '');
  const edits = missed.flatMap((it) =>
    thresholdEdits(after.tools, probe.step?.folder ?? '', it, textOf).map((edit) => ({
      ...edit,
      it,
    })),
  );
  return [...groupBy(edits, ({ file }) => file)].map(([path, own]) => {
    const from = bench.textOf(path) ?? '';
    const findings = own.map(({ it: { metric, threshold, reached }, text }) => ({
      code: 'threshold-moved' as const,
      file: path,
      details: [metric, String(threshold), /[\d.]+/.exec(text)?.[0] ?? '', String(reached)],
    }));
    return { path, from, to: applyEdits(textOf(path), own), findings };
  });
}
