// Loaded by Vitest twice: as a reporter, which adds this same file to each project's set-up files, and then before each
// suite, where it notes how many assertions each test makes. The JSON report has that under `meta`.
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
