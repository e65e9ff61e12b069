// Reshapes one stub of `proxyquire('./a', { './db': fake })` for esmock, and reads the flags that proxyquire finds in it.
import type * as t from '@babel/types';
import { keyName } from '../../analyze/syntax/nodes.js';
import { startOf, endOf, spanOf } from '../../formats/nodes.js';
import type { Edit } from '../../model/text.js';
import { remove, insert } from '../../text/edits.js';
import { printName } from '../../text/print.js';
import type { Source } from '../sources.js';
import type { Needs } from './needs.js';
import { isChangedLater, literalOf, type Stub } from './stubs.js';

/** proxyquire's `'@noCallThru': true` and `'@global': true`. */
export const flagsOf = ({ value, scope }: Stub): t.ObjectProperty[] =>
  (value ? (literalOf(value, scope)?.properties ?? []) : []).filter(
    (it): it is t.ObjectProperty =>
      it.type === 'ObjectProperty' && keyName(it.key, it.computed)?.startsWith('@') === true,
  );

export const hasFlag = (stub: Stub, pattern: RegExp): boolean =>
  flagsOf(stub).some(
    ({ key, value }) => pattern.test(keyName(key, false) ?? '') && !(value.type === 'BooleanLiteral' && !value.value),
  );

/**
 * Takes a property out with the comma after it, or if it is the last, the one before it. That comma is an edit of its
 * own, which is dropped if the property before is taken out too.
 */
export function removalOf({ text }: Source, property: t.Node): Edit[] {
  const start = startOf(property);
  const end = endOf(property) + (/^\s*,\s*/.exec(text.slice(endOf(property)))?.[0].length ?? 0);
  const isLast = text[end] === '}' || end === endOf(property);
  if (!isLast) return [remove({ start, end })];
  return [remove({ start: text.slice(0, start).search(/,?\s*$/), end: start }), remove(spanOf(property))];
}

/**
 * `fake` becomes `{ default: fake }`. esmock copies a stub's members, but passes its `default` on as the same object.
 */
export function asDefault({ style }: Source, value: t.Node, { hasDefault, names }: Needs): Edit[] {
  const pad = style.braceSpacing ? ' ' : '';
  const spread = names.length > 0 && value.type === 'Identifier' ? `...${value.name}, ` : '';
  return hasDefault ? [insert(startOf(value), `{${pad}${spread}default: `), insert(endOf(value), `${pad}}`)] : [];
}

/**
 * esmock copies a stub's members to named exports. That will not do for a stub that the test changes later, for a
 * `new Fake()`, or for a key such as `'boundary:radius'`, from which it would write code that does not parse.
 */
export const cannotBeCopied = (value: t.Node, scope: Stub['scope'], keys: string[]): boolean =>
  isChangedLater(value, scope) || value.type === 'NewExpression' || keys.some((it) => !/^[@\w$]+$/.test(it));

/** `fake` becomes `{ find: fake }`. */
export function asMember({ style }: Source, value: t.Node, name: string): Edit[] {
  const pad = style.braceSpacing ? ' ' : '';
  return [insert(startOf(value), `{${pad}${printName(name, style)}: `), insert(endOf(value), `${pad}}`)];
}
