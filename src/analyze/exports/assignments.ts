// Splits a top-level statement such as `var app = module.exports = exports = create()` into its targets and its value.
import type * as t from '@babel/types';
import type { Span } from '../../model/text.js';
import { dottedName, statementSpan, withParentheses } from '../syntax/nodes.js';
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
  /** The targets and the value together, with any parentheses around them. */
  whole: Span;
}

const namesExports = (node: t.Node): boolean => /^(module\.)?exports(\.|$)/.test(dottedName(node) ?? '');

function unwind(
  expression: t.Node,
  text: string,
  keepsDeclaration = false,
): Pick<AssignmentChain, 'targets' | 'value' | 'whole'> {
  const targets: t.Node[] = [];
  let value = expression;
  for (; value.type === 'AssignmentExpression' && value.operator === '='; value = value.right) {
    // Prettier writes `const app = (module.exports = create())`. Any other assignment in parentheses is just a value.
    const isPrettiers = keepsDeclaration && value === expression && namesExports(value.left);
    if (value.extra?.parenthesized && !isPrettiers) break;
    // In `module.exports = internals.Any = …` the inner assignment is just the value.
    if (targets[0] && namesExports(targets[0]) && !namesExports(value.left)) break;
    targets.push(value.left);
  }
  return { targets, value, whole: withParentheses(expression, text) };
}

/** What to remove around the value to leave a plain declaration: `(exports.a = ` and `)`. */
export const textAround = ({ whole }: AssignmentChain, value: Span): Span[] =>
  [
    { start: whole.start, end: value.start },
    { start: value.end, end: whole.end },
  ].filter(({ start, end }) => start < end);

export function chainsOf(path: Path, text: string): AssignmentChain[] {
  const { node } = path;
  const isAssignment =
    node.type === 'ExpressionStatement' &&
    node.expression.type === 'AssignmentExpression' &&
    !node.expression.extra?.parenthesized;
  if (!isAssignment && node.type !== 'VariableDeclaration') return [];
  const statement = statementSpan(node, text);
  if (node.type === 'ExpressionStatement')
    return [{ path, statement, variable: undefined, alone: true, ...unwind(node.expression, text) }];
  const alone = node.declarations.length === 1;
  return node.declarations.flatMap(({ id, init }) => {
    if (id.type !== 'Identifier' || !init) return [];
    // `var exports = …` assigns CommonJS's own variable, so it is a target like any other.
    const isOwn = id.name === 'exports' && node.kind === 'var';
    const chain = { path, statement, variable: isOwn ? undefined : id, alone, ...unwind(init, text, !isOwn) };
    if (isOwn) chain.targets.unshift(id);
    return chain;
  });
}
