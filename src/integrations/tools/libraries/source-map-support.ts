import type { Integration } from '../../types.js';

export const sourceMapSupport: Integration = {
  name: 'source-map-support',
  source: 'https://github.com/evanw/node-source-map-support#programmatic-usage',
  summary: 'Its `install()` call becomes an import of its `register` module.',
  libraries: [[/^source-map-support$/, { setup: { method: 'install', specifier: 'source-map-support/register.js' } }]],
};
