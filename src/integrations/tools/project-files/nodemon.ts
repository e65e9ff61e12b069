// nodemon: works out the command that it runs, so that the integrations of Node and ts-node can read and edit that.
import { posix } from 'node:path';
import type { Setting } from '../../../formats/settings/setting.js';
import type { Word } from '../../../formats/shell.js';
import type { Snippet } from '../../../formats/snippet.js';
import { inFolder, isTypeScript } from '../../../support/paths.js';
import { type Arguments, nodeOptionsOf, parseArguments, valuesOf } from '../../commands/arguments.js';
import { NODE_VALUED, readStarter, STARTED, valued } from '../../commands/programs.js';
import type { Command, FileFinder, Integration, Launch } from '../../types.js';

/** nodemon's own options that take a value. `OWN` adds those that take none. */
const OWN_VALUED = '-[wiexdsP]|--(watch|ignore|ext|exec|delay|signal|config|cwd|polling-interval)';
const OWN = valued(
  OWN_VALUED,
  '-[VLqIC]',
  '--(verbose|legacy-watch|quiet|exitcrash|spawn|js|on-change-only|no-(stdin|colou?rs|update-notifier))',
);
// `-C` takes a value for Node (`--conditions`), but none for nodemon (`--on-change-only`).
const OPTIONS = valued(NODE_VALUED.replace('|-C|', '|'), OWN_VALUED, '--project');

const argumentsOf = ({ args }: Command): Arguments => parseArguments(args, { valued: OPTIONS });

function settingsFor(command: Command, { settingsOf }: FileFinder): Setting | undefined {
  const name = valuesOf(argumentsOf(command), /^--config$/)[0]?.text ?? 'nodemon.json';
  return settingsOf(inFolder(command.bases[0], name)) ?? settingsOf(command.pkg.path)?.get('nodemonConfig');
}

const givenScript = (command: Command, tools: FileFinder): string | undefined =>
  argumentsOf(command).operands[0]?.text ?? settingsFor(command, tools)?.get('script')?.text;

/** The command that nodemon runs its script with: from `--exec`, or from `exec` or `execMap` in its settings. */
function execOf(command: Command, tools: FileFinder): Snippet | undefined {
  const args = argumentsOf(command);
  const settings = settingsFor(command, tools);
  const mapped = settings?.get(
    'execMap',
    posix.extname(givenScript(command, tools) ?? command.pkg.manifest.main ?? '').slice(1),
  );
  return valuesOf(args, /^(-x|--exec)$/)[0] ?? (settings?.get('exec') ?? mapped)?.snippet;
}

/** The arguments that nodemon does not know, and so passes on to that command. */
function passedOnArgs(command: Command): Word[] {
  const own = argumentsOf(command).options.filter(({ name }) => OWN.test(name));
  return command.args.filter((word) => word.text !== '--' && !own.some((it) => it.first === word || it.last === word));
}

function launches(command: Command, tools: FileFinder): Launch[] {
  const line = execOf(command, tools) ?? impliedExec(command, tools);
  if (!line) return [];
  // In `--exec ts-node src/a.ts`, several words in place of `ts-node` must be quoted to stay the value of `--exec`.
  const word = command.args.find(({ value }) => value === line);
  const isBare = word !== undefined && !word.quoted;
  return [
    {
      line: isBare ? { ...line, escape: (text) => line.escape(asOneWord(text)) } : line,
      appended: passedOnArgs(command),
    },
  ];
}

const asOneWord = (text: string): string => (text.includes(' ') ? `"${text}"` : text);

/**
 * `nodemon src/a.ts` runs ts-node without being told to. This stands for that unwritten `ts-node`: an edit to it adds
 * `--exec` with the new command.
 */
function impliedExec(command: Command, tools: FileFinder): Snippet | undefined {
  const given = givenScript(command, tools);
  const script = given ?? command.pkg.manifest.main;
  const { line, end } = command.programWord;
  const hasLoader = [...command.args, ...nodeOptionsOf(command)].some(({ text }) => /^--(loader|import)/.test(text));
  if (!script?.endsWith('.ts') || hasLoader) return undefined;
  // With `--exec`, nodemon no longer falls back on `main`, so the script has to be named.
  const after = given ? '' : ` ${script}`;
  return {
    file: line.file,
    text: 'ts-node',
    offsetOf: () => line.offsetOf(end),
    escape: (text) => line.escape(` --exec ${asOneWord(text)}${after}`),
  };
}

export const nodemon: Integration = {
  name: 'nodemon',
  source: 'https://github.com/remy/nodemon/blob/main/lib/config/exec.js',
  summary:
    "The script that nodemon runs follows a rename. The command that runs it, from `--exec` or nodemon's settings, is updated as a package.json script is. Where nodemon ran ts-node by default, it gets an `--exec` that can load ES modules.",
  programs: [
    {
      names: ['nodemon'],
      launches,
      read(command, context) {
        const { by, bases, pkg } = command;
        const [script] = readStarter(command, context, OPTIONS).operands;
        const stored = settingsFor(command, context.tools)?.get('script');
        if (!script && stored) context.refer(stored, { by, bases, usage: STARTED });
        if (isTypeScript(script?.text ?? '')) context.describePackage(by, pkg.folder, { runsSources: true });
      },
    },
  ],
};
