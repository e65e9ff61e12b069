// Reads and edits JSON with comments, such as package.json and tsconfig.json. An edit keeps the file's formatting.
import { createRequire } from 'node:module';
import type { Node, ParseError } from 'jsonc-parser';
import { EsmshiftError } from '../model/errors.js';
import type { Span } from '../model/text.js';
import { positionAt } from './position.js';

/** The way to a value: `['compilerOptions', 'types', 0]`. */
export type KeyPath = readonly (string | number)[];

/** Where a new key goes in its object. */
export interface Placement {
  /** After the first of these keys that is present, or else last. */
  after?: readonly string[];
  /** Before all other keys. */
  isFirst?: boolean;
}

/** How the file is formatted, so that new values can match. */
interface JsonLayout {
  eol: string;
  indent: string;
  colon: string;
  comma: string;
  /** Whether a list of plain values has one to a line, as npm writes it. */
  multilineLists: boolean;
}

// Most runs only meet plain JSON, and need neither library.
const load = createRequire(import.meta.url);
const jsonc = (): typeof import('jsonc-parser') => load('jsonc-parser');
const codeFrame = (): typeof import('@babel/code-frame') => load('@babel/code-frame');

/** Whitespace and comments. */
const TRIVIA = /(?:\s|\/\/.*|\/\*[^]*?\*\/)*/y;
const TRIVIA_ON_LINE = /(?:[ \t]|\/\/.*|\/\*[^]*?\*\/)*/y;

/** Comments and trailing commas are allowed. A text with no value at all gives undefined. */
export function parseJson(text: string, path: string): unknown {
  if (isNestedTooDeeply(text)) throw new EsmshiftError(`${path} is nested over ${MAX_DEPTH} levels deep.`);
  try {
    return JSON.parse(text);
  } catch {
    const errors: ParseError[] = [];
    const value: unknown = jsonc().parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
    if (errors[0]) throw syntaxError(text, path, errors[0]);
    return value;
  }
}

function syntaxError(text: string, path: string, { error, offset }: ParseError): EsmshiftError {
  const start = positionAt(text, offset);
  const words = jsonc()
    .printParseErrorCode(error)
    .replace(/\B[A-Z]/g, ' $&')
    .toLowerCase();
  const frame = codeFrame().codeFrameColumns(text, { start });
  return new EsmshiftError(`${path}:${start.line}:${start.column} is not valid JSON: ${words}.\n\n${frame}`);
}

/** Where a key, or an item of a list, starts. */
export function jsonOffset(text: string, keyPath: KeyPath): number | undefined {
  const node = find(treeOf(text), keyPath);
  return node && entryOf(node).offset;
}

/** Creates missing parent objects. An index past the end of a list appends. Every other byte stays. */
export function setJsonValue(text: string, keyPath: KeyPath, value: unknown, placement: Placement = {}): string {
  const tree = treeOf(text);
  const layout = layoutOf(text);
  if (!tree)
    return `${text}${/[^\n]$/.test(text) ? layout.eol : ''}${print(nest(keyPath, value), layout, '')}${layout.eol}`;
  const existing = find(tree, keyPath);
  if (existing) return replaceValue(text, existing, value, layout);
  const key = keyPath.at(-1) ?? '';
  const parent = find(tree, keyPath.slice(0, -1));
  if (parent?.type !== (typeof key === 'number' ? 'array' : 'object') || !parent.children?.length) {
    return fillParent(text, keyPath, value, placement);
  }
  const previous = placement.after?.map((name) => childOf(parent, name)).find(Boolean);
  const label = typeof key === 'number' ? '' : JSON.stringify(key) + layout.colon;
  const entry = (margin?: string): string => label + print(value, layout, margin);
  if (placement.isFirst) return insertBefore(text, parent.children[0] as Node, entry, layout);
  return insertAfter(text, previous ? entryOf(previous) : (parent.children.at(-1) as Node), entry, layout);
}

/** Comments stay, also those on the removed line. */
export function removeJsonValue(text: string, keyPath: KeyPath): string {
  const node = find(treeOf(text), keyPath);
  if (!node?.parent) return text;
  const entry = entryOf(node);
  const own = commaAfter(text, entry);
  if (own !== undefined) return cut(splice(text, own, own + 1, ''), spanOf(entry));
  const previous = entry.parent?.children?.at(-2);
  const comma = previous && commaAfter(text, previous);
  const rest = cut(text, spanOf(entry));
  return comma === undefined ? rest : splice(rest, comma, comma + 1, '');
}

const treeOf = (text: string): Node | undefined => jsonc().parseTree(text, [], { allowTrailingComma: true });
/** A value together with its key. An item of a list is its own entry. */
const entryOf = (node: Node): Node => (node.parent?.type === 'property' ? node.parent : node);
const spanOf = (node: Node): Span => ({ start: node.offset, end: node.offset + node.length });
const splice = (text: string, start: number, end: number, insert: string): string =>
  text.slice(0, start) + insert + text.slice(end);
const lineStart = (text: string, at: number): number => text.slice(0, at).lastIndexOf('\n') + 1;
/** The indentation of the line that holds an offset. */
const marginAt = (text: string, at: number): string => /^[ \t]*/.exec(text.slice(lineStart(text, at), at))?.[0] ?? '';
const isLineEnd = (text: string, at: number): boolean => text[at] === '\n' || text[at] === '\r';
const isMultiline = (text: string, node: Node): boolean => text.slice(node.offset, spanOf(node).end).includes('\n');
/** Wraps a value in objects and lists: `nest(['a', 0], 1)` is `{ a: [1] }`. */
export const nest = (keyPath: KeyPath, value: unknown): unknown =>
  keyPath.reduceRight((inner, key) => (typeof key === 'number' ? [inner] : { [key]: inner }), value);

