// Prints the factory of `jest.unstable_mockModule`, which gives a namespace where `jest.mock`'s gave a value.
import type * as t from '@babel/types';
import { endOf, keyName, startOf } from '../../../../analyze/syntax/nodes.js';
import type { Style } from '../../../../model/text.js';
import { printMember, printName, printRecord } from '../../../../text/print.js';
import type { Needs } from '../../../mocks/needs.js';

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
  ofValue(value: string, keys: readonly string[] = []): string {
    const head = /\bawait\b/.test(value.slice(0, 7)) ? 'async () => ' : '() => ';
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
    if (!result) return this.ofValue(factory.type === 'Identifier' ? `${whole}()` : `(${whole})()`);
    const value = textOf(startOf(result), endOf(result));
    const keys =
      result.type === 'ObjectExpression'
        ? result.properties.flatMap((it) => (it.type === 'SpreadElement' ? [] : (keyName(it.key, it.computed) ?? [])))
        : [];
    if ('body' in factory && factory.body === result) return this.ofValue(value, keys);
    const around = (code: string): string =>
      textOf(startOf(factory), startOf(result)) + code + textOf(endOf(result), endOf(factory));
    const { hasDefault, hasNamespace, names } = this.needs;
    if (!hasDefault && result.type === 'ObjectExpression') return around(this.withMissing(value, keys));
    if (hasDefault && !hasNamespace && names.length === 0) return around(this.wrapped(value));
    return result.type === 'Identifier' ? around(this.namespaceOf(value)) : this.ofValue(`(${whole})()`);
  }

  /** The lines of a template are its content. */
  private indentFor(value: string): string {
    return value.includes('`') ? '' : this.style.indent;
  }

  private wrapped(value: string): string {
    const { eol, indent } = this.style;
    if (!value.includes('\n')) return printRecord([['default', '\0']], this.style).replace('\0', () => value);
    const margin = /([ \t]*)\S.*$/.exec(value)?.[1] ?? this.margin;
    const comma = /,\s*\}$/.test(value) ? ',' : '';
    return `{${eol}${margin}${indent}default: ${value.replaceAll('\n', `\n${this.indentFor(value)}`)}${comma}${eol}${margin}}`;
  }

  private withMissing(literal: string, keys: readonly string[]): string {
    const missing = this.needs.names.filter((name) => !keys.includes(name));
    // A spread of the real module has them all.
    if (missing.length === 0 || /^\{\s*\.\.\.actual/.test(literal)) return literal;
    const gap = /^\{(\s*)/.exec(literal)?.[1] ?? '';
    const entries = missing.map((name) => `${printName(name, this.style)}: undefined`);
    return /^\{\s*\}$/.test(literal)
      ? `{ ${entries.join(', ')} }`
      : `{${gap}${entries.map((it) => `${it},${gap || ' '}`).join('')}${literal.slice(1 + gap.length)}`;
  }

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
