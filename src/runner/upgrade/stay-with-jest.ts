// What the report says about `--runner vitest`: why the suites stay with Jest, or that the flag would help.
import { posix } from 'node:path';
import { jestConfigsOf } from '../../integrations/tools/test-runners/jest/configs.js';
import type { Toolbox } from '../../integrations/types.js';
import { chainOf } from '../../model/blockers.js';
import type { Check } from '../../model/checks.js';
import type { Finding } from '../../model/diagnostics/catalog.js';
import { isHeld } from '../../model/plan.js';
import { groupBy } from '../../support/collections.js';
import { obstacleIn } from '../../upgrades/vitest/index.js';
import { tailOf } from '../../verify/output.js';
import type { Failure } from '../../verify/types.js';
import type { Migration } from '../migration.js';

const MOST_SUITES = 25;

const staying = (reason: string): Finding => ({ code: 'stays-with-jest', file: 'package.json', details: [reason] });

/** What rules the move out before anything is run. */
export function obstacleToVitest(tools: Toolbox, checks: readonly Check[] | undefined): Finding | undefined {
  const isChecked =
    checks?.some(({ steps }) => steps.some(({ programs, isGiven }) => isGiven || programs.includes('jest'))) ?? true;
  const reason =
    obstacleIn(tools) ??
    (isChecked || jestConfigsOf(tools).length === 0
      ? undefined
      : 'No check runs Jest, so nothing could prove the move.');
  return reason === undefined ? undefined : staying(reason);
}

export function failedMove({ probe, problems, output }: Failure): Finding {
  const suites = [...groupBy(problems, ({ file }) => file ?? '')].map(([file, [first, ...others]]) => {
    const more = others.length > 0 ? ` (and ${others.length} more)` : '';
    return `${file}: ${first?.name}${more}: ${first?.message.trim().split('\n')[0]?.slice(0, 300)}`;
  });
  const rest = suites.length > MOST_SUITES ? [`and ${suites.length - MOST_SUITES} more files`] : [];
  const shown = suites.length > 0 ? [...suites.slice(0, MOST_SUITES), ...rest].join('\n') : tailOf(output);
  return staying(`With Vitest, \`${probe.label}\` was not as before:\n${shown}`);
}

/**
 * Suggests the flag where Jest keeps files CommonJS, needs a `jest.*` file from esmshift, or still compiles to
 * CommonJS.
 */
export function offerOfVitest({ analysis, plan, changes, findings }: Migration): string[] {
  const { options } = analysis.readings.tools;
  const isForJest = ({ tool, code }: Finding): boolean =>
    tool === 'Jest' || /^jest-(mock|compiles|now-compiles|stays-compiled)$/.test(code);
  const isInTheWay =
    [...plan.findings, ...findings].some(isForJest) ||
    [...plan.modules.values()].some((it) => isHeld(it) && it.cause && chainOf(it.cause).some(isForJest)) ||
    changes.some(({ before, newPath }) => !before && posix.basename(newPath).startsWith('jest.'));
  return isInTheWay && !options.runner && !options.notes?.length
    ? ['Under Vitest the tests would run the real ES modules, with no stand-in: `--runner vitest` moves them there.']
    : [];
}
