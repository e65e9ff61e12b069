// Turns the shell text in a project's files into `Command`s.
import { commandsIn, type Variable, type Word } from '../../formats/shell.js';
import { folderOf, inFolder } from '../../support/paths.js';
import type { Command, CommandLine, FileFinder, Integration, Launch, Program } from '../types.js';

/** Stops scripts that run each other in a circle. */
const MAX_DEPTH = 8;

/** What a command inherits from the line that it stands in, or from its launcher. */
type Context = Pick<Command, 'by' | 'bases' | 'shell' | 'variables' | 'launcher'>;

/** The program that a word names: `mocha` for `node_modules/.bin/_mocha` or `node_modules/mocha/bin/mocha.js`. */
export function programOf({ text }: Word): string {
  const inPackage = /node_modules\/(?:\.bin\/)?(?:@[^/]+\/)?([^/]+)/.exec(text)?.[1];
  const inSystem = /^\/(?:usr\/(?:local\/)?)?s?bin\/([^/]+)$/.exec(text)?.[1];
  // `npx @vercel/ncc` runs the one command of that package.
  const inScope = /^@[^/]+\/([^/]+)$/.exec(text)?.[1];
  return (inPackage ?? inSystem ?? inScope ?? text).replace(/^_|\.(cmd|exe)$|(?<=\w)@[^/]*$/g, '');
}

export const programsOf = (integrations: readonly Integration[]): Map<string, [Program, Integration]> =>
  new Map(
    integrations.flatMap((integration) =>
      (integration.programs ?? []).flatMap((program) => program.names.map((name) => [name, [program, integration]])),
    ),
  );

/** Every command that the project's files hold, with those that each one launches. */
export function findCommands(tools: FileFinder, integrations: readonly Integration[]): Command[] {
  const finder = new CommandFinder(tools, integrations);
  for (const integration of integrations)
    for (const line of integration.commandLines?.(tools) ?? []) finder.addLine(line, integration.name);
  return finder.commands;
}

class CommandFinder {
  readonly commands: Command[] = [];
  private readonly programs: ReturnType<typeof programsOf>;
  private readonly tools: FileFinder;

  constructor(tools: FileFinder, integrations: readonly Integration[]) {
    this.tools = tools;
    this.programs = programsOf(integrations);
  }

  addLine({ line, scope, folder, shell }: CommandLine, tool: string): void {
    const { file } = line;
    const bases: Command['bases'] =
      folder === undefined ? [this.tools.packages.of(file).folder, folderOf(file)] : [folder];
    this.launch({ line }, { by: { tool, file, scope }, bases, shell, variables: [], launcher: undefined }, 0);
  }

  private launch(launch: Launch, context: Context, depth: number): void {
    const withVariables = (more: Variable[] = []): Context => ({
      ...context,
      variables: [...context.variables, ...more],
    });
    if ('words' in launch) return this.add(launch.words, withVariables(launch.variables), depth);
    const commands = commandsIn(launch.line);
    for (const command of commands) {
      const words = command === commands.at(-1) ? [...command.words, ...(launch.appended ?? [])] : command.words;
      this.add(words, { ...withVariables(command.variables), bases: moved(context.bases, command.folder) }, depth);
    }
  }

  private add([programWord, ...args]: Word[], context: Context, depth: number): void {
    if (!programWord || depth > MAX_DEPTH) return;
    const program = programOf(programWord);
    const [known, integration] = this.programs.get(program) ?? [];
    const by = { ...context.by, at: programWord.value.offsetOf(0), tool: integration?.name ?? program };
    const command = { ...context, by, pkg: this.tools.packages.around(context.bases[0]), program, programWord, args };
    this.commands.push(command);
    for (const launch of known?.launches?.(command, this.tools) ?? [])
      this.launch(launch, { ...context, launcher: command }, depth + 1);
  }
}

/**
 * A command's folders after `cd folder`. They stay as they were if that cannot be followed, as `cd "$(dirname "$0")"`
 * and `cd /srv/app` cannot.
 */
function moved(bases: Command['bases'], folder: string): Command['bases'] {
  if (folder === '' || /^[/~]|\$/.test(folder)) return bases;
  const [first, ...rest] = bases;
  return [inFolder(first, folder), ...rest.map((base) => inFolder(base, folder))];
}
