import { posix } from 'node:path';
import { sliceOf, wholeFile } from '../../../formats/snippet.js';
import { isTypeScript } from '../../../support/paths.js';
import { nodeOptionsOf } from '../../commands/arguments.js';
import { readStarter } from '../../commands/readers.js';
import type { CommandLine, FileFinder, FilesContext, Integration, TextContext } from '../../types.js';
import { OWN_VALUED, registerFileOf, replaceCommand, replaceHooks, runsScript, SHEBANG } from './commands.js';
import { flagsOf, runtimeOf } from './runtime.js';

const COMMANDS = [
  'ts-node',
  'ts-node-script',
  'ts-node-transpile-only',
  'ts-node-cwd',
  'ts-script',
  'ts-node-dev',
  'tsnd',
];

function shebangs({ files }: FileFinder): CommandLine[] {
  return files.paths.filter(isTypeScript).flatMap((file) => {
    const text = files.textOf(file);
    const line = text.startsWith('#!') ? /^#!.*ts-node.*/.exec(text)?.[0] : undefined;
    return line ? { line: sliceOf(wholeFile(file, text), 2, line.length), scope: SHEBANG, shell: 'none' } : [];
  });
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

function writeRegisterFiles(context: FilesContext): void {
  const { tools, draft, style } = context;
  for (const command of tools.commandsOf(...COMMANDS).filter(runsScript)) {
    const runtime = runtimeOf(context, command.pkg);
    const file = runtime && registerFileOf(command, runtime, tools);
    if (file)
      draft.write(
        file.path,
        file.code.map((line) => (line && line.replaceAll("'", style.quote) + style.semicolon) + style.eol).join(''),
      );
  }
}

/** Settings that no integration knows may start ts-node too. */
function reportOtherUses(context: FilesContext): void {
  const { tools, draft, report } = context;
  for (const file of tools.filesNamed(
    /^(?!package(-lock)?\.json$|[jt]sconfig|.*lock\.ya?ml$).*(\.(json|ya?ml|toml|cmd|bat|ps1)|rc)$/,
  )) {
    const text = draft.textOf(file);
    const at =
      text.includes('ts-node') && !/ts-node\/esm|tsx/.test(text)
        ? /\bts-node(\/register|(-dev)? +[-\w.])/.exec(text)?.index
        : undefined;
    const runtime =
      at === undefined || /^\.nycrc|launch\.json$|renovate|dependabot/.test(posix.basename(file))
        ? undefined
        : runtimeOf(context, tools.packages.of(file));
    if (runtime)
      report({ code: 'typescript-runner', file, at, details: [`node ${flagsOf(runtime, false).join(' ')}`] });
  }
}

export const tsNode: Integration = {
  name: 'ts-node',
  source: 'https://typestrong.org/ts-node/docs/imports',
  summary:
    'Its commands, ts-node-dev and its require hook give way to an installed tsx, or else to its own loader, wherever they stand.',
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
      if (args.some(({ text }) => text.includes('ts-node/')))
        claim(by, [], { kind: 'runs-sources', folder: pkg.folder });
  },
  editText: editHooks,
  editFiles: { 'package-json': writeRegisterFiles, tsconfig: reportOtherUses },
};
