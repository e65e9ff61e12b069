// Rewrites the commands that run TypeScript through ts-node, so that they can run ES modules.
import { posix } from 'node:path';
import type { Word } from '../../formats/shell.js';
import type { FileEdit } from '../../model/changes.js';
import { inFolder, relativePath, shellWord } from '../../support/paths.js';
import { launchersOf, nodeOptionsOf, parseArguments } from '../commands/arguments.js';
import { addNodeOption, insertAfter, removeOption, replaceWords, setVariable } from '../commands/edits.js';
import type { Command, TextContext, Toolbox } from '../types.js';
import { registerCode } from './helpers.js';
import { argumentsOf, FOR_NODE, skipsTypeCheck, OPTIONS_VARIABLE, runsScript, variablesOf } from './options.js';
import { flagsOf, HAS_LOADER, isHook, loaderName, type Runtime, runtimeOf } from './runtime.js';
import { nameSources } from './sources.js';

/**
 * ts-node's loader takes its options from variables such as `TS_NODE_PROJECT`, and `NAME=value` fails in Windows'
 * shell. So without cross-env, a small module sets them and registers the loader. It is named after them, as in
 * `ts-node.files.mjs`. Undefined if the command needs none.
 */
export function registerFileOf(
  command: Command,
  runtime: Runtime,
  tools: Toolbox,
): { path: string; code: string } | undefined {
  const variables = variablesOf(command, tools);
  const isPortable =
    command.shell === 'portable' &&
    command.variables.length === 0 &&
    !tools.installed.isDeclared('cross-env', command.pkg);
  if (runtime.usesTsx || variables.length === 0 || !isPortable) return undefined;
  const words = [
    ...variables.map(([name, value]) =>
      value === 'true'
        ? name.slice('TS_NODE_'.length)
        : value.replace(name === OPTIONS_VARIABLE ? /\btrue\b/g : /tsconfig|\.json$/g, ''),
    ),
    skipsTypeCheck(command) ? 'quick' : '',
  ];
  const name = words
    .join('-')
    .toLowerCase()
    .split(/[\W_]+/)
    .filter(Boolean)
    .join('-');
  const code = registerCode(loaderName(runtime, skipsTypeCheck(command)), variables);
  return { path: inFolder(command.bases[0], `ts-node.${name}.mjs`), code };
}

/** Whether the command is written `node node_modules/.bin/ts-node`, so that `node` need not be added. */
const followsNode = ({ launcher, programWord }: Command): boolean =>
  launcher?.program === 'node' && launcher.programWord.line === programWord.line;

/** What takes the place of the word `ts-node` or `ts-node-dev`: `tsx`, or `node` with the loader's flags. */
function replacementOf(command: Command, runtime: Runtime, tools: Toolbox): string {
  const watches = /^(ts-node-dev|tsnd|node-dev)$/.test(command.program);
  const project = variablesOf(command, tools).find(([name]) => name === 'TS_NODE_PROJECT')?.[1];
  if (runtime.usesTsx && !followsNode(command))
    return ['tsx', ...(watches ? ['watch'] : []), ...(project ? ['--tsconfig', project] : [])].join(' ');
  const file = registerFileOf(command, runtime, tools);
  const flags = file
    ? [...runtime.quiet.slice(-1), `--import=./${posix.basename(file.path)}`]
    : flagsOf(runtime, skipsTypeCheck(command));
  const hook = runtime.keepsHook
    ? [`--require=ts-node/register${skipsTypeCheck(command) ? '/transpile-only' : ''}`]
    : [];
  return [...(followsNode(command) ? [] : ['node']), ...(watches ? ['--watch'] : []), ...hook, ...flags].join(' ');
}

/** The command before which to set variables. In `nodemon --exec ts-node` that is nodemon: `--exec` takes one word. */
function variableTargetOf(command: Command): Command {
  const { launcher, programWord } = command;
  return launcher?.program === 'nodemon' && programWord.line.text === programWord.text ? launcher : command;
}

/**
 * `ts-node src/main.ts` cannot start an ES module, so it becomes `tsx src/main.ts`, or `node` with ts-node's loader.
 */
