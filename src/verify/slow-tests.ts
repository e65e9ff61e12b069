// Tells a test that is close to its time limit from one that the migration made hang. No repair can be judged by the
// first kind, since it passes and fails by chance. The report names such tests.
import type { Problem } from '../model/checks.js';
import type { Observation } from './types.js';

/** Mocha's `Timeout of 5000ms exceeded`, Jest's `Exceeded timeout of 5000 ms`, Vitest's `Test timed out in 5000ms`. */
const TIMEOUT = /\b(?:timeout of|timed out (?:in|after)) (\d+) ?ms/i;

const limitOf = ({ isTest, message }: Problem): number | undefined =>
  isTest ? Number(TIMEOUT.exec(message)?.[1]) || undefined : undefined;

/**
 * The tests that newly time out, and took more than half of their limit before. All new timeouts count if an old one
 * has gone. Tests are matched by name alone, since TAP gives no file for one that passes.
 */
export function slowTests(before: Observation, after: Observation): Problem[] {
  const durations = new Map(before.passed.map(({ name, milliseconds = 0 }) => [name, milliseconds]));
  const passing = new Set(after.passed.map(({ name }) => name));
  const failing = new Set(after.problems.map(({ name }) => name));
  const isErratic = before.problems.some((it) => limitOf(it) && passing.has(it.name) && !failing.has(it.name));
  return after.problems.filter((problem) => {
    const [limit, duration] = [limitOf(problem), durations.get(problem.name)];
    return limit !== undefined && duration !== undefined && (isErratic || duration > limit / 2);
  });
}
