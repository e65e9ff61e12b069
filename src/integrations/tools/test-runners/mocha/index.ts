// Finds Mocha's tests and set-up files. For TypeScript tests, gives Mocha a loader, since `--require ts-node/register`
// compiles no ES module.
import { posix } from 'node:path';
import type { Setting } from '../../../../formats/settings/index.js';
import { wordsIn } from '../../../../formats/shell.js';
import { editTo, type Snippet, wholeFile } from '../../../../formats/snippet.js';
import type { Loads } from '../../../../model/claims.js';
import type { Package } from '../../../../model/package.js';
import { inFolder, relativeSpecifier } from '../../../../support/paths.js';
import { type Arguments, hasOption, named, parseArguments, valuesOf } from '../../../commands/arguments.js';
import { insertAfter } from '../../../commands/edits.js';
import { NODE_VALUED, referAll, valued } from '../../../commands/programs.js';
import { hooksIn, namedIn, type Run, type Selection, testRunner } from '../../../test-runner.js';
import type { Command, EditContext, FileFinder, FilesContext, Integration, TextContext } from '../../../types.js';
import { LOADED } from '../../../unknown.js';
import { replaceHooks } from '../../../typescript-runtime/commands.js';
import { flagsOf, HAS_LOADER, isHook, loaderName, runtimeOf } from '../../../typescript-runtime/runtime.js';
import { keepWatching } from './watch.js';

const OPTIONS = valued(
  NODE_VALUED,
  '-[RuOtsgfjnp]',
  '--(reporter|ui|reporter-options?|timeouts?|slow|grep|fgrep|jobs|retries|globals?|config|package|opts|file|ignore|exclude|extension|spec|watch-(files|ignore|extensions)|compilers|node-option|project)',
);
/** The options that may name a file of the project: `--reporter ./reporter.js`, `--file ./setup.js`. */
const LOADING = /^(-[Ru]|--(reporter|ui|file))$/;
/** A file that `--require` names may export root hooks and global fixtures: `exports.mochaHooks = { … }`. */
const HOOKS: Loads = {
  kind: 'loads',
  role: 'plugin',
  how: 'either',
  takes: ['mochaHooks', 'mochaGlobalSetup', 'mochaGlobalTeardown'],
};
const CONFIGS = ['cjs', 'js', 'yaml', 'yml', 'jsonc', 'json'].map((ending) => `.mocharc.${ending}`);

/** A settings file with the keys that lead to Mocha's part of it. */
interface SettingsFile {
  file: string;
  keys: string[];
  settings: Setting;
}

/** The `.mocharc` or `--config` file, then the `mocha` field of package.json, unless the command turns them off. */
function settingsFilesOf(tools: FileFinder, pkg: Package, args?: Arguments): SettingsFile[] {
  const given = args && valuesOf(args, /^--config$/).map(({ text }) => text);
  const config = (given?.length ? given : CONFIGS)
    .map((name) => inFolder(pkg.folder, name))
    .find((it) => tools.files.has(it));
  const places = [...(config ? [{ file: config, keys: [] }] : []), { file: pkg.path, keys: ['mocha'] }];
  const isOff = (file: string): boolean =>
    args !== undefined && hasOption(args, file === pkg.path ? /^--no-package$/ : /^--no-config$/);
  return places
    .filter(({ file }) => !isOff(file))
    .flatMap(({ file, keys }) => {
      const settings = tools.settingsOf(file)?.get(...keys);
      return settings ? { file, keys, settings } : [];
    });
}