export function replaceCommand(command: Command, context: TextContext): void {
  const { tools, edit } = context;
  const runtime = runtimeOf(context, command.pkg);
  if (!runtime || !runsScript(command)) return;
  const variables = runtime.usesTsx || registerFileOf(command, runtime, tools) ? [] : variablesOf(command, tools);
  const assignments = variables.map(
    ([name, value]) => `${name}=${name === OPTIONS_VARIABLE ? shellWord(value) : value}`,
  );
  if (variables.length > 0) edit(setVariable(variableTargetOf(command), assignments.join(' '), tools));
  const args = argumentsOf(command);
  edit(...args.options.filter(({ name, value }) => !FOR_NODE.test(name) || isHook(value?.text)).map(removeOption));
  nameSources(command, args, runtime, context);
  const { launcher, programWord } = command;
  // `env` passes the rest of a shebang line on as one word, unless it is told to split it.
  const split = command.by.scope === SHEBANG && !launcher?.args.some(({ text }) => text === '-S') ? '-S ' : '';
  edit(
    replaceWords(
      runtime.usesTsx ? programWord : wordWithManager(command),
      programWord,
      split + replacementOf(command, runtime, tools),
    ),
  );
}

/**
 * Gives the loader to a tool that used to set up ts-node's require hook by itself, as Knex does for `knexfile.ts`.
 * `script` is the path of the tool's executable inside the package `dependency`.
 */
export function startWithLoader(command: Command, context: TextContext, dependency: string, script: string): void {
  const { tools, edit } = context;
  const runtime = runtimeOf(context, command.pkg);
  const hasRunner = launchersOf(command).some(({ program }) => /^(node$|ts-node|tsx$)/.test(program));
  if (!runtime || hasRunner || nodeOptionsOf(command).some(({ text }) => HAS_LOADER.test(text))) return;
  const flags = flagsOf(runtime, false);
  if (command.shell !== 'portable') return edit(addNodeOption(command, flags.slice(-1).join(), tools));
  // `node --loader=… node_modules/knex/bin/cli.js` works in Windows' shell too, which `NODE_OPTIONS=… knex` does not.
  const folder =
    tools.installed.folderOf(dependency, command.pkg) ?? inFolder(command.pkg.folder, 'node_modules', dependency);
  const path = relativePath(command.bases[0], `${folder}/${script}`);
  edit(replaceWords(wordWithManager(command), command.programWord, ['node', ...flags, path].join(' ')));
}

/**
 * The first word to replace. In `npx ts-node` that is `npx`, because `npx node` would look for a package named `node`.
 */
function wordWithManager({ launcher, programWord }: Command): Word {
  const isThroughManager =
    launcher?.programWord.line === programWord.line && /^(npx|pnpx|yarn|pnpm)$/.test(launcher.program);
  return isThroughManager ? launcher.programWord : programWord;
}

/** The `scope` of a command that stands in a shebang line. */
export const SHEBANG = '#!';

/**
 * Replaces `-r ts-node/register` among Node's flags, or in `NODE_OPTIONS`, with the flags for tsx or ts-node's loader.
 * Without tsx, the hook stays beside them if some TypeScript is still CommonJS, or with `mustKeep`.
 */
export function replaceHooks(words: Word[], runtime: Runtime, mustKeep = false): FileEdit[] {
  if (words.some(({ text }) => /ts-node(\/esm|\.loader)|^(--import=)?tsx$/.test(text))) return [];
  return parseArguments(words, { valued: /^(-r|--require)$/ }).options.flatMap(({ name, value, first, last }) => {
    if (!/^(-r|--require)$/.test(name) || !isHook(value?.text)) return [];
    const isTestRun = words.some(({ text }) => text === '--test');
    const flags = flagsOf(runtime, value.text.endsWith('transpile-only'))
      // With `--test`, Node 24 hands `--loader` to each test twice, and ts-node then compiles its own output.
      .map((flag) => (isTestRun ? flag.replace(/^--loader=/, '--experimental-loader=') : flag))
      .join(' ');
    return (runtime.keepsHook || mustKeep) && !runtime.usesTsx
      ? insertAfter(last, flags)
      : replaceWords(first, last, flags);
  });
}
