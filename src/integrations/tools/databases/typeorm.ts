// TypeORM: keeps its command able to load the data source, and the library able to load entities by a glob.
import { editTo } from '../../../formats/snippet.js';
import type { ImportsByType } from '../../../model/claims.js';
import { withPrefix } from '../../../support/collections.js';
import { inFolder } from '../../../support/paths.js';
import { parseArguments, valuesOf } from '../../commands/arguments.js';
import { referAll } from '../../commands/programs.js';
import type { Command, Integration, ReadContext, TextContext } from '../../types.js';
import { runsThroughTsNode, runtimeOf } from '../../typescript-runtime/runtime.js';

const OPTIONS = /^(-d|--dataSource|-f|--config)$/;

/** A glob of TypeScript files, such as `'src/*.entity.ts'` or `'*.entity.{js,ts}'`. */
const SOURCE_GLOB = /['"`=][^'"`\n]*\*[^'"`\n]*\.ts\b|\*[^'"`\n]*\{(js,)?ts\b/;

/**
 * Given paths, as in `entities: ['src/*.entity.ts']`, TypeORM loads the files itself. Given classes, as in `entities:
 * [User]`, it loads nothing.
 */
const FINDS_FILES: ImportsByType = {
  name: 'TypeORM',
  use: new RegExp(String.raw`\b(entities|migrations|subscribers)\s*:\s*\[[^\]]*['"\`]|${SOURCE_GLOB.source}`),
  finds: /\.entity\.\w+$|(^|\/)(entit(y|ies)|migrations?|subscribers?)\//,
  chooser: {
    request: /^(\.|\.\.\/util)\/ImportUtils$/,
    replacement: "exports.importOrRequireFile = async (file) => [require(file), 'commonjs'];\n",
  },
};

/**
 * Before 0.3, TypeORM requires the entities that a glob finds. ts-node's ES loader cannot serve a `require`, so a
 * package that runs through ts-node is left as it is.
 */
function keepOldTypeOrmCommonJs({ project: { sources }, tools, describePackage }: ReadContext): void {
  const { installed, files } = tools;
  for (const pkg of tools.packages.all) {
    if (!installed.isDeclared('typeorm', pkg) || installed.satisfies('typeorm', '>=0.3', pkg)) continue;
    const inside = pkg.folder && `${pkg.folder}/`;
    const file = [
      ...tools.filesNamed(/^ormconfig\..*/).filter((it) => it.startsWith(inside)),
      ...withPrefix(sources, inside),
    ].find((it) => /\bentities\b/.test(files.textOf(it)) && SOURCE_GLOB.test(files.textOf(it)));
    const because = { code: 'needs-source-hook' as const, details: ['TypeORM before 0.3'] };
    if (file !== undefined && runsThroughTsNode(tools, pkg))
      describePackage({ tool: 'TypeORM', file }, pkg.folder, { forbids: because });
  }
}

function editCommand({ program, programWord, pkg, args, bases: [base] }: Command, context: TextContext): void {
  if (!runtimeOf(context, pkg)) return;
  if (program.endsWith('commonjs'))
    context.edit(editTo(programWord.value, programWord.text.replace(/commonjs$/, 'esm')));
  // `-d ormconfig` becomes `-d ormconfig.ts`: only ts-node's require hook added the extension.
  for (const value of valuesOf(parseArguments(args, { valued: OPTIONS }), OPTIONS))
    if (context.tools.files.has(inFolder(base, `${value.text}.ts`))) context.edit(editTo(value, `${value.text}.ts`));
}

export const typeorm: Integration = {
  name: 'TypeORM',
  source: 'https://typeorm.io/docs/advanced-topics/using-cli',
  versions: 'before and from 0.2.26 and 0.3',
  summary:
    '`typeorm-ts-node-commonjs` becomes `typeorm-ts-node-esm` in scripts. From 0.2.26, `ormconfig.js` stays CommonJS, as `.cjs`. Before 0.3, a package that runs through ts-node and finds its entities by a glob is left as it is.',
  configs: [{ name: /^ormconfig\.js$/, package: 'typeorm', findsCjs: '>=0.2.26' }],
  libraries: [[/^(@nestjs\/)?typeorm$/, { importsByType: FINDS_FILES }]],
  beforeSurvey: keepOldTypeOrmCommonJs,
  programs: [
    {
      names: ['typeorm', 'typeorm-ts-node-commonjs', 'typeorm-ts-node-esm'],
      runsSources: true,
      read: (command, context) =>
        referAll(
          valuesOf(parseArguments(command.args, { valued: OPTIONS }), OPTIONS),
          { kind: 'loads', role: 'plugin', how: 'import', takes: 'value' },
          command,
          context,
        ),
      edit: editCommand,
    },
  ],
};
