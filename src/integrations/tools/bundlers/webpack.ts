// webpack: finds the entries and outputs of each config, and edits the config so that it finds the migrated sources.
import type { Setting } from '../../../formats/settings/setting.js';
import type { Snippet } from '../../../formats/snippet.js';
import { type Loader, REQUIRE_HOOK } from '../../../model/claims.js';
import { declaredRange, type Package } from '../../../model/package.js';
import { type Edge, isRenamed } from '../../../model/plan.js';
import { followsNodeRules } from '../../../model/queries.js';
import { inFolder, relativePath } from '../../../support/paths.js';
import {
  type Bundle,
  type BundleOutput,
  bundlerHooks,
  claimBundle,
  entriesIn,
  modulesIn,
  outputGlob,
} from '../../bundlers.js';
import { type Arguments, parseArguments, valuesOf } from '../../commands/arguments.js';
import { insertAfter } from '../../commands/edits.js';
import { referAll, valued } from '../../commands/programs.js';
import { placed } from '../../declared.js';
import { reportSetting } from '../../linters.js';
import { becomesNative, modulesOf } from '../../members.js';
import { perProject } from '../../toolbox.js';
import type { Command, FilesContext, Integration, ReadContext, TextContext, Toolbox } from '../../types.js';
import { installCommand } from '../../package-manager.js';

const PROGRAMS = ['webpack', 'webpack-cli', 'webpack-dev-server'];
const OPTIONS = valued(
  '-[cot]',
  '--(config|mode|env|entry|output-path|output-filename|target|devtool|port|host|config-name)',
);
/** `webpack.config.js`, `webpack.prod.config.js` or `webpack.config.babel.js`. */
const CONFIG_NAME = /^webpack(\.[\w-]+)*\.config(\.[\w-]+)*\.c?js$/;
const DEFAULT_CONFIGS = ['js', 'mjs', 'cjs', 'ts'].map((ending) => `webpack.config.${ending}`);
const EXTENSION_ALIAS = { '.js': ['.ts', '.tsx', '.js'], '.cjs': ['.cts', '.cjs'] };

const argumentsOf = ({ args }: Command): Arguments => parseArguments(args, { valued: OPTIONS });
const configWords = (command: Command): Snippet[] => valuesOf(argumentsOf(command), /^(-c|--config)$/);

/** The configs that `webpack --config a.js` names, or else the one that webpack finds by default. */
function configsOf(command: Command, { files }: Toolbox): string[] {
  const existingOf = (names: string[]): string[] =>
    names.map((name) => inFolder(command.bases[0], name)).filter((it) => files.has(it));
  const given = configWords(command).map(({ text }) => text);
  return given.length > 0 ? existingOf(given) : existingOf(DEFAULT_CONFIGS).slice(0, 1);
}

/** Every config, with the commands that use it. */
const configFiles = perProject((tools: Toolbox): Map<string, Command[]> => {
  const files = new Map<string, Command[]>(tools.filesNamed(CONFIG_NAME).map((file) => [file, []]));
  for (const command of tools.commandsOf(...PROGRAMS))
    for (const file of configsOf(command, tools)) files.set(file, [...(files.get(file) ?? []), command]);
  return files;
});

const outputPath = (output: Setting | undefined): string =>
  `${output?.get('path')?.text ?? 'dist'}/${outputGlob(output?.get('filename')?.pattern ?? '[name].js')}`;

function formatOf(output: Setting | undefined, forNode: boolean): BundleOutput['format'] {
  if (output?.get('module')?.scalar) return 'esm';
  const library = (output?.get('libraryTarget') ?? output?.get('library', 'type'))?.text ?? '';
  return forNode || /commonjs|umd/.test(library) ? 'commonjs' : 'script';
}

