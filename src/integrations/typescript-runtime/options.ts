// Translates the options of ts-node's commands, such as `--project`, into the environment variables that its ES module
// loader reads in their place.
import { isObject, strictJson } from '../../support/json-values.js';
import { folderOf, foldersAbove, inFolder, relativePath } from '../../support/paths.js';
import { type Arguments, hasOption, parseArguments, variableOf } from '../commands/arguments.js';
import { NODE_VALUED, valued } from '../commands/programs.js';
import type { Command, Toolbox } from '../types.js';

const TRANSPILE_ONLY = /^(-T|--transpile-?[oO]nly|--swc)$/;
const COMPILER_OPTIONS = /^(-O|--compiler-?[oO]ptions)$/;
export const OPTIONS_VARIABLE = 'TS_NODE_COMPILER_OPTIONS';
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
export const FOR_NODE =
  /^(-r|--(require|inspect.*|max.old.space.size|env-file.*|enable-source-maps|expose-gc|no-(warnings|deprecation)|trace-.*|unhandled-rejections))$/;
/** The options of Node, ts-node and ts-node-dev that take a value. */
export const OWN_VALUED = valued(
  NODE_VALUED,
  '-[PCDOI]',
  '--(project|compiler(-?[oO]ptions)?|ignore(-?[dD]iagnostics|-watch)?|dir|cwd|transpiler|watch|debounce|interval|cache-directory|deps|graceful_ipc|scope-?[dD]ir)',
);

export const argumentsOf = ({ args }: Command): Arguments =>
  parseArguments(args, { valued: OWN_VALUED, endsAtOperand: true });

/** The JSON of `--compiler-options`, without `module` and `moduleResolution`, which would force CommonJS. */
export function withoutModule(json: string): string | undefined {
  const options = strictJson(json);
  if (!isObject(options)) return undefined;
  const rest = Object.entries(options).filter(([key]) => key !== 'module' && key !== 'moduleResolution');
  return JSON.stringify(Object.fromEntries(rest));
}

/** The variables that make the loader behave as this command did. */
export const variablesOf = (command: Command, tools: Toolbox): [string, string][] => [
  ...configBesideScript(command, tools),
  ...givenVariables(command),
];

/**
 * From version 10, `ts-node scripts/seed.ts` looks for a tsconfig from the script upwards, but the loader looks from
 * the working folder. Where the two would differ, the loader gets `TS_NODE_PROJECT`.
 */
function configBesideScript(command: Command, { files, installed }: Toolbox): [string, string][] {
  const args = argumentsOf(command);
  const [base] = command.bases;
  const isTold =
    hasOption(args, /^(-P|--(project|skip-?[pP]roject|cwd-?[mM]ode|dir|cwd))$/) ||
    variableOf(command, 'TS_NODE_PROJECT');
  if (command.program !== 'ts-node' || isTold || !installed.satisfies('ts-node', '>=10', command.pkg)) return [];
  const configAbove = (path: string): string | undefined =>
    foldersAbove(path)
      .map((folder) => inFolder(folder, 'tsconfig.json'))
      .find((it) => files.has(it));
  const [own, usual] = [args.operands[0]?.text ?? '', ''].map((name) => configAbove(inFolder(base, name, '_')));
  return own && own !== usual ? [['TS_NODE_PROJECT', relativePath(base, own)]] : [];
}

function givenVariables(command: Command): [string, string][] {
  const usual = inFolder(command.bases[0], 'tsconfig.json');
  return argumentsOf(command).options.flatMap(({ name, value }): [string, string][] => {
    if (COMPILER_OPTIONS.test(name)) {
      const rest = withoutModule(value?.text ?? '');
      return rest && rest !== '{}' ? [[OPTIONS_VARIABLE, rest]] : [];
    }
    const variable = VARIABLES.find(([pattern]) => pattern.test(name))?.[1];
    const isUsual =
      variable === 'TS_NODE_PROJECT' &&
      [usual, folderOf(usual)].includes(inFolder(command.bases[0], value?.text ?? ''));
    return variable && !isUsual ? [[variable, value?.text ?? 'true']] : [];
  });
}

export const skipsTypeCheck = (command: Command): boolean =>
  hasOption(argumentsOf(command), TRANSPILE_ONLY) || command.program === 'ts-node-transpile-only';

/** False for the REPL and for `ts-node -e`. In a shebang line or under nodemon, the script is added later. */
export const runsScript = (command: Command): boolean => {
  const args = argumentsOf(command);
  return (
    !hasOption(args, /^(-[epi]|--(eval|print|interactive|version))$/) &&
    (args.operands.length > 0 || command.shell === 'none' || command.launcher?.program === 'nodemon')
  );
};
