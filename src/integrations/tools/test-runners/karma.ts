// Karma finds `karma.conf.js` by that name, and uses the value that it exports.
import type { Integration } from '../../types.js';

export const karma: Integration = {
  name: 'Karma',
  source: 'https://karma-runner.github.io/latest/config/configuration-file.html',
  summary: '`karma.conf.js` keeps its name, and Karma gets the same value from it as before.',
  configs: [{ name: /^karma(\.[\w-]+)*\.conf\.js$/, package: 'karma' }],
};
