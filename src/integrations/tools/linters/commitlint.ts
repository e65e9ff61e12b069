import type { Integration } from '../../types.js';

export const commitlint: Integration = {
  name: 'commitlint',
  source: 'https://commitlint.js.org/reference/configuration.html',
  versions: 'before 14.1, 14.1 to 18, 19 and later',
  summary:
    'From version 19, `commitlint.config.js` or `.commitlintrc.js` becomes an ES module. From 14.1 to 18 it stays CommonJS, as `.cjs`. Before that it keeps its name, and becomes an ES module that `require` can load.',
  configs: [
    {
      name: /^(commitlint\.config|\.commitlintrc)\.js$/,
      package: '@commitlint/cli',
      imports: '>=19',
      findsCjs: '>=14.1',
    },
  ],
};
