import type * as t from '@babel/types';
import type { Edit } from '../../model/text.js';
import { applyEdits, insert, remove, replace } from '../../text/edits.js';
import { type KeyPath, nest } from '../../text/json.js';
import { indentAt, lineStart, lineTail, nextToken, startsLine } from '../../text/layout.js';
import { spanOf } from '../nodes.js';
import { dotted, mappedBy, nameOfKey, ScriptTree, takesList } from './script-tree.js';
import { type ValueStyle, printValue, printEntry } from '../../text/values.js';

type Container = t.ObjectExpression | t.ArrayExpression | t.CallExpression;

/** Calls whose result holds their arguments: `Object.assign`, `Object.freeze`, `merge`, `defineConfig` and the like. */
const RETURNS_ITS_ARGUMENTS = /assign|merge|define|freeze|config/i;

const entriesOf = (node: Container): t.Node[] =>
  node.type === 'ObjectExpression'
    ? node.properties
    : node.type === 'CallExpression'
      ? node.arguments
      : node.elements.flatMap((it) => it ?? []);

interface EditOptions {
  isFirst?: boolean;
  /** Whether the project writes `{ a }` or `{a}`. Used if the script itself gives no sign. */
  braceSpacing?: boolean;
}

/**
 * Sets a value in the object that a config script exports, or removes it if `value` is undefined. Returns undefined if
 * there is no literal to edit. A key that is spread in from another file is overridden whole, so the caller's value
 * must include what that key held.
 */
export function editScript(
  file: string,
  text: string,
  keys: KeyPath,
  value: unknown,
  { isFirst = false, braceSpacing = true }: EditOptions = {},
): string | undefined {
  const tree = ScriptTree.parse(file, text);
  const edits = tree?.exported && new ScriptEditor(tree, text, isFirst, braceSpacing).edit(tree.exported, keys, value);
  return edits && applyEdits(text, edits);
}

/**
 * Adds an item to the list that a script exports, where a call makes that list. The call may return something else, such
 * as a promise, so only a caller that then runs the tool should use this.
 */
export function appendToCall(file: string, text: string, value: unknown): string | undefined {
  const tree = ScriptTree.parse(file, text);
  const edits = tree?.exported && new ScriptEditor(tree, text, false, true).appendToCall(tree.exported, value);
  return edits && applyEdits(text, edits);
}

class ScriptEditor {
  private readonly tree: ScriptTree;
  private readonly text: string;
  /** A new key goes before the others. */
  private readonly isFirst: boolean;
  private readonly style: ValueStyle;

