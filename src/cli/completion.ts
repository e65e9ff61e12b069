// Tab completion: yargs prints the shell script, which calls back with `--get-yargs-completions`.
import { yargs } from './yargs.js';
import { commands, flags, isCommand, isFlag, type Flag } from './table.js';

export function printCompletionScript(): number {
  yargs().scriptName('esmshift').showCompletionScript();
  return 0;
}

/** Answers that call. `words` is the line so far: the program's name first, the unfinished word last. */
export async function printCompletions(words: string[]): Promise<number> {
  const [before, current] = [words.slice(1, -1), words.length > 1 ? words.at(-1)! : ''];
  const matches = (await candidates(before, current)).filter((candidate) => candidate.startsWith(current));
  process.stdout.write(matches.map((match) => `${match}\n`).join(''));
  return 0;
}

/** If this gives no candidates, the shell offers file names. */
async function candidates(before: string[], current: string): Promise<readonly string[]> {
  const command = before.find(isCommand);
  const previous = before.at(-1) ?? '';
  if (current.startsWith('-')) return [...commands[command ?? 'migrate'].flags, 'help'].map((name) => `--${name}`);
  if (['run', '--only', '--skip'].includes(previous)) {
    return (await import('../../transforms/list.js')).transformList.map(({ id }) => id);
  }
  if (previous === 'explain')
    return current ? Object.keys((await import('../model/diagnostics/catalog.js')).messages) : [];
  const name = previous.replace(/^--/, '');
  const flag: Flag | undefined = previous !== name && isFlag(name) ? flags[name] : undefined;
  if (flag && flag.type !== 'boolean') return flag.choices ?? [];
  return command ? [] : Object.keys(commands);
}
