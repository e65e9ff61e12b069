import { folderOf } from '../../support/paths.js';
import { byConvention, sourcesWith } from '../declared.js';
import type { Integration } from '../types.js';
import { LOADED } from '../unknown.js';

export const sequelize: Integration = {
  name: 'Sequelize',
  source: 'https://sequelize.org/docs/v6/other-topics/migrations/',
  summary:
    'Migrations and seeders stay CommonJS under their names, which the database has recorded. Its config and models keep theirs.',
  read({ project, claim }) {
    for (const file of sourcesWith(project, 'sequelize-cli', /(^|\/)(config|models)\/[^/]+\.js$/)) {
      claim(byConvention('Sequelize', file), [file], LOADED);
      claim(byConvention('Sequelize', file), [file], { kind: 'names', needs: 'forwarder' });
    }
    for (const file of sourcesWith(project, 'sequelize-cli', /(^|\/)(migrations|seeders)\//)) {
      const by = byConvention('Sequelize', file);
      claim(by, [file], { kind: 'loads', role: 'plugin', how: 'commonjs', takes: 'value' });
      claim(by, [file], { kind: 'names', needs: 'file', listedIn: folderOf(file), skipsOthers: true });
    }
  },
};
