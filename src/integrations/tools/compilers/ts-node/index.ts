// Finds where a project uses ts-node. What replaces it is decided in `integrations/typescript-runtime/`.
import { followsSetOrExport, wordsIn } from '../../../../formats/shell.js';
import { editTo, joined, sliceOf, wholeFile } from '../../../../formats/snippet.js';
import { inFolder, isTypeScript } from '../../../../support/paths.js';
import { nodeOptionsOf } from '../../../commands/arguments.js';
import { removeWords } from '../../../commands/edits.js';
import { readStarter } from '../../../commands/programs.js';
import { writeOwnCode } from '../../../own-code.js';
import { perProject } from '../../../toolbox.js';
import type {
  Command,
  CommandLine,
  FileFinder,
  FilesContext,
  Integration,
  TextContext,
  Toolbox,
} from '../../../types.js';
import { registerFileOf, replaceCommand, replaceHooks, SHEBANG } from '../../../typescript-runtime/commands.js';
import { loaderCode } from '../../../typescript-runtime/helpers.js';
import { claimScript, setOptions } from './in-place.js';
import { planBootstrapScripts, writeBootstrapHelpers } from './bootstrap-scripts.js';
import {
  argumentsOf,
  OPTIONS_VARIABLE,
  OWN_VALUED,
  runsScript,
  withoutModule,
} from '../../../typescript-runtime/options.js';
import { reportFolderLoaders, reportOtherUses } from './reports.js';
import { isHook, ownLoaderOf, runtimeOf } from '../../../typescript-runtime/runtime.js';
import { isTranspileOnly } from '../../../typescript-runtime/type-checks.js';
import { nameSources, nameForkedSources, replaceHooksInCode } from '../../../typescript-runtime/sources.js';

const COMMANDS = [
  'ts-node',
  'ts-node-script',
  'ts-node-transpile-only',
  'ts-node-cwd',
  'ts-script',
  'ts-node-dev',
  'tsnd',
];

/** `#!/usr/bin/env ts-node` is a command too. */
function shebangs({ files }: FileFinder): CommandLine[] {
  return files.paths.filter(isTypeScript).flatMap((file) => {
    const text = files.textOf(file);
    const line = text.startsWith('#!') ? /^#!.*ts-node.*/.exec(text)?.[0] : undefined;
    return line ? { line: sliceOf(wholeFile(file, text), 2, line.length), scope: SHEBANG, shell: 'none' } : [];
  });
}

/** Whether a command has ts-node compile without the type checker, or may come to use tsx, which has none. */
function skipsTypes(command: Command, tools: Toolbox): boolean {
  const { program, args, pkg } = command;
  const words = [program, ...args.map(({ text }) => text)];
  if (!words.some((it) => /^(ts-node|tsnd|ts-mocha|nodemon|typeorm-ts-node)/.test(it))) return false;
  return isTranspileOnly(command, tools) || tools.installed.isDeclared('tsx', pkg);
}

const startsSource = (command: Command): boolean =>
  COMMANDS.includes(command.program) ||
  isNodeDev(command) ||
  (command.program === 'node' && [...command.args, ...nodeOptionsOf(command)].some(({ text }) => isHook(text)));

/** node-dev sets up ts-node's hook by itself for a `.ts` file. */
const isNodeDev = (command: Command): boolean =>
  command.program === 'node-dev' &&
  isTypeScript(argumentsOf(command).operands[0]?.text ?? '') &&
  !command.args.some(({ text }) => /ts-node\/|tsx/.test(text));

const launchersIn = perProject(({ commands }: Toolbox) => new Set(commands.map(({ launcher }) => launcher)));

/** Replaces `-r ts-node/register` in a command's `NODE_OPTIONS`, and in the arguments of Node itself. */
function editHooks(command: Command, context: TextContext): void {
  const isNode = /^(node|nodemon|node-dev)$/.test(command.program);
  // What nodemon hands on belongs to the command that it launches.
  const launches = command.program === 'nodemon' && launchersIn(context.tools).has(command);
  const lists = [nodeOptionsOf(command), isNode && !launches ? command.args : []];
  const hasHook = lists.flat().some(({ text }) => text.includes('ts-node/register'));
  const runtime = hasHook ? runtimeOf(context, command.pkg) : undefined;
  if (!runtime) return;
  context.edit(...lists.flatMap((words) => replaceHooks(words, runtime)));
  if (isNode && !launches) nameSources(command, argumentsOf(command), runtime, context);
}

