// Splits a top-level statement such as `var app = module.exports = exports = create()` into its targets and its value.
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

function unwind(
  path: Path,
  statement: Span,
  variable: t.Identifier | undefined,
  alone: boolean,
  expression: t.Node,
): AssignmentChain {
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
  return { path, statement, variable, alone, targets, value };
}

export function chainsOf(path: Path, text: string): AssignmentChain[] {
  const { node } = path;
  const isAssignment =
    node.type === 'ExpressionStatement' &&
    node.expression.type === 'AssignmentExpression' &&
    !node.expression.extra?.parenthesized;
  if (!isAssignment && node.type !== 'VariableDeclaration') return [];
  const statement = statementSpan(node, text);
  if (node.type === 'ExpressionStatement') return [unwind(path, statement, undefined, true, node.expression)];
  const alone = node.declarations.length === 1;
  return node.declarations.flatMap(({ id, init }) => {
    if (id.type !== 'Identifier' || !init) return [];
    // `var exports = …` assigns CommonJS's own variable, so it is a target like any other.
    const isOwn = id.name === 'exports' && node.kind === 'var';
    const chain = unwind(path, statement, isOwn ? undefined : id, alone, init);
    if (isOwn) chain.targets.unshift(id);
    return chain;
  });
}