  constructor(tree: ScriptTree, text: string, isFirst: boolean, isUsuallySpaced: boolean) {
    this.isFirst = isFirst;
    this.tree = tree;
    this.text = text;
    const code = text.replace(/^\s*(\/\/.*|\/\*[^]*?\*\/)/gm, '');
    this.style = {
      quote: code.split('"').length > code.split("'").length ? '"' : "'",
      braceSpacing:
        /\{ \w/.test(code) || (isUsuallySpaced && !/(?<!\$)\{\w+[:,}]/.test(code.replace(/(['"]).*?\1/g, ''))),
      eol: text.includes('\r\n') ? '\r\n' : '\n',
      indent: /^(\t| {2,8})(?=[^\s*])/m.exec(text)?.[1] ?? '  ',
      trailingComma: /,\s*\n\s*[}\]]/.test(text),
    };
  }

  /** `export default neostandard({ … })` becomes `export default [...neostandard({ … }), value]`. */
  appendToCall(exported: t.Node, value: unknown): Edit[] | undefined {
    if (this.tree.resolve(exported).type !== 'CallExpression') return undefined;
    const { start, end } = spanOf(exported);
    return [insert(start, '[...'), insert(end, `, ${printValue(value, this.style, indentAt(this.text, start))}]`)];
  }

  edit(given: t.Node, [key, ...rest]: KeyPath, value: unknown): Edit[] | undefined {
    // All the items of `names.map((name) => ({ … }))` come from one literal.
    const mapper = typeof key === 'number' && rest.length > 0 ? mappedBy(this.tree.resolve(given)) : undefined;
    if (mapper) return this.edit(mapper.callback, rest, value);
    const container = this.containerAt(given, typeof key === 'number' ? 'ArrayExpression' : 'ObjectExpression');
    if (key === undefined || !container) return undefined;
    const entry = this.entryOf(container, key);
    if (!entry) return value === undefined ? [] : this.add(container, key, nest(rest, value), rest.length === 0);
    const old = entry.type === 'ObjectProperty' ? entry.value : entry;
    if (rest.length > 0) return this.edit(old, rest, value) ?? this.extend(entry, rest, value);
    if (value === undefined) return [this.removal(entry)];
    const label = entry.type === 'ObjectProperty' && entry.shorthand ? `${key}: ` : '';
    return [replace(spanOf(old), label + printValue(value, this.style, indentAt(this.text, spanOf(entry).start)))];
  }

  /** The literal to edit. In `merge(base, { … })` that is the last argument, since it overrides the others. */
  private containerAt(
    given: t.Node,
    type: Container['type'],
    isRoot = given === this.tree.exported,
  ): Container | undefined {
    const node = this.tree.resolve(given);
    if (node.type === type) return node as Container;
    if (node.type !== 'CallExpression') return undefined;
    // In `moduleNameMapper: toMapper(paths, { prefix })`, the last argument is no part of the result.
    if (!isRoot && type === 'ObjectExpression' && !RETURNS_ITS_ARGUMENTS.test(dotted(node.callee))) return undefined;
    const last = node.arguments.at(-1);
    const inner = last && this.containerAt(last, type, isRoot);
    return inner ?? (last && type === 'ArrayExpression' && takesList(node) ? node : undefined);
  }

  private entryOf(container: Container, key: string | number): t.Node | undefined {
    if (typeof key === 'number') return entriesOf(container)[key];
    const entries = entriesOf(container).flatMap((it) => {
      const spread = it.type === 'SpreadElement' ? this.tree.resolve(it.argument) : undefined;
      return spread?.type === 'ObjectExpression' && spread !== container ? spread.properties : it;
    });
    return entries.findLast((it) => it.type === 'ObjectProperty' && nameOfKey(it) === key);
  }

  /** `mapper: computed()` becomes `mapper: { ...computed(), key: value }`. */
  private extend(entry: t.Node, [key, ...rest]: KeyPath, value: unknown): Edit[] | undefined {
    if (entry.type !== 'ObjectProperty' || key === undefined || rest.length > 0 || value === undefined)
      return undefined;
    if (entry.value.type.endsWith('Literal')) return undefined;
    const { start, end } = spanOf(entry.value);
    const label = entry.shorthand ? `${nameOfKey(entry)}: ` : '';
    const pad = this.style.braceSpacing ? ' ' : '';
    const [open, close] = typeof key === 'number' ? ['[', ']'] : [`{${pad}`, `${pad}}`];
    if (this.isFirst) return [insert(start, `${label}${open}${this.printEntry(key, value)}, ...`), insert(end, close)];
    return [insert(start, `${label}${open}...`), insert(end, `, ${this.printEntry(key, value)}${close}`)];
  }

  private add(container: Container, key: string | number, value: unknown, isLastKey: boolean): Edit[] {
    const { text, style } = this;
    const span = spanOf(container);
    const [first, last] = [entriesOf(container)[0], entriesOf(container).at(-1)];
    if (!first || !last) return [this.fillEmpty(container, key, value)];
    if (this.isFirst && isLastKey) return [this.prepend(spanOf(first).start, key, value)];
    const { start, end } = spanOf(last);
    const comma = nextToken(text, end);
    const hasComma = text[comma] === ',';
    const lineEnd = startsLine(text, start) ? lineTail(text, hasComma ? comma + 1 : end) : undefined;
    if (lineEnd === undefined || lineEnd >= span.end) return [insert(end, `, ${this.printEntry(key, value)}`)];
    const margin = indentAt(text, start);
    const line = style.eol + margin + this.printEntry(key, value, margin);
    return hasComma ? [insert(lineEnd, `${line},`)] : [insert(end, ','), insert(lineEnd, line)];
  }

  private prepend(at: number, key: string | number, value: unknown): Edit {
    const margin = startsLine(this.text, at) ? indentAt(this.text, at) : undefined;
    return insert(at, `${this.printEntry(key, value, margin)},${margin === undefined ? ' ' : this.style.eol + margin}`);
  }

  /** Adds the first entry to an empty literal, and keeps any comments in it. */
  private fillEmpty(container: Container, key: string | number, value: unknown): Edit {
    const { start, end } = spanOf(container);
    const margin = indentAt(this.text, start);
    if (this.text.slice(start + 1, end - 1).trim() === '')
      return replace({ start, end }, printValue(nest([key], value), this.style, margin));
    const inner = margin + this.style.indent;
    return insert(start + 1, `${this.style.eol}${inner}${this.printEntry(key, value, inner)},`);
  }

  private removal(entry: t.Node): Edit {
    const { text } = this;
    const { start, end } = spanOf(entry);
    const after = end + (/^\s*,[ \t]*/.exec(text.slice(end))?.[0].length ?? 0);
    const lineEnd = /^\r?\n/.exec(text.slice(after))?.[0];
    if (lineEnd && startsLine(text, start))
      return remove({ start: lineStart(text, start), end: after + lineEnd.length });
    const before = after === end ? (/,[ \t]*$/.exec(text.slice(0, start))?.index ?? start) : start;
    return remove({ start: before, end: after });
  }

  private printEntry(key: string | number, value: unknown, margin?: string): string {
    return printEntry(key, value, this.style, margin);
  }
}
