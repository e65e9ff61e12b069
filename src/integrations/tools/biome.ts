import { looker } from '../commands/readers.js';
import type { Integration } from '../types.js';

export const biome: Integration = {
  name: 'Biome',
  source: 'https://biomejs.dev/reference/cli/',
  summary: 'The report ends with its command for the changed files.',
  programs: [looker('biome')],
  formatCommand: ({ installed, packages, filesNamed }) =>
    installed.isDeclared('@biomejs/biome', packages.around('')) || filesNamed(/^biome\.jsonc?$/).length > 0
      ? 'npx biome format --write --no-errors-on-unmatched'
      : undefined,
};
