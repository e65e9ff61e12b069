import type { Integration } from '../types.js';

export const webpack: Integration = {
  name: 'webpack',
  source: 'https://webpack.js.org/api/cli/#config',
  summary: 'Its config scripts. The sources that it bundles are written for a bundler.',
  configs: [{ name: /^webpack(\.[\w-]+)*\.config(\.[\w-]+)*\.js$/, package: 'webpack-cli', bundles: true }],
};
