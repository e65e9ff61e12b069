import { gainsType } from '../../../model/plan.js';
import { claimListed, COMMONJS_MIGRATION, MIGRATION, sourcesWith } from '../../declared.js';
import { reportSetting } from '../../linters.js';
import type { Command, FilesContext, Integration, TextContext } from '../../types.js';

const FOLDER = /(^|\/)migrations\//;

/** It picks the template of a new migration by this setting. */
function setModuleSystem(context: FilesContext): void {
  const { tools, plan, set } = context;
  for (const file of tools.filesNamed(/^migrate-mongo-config\.js$/)) {
    const pkg = tools.packages.of(file);
    if (!gainsType(plan, pkg) || !tools.installed.satisfies('migrate-mongo', '>=9', pkg)) continue;
    if (!set(file, ['moduleSystem'], 'esm')) reportSetting(context, 'migrate-mongo', file, ['moduleSystem'], 'esm');
  }
}

/** It would take a package.json among its migrations for one of them, so that folder cannot stay CommonJS. */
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
  summary:
    'Migrations keep their names, and export `up` and `down` by name. Those of db-migrate, and of migrate-mongo before 9, stay CommonJS, as new ones will be.',
  programs: [{ names: ['node-pg-migrate'], edit: reportTemplate }],
  libraries: [[/^umzug$/, { requiresFolders: true }]],
  beforeSurvey(context) {
    const { project } = context;
    const isCurrent = (file: string): boolean =>
      project.installed.satisfies('migrate-mongo', '>=9', project.packages.of(file));
    for (const file of sourcesWith(project, 'migrate-mongo', FOLDER))
      claimListed(context, 'migrate-mongo', [file], isCurrent(file) ? MIGRATION : COMMONJS_MIGRATION);
    claimListed(context, 'Umzug', sourcesWith(project, 'umzug', /(^|\/)(migrations|seed(er)?s)\//), MIGRATION);
    claimListed(context, 'node-pg-migrate', sourcesWith(project, 'node-pg-migrate', FOLDER), MIGRATION, false);
    claimListed(context, 'db-migrate', sourcesWith(project, 'db-migrate', FOLDER), COMMONJS_MIGRATION);
  },
  afterTransform: { 'package-json': setModuleSystem },
};