function bundleOf(file: string, settings: Setting, commands: Command[], tools: Toolbox): Bundle {
  const pkg = tools.packages.of(file);
  const home = commands[0]?.bases[0] ?? pkg.folder;
  const forNode = (settings.get('target')?.texts ?? []).some((it) => /node|electron-main/.test(it));
  const output = settings.get('output');
  const is = (range: string): boolean => tools.installed.satisfies('webpack', range, pkg);
  return {
    by: { tool: 'webpack', file },
    pkg,
    commands: commands.filter(({ program, args }) => program !== 'webpack-dev-server' && args[0]?.text !== 'serve'),
    base: placed(tools, home, settings.get('context')?.text ?? ''),
    entries: settings.get('entry') ? entriesIn(settings.get('entry')) : [{ text: './src' }],
    outputs: output?.get('path')?.isOpen
      ? []
      : [{ path: placed(tools, home, outputPath(output)), format: formatOf(output, forNode) }],
    forNode,
    abilities: {
      url: false,
      importMeta: forNode && is('>=5.103'),
      attributes: is('>=5.92'),
      stringExports: is('>=5.90'),
      nodePrefix: forNode && is('>=5.42'),
    },
  };
}

const bundlesOf = perProject((tools: Toolbox): Bundle[] => {
  const used = [...configFiles(tools)].filter(([, commands]) => commands.length > 0);
  // A config that no command names is usually a base that others extend. It counts only if no command names any config
  // of its package, since a framework's command may then be what reads it.
  const isInPackageWithoutCommand = ([file]: [string, Command[]]): boolean =>
    !used.some(([other]) => tools.packages.of(other) === tools.packages.of(file));
  return [...used, ...[...configFiles(tools)].filter(isInPackageWithoutCommand)].flatMap(([file, commands]) =>
    (tools.settingsOf(file)?.items ?? [])
      .filter((it) => commands.length > 0 || it.get('entry'))
      .map((it) => bundleOf(file, it, commands, tools)),
  );
});

/**
 * Whether the config must stay CommonJS. webpack-cli before 4.5 requires it through a compile cache that cannot parse
 * an ES module. webpack before 4 is treated the same.
 */
const needsCommonJs = ({ installed }: Toolbox, pkg: Package): boolean =>
  !installed.satisfies('webpack-cli', '>=4.5', pkg) || !installed.satisfies('webpack', '>=4', pkg);

function claimConfigsAndBundles(context: ReadContext): void {
  const { tools, claim, describePackage } = context;
  for (const [file, commands] of configFiles(tools)) {
    const [by, pkg] = [{ tool: 'webpack', file }, tools.packages.of(file)];
    const isOld = needsCommonJs(tools, pkg);
    const how = isOld || /\.(babel\.js|ts)$/.test(file) ? 'commonjs' : commands.length > 0 ? 'import' : 'either';
    const loader = isOld ? OLD_CLI : file.endsWith('.ts') ? REQUIRE_HOOK : undefined;
    claim(by, [file], { kind: 'loads', role: 'config', how, takes: 'value', loader });
    if (commands.length === 0) claim(by, [file], { kind: 'names', needs: isOld ? 'file' : 'forwarder' });
    if (!bundlesOf(tools).some((it) => it.pkg === pkg) && !tools.installed.isDeclared('@nestjs/cli', pkg))
      describePackage(by, pkg.folder, { bundler: {} });
  }
  for (const bundle of bundlesOf(tools)) claimBundle(bundle, context);
  claimUseOfApi(context);
}

/**
 * Notes that webpack builds a package with no `webpack.config.js`, whose own script passes a file such as
 * `build/webpack.prod.conf.js` to `webpack(config)`.
 */
function claimUseOfApi({ tools, describePackage }: ReadContext): void {
  const { installed, packages } = tools;
  const configured = new Set([...configFiles(tools).keys()].map((it) => packages.of(it)));
  for (const file of tools.filesNamed(/^webpack(\.[\w-]+)*\.(conf|dev|prod|base|common)\.c?js$/)) {
    const pkg = packages.of(file);
    if (configured.has(pkg) || !installed.isDeclared('webpack', pkg) || installed.isDeclared('@nestjs/cli', pkg))
      continue;
    describePackage({ tool: 'webpack', file }, pkg.folder, {
      bundler: { isLoose: !installed.satisfies('webpack', '>=5', pkg) },
    });
  }
}

const OLD_CLI: Loader = { name: 'webpack-cli', limits: { requireEsm: 'none' } };

