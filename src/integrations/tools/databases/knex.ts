// Knex: keeps migrations and seeds under their names, and its command able to load and create them.
import type { ImportsByType } from '../../../model/claims.js';
import { gainsType } from '../../../model/plan.js';
import { inFolder, relativePath } from '../../../support/paths.js';
import { hasOption, parseArguments, valuesOf } from '../../commands/arguments.js';
import { insertAfter } from '../../commands/edits.js';
import { byConvention, claimListed, MIGRATION, sourcesWith } from '../../declared.js';
import type { Command, Integration, TextContext, Toolbox } from '../../types.js';
import { startWithLoader } from '../../typescript-runtime/commands.js';
import { flagsOf, runtimeOf } from '../../typescript-runtime/runtime.js';

const FOLDERS = /(^|\/)(migrations|seeds)\//;
const VALUED = /^(-x|--(knexfile|knexpath|cwd|client|connection|env|stub|migrations-[\w-]+|specific))$/;

/**
 * `knex.migrate.latest()` and `knex.seed.run()` load the files of a folder: with `import` under `"type": "module"`, and
 * otherwise with `require`.
 */
const FINDS_FILES: ImportsByType = {
  name: 'Knex',
  use: /\.\s*(migrate\s*\.\s*(latest|up|down|rollback)|seed\s*\.\s*run)\(/,
  finds: FOLDERS,
  chooser: {
    request: /^(\.\.\/)+util\/import-file$/,
    replacement: 'module.exports = async (file) => require(file);\n',
  },
};

function hasTypedKnexfile({ args, bases: [base] }: Command, { files }: Toolbox): boolean {
  const given = (option: RegExp): string | undefined =>
    valuesOf(parseArguments(args, { valued: VALUED }), option)[0]?.text;
  const isThere = (name: string): boolean => files.has(inFolder(base, given(/^--cwd$/) ?? '', name));
  return given(/^--knexfile$/)?.endsWith('.ts') ?? (isThere('knexfile.ts') && !isThere('knexfile.js'));
}

/** `knex migrate:make` would write CommonJS under a `.js` name, so it gets `--stub` with Knex's ES module template. */
function useEsmTemplate({ args, bases: [base], pkg, by }: Command, { tools, plan, edit, report }: TextContext): void {
  const parsed = parseArguments(args, { valued: VALUED });
  const [action] = parsed.operands;
  const kind = /^(migrate|seed):make$/.exec(action?.text ?? '')?.[1];
  if (!action || !kind || !gainsType(plan, pkg) || hasOption(parsed, /^(-x|--stub)$/)) return;
  // The knexfile may choose a template itself, as with `migrations: { extension: 'ts' }`.
  if (/\b(stub|extension)\s*:/.test(tools.files.read(inFolder(base, 'knexfile.js')) ?? '')) return;
  const stub = `${tools.installed.folderOf('knex', pkg)}/lib/migrations/${kind}/stub/mjs.stub`;
  // `--knexfile` and `--cwd` change the folder that the template's path is relative to.
  const isSure = tools.files.read(stub) !== undefined && !hasOption(parsed, /^--(knexfile|cwd)$/);
  if (isSure) edit(insertAfter(action, `--stub ${relativePath(base, stub)}`));
  else report({ code: 'writes-commonjs', file: by.file, at: by.at, details: [`knex ${action.text}`] });
}

/**
 * With a `knexfile.ts` and no script that runs `knex`, there is nowhere to add the TypeScript loader. Tells the user
 * what to type in place of `npx knex`.
 */
function reportMissingScript(context: TextContext): void {
  const { tools, report } = context;
  for (const file of tools.commandsOf('knex').length === 0 ? tools.filesNamed(/^knexfile\.ts$/) : []) {
    const runtime = runtimeOf(context, tools.packages.of(file));
    const details = [`node ${runtime && flagsOf(runtime, false).join(' ')} node_modules/knex/bin/cli.js`];
    if (runtime) report({ code: 'typescript-runner', file, details });
  }
}

export const knex: Integration = {
  name: 'Knex',
  source: 'https://knexjs.org/guide/migrations.html#ecmascript-modules-esm-interoperability',
  versions: 'before and from 0.95',
  summary:
    "The knexfile, migrations and seeds become ES modules under their old names, which the database has recorded. With a `knexfile.ts`, scripts that run `knex` get a loader for TypeScript. Otherwise `migrate:make` and `seed:make` get Knex's template for ES modules.",
  leftToUser:
    'If you run `npx knex` with a `knexfile.ts`, use the command in the report. If the template could not be set, write new migrations as ES modules.',
  configs: [{ name: /^knexfile\.[jt]s$/, package: 'knex', imports: '>=0.95' }],
  programs: [
    {
      names: ['knex'],
      edit(command, context) {
        if (hasTypedKnexfile(command, context.tools)) startWithLoader(command, context, 'knex', 'bin/cli.js');
        else useEsmTemplate(command, context);
      },
    },
  ],
  libraries: [[/^knex$/, { importsByType: FINDS_FILES }]],
  beforeSurvey(context) {
    const { project, tools, describePackage } = context;
    claimListed(context, 'Knex', sourcesWith(project, 'knex', FOLDERS), MIGRATION);
    for (const file of tools.filesNamed(/^knexfile\.ts$/))
      describePackage(byConvention('Knex', file), tools.packages.of(file).folder, { runsSources: true });
  },
  withTransforms: reportMissingScript,
};
