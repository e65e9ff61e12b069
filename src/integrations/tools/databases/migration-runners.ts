// Tools that load each file in a `migrations` folder, and record its name in the database.
import { gainsType } from '../../../model/plan.js';
import { claimListed, COMMONJS_MIGRATION, MIGRATION, sourcesWith } from '../../declared.js';
import { reportSetting } from '../../linters.js';
import type { Command, FilesContext, Integration, TextContext } from '../../types.js';

const FOLDER = /(^|\/)migrations\//;

/** Sets `moduleSystem: 'esm'` in migrate-mongo's config, which picks the template of a new migration. */
function setModuleSystem(context: FilesContext): void {
  const { tools, plan, set } = context;
  for (const file of tools.filesNamed(/^migrate-mongo-config\.js$/)) {
    const pkg = tools.packages.of(file);
    if (!gainsType(plan, pkg) || !tools.installed.satisfies('migrate-mongo', '>=9', pkg)) continue;
    if (!set(file, ['moduleSystem'], 'esm')) reportSetting(context, 'migrate-mongo', file, ['moduleSystem'], 'esm');
  }
}

/**
 * Before version 8, `node-pg-migrate create` writes CommonJS. The folder cannot stay CommonJS, since the tool would
 * take a package.json there for a migration. So the user is told.
 */
function reportTemplate({ by, pkg, args }: Command, { tools, plan, report }: TextContext): void {
  const mayCreate = !args.some(({ text }) =>
    /^(up|down|redo|-j|--migration-file-language.*|--template-file-name.*)$/.test(text),
  );
  if (mayCreate && gainsType(plan, pkg) && !tools.installed.satisfies('node-pg-migrate', '>=8', pkg))
    report({ code: 'writes-commonjs', file: by.file, at: by.at, details: ['node-pg-migrate create'] });
}

export const migrationRunners: Integration = {
  name: 'Umzug, migrate-mongo, node-pg-migrate and db-migrate',
  source: 'https://github.com/sequelize/umzug#migration-files',
  versions: 'migrate-mongo before and from 9; node-pg-migrate before and from 8',
  summary:
    "Migrations keep their names, and export `up` and `down` by name. From version 9, migrate-mongo's config gets `moduleSystem: 'esm'`. The migrations of db-migrate, and of migrate-mongo before 9, stay CommonJS, since those tools write new ones that way.",
  leftToUser: 'With node-pg-migrate before 8, change each new migration to ES syntax, or give it a template.',
  programs: [{ names: ['node-pg-migrate'], edit: reportTemplate }],
  libraries: [[/^umzug$/, { requiresFolders: true }]],
  beforeSurvey(context) {
    const { project } = context;
    const supportsEsm = (file: string): boolean =>
      project.installed.satisfies('migrate-mongo', '>=9', project.packages.of(file));
    for (const file of sourcesWith(project, 'migrate-mongo', FOLDER))
      claimListed(context, 'migrate-mongo', [file], supportsEsm(file) ? MIGRATION : COMMONJS_MIGRATION);
    claimListed(context, 'Umzug', sourcesWith(project, 'umzug', /(^|\/)(migrations|seed(er)?s)\//), MIGRATION);
    claimListed(context, 'node-pg-migrate', sourcesWith(project, 'node-pg-migrate', FOLDER), MIGRATION, false);
    claimListed(context, 'db-migrate', sourcesWith(project, 'db-migrate', FOLDER), COMMONJS_MIGRATION);
  },
  afterTransform: { 'package-json': setModuleSystem },
};
