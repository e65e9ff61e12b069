import { valued } from '../../commands/programs.js';
import { testRunner } from '../../test-runner.js';
import type { Integration } from '../../types.js';

export const tape: Integration = {
  name: 'tape',
  source: 'https://github.com/tape-testing/tape#usage',
  summary: 'The tests and preloads that its command names. The same for faucet, brittle and airtap.',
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
