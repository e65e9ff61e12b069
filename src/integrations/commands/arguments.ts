// Splits a command's words into options and operands. Each keeps its place in the file, so that it can be edited.
import { wordsIn, type Word } from '../../formats/shell.js';
import { sliceOf, type Snippet } from '../../formats/snippet.js';
import type { Command, Named } from '../types.js';

/** `--name`, `--name value` or `--name=value`. */
export interface Option {
  name: string;
  value: Snippet | undefined;
  /** Its first and last word, which may be the same. */
  first: Word;
  last: Word;
}

export interface Arguments {
  options: Option[];
  operands: Word[];
}

/** What has to be known of a program to split its arguments. */
export interface Grammar {
  /** The options that take the next word as their value. */
  valued?: RegExp;
  /** Options end at the first operand: in `node app.js --port 80`, `--port` is the script's. */
  endsAtOperand?: boolean;
}

export function parseArguments(words: readonly Word[], { valued, endsAtOperand }: Grammar): Arguments {
  const options: Option[] = [];
  const operands: Word[] = [];
  const rest = [...words];
  for (let word = rest.shift(); word; word = rest.shift()) {
    const [, name, equals] = /^(--?[^-=][^=]*)(=?)/.exec(word.text) ?? [];
    if (word.text === '--') operands.push(...rest.splice(0));
    else if (name === undefined) operands.push(word, ...(endsAtOperand ? rest.splice(0) : []));
    else if (equals) options.push({ name, value: sliceOf(word.value, name.length + 1), first: word, last: word });
    else {
      const next = valued?.test(name) ? rest.shift() : undefined;
      options.push({ name, value: next?.value, first: word, last: next ?? word });
    }
  }
  return { options, operands };
}

export const valuesOf = ({ options }: Arguments, name: RegExp): Snippet[] =>
  options.flatMap((option) => (name.test(option.name) && option.value) || []);

export const hasOption = ({ options }: Arguments, name: RegExp): boolean => options.some((it) => name.test(it.name));

export const variableOf = ({ variables }: Command, name: string): Snippet | undefined =>
  variables.findLast((variable) => variable.name === name)?.value;

/** The words of `NODE_OPTIONS`. */
export function nodeOptionsOf(command: Command): Word[] {
  const value = variableOf(command, 'NODE_OPTIONS');
  return value ? wordsIn(value) : [];
}

export const named = (snippet: Snippet): Named => ({ text: snippet.text, snippet });

/** A word as a path or glob. Unless it is quoted, the shell expands it, which limits how it can be edited. */
export const namedBy = (word: Word, { shell }: Command): Named => ({
  ...named(word.value),
  word: word.quoted || shell === 'none' ? undefined : word,
});

/** The launchers of a command, nearest first. */
export const launchersOf = ({ launcher }: Command): Command[] => (launcher ? [launcher, ...launchersOf(launcher)] : []);
