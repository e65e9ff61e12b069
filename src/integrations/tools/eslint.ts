import { looker } from '../commands/readers.js';
import type { Integration } from '../types.js';

export const eslint: Integration = {
  name: 'ESLint',
  source: 'https://eslint.org/docs/latest/use/configure/configuration-files',
  summary: 'Its config scripts.',
  configs: [
    { name: /^\.eslintrc\.js$/, package: 'eslint', findsCjs: true },
    { name: /^eslint\.config\.js$/, package: 'eslint', imports: true, findsCjs: true },
  ],
  programs: [looker('eslint', 'standard', 'semistandard', 'xo', 'jshint')],
};
