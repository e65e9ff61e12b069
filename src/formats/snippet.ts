// Strings that sit quoted or escaped inside a file, and edits to them.
import type { FileEdit } from '../model/changes.js';
import type { Span } from '../model/text.js';

/**
 * A string as a tool sees it, after unquoting, that still knows where each of its characters is in the file.
 *
 * The npm script `jest "a b"` is written `jest \"a b\"` in package.json, and its word `a b` is quoted once more. Code
 * that reads a snippet works on the plain `text` alone; `editIn` and `editTo` turn a change of that text into an edit
 * of the file, with the right offsets and escapes. Snippets nest, so this works through any number of layers.
 */
export interface Snippet {
  file: string;
  text: string;
  /** The offset in the file at which a character of `text` starts. */
  offsetOf(index: number): number;
  /** Escapes new text for this place in the file. */
  escape(text: string): string;
}

/** The rules of one kind of quotes. */
export interface Quoting {
  escape(text: string): string;
  /** A backslash starts an escape sequence. */
  hasEscapes: boolean;
}

export const VERBATIM: Quoting = { escape: (text) => text, hasEscapes: false };

/** The quoting of JSON, JavaScript and YAML's double quotes. */
export const withBackslashes = (quote: string): Quoting => ({
  escape: (text) => text.replaceAll('\\', '\\\\').replaceAll(quote, `\\${quote}`),
  hasEscapes: true,
});

export const wholeFile = (file: string, text: string): Snippet => ({
  file,
  text,
  offsetOf: (index) => index,
  escape: VERBATIM.escape,
});

export const sliceOf = (snippet: Snippet, start: number, end = snippet.text.length): Snippet => ({
  ...snippet,
  text: snippet.text.slice(start, end),
  offsetOf: (index) => snippet.offsetOf(start + index),
});

/**
 * A snippet for a string inside `outer`. The span is where the string is written, and `value` is what a parser made of
 * it, without escapes, inner quotes or indentation.
 */
export function decoded(outer: Snippet, { start, end }: Span, value: string, quoting: Quoting): Snippet {
  let offsets: number[] | undefined;
  return {
    file: outer.file,
    text: value,
    offsetOf(index) {
      offsets ??= align(outer.text.slice(start, end), value, quoting.hasEscapes);
      return outer.offsetOf(start + (offsets[index] ?? end - start));
    },
    escape: (text) => outer.escape(quoting.escape(text)),
  };
}

const ESCAPE = /\\(?:u[\da-f]{4}|x[\da-f]{2}|[^\r\n])/iy;

/** The offset in `source` at which each character of `value` starts, and then the one at which the last ends. */
function align(source: string, value: string, hasEscapes: boolean): number[] {
  const offsets: number[] = [];
  let at = 0;
  const lengthAt = (wanted: string): number => {
    ESCAPE.lastIndex = at;
    const escape = hasEscapes ? ESCAPE.exec(source)?.[0] : undefined;
    // A shell keeps the backslash of an escape that it does not know.
    if (escape && (wanted !== '\\' || escape === '\\\\')) return escape.length;
    // YAML reads CRLF as one character. Count both, so that an insertion never lands between them.
    if (/[ \n]/.test(wanted) && source.startsWith('\r\n', at)) return 2;
    const found = source.charAt(at);
    return Number(found === wanted || (wanted === ' ' && /\s/.test(found)));
  };
  for (let index = 0; index < value.length; index++) {
    let length = 0;
    while (at < source.length && (length = lengthAt(value.charAt(index))) === 0) at++;
    offsets.push(at);
    at += length;
  }
  return [...offsets, at];
}

/** The items of a list such as `["node", "a.js"]`, read as the command line `node a.js`. */
export function joined(first: Snippet, rest: readonly Snippet[], separator = '", "'): Snippet {
  const items = [first, ...rest];
  const offsets = items.flatMap((item) => Array.from({ length: item.text.length + 1 }, (_, at) => item.offsetOf(at)));
  return {
    file: first.file,
    text: items.map(({ text }) => text).join(' '),
    offsetOf: (index) => offsets[index] ?? first.offsetOf(0),
    escape: (text) => text.split(' ').map(first.escape).join(separator),
  };
}

/** Replaces a span of the snippet's `text`. */
export const editIn = (snippet: Snippet, { start, end }: Span, text: string): FileEdit => ({
  file: snippet.file,
  start: snippet.offsetOf(start),
  end: snippet.offsetOf(end),
  text: snippet.escape(text),
});

/**
 * The smallest edit that makes a snippet read as `text`. Two integrations that follow the same rename thus make
 * identical edits.
 */
export function editTo(snippet: Snippet, text: string): FileEdit {
  const old = snippet.text;
  const shorter = Math.min(old.length, text.length);
  let [head, tail] = [0, 0];
  while (head < shorter && old[head] === text[head]) head++;
  while (head + tail < shorter && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
  return editIn(snippet, { start: head, end: old.length - tail }, text.slice(head, text.length - tail));
}
