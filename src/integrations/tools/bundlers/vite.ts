import type { Integration } from '../../types.js';

export const vite: Integration = {
  name: 'Vite',
  source: 'https://vite.dev/config/',
  summary: 'Its config script. The sources that it bundles are written for a bundler.',
  configs: [{ name: /^vite\.config\.[cm]?[jt]s$/, package: 'vite', imports: true, findsCjs: true, bundles: true }],
};
