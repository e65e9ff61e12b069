import type { Integration } from '../../types.js';

export const postcss: Integration = {
  name: 'PostCSS',
  source: 'https://github.com/postcss/postcss-load-config#usage',
  summary: 'Its config script stays CommonJS, as `.cjs`.',
  configs: [{ name: /^(postcss\.config|\.postcssrc)\.js$/, package: 'postcss', findsCjs: true }],
};
