import type { ToolRef } from '../../../../model/claims.js';
import type { Package } from '../../../../model/package.js';
import { isRenamed } from '../../../../model/plan.js';
import type { BuildOutput } from '../../../../project/outputs.js';
import { groupBy, pathsUnder, withPrefix } from '../../../../support/collections.js';
import { inFolder } from '../../../../support/paths.js';
import { type Arguments, hasOption, parseArguments, valuesOf, variableOf } from '../../../commands/arguments.js';
import { insertAfter } from '../../../commands/edits.js';
import { pathOnlyCommand, starter, valued } from '../../../commands/programs.js';
import { reportSetting } from '../../../linters.js';
import { commandsIn, isNewModule } from '../../../members.js';
import { perProject } from '../../../toolbox.js';
import type { Command, EditContext, FilesContext, Integration, ReadContext, Toolbox } from '../../../types.js';
import {
  type BabelSettings,
  settingsThatKeepModules,
  babelSettingsOf,
  canKeepModules,
  runsWithoutBabel,
} from '../../../settings/babel.js';
import { reportFoldersOutOfReach } from './reach.js';

const OPTIONS = valued(
  '-[dox]',
  '--(out-dir|out-file|extensions|ignore|only|presets|plugins|config-file|env-name|out-file-extension|root-mode)',
);

const outputOf = (args: Arguments): string | undefined => valuesOf(args, /^(-d|--out-dir)$/)[0]?.text;

/** Leaves the package as it is: `"type": "module"` would break the CommonJS that Babel goes on writing. */
function forbidForOutput({ by, pkg }: Command, output: string, { describePackage }: ReadContext): void {
  const because = { code: 'built-by-other-tool' as const, at: by.at, details: [output] };
  describePackage(by, pkg.folder, { forbids: because });
}

/** One run of `babel src -d lib`. */
interface Compilation extends Required<Pick<BuildOutput, 'source' | 'output'>> {
  command: Command;
  /** It can be made to write ES modules. Otherwise the package is left as it is. */
  keepsModules: boolean;
}

const compilationsOf = perProject((tools: Toolbox): Compilation[] => {
  const all = tools.commandsOf('babel').flatMap((command) => {
    const args = parseArguments(command.args, { valued: OPTIONS });
    const [base] = command.bases;
    const output = outputOf(args);
    const sources = args.operands
      .map(({ text }) => inFolder(base, text))
      .filter((it) => it.length > base.length && tools.files.isFolder(it));
    const isPlain =
      !hasOption(args, /^--(presets|plugins|config-file|env-name|no-babelrc|out-file-extension)$/) &&
      !variableOf(command, 'BABEL_ENV');
    return output === undefined
      ? []
      : sources.map((source) => ({ command, source, output: inFolder(base, output), isPlain }));
  });
  return all.map((it) => {
    const settings = babelSettingsOf(tools, it.command.pkg);
    const siblings = all.filter(({ command }) => command.pkg === it.command.pkg);
    const isNew =
      tools.installed.isDeclared('@babel/cli', it.command.pkg) ||
      !tools.installed.isDeclared('babel-cli', it.command.pkg);
    return {
      ...it,
      keepsModules: isNew && siblings.every(({ isPlain }) => isPlain) && (!settings || canKeepModules(settings)),
    };
  });
});

/** Where a package uses `babel-node` or `@babel/register`. Those compile what is required, and never an ES module. */
function hookIn(tools: Toolbox, pkg: Package): ToolRef | undefined {
  const { files } = tools;
  const isHook = /babel(-core)?[/-](register|node|watch)/;
  const command = commandsIn(tools, pkg).find((it) =>
    [it.program, ...it.args.map(({ text }) => text)].some((word) => isHook.test(word)),
  );
  const file = [
    '.mocharc.json',
    '.mocharc.jsonc',
    '.mocharc.js',
    '.mocharc.cjs',
    '.mocharc.yml',
    '.mocharc.yaml',
    'test/mocha.opts',
  ]
    .map((it) => inFolder(pkg.folder, it))
    .find((it) => isHook.test(files.read(it) ?? ''));
  if (!command && isHook.test(JSON.stringify(pkg.manifest.mocha ?? ''))) return { tool: 'Babel', file: pkg.path };
  return command?.by ?? (file === undefined ? undefined : { tool: 'Babel', file });
}

/**
 * Claims that Babel has been compiling a package's `import`s to CommonJS. Leaves the package as it is if its code runs
 * through Babel's require hook and may not run without it.
 */
function claimSyntax({ project: { packages, installed, sources }, tools, claim, describePackage }: ReadContext): void {
  for (const pkg of packages.all) {
    const isOld = ['babel-cli', 'babel-core', 'babel-register'].some(
      (it) => installed.isDeclared(it, pkg) && !installed.satisfies(it, '>=7', pkg),
    );
    if (
      !isOld &&
      !['@babel/core', '@babel/cli'].some((it) => installed.isDeclared(it, pkg)) &&
      !compilationsOf(tools).some((it) => it.command.pkg === pkg)
    )
      continue;
    const files = pathsUnder(sources, pkg.folder).filter((it) => packages.of(it) === pkg);
    claim({ tool: 'Babel', file: pkg.path }, files, { kind: 'parses', limits: {}, compiles: true });
    const [by, settings] = [hookIn(tools, pkg), babelSettingsOf(tools, pkg)];
    if (by && settings && (isOld || !runsWithoutBabel(settings)))
      describePackage(by, pkg.folder, { forbids: { code: 'needs-require-hook', at: by.at, details: ['Babel'] } });
  }
}

