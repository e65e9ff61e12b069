// Lines, indentation and comments: helpers that remove or replace code and leave the text around it tidy.
import { contains, remove, replace } from './edits.js';
import type { Edit, Span } from '../model/text.js';

/**
 * A placeholder for a removed statement, until `closeGaps` drops its line. These are Unicode noncharacters, so no
 * source file should hold them.
 */
export const GAP = '\ufdd0\ufdd1';

const COMMENT_OR_STRING = /\/\*[^]*?\*\/|\/\/[^\r\n]*|(["'`])(?:\\.|(?!\1)[^\\])*\1/g;
const LEADING_TRIVIA = /(?:\s|\/\*[^]*?\*\/|\/\/[^\r\n]*)*/y;
const TRAILING_COMMENTS = /(?:[ \t]*(?:\/\/[^\r\n]*|\/\*(?:(?!\*\/)[^\r\n])*\*\/))*(?=[ \t]*(?:\r?\n|$))/y;

/** The comments in a piece of code that holds no regular expression. */
export function commentsIn(code: string): string[] {
  if (!code.includes('/*') && !code.includes('//')) return [];
  return [...code.matchAll(COMMENT_OR_STRING)].filter(([, quote]) => !quote).map(([comment]) => comment);
}

/** The comments in code that is being removed, ready to be put in front of its replacement. */
export const keptComments = (code: string, eol: string): string =>
  commentsIn(code)
    .map((comment) => comment + (comment.startsWith('//') || comment.includes('\n') ? eol : ' '))
    .join('');

/** Replaces a piece of syntax, and keeps the comments that were in it. */
export const replaceKeepingComments = (text: string, span: Span, words: string, eol: string): Edit =>
  replace(span, keptComments(text.slice(span.start, span.end), eol) + words);

export const lineStart = (text: string, at: number): number => (at === 0 ? 0 : text.lastIndexOf('\n', at - 1) + 1);

export const startsLine = (text: string, at: number): boolean => text.slice(lineStart(text, at), at).trim() === '';

export function indentAt(text: string, at: number): string {
  return /^[ \t]*/.exec(text.slice(lineStart(text, at), at))?.[0] ?? '';
}

/** The first offset from `at` on that is neither whitespace nor in a comment. */
export function nextToken(text: string, at: number): number {
  LEADING_TRIVIA.lastIndex = at;
  return at + (LEADING_TRIVIA.exec(text)?.[0].length ?? 0);
}

/** Where the line's trailing comments after `at` end, or `at` if it has none. Undefined if more code follows. */
export function lineTail(text: string, at: number): number | undefined {
  TRAILING_COMMENTS.lastIndex = at;
  const match = TRAILING_COMMENTS.exec(text);
  return match ? at + match[0].length : undefined;
}

/** The start of the comments that stand directly above `at`, given where the code before them ends. */
export function attachedCommentStart(text: string, previousEnd: number, at: number): number {
  const from = previousEnd === 0 ? 0 : (lineTail(text, previousEnd) ?? previousEnd);
  let start = at;
  if (!text.slice(from, at).includes('/')) return at;
  for (const { 0: comment, 1: quote, index } of [...text.slice(from, at).matchAll(COMMENT_OR_STRING)].reverse()) {
    if (quote || !/^[ \t]*(\r?\n)?[ \t]*$/.test(text.slice(from + index + comment.length, start))) break;
    start = from + index;
  }
  return start;
}

/**
 * Removes a statement but keeps its comments. In code without semicolons, leaves a `;` if the next statement starts
 * with `(`, `[` or the like, and so would continue the one before.
 */
export function removeStatement(text: string, span: Span, eol: string): Edit {
  const continues = /[([`+\-/*<]/.test(text[nextToken(text, span.end)] ?? '');
  const followsOpenStatement = continues && !/(^|[;{])\s*$/.test(text.slice(Math.max(0, span.start - 200), span.start));
  const comments = commentsIn(text.slice(span.start, span.end)).join(eol + indentAt(text, span.start));
  const ending = comments.includes('//') && lineTail(text, span.end) !== span.end ? eol : '';
  return replace(span, comments + ending + GAP + (followsOpenStatement ? ';' : ''));
}

/** Takes one indent off each line after the first of a span, except inside multi-line strings and templates. */
export function dedent(text: string, span: Span, indent: string, literals: readonly Span[]): Edit[] {
  const edits: Edit[] = [];
  const inside = literals.filter((literal) => contains(span, literal));
  for (
    let at = text.indexOf('\n', span.start) + 1;
    indent && at > 0 && at < span.end;
    at = text.indexOf('\n', at) + 1
  ) {
    const isContent = inside.some(({ start, end }) => start < at && at < end);
    if (!isContent && text.startsWith(indent, at)) edits.push(remove({ start: at, end: at + indent.length }));
  }
  return edits;
}

const GAPS = new RegExp(`[ \\t]*(?:${GAP}[ \\t]*)+(?=\\r?\\n|$)|${GAP}[ \\t]*`, 'g');
const BLANK_LINE = /[ \t]*\r?\n/y;
const CLOSING_LINE = /[ \t]*(\}|$)/y;

function matchAt(pattern: RegExp, text: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0];
}

/** Removes every `GAP`, the lines that held nothing else, and the doubled blank lines that this would leave. */
export function closeGaps(text: string): string {
  const pieces: string[] = [];
  let from = 0;
  for (let at = text.indexOf(GAP); at !== -1; at = text.indexOf(GAP, from)) {
    const [start, end] = [lineStart(text, at), text.indexOf('\n', at) + 1 || text.length];
    const line = text.slice(start, end).replace(GAPS, '');
    if (start > from) pieces.push(text.slice(from, start));
    from = end;
    if (line.trim() !== '') pieces.push(line);
    else from = dropBlankLines(pieces, text, end);
  }
  const result = pieces.join('') + text.slice(from);
  return text.endsWith('\n') || from === 0 ? result : result.replace(/\r?\n$/, '');
}

/**
 * Drops the surplus blank lines around a removed line. `pieces` is the output so far, and `at` is the start of the next
 * line. Returns the offset from which to go on copying.
 */
function dropBlankLines(pieces: string[], text: string, at: number): number {
  const last = pieces.at(-1) ?? '\n';
  const previousLine = last.slice(lineStart(last, last.length - 1));
  const followsBlank = previousLine.trim() === '';
  let next = at;
  while ((followsBlank || /\{\s*$/.test(previousLine)) && matchAt(BLANK_LINE, text, next))
    next = text.indexOf('\n', next) + 1;
  if (followsBlank && pieces.length > 0 && matchAt(CLOSING_LINE, text, next) !== undefined) {
    pieces[pieces.length - 1] = last.slice(0, -previousLine.length);
  }
  return next;
}
