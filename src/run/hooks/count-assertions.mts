// Loaded by Vitest twice: as a reporter, which adds this same file to each project's set-up files, and then before each
// suite, where it notes how many assertions each test makes. The JSON report has that under `meta`.
import { fileURLToPath } from 'node:url';

interface Context {
  task: { meta: { assertions?: number } };
  onTestFinished(listener: () => void): void;
}

type Hook = (work: (context: Context) => unknown, timeout?: number) => void;

const scope = globalThis as {
  expect?: { getState(): { assertionCalls: number } };
  beforeAll?: Hook;
  beforeEach?: Hook;
};
const { expect, beforeAll, beforeEach } = scope;

if (expect && beforeAll && beforeEach) {
  const count = (): number => expect.getState().assertionCalls;
  // Jest counts the assertions of a `beforeAll` for the test after it.
  let carried = 0;
  scope.beforeAll = (work, timeout) =>
    beforeAll(async () => {
      const start = count();
      const result = await (work as () => unknown)();
      carried += count() - start;
      return result;
    }, timeout);
  beforeEach(({ task, onTestFinished }) =>
    onTestFinished(() => {
      task.meta.assertions = carried + count();
      carried = 0;
    }),
  );
}

export default class Reporter {
  onInit({ projects }: { projects: { config: { setupFiles: string[] } }[] }): void {
    for (const { config } of projects) config.setupFiles.unshift(fileURLToPath(import.meta.url));
  }
}