function skip(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  pattern.test(text);
  return pattern.lastIndex;
}

function commaAfter(text: string, entry: Node): number | undefined {
  const at = skip(TRIVIA, text, spanOf(entry).end);
  return text[at] === ',' ? at : undefined;
}

function childOf(node: Node | undefined, key: string | number): Node | undefined {
  if (typeof key === 'number') return node?.type === 'array' ? node.children?.[key] : undefined;
  // Of two equal keys, the last one counts.
  return node?.children?.findLast((child) => child.type === 'property' && child.children?.[0]?.value === key)
    ?.children?.[1];
}

const find = (tree: Node | undefined, keyPath: KeyPath): Node | undefined => keyPath.reduce(childOf, tree);

function layoutOf(text: string): JsonLayout {
  const compact = /":\S/.test(text) && !/":\s/.test(text);
  return {
    eol: text.includes('\r\n') ? '\r\n' : '\n',
    indent: /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ',
    colon: compact ? ':' : ': ',
    comma: compact ? ',' : ', ',
    multilineLists: /\[\r?\n\s*"/.test(text) && !/\[ ?"/.test(text),
  };
}

/** `margin` is the indentation of the line on which the value starts. Without it, the value stays on one line. */
function print(value: unknown, layout: JsonLayout, margin?: string): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const isList = Array.isArray(value);
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  const [open, close] = isList ? '[]' : '{}';
  if (entries.length === 0) return `${open}${close}`;
  const isShort = isList && !layout.multilineLists && value.every((item) => typeof item !== 'object');
  const inner = margin === undefined || isShort ? undefined : margin + layout.indent;
  const items = entries.map(
    ([key, item]) => (isList ? '' : JSON.stringify(key) + layout.colon) + print(item, layout, inner),
  );
  const pad = isList ? '' : layout.comma.slice(1);
  if (inner === undefined) return `${open}${pad}${items.join(layout.comma)}${pad}${close}`;
  return `${open}${items.map((item) => layout.eol + inner + item).join(',')}${layout.eol}${margin}${close}`;
}

function replaceValue(text: string, node: Node, value: unknown, layout: JsonLayout): string {
  if (JSON.stringify(jsonc().getNodeValue(node)) === JSON.stringify(value)) return text;
  const styleSource = node.children?.length ? node : entryOf(node).parent;
  const margin = !styleSource || isMultiline(text, styleSource) ? marginAt(text, node.offset) : undefined;
  return splice(text, node.offset, spanOf(node).end, print(value, layout, margin));
}

/** Sets a value whose parent is missing, of another type, or empty. Comments in an empty parent are kept. */
function fillParent(text: string, keyPath: KeyPath, value: unknown, placement: Placement): string {
  const parentPath = keyPath.slice(0, -1);
  const parent = find(treeOf(text), parentPath);
  const filled = nest(keyPath.slice(-1), value);
  const inside = parent?.children?.length === 0 ? text.slice(parent.offset + 1, spanOf(parent).end - 1).trimEnd() : '';
  if (!parent || !inside) return setJsonValue(text, parentPath, filled, placement);
  const block = print(
    filled,
    { ...layoutOf(text), multilineLists: Array.isArray(filled) },
    marginAt(text, parent.offset),
  );
  return splice(text, parent.offset, spanOf(parent).end, block.charAt(0) + inside + block.slice(1));
}

function insertAfter(text: string, previous: Node, entry: (margin?: string) => string, layout: JsonLayout): string {
  const { end } = spanOf(previous);
  const comma = commaAfter(text, previous);
  const lineEnd = skip(TRIVIA_ON_LINE, text, comma === undefined ? end : comma + 1);
  if (!isLineEnd(text, lineEnd)) return splice(text, end, end, layout.comma + entry());
  const margin = marginAt(text, previous.offset);
  const line = layout.eol + margin + entry(margin);
  if (comma !== undefined) return splice(text, lineEnd, lineEnd, `${line},`);
  return splice(splice(text, lineEnd, lineEnd, line), end, end, ',');
}

function insertBefore(text: string, { offset }: Node, entry: (margin?: string) => string, layout: JsonLayout): string {
  const margin = text.slice(lineStart(text, offset), offset);
  return splice(
    text,
    offset,
    offset,
    margin.trim() === '' ? `${entry(margin)},${layout.eol}${margin}` : entry() + layout.comma,
  );
}

/** Removes a span with the spaces on one side of it, or its whole line if nothing else is there. */
function cut(text: string, { start, end }: Span): string {
  const after = skip(/[ \t]*/y, text, end);
  const before = lineStart(text, start) + text.slice(lineStart(text, start), start).trimEnd().length;
  const opensLine = before === lineStart(text, start);
  if (opensLine && isLineEnd(text, after)) return splice(text, before, text.indexOf('\n', after) + 1, '');
  const closes = isLineEnd(text, after) || /[\]}]/.test(text.charAt(after));
  return closes && !opensLine ? splice(text, before, end, '') : splice(text, start, after, '');
}

const MAX_DEPTH = 200;

/** Guards against a stack overflow: the JSON and YAML parsers recurse, and so does the code that walks their values. */
export function isNestedTooDeeply(text: string): boolean {
  let depth = 0;
  for (const [token] of text.matchAll(/"(?:[^"\\\n]|\\.){0,10000}"|[[\]{}]/g)) {
    if (token.length === 1) depth += token === '[' || token === '{' ? 1 : -1;
    if (depth > MAX_DEPTH) return true;
  }
  return false;
}
