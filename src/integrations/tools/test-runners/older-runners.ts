// Test runners whose commands are read alike: `nodeunit test/a.js`, `lab test`.
import { valued } from '../../commands/programs.js';
import { testRunner } from '../../test-runner.js';
import type { Integration } from '../../types.js';

export const olderRunners: Integration = {
  name: 'lab, nodeunit, vows, expresso, QUnit and uvu',
  source: 'https://hapi.dev/module/lab/api/#command-line',
  summary:
    'Converts the tests that the command names, or else those in `test/`. Each test file exports the same value as before, since several of these runners find the tests there.',
  programs: [
    testRunner({
      names: ['lab', 'nodeunit', 'vows', 'expresso', 'qunit', 'uvu'],
      package: 'lab',
      valued: valued('-[armtoI]', '--(require|reporter|assert|timeout|threshold|output)'),
      // Several find the tests among a file's exports: `exports.lab = Lab.script()`, or nodeunit's
      // `exports.testSum = …`.
      takes: 'value',
      select: ({ specs }) => ({ specs, defaults: ['test/**/*.js'], inFolder: '**/*.js' }),
    }),
  ],
};
