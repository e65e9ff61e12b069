import type { Invocation } from './invocation.js';
import { parse } from './parse.js';
import type { CommandName } from './table.js';

/** Resolves to the exit code. */
type Handler = (invocation: Invocation) => Promise<number> | number;

// Each command is imported on demand, so that `esmshift list` does not wait for the parser to load.
const handlers: Record<CommandName, () => Promise<Handler>> = {
  migrate: async () => (await import('./commands/migrate.js')).migrate,
  run: async () => (await import('./commands/migrate.js')).run,
  'fix-output': async () => (await import('./commands/fix-output.js')).fixOutputCommand,
  list: async () => (await import('./commands/list.js')).list,
  explain: async () => (await import('./commands/explain.js')).explain,
  undo: async () => (await import('./commands/undo.js')).undoCommand,
  completion: async () => (await import('./completion.js')).printCompletionScript,
};

/** Runs one command line, and resolves to its exit code. */
export async function main(args: string[]): Promise<number> {
  if (args[0] === '--get-yargs-completions') return (await import('./completion.js')).printCompletions(args.slice(1));
  const parsed = await parse(args);
  if (parsed.values.help || parsed.words[0] === 'help') return print((await import('./help.js')).helpFor(parsed.words));
  if (parsed.values.version) return print(`${(await import('../report/version.js')).version}\n`);
  const invocation = (await import('./invocation.js')).toInvocation(parsed);
  return (await handlers[invocation.command]())(invocation);
}

function print(text: string): number {
  process.stdout.write(text);
  return 0;
}
