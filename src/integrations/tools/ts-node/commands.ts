import { posix } from 'node:path';
import type { Word } from '../../../formats/shell.js';
import type { FileEdit } from '../../../model/changes.js';
import { folderOf, inFolder, relativePath } from '../../../support/paths.js';
import { type Arguments, hasOption, launchersOf, nodeOptionsOf, parseArguments } from '../../commands/arguments.js';
import { addNodeOption, insertAfter, removeOption, replaceWords, setVariable } from '../../commands/edits.js';
import { NODE_VALUED, valued } from '../../commands/readers.js';
import type { Command, TextContext, Toolbox } from '../../types.js';
import { registerCode } from './helpers.js';
import { flagsOf, HAS_LOADER, isHook, loaderName, type Runtime, runtimeOf } from './runtime.js';

const QUICK = /^(-T|--transpile-?[oO]nly|--swc)$/;
/** ts-node's options, with the variable that its loader reads in their place. */
const VARIABLES: [RegExp, string][] = [
  [/^(-P|--project)$/, 'TS_NODE_PROJECT'],
  [/^--files$/, 'TS_NODE_FILES'],
  [/^--prefer-?[tT]s-?[eE]xts$/, 'TS_NODE_PREFER_TS_EXTS'],
  [/^(-H|--log-?[eE]rror)$/, 'TS_NODE_LOG_ERROR'],
  [/^--skip-?[pP]roject$/, 'TS_NODE_SKIP_PROJECT'],
  [/^--skip-?[iI]gnore$/, 'TS_NODE_SKIP_IGNORE'],
  [/^(-D|--ignore-?[dD]iagnostics)$/, 'TS_NODE_IGNORE_DIAGNOSTICS'],
];
/** The options that Node knows too. All others are ts-node's or ts-node-dev's own. */
const FOR_NODE =
  /^(-r|--(require|inspect.*|max.old.space.size|env-file.*|enable-source-maps|expose-gc|no-(warnings|deprecation)|trace-.*|unhandled-rejections))$/;
export const OWN_VALUED = valued(
  NODE_VALUED,
  '-[PCDOI]',
  '--(project|compiler(-?[oO]ptions)?|ignore(-?[dD]iagnostics|-watch)?|dir|cwd|transpiler|watch|debounce|interval|cache-directory|scope-?[dD]ir)',
);

const argumentsOf = ({ args }: Command): Arguments => parseArguments(args, { valued: OWN_VALUED, endsAtOperand: true });

function variablesOf(command: Command): [string, string][] {
  const usual = inFolder(command.bases[0], 'tsconfig.json');
  return argumentsOf(command).options.flatMap(({ name, value }): [string, string][] => {
    const variable = VARIABLES.find(([pattern]) => pattern.test(name))?.[1];
    const isUsual =
      variable === 'TS_NODE_PROJECT' &&
      [usual, folderOf(usual)].includes(inFolder(command.bases[0], value?.text ?? ''));
    return variable && !isUsual ? [[variable, value?.text ?? 'true']] : [];
  });
}

const isQuick = (command: Command): boolean =>
  hasOption(argumentsOf(command), QUICK) || command.program === 'ts-node-transpile-only';

/** `NAME=value` fails in Windows' shell, so without cross-env a small module sets the variables and registers the loader. */
export function registerFileOf(
  command: Command,
  runtime: Runtime,
  tools: Toolbox,
): { path: string; code: string } | undefined {
  const variables = variablesOf(command);
  const isPortable =
    command.shell === 'portable' &&
    command.variables.length === 0 &&
    !tools.installed.isDeclared('cross-env', command.pkg);
  if (runtime.usesTsx || variables.length === 0 || !isPortable) return undefined;
  const words = [
    ...variables.map(([name, value]) =>
      value === 'true' ? name.slice('TS_NODE_'.length) : value.replace(/tsconfig|\.json$/g, ''),
    ),
    isQuick(command) ? 'quick' : '',
  ];
  const name = words
    .join('-')
    .toLowerCase()
    .split(/[\W_]+/)
    .filter(Boolean)
    .join('-');
  const code = registerCode(loaderName(runtime, isQuick(command)), variables);
  return { path: inFolder(command.bases[0], `ts-node.${name}.mjs`), code };
}

