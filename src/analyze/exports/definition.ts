// Looks through a variable to the function, class or value that it holds.
import type * as t from '@babel/types';
import { bindingOf, constantValue, isCall, dottedName } from '../syntax/nodes.js';
import type { Tree, Closure } from '../syntax/tree.js';

/** The expression or declaration that an exported node stands for, through one variable. */
export function definitionOf(node: t.Node | undefined, tree: Tree, scope = tree.top): t.Node | undefined {
  if (node?.type === 'AssignmentExpression') return definitionOf(node.right, tree, scope);
  const binding = bindingOf(node, scope);
  return (
    (binding?.kind === 'function' || binding?.kind === 'class'
      ? binding.declarations[0]?.parent?.node
      : constantValue(binding)) ?? node
  );
}

export const closureOf = (node: t.Node, tree: Tree): Closure | undefined =>
  tree.closures.get(definitionOf(node, tree) ?? node);

export const isFreezeCall = (node: t.Node | undefined): boolean =>
  isCall(node) && /^Object\.(freeze|seal|preventExtensions)$/.test(dottedName(node.callee) ?? '');
