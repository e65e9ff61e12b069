import { valued } from '../../commands/programs.js';
import { testRunner } from '../../test-runner.js';
import type { Integration } from '../../types.js';

export const olderRunners: Integration = {
  name: 'lab, nodeunit, vows, expresso, QUnit and uvu',
  source: 'https://hapi.dev/module/lab/api/#command-line',
  summary: 'The tests that their command names, or else those in `test`. Each test keeps its exported value.',
  programs: [
    testRunner({
      names: ['lab', 'nodeunit', 'vows', 'expresso', 'qunit', 'uvu'],
      package: 'lab',
      valued: valued('-[armtoI]', '--(require|reporter|assert|timeout|threshold|output)'),
      takes: 'value',
      select: ({ specs }) => ({ specs, defaults: ['test/**/*.js'], inFolder: '**/*.js' }),
    }),
  ],
};
