import type { ImportsByType } from '../../model/claims.js';
import { folderOf } from '../../support/paths.js';
import { byConvention, sourcesWith } from '../declared.js';
import type { Integration } from '../types.js';

const FOLDERS = /(^|\/)(migrations|seeds)\//;

const FINDS_FILES: ImportsByType = {
  name: 'Knex',
  use: /\.\s*(migrate\s*\.\s*(latest|up|down|rollback)|seed\s*\.\s*run)\(/,
  finds: FOLDERS,
  chooser: {
    request: /^(\.\.\/)+util\/import-file$/,
    replacement: 'module.exports = async (file) => require(file);\n',
  },
};

export const knex: Integration = {
  name: 'Knex',
  source: 'https://knexjs.org/guide/migrations.html#ecmascript-modules-esm-interoperability',
  summary: 'Its knexfile. Migrations and seeds keep their names, which the database has recorded.',
  configs: [{ name: /^knexfile\.js$/, package: 'knex', imports: '>=0.95' }],
  libraries: [[/^knex$/, { importsByType: FINDS_FILES }]],
  read({ project, claim }) {
    for (const file of sourcesWith(project, 'knex', FOLDERS)) {
      const by = byConvention('Knex', file);
      claim(by, [file], { kind: 'loads', role: 'plugin', how: 'either', takes: 'names' });
      claim(by, [file], { kind: 'names', needs: 'file', listedIn: folderOf(file), skipsOthers: true });
    }
  },
};
