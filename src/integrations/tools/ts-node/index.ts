import { posix } from 'node:path';
import { sliceOf, wholeFile } from '../../../formats/snippet.js';
import type { Package } from '../../../model/package.js';
import { memoize, withPrefix } from '../../../support/collections.js';
import { folderOf, inFolder, isTypeScript } from '../../../support/paths.js';
import { nodeOptionsOf } from '../../commands/arguments.js';
import { readStarter } from '../../commands/readers.js';
import { writeOwnCode } from '../../own-code.js';
import type {
  Command,
  CommandLine,
  FileFinder,
  FilesContext,
  Integration,
  ReviewContext,
  TextContext,
  Toolbox,
} from '../../types.js';
import { OWN_VALUED, registerFileOf, replaceCommand, replaceHooks, runsScript, SHEBANG } from './commands.js';
import { loaderCode } from './helpers.js';
import { planLaunchers, writeLauncherFiles } from './launchers.js';
import { flagsOf, HAS_LOADER, ownLoaderOf, runsThroughTsNode, runtimeOf } from './runtime.js';

const COMMANDS = [
  'ts-node',
  'ts-node-script',
  'ts-node-transpile-only',
  'ts-node-cwd',
  'ts-script',
  'ts-node-dev',
  'tsnd',
];

const COMMAND_IN_CODE = /^(?!\s*(\/\/|\/?\*)).*['"`](npx |cross-env \S+ )?ts-node(-dev)? +[-\w.$]/m;

function shebangs({ files }: FileFinder): CommandLine[] {
  return files.paths.filter(isTypeScript).flatMap((file) => {
    const text = files.textOf(file);
    const line = text.startsWith('#!') ? /^#!.*ts-node.*/.exec(text)?.[0] : undefined;
    return line ? { line: sliceOf(wholeFile(file, text), 2, line.length), scope: SHEBANG, shell: 'none' } : [];
  });
}

/** Whether a command has ts-node compile without the type checker, or may come to use tsx, which has none. */
function skipsTypes({ program, args, variables, pkg }: Command, tools: Toolbox): boolean {
  const words = [program, ...args.map(({ text }) => text)];
  if (!words.some((it) => /^(ts-node|tsnd|ts-mocha|nodemon|typeorm-ts-node)/.test(it))) return false;
  const settings = tools.settingsOf(inFolder(pkg.folder, 'tsconfig.json'))?.get('ts-node');
  return (
    words.some((it) => /^(-T|--swc|ts-mocha)$|transpile-?only$/i.test(it)) ||
    variables.some(({ name }) => name === 'TS_NODE_TRANSPILE_ONLY') ||
    ['transpileOnly', 'swc'].some((key) => settings?.get(key)?.scalar === true) ||
    tools.installed.isDeclared('tsx', pkg)
  );
}

function editHooks(context: TextContext): void {
  for (const command of context.tools.commands) {
    const lists = [nodeOptionsOf(command), /^(node|nodemon|node-dev)$/.test(command.program) ? command.args : []];
    const runtime = lists.flat().some(({ text }) => text.includes('ts-node/register'))
      ? runtimeOf(context, command.pkg)
      : undefined;
    if (runtime) context.edit(...lists.flatMap((words) => replaceHooks(words, runtime)));
  }
}

function writeRegisterFiles(context: FilesContext): string[] {
  const { tools } = context;
  return tools
    .commandsOf(...COMMANDS)
    .filter(runsScript)
    .flatMap((command) => {
      const runtime = runtimeOf(context, command.pkg);
      const file = runtime && registerFileOf(command, runtime, tools);
      if (file) writeOwnCode(context, file.path, file.code);
      return file?.path ?? [];
    });
}

/** A loader is written beside each package.json whose commands or settings have come to name it. */
function writeHelpers(context: FilesContext): void {
  const { tools, draft } = context;
  const written = [...writeRegisterFiles(context), ...writeLauncherFiles(context)];
  const settings = [
    ...tools.commands.map(({ programWord }) => programWord.line.file),
    ...tools.filesNamed(/^\.mocharc/),
  ];
  for (const file of new Set([...written, ...settings]))
    for (const isQuick of [false, true].filter((it) => draft.read(file)?.includes(`./${ownLoaderOf(it)}`))) {
      const path = inFolder(tools.packages.of(file).folder, ownLoaderOf(isQuick));
      if (!tools.files.has(path)) writeOwnCode(context, path, loaderCode(isQuick));
    }
}

/** Settings that no integration knows may start ts-node too. */
function reportOtherUses(context: FilesContext): void {
  const { tools, draft } = context;
  for (const file of tools.filesNamed(
    /^(?!package(-lock)?\.json$|[jt]sconfig|.*lock\.ya?ml$).*(\.(json|ya?ml|toml|cmd|bat|ps1)|rc)$/,
  )) {
    const text = draft.textOf(file);
    const at =
      text.includes('ts-node') && !HAS_LOADER.test(text)
        ? /\bts-node(\/register|(-dev)? +[-\w.])/.exec(text)?.index
        : undefined;
    if (at !== undefined && !/^\.nycrc|launch\.json$|renovate|dependabot/.test(posix.basename(file)))
      reportRunner(context, file, tools.packages.of(file), at);
  }
}

function reportRunner(context: FilesContext, file: string, pkg: Package, at?: number): void {
  const runtime = runtimeOf(context, pkg);
  if (!runtime) return;
  context.report({ code: 'typescript-runner', file, at, details: [`node ${flagsOf(runtime, false).join(' ')}`] });
}

/** A task file may put a command together, as in `` `ts-node ${path}` ``. */
function reportCommandsInCode(context: FilesContext): void {
  const { plan, draft } = context;
  for (const { path, pkg, status } of plan.modules.values()) {
    const text = status === 'data' ? '' : draft.textOf(path);
    if (text.includes('ts-node') && COMMAND_IN_CODE.test(text)) reportRunner(context, path, pkg);
  }
}

/** `useControllers([__dirname + '/controllers/*.ts'])` makes a dependency require sources, which only the hook compiled. */
function reportFolderLoaders({ modules, tools, dependencies, traitsOf, report }: ReviewContext): void {
  const startsInPlace = memoize((pkg: Package) => runsThroughTsNode(tools, pkg));
  for (const { path, typed, origin, status, facts, edges, pkg } of modules.values()) {
    const mention = facts.mentions.find(
      ({ anchored, role, isPassedAtLoad }) => anchored && (role === 'list' || (role === 'other' && isPassedAtLoad)),
    );
    if (!mention || !typed || origin === 'native' || status !== 'open' || !startsInPlace(pkg)) continue;
    const folder = inFolder(folderOf(path), mention.path);
    const loader = edges.find(
      ({ runs, target, load }) =>
        runs &&
        target?.kind === 'outside' &&
        target.path &&
        (traitsOf(load.specifier ?? '').requiresFolders ?? dependencies.requiresFolders(target.path)),
    );
    if (loader && folder !== pkg.folder && withPrefix(tools.files.paths, `${folder}/`).some(isTypeScript))
      report({
        code: 'sources-required',
        ifMigrated: true,
        file: path,
        at: mention.at,
        details: [loader.load.specifier ?? ''],
      });
  }
}

export const tsNode: Integration = {
  name: 'ts-node',
  source: 'https://typestrong.org/ts-node/docs/imports',
  summary:
    'Its commands, ts-node-dev and its require hook give way to an installed tsx, or else to its own loader, wherever they stand. Before version 10.8 the project gets a small loader of its own.',
  libraries: [[/^ts-node(\/register|$)/, { compiles: true }]],
  commandLines: shebangs,
  programs: [
    {
      names: COMMANDS,
      runsSources: true,
      read: (command, context) => void readStarter(command, context, OWN_VALUED),
      edit: replaceCommand,
    },
  ],
  read({ tools, claim }) {
    for (const { by, pkg, args } of tools.commands)
      if (args.some(({ text }) => /ts-node(\/|\.loader)/.test(text)))
        claim(by, [], { kind: 'runs-sources', folder: pkg.folder });
    for (const { by, pkg } of tools.commands.filter((it) => skipsTypes(it, tools)))
      claim(by, [], { kind: 'compiles-alone', folder: pkg.folder });
  },
  complete(context) {
    planLaunchers(context);
    reportFolderLoaders(context);
  },
  editText: editHooks,
  editFiles: {
    'package-json': writeHelpers,
    tsconfig: (context) => [reportOtherUses, reportCommandsInCode].forEach((it) => it(context)),
  },
};
