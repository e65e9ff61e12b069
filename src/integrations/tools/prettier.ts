import { looker } from '../commands/readers.js';
import type { Integration } from '../types.js';

export const prettier: Integration = {
  name: 'Prettier',
  source: 'https://prettier.io/docs/configuration',
  summary: 'Its config script. The report ends with its command for the changed files.',
  configs: [{ name: /^(\.prettierrc|prettier\.config)\.js$/, package: 'prettier', imports: '>=3', findsCjs: '>=2' }],
  programs: [looker('prettier')],
  formatCommand: ({ installed, packages, filesNamed }) =>
    installed.isDeclared('prettier', packages.around('')) || filesNamed(/^(\.prettierrc|prettier\.config)/).length > 0
      ? 'npx prettier --write --ignore-unknown'
      : undefined,
};
