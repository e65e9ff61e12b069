import { valued } from '../commands/readers.js';
import { testRunner } from '../test-runner.js';
import type { Integration } from '../types.js';

const testsOf = (ending: string): string[] => [
  `**/{test,tests,__tests__}/**/*.${ending}`,
  `**/?(*.)@(test|spec).${ending}`,
];

export const tap: Integration = {
  name: 'tap',
  source: 'https://node-tap.org/cli/',
  summary: 'Its tests, which it starts one by one. `t.mock` and `t.mockRequire` keep what they reload CommonJS.',
  loaderApis: [
    {
      root: { package: 'tap' },
      methods: /^(mock|mockRequire)$/,
      onAnyObject: true,
      grip: 'reload',
      stubs: 'caller',
      deepWith: /^/,
    },
  ],
  programs: [
    testRunner({
      names: ['tap'],
      package: 'tap',
      valued: valued(
        '-[Rtjgo]',
        '--(reporter|timeout|jobs|grep|output-file|coverage-report|before|after|node-arg|test-arg|lines|branches|functions|statements)',
      ),
      loading: /^--(before|after)$/,
      awaits: true,
      select({ specs, is }) {
        const ending = is('>=15') ? '{js,cjs,mjs,ts,jsx,tsx}' : '{js,mjs,ts}';
        return { specs, defaults: testsOf(ending), inFolder: `**/*.${ending}` };
      },
    }),
  ],
};