/** An old webpack-cli does not look for `webpack.config.cjs`, so the script gets `--config webpack.config.cjs`. */
function editCommand(command: Command, { tools, plan, edit }: TextContext): void {
  const [config] = configsOf(command, tools).map((file) => plan.modules.get(file));
  if (isRenamed(config) && configWords(command).length === 0 && needsCommonJs(tools, command.pkg))
    edit(
      insertAfter(
        command.args[0]?.text === 'serve' ? command.args[0] : command.programWord,
        `--config ${relativePath(command.bases[0], config.newPath)}`,
      ),
    );
}

/** Widens a loader rule that would miss a renamed file: `test: /\.ts$/` becomes `test: /\.[cm]?ts$/`. */
function editConfig(bundle: Bundle, context: FilesContext): void {
  const { plan, draft, tools } = context;
  const settings = tools.settingsOf(bundle.by.file);
  const rules = [...(settings?.get('module', 'rules')?.items ?? [])].flatMap((it) => it.get('test') ?? []);
  const renamed = modulesOf(plan, bundle.pkg).filter(isRenamed);
  for (const { scalar: test, file } of rules) {
    const unmatched =
      test instanceof RegExp ? renamed.filter(({ path, newPath }) => test.test(path) && !test.test(newPath)) : [];
    if (test instanceof RegExp && unmatched.length > 0 && tools.files.has(file))
      draft.write(
        file,
        draft.textOf(file).replaceAll(String(test), () => String(test).replace('\\.', '\\.[cm]?')),
      );
  }
  aliasExtensions(bundle, settings, context);
}

/** Sets `resolve.extensionAlias`, without which webpack does not find `a.ts` for `import './a.js'`. */
function aliasExtensions(bundle: Bundle, settings: Setting | undefined, context: FilesContext): void {
  const { tools } = context;
  const modules = modulesIn(bundle, context).filter((it) => it.typed);
  const gainsExtension = ({ from, to, runs }: Edge): boolean =>
    runs && to?.typed === true && (isRenamed(to) || (becomesNative(from) && followsNodeRules(from)));
  if (!modules.some(({ edges }) => edges.some(gainsExtension)) || settings?.get('resolve', 'extensionAlias')) return;
  const file = settings?.get('resolve')?.file ?? bundle.by.file;
  const keys = ['resolve', 'extensionAlias'];
  const is = (range: string): boolean => tools.installed.satisfies('webpack', range, bundle.pkg);
  const hasMts = modules.some(({ newPath }) => newPath.endsWith('.mts'));
  const aliases = { ...EXTENSION_ALIAS, ...(hasMts && { '.mjs': ['.mts', '.mjs'] }) };
  if (!is('>=5') || !context.set(file, keys, aliases))
    return reportSetting(context, 'webpack 5.74 or later', file, keys, aliases);
  const command = installCommand(
    tools,
    declaredRange(bundle.pkg, 'webpack') ? bundle.pkg : tools.packages.around(''),
    'webpack@5',
  );
  if (!is('>=5.74'))
    context.report({ code: 'upgrade-needed', file, details: ['webpack', '5.74', '`extensionAlias`'], command });
}

export const webpack: Integration = {
  name: 'webpack',
  source: 'https://webpack.js.org/api/cli/#config',
  versions: 'any; TypeScript needs 5.74',
  summary:
    'The sources behind every config that a script names become ES modules. A bundle for Node stays CommonJS, so its script also writes a package.json into the output folder. A TypeScript build gets `resolve.extensionAlias`, and before webpack-cli 4.5 the config stays CommonJS.',
  leftToUser:
    'For TypeScript, use webpack 5.74 or later. If no script runs a build for Node, make it write `{"type":"commonjs"}` to a package.json in its output folder.',
  programs: [
    {
      names: PROGRAMS,
      read: (command, context) => referAll(configWords(command), undefined, command, context),
      edit: editCommand,
    },
  ],
  ...bundlerHooks(bundlesOf),
  beforeSurvey: claimConfigsAndBundles,
  afterTransform: {
    'package-json': (context) => bundlesOf(context.tools).forEach((bundle) => editConfig(bundle, context)),
  },
};
