// sequelize-cli finds its config, migrations and seeders by their paths, and writes new migrations as CommonJS.
import { readSettings } from '../../../formats/settings/index.js';
import { folderOf } from '../../../support/paths.js';
import { byConvention, claimListed, COMMONJS_MIGRATION, sourcesWith } from '../../declared.js';
import type { Integration } from '../../types.js';
import { LOADED } from '../../unknown.js';

export const sequelize: Integration = {
  name: 'Sequelize',
  source: 'https://sequelize.org/docs/v6/other-topics/migrations/',
  summary:
    'Migrations and seeders stay CommonJS under their old names, which the database has recorded. The config keeps its name too, and `require` still gets the same value from it.',
  libraries: [[/^sequelize-typescript$/, { requiresFolders: true }]],
  beforeSurvey(context) {
    const { project, tools, claim, refer } = context;
    for (const file of tools.filesNamed(/^\.sequelizerc$/)) {
      // `.sequelizerc` is a script. It needs no edit: `require` takes a file without an extension for CommonJS,
      // whatever the package's `type` is.
      const settings = readSettings(`${file}.js`, tools.files.textOf(file), {
        folder: tools.files.absolute(folderOf(file)),
        load: () => undefined,
      });
      const by = { tool: 'Sequelize', file };
      const config = refer({ text: settings?.get('config')?.text }, { by, bases: [folderOf(file)], usage: LOADED });
      claim(by, config, { kind: 'names', needs: 'forwarder' });
    }
    for (const file of sourcesWith(project, 'sequelize-cli', /(^|\/)config\/(config|database|db|sequelize)\w*\.js$/)) {
      claim(byConvention('Sequelize', file), [file], LOADED);
      claim(byConvention('Sequelize', file), [file], { kind: 'names', needs: 'forwarder' });
    }
    const migrations = sourcesWith(project, 'sequelize-cli', /(^|\/)(migrations|seeders)\//);
    claimListed(context, 'Sequelize', migrations, COMMONJS_MIGRATION);
  },
};
