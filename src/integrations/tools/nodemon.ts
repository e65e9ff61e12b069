import { posix } from 'node:path';
import type { Setting } from '../../formats/settings/setting.js';
import type { Snippet } from '../../formats/snippet.js';
import { inFolder, isTypeScript } from '../../support/paths.js';
import { type Arguments, hasOption, parseArguments, valuesOf } from '../commands/arguments.js';
import { insertAfter, removeOption } from '../commands/edits.js';
import { NODE_VALUED, readStarter, STARTED, valued } from '../commands/readers.js';
import type { Command, FileFinder, Integration, Launch, TextContext } from '../types.js';
import { flagsOf, runtimeOf } from './ts-node/runtime.js';

const OPTIONS = valued(NODE_VALUED, '-[wiexds]', '--(watch|ignore|ext|exec|delay|signal|config|cwd)');

const argumentsOf = ({ args }: Command): Arguments => parseArguments(args, { valued: OPTIONS });

function settingsFor(command: Command, { settingsOf }: FileFinder): Setting | undefined {
  const name = valuesOf(argumentsOf(command), /^--config$/)[0]?.text ?? 'nodemon.json';
  return settingsOf(inFolder(command.bases[0], name)) ?? settingsOf(command.pkg.path)?.get('nodemonConfig');
}

/** The command that nodemon is told to run its script with. */
function execOf(command: Command, tools: FileFinder): Snippet | undefined {
  const args = argumentsOf(command);
  const settings = settingsFor(command, tools);
  const mapped = settings?.get('execMap', posix.extname(args.operands[0]?.text ?? '').slice(1));
  return valuesOf(args, /^(-x|--exec)$/)[0] ?? (settings?.get('exec') ?? mapped)?.snippet;
}

function launches(command: Command, tools: FileFinder): Launch[] {
  const line = execOf(command, tools);
  if (!line) return [];
  // `--exec ts-node src/a.ts` is one command, which an edit of its first word must not split.
  const { operands } = argumentsOf(command);
  const word = command.args.find(({ value }) => value === line);
  const isBare = word !== undefined && !word.quoted;
  return [
    {
      line: isBare ? { ...line, escape: (text) => line.escape(text.includes(' ') ? `"${text}"` : text) } : line,
      appended: operands,
    },
  ];
}

/** nodemon runs a `.ts` file through ts-node without being told to. */
function replaceTsNode(command: Command, context: TextContext): void {
  const { tools } = context;
  const script =
    argumentsOf(command).operands[0]?.text ??
    settingsFor(command, tools)?.get('script')?.text ??
    command.pkg.manifest.main;
  const runtime = script?.endsWith('.ts') && !execOf(command, tools) ? runtimeOf(context, command.pkg) : undefined;
  if (!runtime) return;
  const flags = flagsOf(runtime, hasOption(argumentsOf(command), /^(-T|--transpile-only)$/));
  context.edit(insertAfter(command.programWord, `--exec ${runtime.usesTsx ? 'tsx' : `"node ${flags.join(' ')}"`}`));
  context.edit(
    ...argumentsOf(command)
      .options.filter(({ name }) => /^(-T|--transpile-only|--files)$/.test(name))
      .map(removeOption),
  );
}

export const nodemon: Integration = {
  name: 'nodemon',
  source: 'https://github.com/remy/nodemon/blob/main/lib/config/exec.js',
  summary: 'Its script, and the command that its arguments or its settings run that with.',
  programs: [
    {
      names: ['nodemon'],
      launches,
      read(command, context) {
        const { by, bases, pkg } = command;
        const [script] = readStarter(command, context, OPTIONS).operands;
        const stored = settingsFor(command, context.tools)?.get('script');
        if (!script && stored) context.refer(stored, { by, bases, usage: STARTED });
        if (isTypeScript(script?.text ?? '')) context.claim(by, [], { kind: 'runs-sources', folder: pkg.folder });
      },
      edit: replaceTsNode,
    },
  ],
};
