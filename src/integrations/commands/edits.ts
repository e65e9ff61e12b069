// Edits of shell commands, in the file and with the quoting that each is written in.
import { followsSetOrExport, type Word } from '../../formats/shell.js';
import { editIn } from '../../formats/snippet.js';
import type { FileEdit } from '../../model/changes.js';
import type { Command, Toolbox } from '../types.js';
import { launchersOf, variableOf, type Option } from './arguments.js';

export const insertBefore = ({ line, start }: Word, text: string): FileEdit =>
  editIn(line, { start, end: start }, `${text} `);

export const insertAfter = ({ line, end }: Word, text: string): FileEdit =>
  editIn(line, { start: end, end }, ` ${text}`);

export const replaceWords = (first: Word, last: Word, text: string): FileEdit =>
  editIn(first.line, { start: first.start, end: last.end }, text);

/** Removes the words from one to the other, with the spaces on one side of them. */
export function removeWords({ line, start }: Word, { end }: Word): FileEdit {
  const before = /(?<=[^\s&;|(]) +$/.exec(line.text.slice(0, start))?.[0].length;
  const after = /^ */.exec(line.text.slice(end))?.[0].length ?? 0;
  return editIn(line, before ? { start: start - before, end } : { start, end: end + after }, '');
}

export const removeOption = ({ first, last }: Option): FileEdit => removeWords(first, last);

/**
 * The word before which a variable can be set: that of `npx` in `npx mocha`, but after any `cross-env` or `env`. Also
 * returns the launchers on the same line.
 */
function firstWordOf(command: Command): { word: Word; launchers: string[] } {
  const before = launchersOf(command).filter(({ programWord }) => programWord.line === command.programWord.line);
  const setter = before.findIndex(({ program }) => program === 'cross-env' || program === 'env');
  const inside = setter === -1 ? before : before.slice(0, setter);
  return { word: (inside.at(-1) ?? command).programWord, launchers: before.map(({ program }) => program) };
}

/** Puts text before a command, its launchers and its variables. */
export function insertFirst(command: Command, text: string): FileEdit {
  const { line } = command.programWord;
  const words = [command, ...launchersOf(command)].flatMap(({ programWord, variables }) => [
    programWord,
    ...variables.map(({ word }) => word),
  ]);
  const inLine = words.filter((word) => word.line === line && !followsSetOrExport(word));
  return insertBefore(
    inLine.reduce((a, b) => (b.start < a.start ? b : a)),
    text,
  );
}

/**
 * Gives a command an environment variable. A bare `NAME=value` fails in Windows' shell, so cross-env is used if the
 * package has it.
 */
export function setVariable(command: Command, assignment: string, { installed }: Toolbox): FileEdit {
  const { word, launchers } = firstWordOf(command);
  if (launchers.includes('cross-env') || launchers.includes('env')) return insertBefore(word, assignment);
  const isPortable = command.shell === 'portable' && command.variables.length === 0;
  if (isPortable && installed.isDeclared('cross-env', command.pkg))
    return insertBefore(word, `cross-env ${assignment}`);
  return insertBefore(word, command.shell === 'none' ? `env ${assignment}` : assignment);
}

/** Adds a flag to `NODE_OPTIONS`, or sets that variable. */
export function addNodeOption(command: Command, flag: string, tools: Toolbox): FileEdit {
  const value = variableOf(command, 'NODE_OPTIONS');
  const word = command.variables.find((variable) => variable.value === value)?.word;
  if (!value || !word) return setVariable(command, `NODE_OPTIONS=${flag}`, tools);
  const { length } = value.text;
  if (word.quoted) return editIn(value, { start: length, end: length }, ` ${flag}`);
  return replaceWords(word, word, `NODE_OPTIONS="${value.text} ${flag}"`);
}
