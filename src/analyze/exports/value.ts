// Describes one exported expression, with the offsets needed to put `export` on its declaration.
import type * as t from '@babel/types';
import { RESERVED_IN_MODULES } from '../../support/identifiers.js';
import type { Value } from '../../model/facts/index.js';
import type { LoadCollector } from '../loads/collector.js';
import { bindingOf, endOf, isMember, isWritten, spanOf, startOf, withParentheses } from '../syntax/nodes.js';
import type { Binding } from '../syntax/tree.js';
import { contentsOf } from './contents.js';
import { closureOf, definitionOf } from './definition.js';

/** Whether a variable has its final value by the offset `by`, so that a live binding would export the same value. */
function isSettled(binding: Binding, by: number): boolean {
  const declared = binding.kind === 'function' || binding.declarations.every(({ node }) => startOf(node) < by);
  return declared && binding.references.every((it) => !isWritten(it) || (!it.scope.closure && startOf(it.node) < by));
}

/** Where `export` can be inserted: before a top-level declaration of this variable alone. */
function declarationStart({ declarations }: Binding, collector: LoadCollector): number | undefined {
  const holder = declarations.length === 1 ? declarations[0]?.parent : undefined;
  if (!holder) return undefined;
  const { node, parent } = holder;
  if (node.type === 'FunctionDeclaration' || node.type === 'ClassDeclaration')
    return parent ? undefined : startOf(node);
  if (node.type !== 'VariableDeclarator' || parent?.node.type !== 'VariableDeclaration') return undefined;
  const isAlone = parent.node.declarations.length === 1 && !parent.parent;
  return isAlone && !isRewritten(node.init, collector) ? startOf(parent.node) : undefined;
}

/** `const a = require('a')` and `const a = exports.a = …` get other edits, so `export` cannot go in front. */
const isRewritten = (init: t.Node | null | undefined, collector: LoadCollector): boolean =>
  !!init && (init.type === 'AssignmentExpression' || loadOf(init, collector) !== undefined);

const loadOf = (node: t.Node, { indexOf }: LoadCollector): number | undefined =>
  indexOf.get(isMember(node) ? node.object : node);

/** Where a name can be inserted in an anonymous `function () {}` or `class {}`. */
function nameSlot(node: t.FunctionExpression | t.ClassExpression, text: string): number | undefined {
  const keywords = /^(?:async\s+)?function(?:\s*\*)?|^class/.exec(text.slice(startOf(node), startOf(node) + 30));
  return node.id || !keywords ? undefined : startOf(node) + keywords[0].length;
}

export function describeValue(node: t.Node, collector: LoadCollector): Value {
  const { tree } = collector;
  const span = withParentheses(node, tree.text);
  const closure = closureOf(node, tree);
  const usesThis = (closure?.thisReferences.length ?? 0) > 0;
  const value: Value = {
    ...span,
    kind: 'other',
    usesThis,
    code: closure && spanOf(closure.path.node),
    contents: contentsOf(node, tree),
    made: definitionOf(node, tree)?.type === 'CallExpression',
    load: loadOf(node, collector),
  };
  if (span.end !== endOf(node)) return value;
  if (node.type === 'ObjectExpression') return { ...value, kind: 'object' };
  if (node.type === 'FunctionExpression' || node.type === 'ClassExpression') {
    const kind = node.type === 'ClassExpression' ? 'class' : 'function';
    return { ...value, kind, name: node.id?.name, nameAt: nameSlot(node, tree.text) };
  }
  const binding = bindingOf(node, tree.top);
  if (!binding || RESERVED_IN_MODULES.has(binding.name)) return value;
  const settled = isSettled(binding, span.start);
  return {
    ...value,
    kind: 'identifier',
    name: binding.name,
    settled,
    declaredAt: declarationStart(binding, collector),
  };
}