/** Before version 8, `test/mocha.opts` holds more arguments. */
function mochaOptsOf({ command, args, context, is }: Run): Arguments {
  const file = inFolder(command.bases[0], valuesOf(args, /^--opts$/)[0]?.text ?? 'test/mocha.opts');
  const text = context.tools.files.has(file) && !is('>=8') ? context.tools.files.textOf(file) : '';
  return parseArguments(
    wordsIn(
      wholeFile(
        file,
        text.replace(/^#.*|\s/gm, (it) => ' '.repeat(it.length)),
      ),
    ),
    { valued: OPTIONS },
  );
}

function select(run: Run): Selection {
  const { command, context, is } = run;
  const { by, bases } = command;
  const stored = mochaOptsOf(run);
  const args = { options: [...run.args.options, ...stored.options], operands: [] };
  const sources = settingsFilesOf(context.tools, command.pkg, args);
  const setting = (...keys: string[]): Setting[] =>
    sources.flatMap(({ settings }) => keys.flatMap((key) => settings.get(key)?.items ?? []));
  referAll(valuesOf(stored, LOADING), LOADED, command, context);
  referAll(
    valuesOf(args, /^--config$/),
    { kind: 'loads', role: 'config', how: 'commonjs', takes: 'value' },
    command,
    context,
  );
  for (const it of setting('file', 'reporter', 'ui'))
    if (/[./]/.test(it.text ?? '')) context.refer(it, { by, bases, usage: LOADED });
  const given = [...valuesOf(args, /^--extension$/), ...setting('extension')].flatMap(
    ({ text }) => text?.split(',') ?? [],
  );
  const extensions = given.length > 0 ? given : is('>=8') ? ['js', 'cjs', 'mjs'] : ['js'];
  const isRecursive = hasOption(args, /^--recursive$/) || setting('recursive').some(({ scalar }) => scalar === true);
  const inside = `${isRecursive ? '**/' : ''}*.@(${extensions.map((it) => it.replace(/^\./, '')).join('|')})`;
  return {
    specs: [
      ...run.specs,
      ...stored.operands.map(({ value }) => named(value)),
      ...namedIn(args, /^--spec$/),
      ...setting('spec'),
    ],
    defaults: [`test/${inside}`, 'test.js'],
    inFolder: inside,
    preloads: [...namedIn(stored, /^(-r|--require)$/), ...setting('require')],
    ignored: [...namedIn(args, /^--(ignore|exclude)$/), ...setting('ignore', 'exclude')],
  };
}

/** Before version 9, Mocha tries `require` first, and imports a test only if ts-node's require hook refuses it. */
const needsHook = ({ pkg }: Command, { tools }: EditContext): boolean =>
  !tools.installed.satisfies('mocha', '>=9', pkg);

const hookIn = ({ settings }: SettingsFile): string | undefined => settings.get('require')?.texts.find(isHook);

function preloadsOf(command: Command, tools: FileFinder): Snippet[] {
  const args = parseArguments(command.args, { valued: OPTIONS });
  const stored = settingsFilesOf(tools, command.pkg, args).flatMap(
    ({ settings }) => settings.get('require')?.items ?? [],
  );
  return [...valuesOf(args, /^(-r|--require)$/), ...stored.flatMap(({ snippet }) => snippet ?? [])];
}

/**
 * Adds the extension to a preload: `--require source-map-support/register.js`. Mocha imports a preload, and falls back
 * on `require` only after Node's own "not found" error, which ts-node's loader does not give.
 */
function addExtension(preload: Snippet, { bases: [base] }: Command, { project, plan, edit }: TextContext): void {
  const { kind, path, specifier, namesFile } = project.resolver.resolve(inFolder(base, '_.js'), preload.text);
  const module = kind === 'project' ? plan.modules.get(path ?? '') : undefined;
  const isBuilt = module !== undefined && !module.path.startsWith(inFolder(base, preload.text));
  if (!namesFile || isBuilt || isHook(preload.text) || module?.newPath !== module?.path) return;
  const name = module ? relativeSpecifier(base, module.path) : specifier;
  if (posix.extname(name) !== posix.extname(preload.text)) edit(editTo(preload, name));
}

/** `mocha -r ts-node/register` gets `--loader=ts-node/esm` or `--import=tsx`, which Mocha passes on to Node. */
function addLoaderToCommand(command: Command, context: TextContext): void {
  const { args, pkg, programWord, launcher } = command;
  const runtime = runtimeOf(context, pkg);
  if (!runtime) return;
  const edits = replaceHooks(args, runtime, needsHook(command, context));
  const run = { command, args: parseArguments(args, { valued: OPTIONS }), tools: context.tools };
  // ts-node's require hook may also come from ts-mocha, from nyc or from `mocha.opts`.
  const elsewhere = [
    JSON.stringify(pkg.manifest.nyc),
    ...['.nycrc', '.nycrc.json', 'test/mocha.opts'].map((it) => context.tools.files.read(inFolder(pkg.folder, it))),
    ...(launcher?.args ?? []).map(({ text }) => text),
  ];
  const preloads = preloadsOf(command, context.tools);
  const hooks = hooksIn(
    preloads.map(({ text }) => text),
    command,
    context.tools,
  );
  const isElsewhere = hooks.some(isHook) || elsewhere.some((text) => text?.includes('ts-node/register'));
  if (isElsewhere && !runtime.usesTsx) for (const preload of preloads) addExtension(preload, command, context);
  const isTranspileOnly = hooks.some((it) => it.endsWith('transpile-only'));
  const isSet =
    settingsFilesOf(run.tools, pkg, run.args).some(hookIn) || args.some(({ text }) => HAS_LOADER.test(text));
  if (edits.length > 0) context.edit(...edits);
  else if (isElsewhere && !isSet) context.edit(insertAfter(programWord, flagsOf(runtime, isTranspileOnly).join(' ')));
}

/** Where the settings have `"require": "ts-node/register"`, adds the loader there, and drops the hook if it can. */
function addLoaderToSettings(context: FilesContext): void {
  const { tools, set } = context;
  const commands = tools.commandsOf('mocha', 'ts-mocha');
  const sources = commands.flatMap((command) =>
    settingsFilesOf(tools, command.pkg, parseArguments(command.args, { valued: OPTIONS })).map((source) => ({
      command,
      source,
    })),
  );
  for (const { command, source } of new Map(sources.map((it) => [it.source.file, it])).values()) {
    const { file, keys, settings } = source;
    const hook = hookIn(source);
    const runtime = hook === undefined ? undefined : runtimeOf(context, command.pkg);
    if (!hook || !runtime) continue;
    const options = runtime.usesTsx
      ? { import: 'tsx' }
      : { loader: loaderName(runtime, hook.endsWith('transpile-only')), 'no-warnings': true };
    const isSet = Object.entries(options)
      .reverse()
      .every(([key, value]) => set(file, [...keys, key], value, { after: ['require'] }));
    const required = settings.get('require')?.texts ?? [];
    if (isSet && (runtime.usesTsx || !(runtime.keepsHook || needsHook(command, context))))
      set(file, [...keys, 'require', ...(required.length > 1 ? [required.indexOf(hook)] : [])], undefined);
  }
}

export const mocha: Integration = {
  name: 'Mocha',
  source: 'https://mochajs.org/#configuring-mocha-nodejs',
  versions: 'any; top-level `await` from 9',
  summary:
    "Converts the tests and set-up files that the command, `.mocharc`, `package.json` or `mocha.opts` names. From 7.1, tests under `ts-node/register` get ts-node's ES loader, or tsx if that is installed. From 8.2, `--watch` gets `--parallel`, without which it reloads no ES module.",
  leftToUser:
    'If a Mocha before 9 keeps files CommonJS, run `--upgrade`, which raises it. Where `--file`, `--sort`, `--delay` or root hooks rule out `--parallel`, watch with `nodemon --exec mocha`.',
  configs: [{ name: /^\.mocharc\.js$/, package: 'mocha', findsCjs: true }],
  programs: [
    {
      ...testRunner({
        names: ['mocha', 'ts-mocha'],
        package: 'mocha',
        valued: OPTIONS,
        loading: LOADING,
        preloads: HOOKS,
        awaits: '>=9',
        takes: 'value',
        takesLoader: '>=7.1',
        select,
      }),
      edit(command, context) {
        addLoaderToCommand(command, context);
        keepWatching(command, context);
      },
    },
  ],
  afterTransform: { 'package-json': addLoaderToSettings },
};