function claimCompilation({ command, source, output, keepsModules }: Compilation, context: ReadContext): void {
  const { project, tools, claim } = context;
  const { by, pkg } = command;
  const files = withPrefix(project.sources, `${source}/`);
  const is = (range: string): boolean =>
    tools.installed.satisfies('@babel/core', range, pkg) && !tools.installed.isDeclared('babel-cli', pkg);
  claim(by, files, {
    kind: 'parses',
    limits: { attributes: is('>=7.26'), stringExports: is('>=7.14'), topLevelAwait: is('>=7.15') },
  });
  // Babel names every output `.js`. `--keep-file-extension` saves a renamed `.cjs`, but would also keep `.ts` or
  // `.jsx`.
  claim(by, keepsModules ? files.filter((it) => !/\.c?js$/.test(it)) : files, { kind: 'names', needs: 'file' });
  if (!keepsModules) forbidForOutput(command, output, context);
}

/** `babel *.js -d dist` goes on writing CommonJS, and no folder says which sources it takes. */
function forbidForSingleFiles(context: ReadContext): void {
  const known = new Set(compilationsOf(context.tools).map(({ command }) => command));
  for (const command of context.tools.commandsOf('babel').filter((it) => !known.has(it))) {
    const args = parseArguments(command.args, { valued: OPTIONS });
    const output = outputOf(args);
    if (output !== undefined && args.operands.some(({ text }) => text.endsWith('.js')))
      forbidForOutput(command, output, context);
  }
}

const hasNewModules = ({ plan }: EditContext, { source }: Compilation): boolean =>
  withPrefix(plan.graph.sources, `${source}/`).some((path) =>
    [plan.modules.get(path) ?? []].flat().some((it) => isNewModule(plan, it)),
  );

const hasRenames = ({ plan }: EditContext, { source }: Compilation): boolean =>
  withPrefix(plan.graph.sources, `${source}/`).some((path) => isRenamed(plan.modules.get(path)));

function keepModules(babel: BabelSettings, pkg: Package, context: FilesContext): void {
  for (const [path, value] of settingsThatKeepModules(babel, context.tools.installed.isDeclared('jest', pkg)))
    if (!context.set(babel.file, [...babel.keys, ...path], value))
      reportSetting(context, 'Babel', babel.file, path, value);
}

function editSettingsOf(context: FilesContext): void {
  const moving = compilationsOf(context.tools).filter((it) => it.keepsModules && hasNewModules(context, it));
  for (const [file, group] of groupBy(moving, ({ command }) => babelSettingsOf(context.tools, command.pkg)?.file)) {
    const pkg = group[0]?.command.pkg;
    const settings = pkg && babelSettingsOf(context.tools, pkg);
    if (file === undefined || !settings) continue;
    keepModules(settings, pkg, context);
    // Otherwise Babel would add `import`s of its helpers to the files that stay CommonJS.
    if (group.some((it) => hasRenames(context, it))) context.set(file, [...settings.keys, 'sourceType'], 'unambiguous');
  }
}

export const babel: Integration = {
  name: 'Babel',
  source: 'https://babeljs.io/docs/babel-preset-env#modules',
  versions: '7; a package that Babel 6 builds is left as it is',
  summary:
    'Makes a build such as `babel src -d lib` write ES modules, while Jest still gets CommonJS. A package is left as it is if its build is set up in another way, or if it needs `babel-node` or `@babel/register` for syntax that Node lacks. From 7.7, a JavaScript config stays CommonJS, as `.cjs`.',
  leftToUser:
    'If a config cannot be edited, add the setting that the report gives. For a package that was left, make its build write ES modules or drop the require hook, and migrate again.',
  configs: [{ name: /^(babel\.config|\.babelrc)\.js$/, package: '@babel/core', findsCjs: '>=7.7' }],
  programs: [
    starter(['babel-node'], '-[xoib]', '--(extensions|presets|plugins|only|ignore|config-file)'),
    { ...pathOnlyCommand('babel'), compilesAlone: true },
  ],
  builds: compilationsOf,
  beforeSurvey(context) {
    claimSyntax(context);
    forbidForSingleFiles(context);
    for (const compilation of compilationsOf(context.tools)) claimCompilation(compilation, context);
  },
  withTransforms(context) {
    reportFoldersOutOfReach(context);
    for (const it of compilationsOf(context.tools))
      if (hasRenames(context, it) && !it.command.args.some(({ text }) => text === '--keep-file-extension'))
        context.edit(insertAfter(it.command.programWord, '--keep-file-extension'));
  },
  afterTransform: { 'package-json': editSettingsOf },
};
