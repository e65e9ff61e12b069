// What an exported value is sure to hold, so that the plan can tell whether `config.s3.bucket` may throw.
import type * as t from '@babel/types';
import type { Contents, EsmExports } from '../../model/facts/index.js';
import { bindingOf, dottedName, isCall, keyName } from '../syntax/nodes.js';
import type { Tree } from '../syntax/tree.js';
import { definitionOf, isFreezeCall } from './definition.js';

const MAX_DEPTH = 4;
const NEVER_NULL = /^(Function|ArrowFunction|Class|String|Numeric|Boolean|RegExp|Template|Array|Binary|Unary)/;

export function contentsOf(written: t.Node, tree: Tree, depth = 0): Contents {
  const node = definitionOf(written, tree) ?? written;
  if (node.type === 'UnaryExpression' && node.operator === 'void') return 'unknown';
  if (NEVER_NULL.test(node.type)) return 'all';
  if (node.type === 'ObjectExpression') return depth < MAX_DEPTH ? membersOf(node, tree, depth) : 'unknown';
  if (node.type === 'NewExpression') return 'unknown';
  // `process.env.PORT || 3000`
  if (node.type === 'LogicalExpression' && node.operator !== '&&')
    return contentsOf(node.right, tree, depth + 1) === 'maybe-null' ? 'maybe-null' : 'unknown';
  if (isCall(node)) return contentsOfCall(node, tree, depth);
  return node.type === 'MemberExpression' && isRequired(node.object, tree) ? 'all' : 'maybe-null';
}

export function contentsOfExports({ locals, enums }: EsmExports, tree: Tree): Map<string, Contents> {
  const ofLocal = (name: string): Contents =>
    /^(const|let|var)$/.test(tree.top.bindings?.get(name)?.kind ?? '')
      ? contentsOf({ type: 'Identifier', name }, tree)
      : 'all';
  const expressions = tree.statements.flatMap(({ node }): [string, Contents][] =>
    node.type === 'ExportDefaultDeclaration' ? [['default', contentsOf(node.declaration, tree)]] : [],
  );
  return new Map([
    ...expressions,
    ...locals.map(([name, local]): [string, Contents] => [name, enums.includes(name) ? 'all' : ofLocal(local)]),
  ]);
}

function contentsOfCall(node: t.CallExpression | t.OptionalCallExpression, tree: Tree, depth: number): Contents {
  if (isFreezeCall(node) && node.arguments[0]) return contentsOf(node.arguments[0], tree, depth + 1);
  if (dottedName(node.callee) === 'require') return node.arguments[0]?.type === 'StringLiteral' ? 'all' : 'unknown';
  // An imported function is assumed to return a value. One of this file, such as `section('s3')`, may not.
  return bindingOf(node.callee, tree.top)?.kind === 'function' ? 'maybe-null' : 'unknown';
}

function isRequired(node: t.Node, tree: Tree): boolean {
  const definition = definitionOf(node, tree);
  return isCall(definition) && dottedName(definition.callee) === 'require';
}

function membersOf({ properties }: t.ObjectExpression, tree: Tree, depth: number): Contents {
  return new Map(
    properties.flatMap((it): [string, Contents][] => {
      const name = it.type === 'SpreadElement' ? undefined : keyName(it.key, it.computed);
      if (name === undefined) return [];
      return [[name, it.type === 'ObjectProperty' ? contentsOf(it.value, tree, depth + 1) : 'all']];
    }),
  );
}
