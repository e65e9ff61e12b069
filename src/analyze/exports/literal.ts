// Reads the members of `module.exports = { … }`.
import type * as t from '@babel/types';
import type { Member } from '../../model/facts/index.js';
import type { LoadCollector } from '../loads/collector.js';
import { endOf, keyName, spanOf, startOf } from '../syntax/nodes.js';
import { nodesOf, ownerOfThis } from '../syntax/tree.js';
import { describeValue } from './value.js';

export interface Literal {
  members: [Member, t.Node][];
  /** Whether the members are the whole literal: no spread, accessor, computed key or prototype. */
  complete: boolean;
  /** Members whose value may differ from the one written: accessors, and those that a later spread may replace. */
  unsettled: string[];
}

export function readLiteral({ properties }: t.ObjectExpression, collector: LoadCollector): Literal {
  const literal: Literal = { members: [], complete: true, unsettled: [] };
  const withSuper = new Set(nodesOf(collector.tree, 'Super').map(({ scope }) => ownerOfThis(scope)?.path.node));
  for (const property of properties) {
    const name = property.type === 'SpreadElement' ? undefined : keyName(property.key, property.computed);
    const isAccessor = property.type === 'ObjectMethod' && property.kind !== 'method';
    if (property.type === 'SpreadElement' || name === undefined || name === '__proto__' || isAccessor) {
      literal.complete = false;
      // A later spread or computed key may replace any member before it.
      literal.unsettled.push(...(name === undefined ? literal.members.map(([member]) => member.name) : [name]));
    } else if (property.type === 'ObjectProperty') {
      const span = { start: startOf(property), end: endOf(property) };
      const value = describeValue(property.value, collector);
      // A shorthand must name a variable that can be exported as it is. A reserved word such as `package` is renamed.
      literal.complete &&= !(property.shorthand && value.kind !== 'identifier');
      literal.members.push([{ name, span, form: 'property', value }, property.value]);
    } else {
      const method = { async: property.async, generator: property.generator, keyEnd: endOf(property.key) };
      const value = describeValue(property, collector);
      literal.complete &&= !withSuper.has(property) && !property.computed;
      literal.members.push([{ name, span: spanOf(property), form: 'method', value, method }, property]);
    }
  }
  return literal;
}

/**
 * The loads of `{ ...require('a'), ...require('b') }`. Undefined if the literal holds anything else, even a comment.
 */
export function spreadRequires(literal: t.ObjectExpression, collector: LoadCollector): number[] | undefined {
  const loads = literal.properties.map((property) =>
    property.type === 'SpreadElement' ? collector.indexOf.get(property.argument) : undefined,
  );
  const hasComment = /\/[/*]/.test(collector.tree.text.slice(startOf(literal), endOf(literal)));
  return loads.length > 0 && !hasComment && loads.every((index) => index !== undefined) ? loads : undefined;
}
