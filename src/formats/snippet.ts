import type { FileEdit } from '../model/changes.js';
import type { Span } from '../model/text.js';

/**
 * Text as its reader sees it, with the way back to the file that spells it. The script `jest "a b"` is spelled
 * `jest \"a b\"` in package.json, and an edit of the one has to become an edit of the other.
 */
export interface Snippet {
  file: string;
  text: string;
  /** The offset in the file at which a character of `text` starts. */
  offsetOf(index: number): number;
  /** New text, as the file has to spell it. */
  escape(text: string): string;
}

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

/** The value that a span of a snippet spells, with escapes, inner quotes or indentation. */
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

/** Where each character of a value starts in its spelling, and where the last one ends. */
function align(spelling: string, value: string, hasEscapes: boolean): number[] {
  const offsets: number[] = [];
  let at = 0;
  const lengthAt = (wanted: string): number => {
    ESCAPE.lastIndex = at;
    const escape = hasEscapes ? ESCAPE.exec(spelling)?.[0] : undefined;
    // A shell keeps the backslash of an escape that it does not know.
    if (escape && (wanted !== '\\' || escape === '\\\\')) return escape.length;
    // YAML reads CRLF as one line feed, and what goes before that must go before both.
    if (/[ \n]/.test(wanted) && spelling.startsWith('\r\n', at)) return 2;
    const found = spelling.charAt(at);
    return Number(found === wanted || (wanted === ' ' && /\s/.test(found)));
  };
  for (let index = 0; index < value.length; index++) {
    let length = 0;
    while (at < spelling.length && (length = lengthAt(value.charAt(index))) === 0) at++;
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

export const editIn = (snippet: Snippet, { start, end }: Span, text: string): FileEdit => ({
  file: snippet.file,
  start: snippet.offsetOf(start),
  end: snippet.offsetOf(end),
  text: snippet.escape(text),
});

/** The least edit that makes a snippet read as `text`. Two readers that follow one rename thus make the same edit. */
export function editTo(snippet: Snippet, text: string): FileEdit {
  const old = snippet.text;
  const shorter = Math.min(old.length, text.length);
  let [head, tail] = [0, 0];
  while (head < shorter && old[head] === text[head]) head++;
  while (head + tail < shorter && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
  return editIn(snippet, { start: head, end: old.length - tail }, text.slice(head, text.length - tail));
}
