import { folderOf } from '../../support/paths.js';
import { byConvention, sourcesWith } from '../declared.js';
import type { Integration } from '../types.js';

export const knex: Integration = {
  name: 'Knex',
  source: 'https://knexjs.org/guide/migrations.html#ecmascript-modules-esm-interoperability',
  summary: 'Its knexfile. Migrations and seeds keep their names, which the database has recorded.',
  configs: [{ name: /^knexfile\.js$/, package: 'knex', imports: '>=0.95' }],
  read({ project, claim }) {
    for (const file of sourcesWith(project, 'knex', /(^|\/)(migrations|seeds)\//)) {
      const by = byConvention('Knex', file);
      claim(by, [file], { kind: 'loads', role: 'plugin', how: 'either', takes: 'names' });
      claim(by, [file], { kind: 'names', needs: 'file', listedIn: folderOf(file), skipsOthers: true });
    }
  },
};
