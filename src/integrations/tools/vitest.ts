import { valued } from '../commands/readers.js';
import { testRunner } from '../test-runner.js';
import type { Integration } from '../types.js';

const TESTS = '**/*.{test,spec}.?(c|m)[jt]s?(x)';

export const vitest: Integration = {
  name: 'Vitest',
  source: 'https://vitest.dev/config/#include',
  summary: 'Its tests and its config.',
  configs: [{ name: /^vitest\.config\.js$/, package: 'vitest', imports: true, findsCjs: true }],
  programs: [
    {
      ...testRunner({
        names: ['vitest'],
        package: 'vitest',
        valued: valued('-[ct]', '--(config|root|dir|reporter|project)'),
        awaits: true,
        // Its operands only narrow the files that it finds by itself.
        select: () => ({ specs: [], defaults: [TESTS], inFolder: TESTS }),
      }),
      runsSources: true,
    },
  ],
};
