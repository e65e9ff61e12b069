import type { Integration } from '../../types.js';

export const commitlint: Integration = {
  name: 'commitlint',
  source: 'https://commitlint.js.org/reference/configuration.html',
  summary: 'Its config script is an ES module from version 19, and `.cjs` from 14.1.',
  configs: [
    {
      name: /^(commitlint\.config|\.commitlintrc)\.js$/,
      package: '@commitlint/cli',
      imports: '>=19',
      findsCjs: '>=14.1',
    },
  ],
};
