import { valued } from '../commands/readers.js';
import { testRunner } from '../test-runner.js';
import type { Integration } from '../types.js';

export const jasmine: Integration = {
  name: 'Jasmine',
  source: 'https://jasmine.github.io/setup/nodejs.html',
  summary: 'Its specs and helpers.',
  programs: [
    testRunner({
      names: ['jasmine', 'jasmine-node'],
      package: 'jasmine',
      valued: valued('--config'),
      select: ({ specs }) => ({ specs, defaults: ['spec/**/*.js'], inFolder: '**/*.js' }),
    }),
  ],
};
