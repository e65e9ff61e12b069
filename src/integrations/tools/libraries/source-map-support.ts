// source-map-support offers its set-up call as a module to import.
import type { Integration } from '../../types.js';

export const sourceMapSupport: Integration = {
  name: 'source-map-support',
  source: 'https://github.com/evanw/node-source-map-support#programmatic-usage',
  summary: "`require('source-map-support').install()` becomes `import 'source-map-support/register.js'`.",
  libraries: [[/^source-map-support$/, { setup: { method: 'install', specifier: 'source-map-support/register.js' } }]],
};
