// Finds the tests of tape, and of the runners that are called like it: `tape -r ./setup.js test/*.js`.
import { valued } from '../../commands/programs.js';
import { testRunner } from '../../test-runner.js';
import type { Integration } from '../../types.js';

export const tape: Integration = {
  name: 'tape',
  source: 'https://github.com/tape-testing/tape#usage',
  versions: 'any; top-level `await` from 5.4',
  summary:
    'Converts the tests that the command names, and the files that it preloads with `-r`. Their paths follow a renamed file. The same holds for faucet, brittle and airtap.',
  programs: [
    testRunner({
      names: ['tape', 'faucet', 'brittle', 'airtap'],
      package: 'tape',
      valued: valued('-[rip]', '--(require|ignore|ignore-pattern|preset)'),
      awaits: '>=5.4',
      select: ({ specs }) => ({ specs, defaults: [], inFolder: '*.js' }),
    }),
  ],
};
