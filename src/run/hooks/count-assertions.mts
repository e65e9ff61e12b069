// Counts each test's assertions under Vitest, to compare with Jest's `numPassingAsserts`. Vitest loads this file twice:
// first as a reporter, which adds it to each project's `setupFiles`, and then before each suite. The count ends up
// under `meta` in the JSON report.
import { fileURLToPath } from 'node:url';

interface Context {
  task: { meta: { assertions?: number } };
  onTestFinished(listener: () => void): void;
}

interface Globals {
  expect?: { getState(): { assertionCalls: number } };
  beforeEach?(work: (context: Context) => void): void;
}

const { expect, beforeEach } = globalThis as Globals;

beforeEach?.(({ task, onTestFinished }) =>
  onTestFinished(() => {
    task.meta.assertions = expect?.getState().assertionCalls ?? 0;
  }),
);

export default class Reporter {
  onInit({ projects }: { projects: { config: { setupFiles: string[] } }[] }): void {
    for (const { config } of projects) config.setupFiles.unshift(fileURLToPath(import.meta.url));
  }
}