export const runsScript = (command: Command): boolean => {
  const args = argumentsOf(command);
  return (
    !hasOption(args, /^(-[epi]|--(eval|print|interactive|version))$/) &&
    (args.operands.length > 0 || command.shell === 'none' || command.launcher?.program === 'nodemon')
  );
};

function replacementOf(command: Command, runtime: Runtime, tools: Toolbox): string {
  const watches = /^(ts-node-dev|tsnd)$/.test(command.program);
  const project = variablesOf(command).find(([name]) => name === 'TS_NODE_PROJECT')?.[1];
  if (runtime.usesTsx)
    return ['tsx', ...(watches ? ['watch'] : []), ...(project ? ['--tsconfig', project] : [])].join(' ');
  const file = registerFileOf(command, runtime, tools);
  const flags = file
    ? [...runtime.quiet.slice(-1), `--import=./${posix.basename(file.path)}`]
    : flagsOf(runtime, isQuick(command));
  const hook = runtime.keepsHook ? [`--require=ts-node/register${isQuick(command) ? '/transpile-only' : ''}`] : [];
  return ['node', ...(watches ? ['--watch'] : []), ...hook, ...flags].join(' ');
}

/** ts-node's own commands cannot start an ES module on the Node versions that the output is for. */
export function replaceCommand(command: Command, context: TextContext): void {
  const { tools, edit } = context;
  const runtime = runtimeOf(context, command.pkg);
  if (!runtime || !runsScript(command)) return;
  const variables = runtime.usesTsx || registerFileOf(command, runtime, tools) ? [] : variablesOf(command);
  if (variables.length > 0) edit(setVariable(command, variables.map((pair) => pair.join('=')).join(' '), tools));
  edit(
    ...argumentsOf(command)
      .options.filter(({ name }) => !FOR_NODE.test(name))
      .map(removeOption),
  );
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

/** Starts another tool's command with the loader, where it used to set up the require hook by itself. */
export function startWithLoader(command: Command, context: TextContext, dependency: string, script: string): void {
  const { tools, edit } = context;
  const runtime = runtimeOf(context, command.pkg);
  const hasRunner = launchersOf(command).some(({ program }) => /^(node$|ts-node|tsx$)/.test(program));
  if (!runtime || hasRunner || nodeOptionsOf(command).some(({ text }) => HAS_LOADER.test(text))) return;
  const flags = flagsOf(runtime, false);
  if (command.shell !== 'portable') return edit(addNodeOption(command, flags.slice(-1).join(), tools));
  // Naming the tool's script works in Windows' shell too, which a variable does not.
  const folder =
    tools.installed.folderOf(dependency, command.pkg) ?? inFolder(command.pkg.folder, 'node_modules', dependency);
  const path = relativePath(command.bases[0], `${folder}/${script}`);
  edit(replaceWords(wordWithManager(command), command.programWord, ['node', ...flags, path].join(' ')));
}

/** `npx` goes with the program that it finds, or it would look for a package named `node`. */
function wordWithManager({ launcher, programWord }: Command): Word {
  const isThroughManager =
    launcher?.programWord.line === programWord.line && /^(npx|pnpx|yarn|pnpm)$/.test(launcher.program);
  return isThroughManager ? launcher.programWord : programWord;
}

export const SHEBANG = '#!';

/** `-r ts-node/register` among Node's own flags, or in `NODE_OPTIONS`. */
export function replaceHooks(words: Word[], runtime: Runtime, mustKeep = false): FileEdit[] {
  if (words.some(({ text }) => /ts-node(\/esm|\.loader)|^(--import=)?tsx$/.test(text))) return [];
  return parseArguments(words, { valued: /^(-r|--require)$/ }).options.flatMap(({ name, value, first, last }) => {
    if (!/^(-r|--require)$/.test(name) || !isHook(value?.text)) return [];
    const flags = flagsOf(runtime, value.text.endsWith('transpile-only')).join(' ');
    return (runtime.keepsHook || mustKeep) && !runtime.usesTsx
      ? insertAfter(last, flags)
      : replaceWords(first, last, flags);
  });
}
