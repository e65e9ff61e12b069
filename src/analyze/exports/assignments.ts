import type * as t from '@babel/types';
import type { Span } from '../../model/text.js';
import { dottedName, statementSpan } from '../syntax/nodes.js';
import type { Path } from '../syntax/tree.js';

/** A top-level statement read as `[var variable =] target = target = value`. */
export interface AssignmentChain {
  path: Path;
  statement: Span;
  variable: t.Identifier | undefined;
  /** Whether the variable is the only one of its declaration. */
  alone: boolean;
  targets: t.Node[];
  value: t.Node;
}

const namesExports = (node: t.Node): boolean => /^(module\.)?exports(\.|$)/.test(dottedName(node) ?? '');

function unwind(expression: t.Node): Pick<AssignmentChain, 'targets' | 'value'> {
  const targets: t.Node[] = [];
  let value = expression;
  for (
    ;
    value.type === 'AssignmentExpression' && value.operator === '=' && !value.extra?.parenthesized;
    value = value.right
  ) {
    // In `module.exports = internals.Any = …` the inner assignment is just the value.
    if (targets[0] && namesExports(targets[0]) && !namesExports(value.left)) break;
    targets.push(value.left);
  }
  return { targets, value };
}

export function chainsOf(path: Path, text: string): AssignmentChain[] {
  const { node } = path;
  const isAssignment =
    node.type === 'ExpressionStatement' &&
    node.expression.type === 'AssignmentExpression' &&
    !node.expression.extra?.parenthesized;
  if (!isAssignment && node.type !== 'VariableDeclaration') return [];
  const statement = statementSpan(node, text);
  if (node.type === 'ExpressionStatement') {
    return [{ path, statement, variable: undefined, alone: true, ...unwind(node.expression) }];
  }
  const alone = node.declarations.length === 1;
  return node.declarations.flatMap(({ id, init }): AssignmentChain[] => {
    if (id.type !== 'Identifier' || !init) return [];
    const { targets, value } = unwind(init);
    if (id.name !== 'exports' || node.kind !== 'var') return [{ path, statement, variable: id, alone, targets, value }];
    return [{ path, statement, variable: undefined, alone, targets: [id, ...targets], value }];
  });
}