/** `TS_NODE_COMPILER_OPTIONS='{"module":"commonjs"}'` would have the loader emit CommonJS. */
function dropModuleOption({ variables, pkg }: Command, context: TextContext): void {
  for (const { name, value, word } of variables) {
    const rest = name === OPTIONS_VARIABLE && /"module"/.test(value.text) ? withoutModule(value.text) : undefined;
    if (rest === undefined || !runtimeOf(context, pkg)) continue;
    context.edit(rest === '{}' && !followsSetOrExport(word) ? removeWords(word, word) : editTo(value, rest));
  }
}

/** The same for `"runtimeArgs": ["-r", "ts-node/register"]` in VS Code's launch.json. */
function editLaunchSettings(context: TextContext): void {
  const { tools } = context;
  for (const file of tools.filesNamed(/^launch\.json$/))
    for (const configuration of tools.settingsOf(file)?.get('configurations')?.items ?? []) {
      const [first, ...rest] = configuration.get('runtimeArgs')?.items.flatMap(({ snippet }) => snippet ?? []) ?? [];
      const runtime = first && runtimeOf(context, tools.packages.of(file));
      if (runtime) context.edit(...replaceHooks(wordsIn(joined(first, rest)), runtime));
    }
}

function editCommands(context: TextContext): void {
  for (const command of context.tools.commands) {
    if (isNodeDev(command)) replaceCommand(command, context);
    else editHooks(command, context);
    dropModuleOption(command, context);
  }
  editLaunchSettings(context);
  nameForkedSources(context);
  replaceHooksInCode(context);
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

/**
 * Writes the helper files that the edited commands name. The stand-in loader goes beside its package's package.json.
 */
function writeHelpers(context: FilesContext): void {
  const { tools, draft } = context;
  const written = [...writeRegisterFiles(context), ...writeBootstrapHelpers(context)];
  const settings = [
    ...tools.commands.map(({ programWord }) => programWord.line.file),
    ...tools.filesNamed(/^\.mocharc/),
  ];
  for (const file of new Set([...written, ...settings]))
    for (const skipsTypes of [false, true].filter((it) => draft.read(file)?.includes(`./${ownLoaderOf(it)}`))) {
      const path = inFolder(tools.packages.of(file).folder, ownLoaderOf(skipsTypes));
      if (!tools.files.has(path)) writeOwnCode(context, path, loaderCode(skipsTypes));
    }
}

export const tsNode: Integration = {
  name: 'ts-node',
  source: 'https://typestrong.org/ts-node/docs/imports',
  versions: 'before 10.8, 10.8 and later',
  summary:
    "Replaces `ts-node`, `ts-node-dev`, `node-dev` and `-r ts-node/register` with tsx if the project has it and needs no decorator metadata, and otherwise with Node and ts-node's ES module loader. Under that loader, a script's path gets its extension, and `-r ./setup` becomes `--import ./setup.ts`. Before ts-node 10.8, the project gets a small loader file.",
  leftToUser:
    'Where the report lists a use that could not be edited, such as a command built in code, switch it to the command that the report gives.',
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
  beforeSurvey(context) {
    const { tools, describePackage } = context;
    for (const command of tools.commands.filter(startsSource)) claimScript(command, context);
    for (const { by, pkg, args } of tools.commands)
      if (args.some(({ text }) => /ts-node(\/|\.loader)/.test(text)))
        describePackage(by, pkg.folder, { runsSources: true });
    for (const { by, pkg } of tools.commands.filter((it) => skipsTypes(it, tools)))
      describePackage(by, pkg.folder, { compilesAlone: true });
  },
  afterSurvey(context) {
    planBootstrapScripts(context);
    reportFolderLoaders(context);
  },
  withTransforms: editCommands,
  afterTransform: {
    'package-json': writeHelpers,
    tsconfig(context) {
      setOptions(context);
      reportOtherUses(context);
    },
  },
};
