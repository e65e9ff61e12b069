// Splits a shell script, such as an npm script or a CI step, into commands and words that can be edited in place.
import { parse, type Command, type For, type Word as ParsedWord } from 'unbash';
import type { Span } from '../model/text.js';
import { decoded, sliceOf, type Quoting, type Snippet } from './snippet.js';

/** One word of a command. The span is its place in `line`, quotes included. */
export interface Word extends Span {
  line: Snippet;
  /** Without quotes. Nothing is expanded. */
  text: string;
  value: Snippet;
  quoted: boolean;
}

export interface Variable {
  name: string;
  value: Snippet;
  /** All of `NAME=value`. */
  word: Word;
}

/** Whether a word follows `set` or `export`. Removing the word of `export NAME=value` would leave a bare `export`. */
export const followsSetOrExport = ({ line, start }: Word): boolean =>
  /(set|export) +$/i.test(line.text.slice(0, start));

/** One program with its arguments, as in `NODE_ENV=test mocha test/`. */
export interface SimpleCommand {
  /** Where earlier `cd` commands have led, from where the script started. */
  folder: string;
  /** Its own `NAME=value` prefixes, after those that earlier commands have set. */
  variables: Variable[];
  words: [Word, ...Word[]];
}

interface State {
  folder: string;
  variables: Variable[];
}

const IN_DOUBLE_QUOTES: Quoting = { escape: (text) => text.replace(/["\\]/g, '\\$&'), hasEscapes: true };
/** Single quotes allow no escapes, so new text gets `"` in place of `'`. */
const IN_SINGLE_QUOTES: Quoting = { escape: (text) => text.replaceAll("'", '"'), hasEscapes: false };
const UNQUOTED: Quoting = { escape: (text) => text, hasEscapes: true };

/** The fields of unbash's nodes that can hold more commands, in the order in which those run. */
const CHILDREN = [
  'clause',
  'wordlist',
  'then',
  'elif',
  'else',
  'items',
  'body',
  'command',
  'commands',
  'parts',
  'script',
];

/** The simple commands of a script, in order, however deeply nested. Syntax that is not understood is skipped. */
export function commandsIn(line: Snippet): SimpleCommand[] {
  const commands: SimpleCommand[] = [];
  const visit = (node: unknown, outer: State): void => {
    if (Array.isArray(node)) return node.forEach((item) => visit(item, outer));
    if (typeof node !== 'object' || node === null) return;
    const fields = node as Record<string, unknown>;
    const state = fields.type === 'Subshell' || fields.type === 'CommandExpansion' ? { ...outer } : outer;
    if (fields.type === 'For') commands.push(loopOver(node as For, line, state));
    if (fields.type !== 'Command') return CHILDREN.forEach((key) => visit(fields[key], state));
    const command = node as Command;
    visit([command.prefix.map((it) => ('value' in it ? it.value : undefined)), command.args], state);
    commands.push(...run(command, line, state));
  };
  visit(parse(line.text), { folder: '', variables: [] });
  return commands;
}

/** The words of a text that is only a list of arguments, as `NODE_OPTIONS` is. */
export const wordsIn = (line: Snippet): Word[] => commandsIn(line).flatMap(({ words }) => words);

/** Reads a word of the form `NAME=value`. */
export function asVariable(word: Word): Variable | undefined {
  const name = /^\w+(?==)/.exec(word.text)?.[0];
  return name === undefined ? undefined : { name, value: sliceOf(word.value, name.length + 1), word };
}

/** Makes one word of a string that no shell splits, such as an item of an `args` list. */
export const plainWord = (value: Snippet): Word => {
  return { line: value, start: 0, end: value.text.length, text: value.text, value, quoted: true };
};

/** `for file in test/*.js` reads as the command `for test/*.js`. */
function loopOver({ pos: start, wordlist = [] }: For, line: Snippet, { folder, variables }: State): SimpleCommand {
  const end = start + 'for'.length;
  const keyword = { line, start, end, text: 'for', value: sliceOf(line, start, end), quoted: false };
  return { folder, variables, words: [keyword, ...wordlist.map((it) => wordOf(it, line))] };
}

/** Returns the command. `cd`, `export`, `set` and a bare `NAME=value` only update `state`, and return nothing. */
function run({ name, prefix, args }: Command, line: Snippet, state: State): SimpleCommand[] {
  const own = prefix.flatMap((it) => (it.type === 'Assignment' && asVariable(wordOf(it, line))) || []);
  const rest = args.map((it) => wordOf(it, line));
  // `set` is the `export` of Windows' cmd.exe.
  if (!name || /^(export|set)$/i.test(name.value)) {
    state.variables = [...state.variables, ...own, ...rest.flatMap((word) => asVariable(word) ?? [])];
    return [];
  }
  if (name.value !== 'cd')
    return [{ folder: state.folder, variables: [...state.variables, ...own], words: [wordOf(name, line), ...rest] }];
  const to = rest[0]?.text ?? '';
  state.folder = to.startsWith('/') || state.folder === '' ? to : `${state.folder}/${to}`;
  return [];
}

function wordOf(node: Command['args'][number], line: Snippet): Word {
  const { pos: start, end } = node;
  const text = node.type === 'Word' ? node.value : `${node.name}=${(node.value as Partial<ParsedWord>).value ?? ''}`;
  const quote = /['"]/.exec(node.text)?.[0];
  const quoting = quote === '"' ? IN_DOUBLE_QUOTES : quote === "'" ? IN_SINGLE_QUOTES : UNQUOTED;
  return { line, start, end, text, value: decoded(line, { start, end }, text, quoting), quoted: quote !== undefined };
}

/** The steps of `a && b && c`. A line with a top-level `;` or `||` is one step, since its pieces cannot run alone. */
export function partsOf(text: string): Span[] {
  const { commands } = parse(text);
  const [only] = commands;
  const chain =
    commands.length === 1 && only?.type === 'Statement' && only.command.type === 'AndOr' ? only.command : undefined;
  if (chain?.operators.every((it) => it === '&&') && text.slice(chain.end).trim() === '')
    return chain.commands.map(({ pos: start, end }) => ({ start, end }));
  return text.trim() === '' ? [] : [{ start: 0, end: text.length }];
}
