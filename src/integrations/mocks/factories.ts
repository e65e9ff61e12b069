// Prints the factory for `jest.unstable_mockModule` or `vi.mock`. That of `jest.mock` returned the module's value.
// These must return its exports: `() => fn` becomes `() => ({ default: fn })`.
import type * as t from '@babel/types';
import { endOf, keyName, startOf } from '../../analyze/syntax/nodes.js';
import type { Style } from '../../model/text.js';
import { printMember, printName, printRecord } from '../../text/print.js';
import type { Needs } from './needs.js';
import type { Tree } from '../../analyze/syntax/tree.js';

/** The expression that a factory returns, if it has only one `return`. */
export function resultOf(factory: t.Node, tree: Tree): t.Node | undefined {
  if (factory.type !== 'ArrowFunctionExpression' && factory.type !== 'FunctionExpression') return undefined;
  const { body } = factory;
  if (body.type !== 'BlockStatement') return body;
  const last = body.body.at(-1);
  const isOnlyOne = body.body.every(
    (it) =>
      it === last ||
      !/^(If|Switch|Try|For|While)/.test(it.type) ||
      !/\breturn\b/.test(tree.text.slice(startOf(it), endOf(it))),
  );
  return last?.type === 'ReturnStatement' && isOnlyOne ? (last.argument ?? undefined) : undefined;
}

export const keysOf = ({ properties }: t.ObjectExpression): string[] =>
  properties.flatMap((it) => (it.type === 'SpreadElement' ? [] : (keyName(it.key, it.computed) ?? [])));

export class FactoryPrinter {
  private readonly needs: Needs;
  private readonly style: Style;
  private readonly margin: string;

  constructor(needs: Needs, style: Style, margin: string) {
    this.needs = needs;
    this.style = style;
    this.margin = margin;
  }

  /** A factory for a value. `keys` are the members that the value is sure to have. */
  ofValue(value: string, keys: readonly string[] = [], isAsync = value.startsWith('await ')): string {
    const head = isAsync ? 'async () => ' : '() => ';
    const { hasDefault, hasNamespace, names } = this.needs;
    const isLiteral = value.startsWith('{');
    if (!hasDefault && isLiteral) return `${head}(${this.withMissing(value, keys)})`;
    if (!hasDefault && names.every((name) => keys.includes(name))) return head + value;
    if (!hasNamespace && names.length === 0) return `${head}(${this.wrapped(value)})`;
    const { eol, indent, semicolon } = this.style;
    const lines = [
      `const mock = ${value.replaceAll('\n', `\n${this.indentFor(value)}`)}`,
      `return ${this.namespaceOf('mock')}`,
    ];
    return `${head}{${lines.map((line) => eol + this.margin + indent + line + semicolon).join('')}${eol}${this.margin}}`;
  }

  /** The user's own factory, changed as little as will do. `textOf` gives the code of a part of it. */
  ofFactory(factory: t.Node, result: t.Node | undefined, textOf: (start: number, end: number) => string): string {
    const whole = textOf(startOf(factory), endOf(factory));
    const isAsync = 'async' in factory && factory.async;
    const call = `${isAsync ? 'await ' : ''}${factory.type === 'Identifier' ? whole : `(${whole})`}()`;
    if (!result) return this.ofValue(call);
    const value = textOf(startOf(result), endOf(result));
    const keys = result.type === 'ObjectExpression' ? keysOf(result) : [];
    if ('body' in factory && factory.body === result) return this.ofValue(value, keys, isAsync);
    const around = (code: string): string =>
      textOf(startOf(factory), startOf(result)) + code + textOf(endOf(result), endOf(factory));
    const { hasDefault, hasNamespace, names } = this.needs;
    if (!hasDefault && result.type === 'ObjectExpression') return around(this.withMissing(value, keys));
    if (hasDefault && !hasNamespace && names.length === 0) return around(this.wrapped(value));
    if (result.type === 'Identifier') return around(this.namespaceOf(value));
    return this.throughVariable(around('\0'), value) ?? this.ofValue(call);
  }

  /**
   * `return value` becomes `const mock = value` and a return of its exports. `factory` has a `\0` where the value
   * stood.
   */
  private throughVariable(factory: string, value: string): string | undefined {
    const [, before, lineBreak, after] = /^([^]*(\r?\n[ \t]*))return \0([^]*)$/.exec(factory) ?? [];
    if (before === undefined || /(?<!\.)\bmock\b/.test(factory + value)) return undefined;
    return `${before}const mock = ${value}${this.style.semicolon}${lineBreak}return ${this.namespaceOf('mock')}${after}`;
  }

  /** A value with a template literal is not indented, since that would change the string. */
  private indentFor(value: string): string {
    return value.includes('`') ? '' : this.style.indent;
  }

  /** `{ default: value }` */
  private wrapped(value: string): string {
    const { eol, indent } = this.style;
    if (!value.includes('\n')) return printRecord([['default', '\0']], this.style).replace('\0', () => value);
    const margin = /([ \t]*)\S.*$/.exec(value)?.[1] ?? this.margin;
    const comma = /,\s*\}$/.test(value) ? ',' : '';
    return `{${eol}${margin}${indent}default: ${value.replaceAll('\n', `\n${this.indentFor(value)}`)}${comma}${eol}${margin}}`;
  }

  /** Adds `name: undefined` for each imported name that the literal lacks. */
  private withMissing(literal: string, keys: readonly string[]): string {
    const missing = this.needs.names.filter((name) => !keys.includes(name));
    // A spread of the real module has them all.
    if (missing.length === 0 || /\.\.\.\(?(actual|await vi\.import)/.test(literal)) return literal;
    const gap = /^\{(\s*)/.exec(literal)?.[1] ?? '';
    const entries = missing.map((name) => `${printName(name, this.style)}: undefined`);
    return /^\{\s*\}$/.test(literal)
      ? `{ ${entries.join(', ')} }`
      : `{${gap}${entries.map((it) => `${it},${gap || ' '}`).join('')}${literal.slice(1 + gap.length)}`;
  }

  /** `{ ...mock, default: mock, send: mock.send }`, with only the parts that importers need. */
  private namespaceOf(variable: string): string {
    const { hasDefault, hasNamespace, names } = this.needs;
    const pairs = names.map((name) => `${printName(name, this.style)}: ${printMember(variable, name, this.style)}`);
    const entries = [
      ...(hasNamespace ? [`...${variable}`] : []),
      ...(hasDefault ? [`default: ${variable}`] : []),
      ...pairs,
    ];
    const pad = this.style.braceSpacing ? ' ' : '';
    return `{${pad}${entries.join(', ')}${pad}}`;
  }
}
