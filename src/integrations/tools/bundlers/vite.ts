// Vite imports its config, and a package that has one is built by a bundler.
import type { Integration } from '../../types.js';

export const vite: Integration = {
  name: 'Vite',
  source: 'https://vite.dev/config/',
  summary:
    '`vite.config.js` becomes an ES module. Sources that only Vite bundles are converted for a bundler, not for Node.',
  configs: [{ name: /^vite\.config\.[cm]?[jt]s$/, package: 'vite', imports: true, findsCjs: true, bundles: true }],
};
