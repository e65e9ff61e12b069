import type { Integration } from '../../types.js';

export const karma: Integration = {
  name: 'Karma',
  source: 'https://karma-runner.github.io/latest/config/configuration-file.html',
  summary: 'Its config keeps its name and its value.',
  configs: [{ name: /^karma(\.[\w-]+)*\.conf\.js$/, package: 'karma' }],
};
