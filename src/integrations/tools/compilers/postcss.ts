import type { Integration } from '../../types.js';

export const postcss: Integration = {
  name: 'PostCSS',
  source: 'https://github.com/postcss/postcss-load-config#usage',
  summary: '`postcss.config.js` or `.postcssrc.js` stays CommonJS, and is renamed to `.cjs`.',
  configs: [{ name: /^(postcss\.config|\.postcssrc)\.js$/, package: 'postcss', findsCjs: true }],
};
