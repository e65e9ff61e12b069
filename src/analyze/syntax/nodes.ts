// Small questions about a node and what surrounds it, shared by all analyses.
import type * as t from '@babel/types';
import { endOf, spanOf, startOf } from '../../formats/nodes.js';
import type { Span } from '../../model/text.js';
import { lookup, type Binding, type Path, type Scope } from './tree.js';

export type Call = t.CallExpression | t.OptionalCallExpression | t.NewExpression;
export type Member = t.MemberExpression | t.OptionalMemberExpression;

export { endOf, spanOf, startOf };

export const isCall = (node: t.Node | null | undefined): node is Call =>
  node?.type === 'CallExpression' || node?.type === 'OptionalCallExpression' || node?.type === 'NewExpression';

export const isMember = (node: t.Node | null | undefined): node is Member =>
  node?.type === 'MemberExpression' || node?.type === 'OptionalMemberExpression';

export const isNamed = (node: t.Node | null | undefined, name: string): boolean =>
  node?.type === 'Identifier' && node.name === name;

export const isFunctionExpression = (
  node: t.Node | null | undefined,
): node is t.FunctionExpression | t.ArrowFunctionExpression =>
  node?.type === 'FunctionExpression' || node?.type === 'ArrowFunctionExpression';

const CASTS = new Set(['TSAsExpression', 'TSSatisfiesExpression', 'TSTypeAssertion', 'TSNonNullExpression']);

/** Climbs out of TypeScript's casts: from `a` to the whole of `a! as B`. */
export function outsideCasts(path: Path): Path {
  let at = path;
  while (at.key === 'expression' && at.parent && CASTS.has(at.parent.node.type)) at = at.parent;
  return at;
}

/** The reverse: from `a! as B` to `a`. */
export const insideCasts = (node: t.Node): t.Node =>
  CASTS.has(node.type) ? insideCasts((node as t.TSAsExpression).expression) : node;

/** The name in an import or export list. */
export const nameOf = (node: t.Identifier | t.StringLiteral): string =>
  node.type === 'Identifier' ? node.name : node.value;

export function keyName(key: t.Node, computed: boolean | null | undefined): string | undefined {
  if (key.type === 'StringLiteral' || key.type === 'NumericLiteral') return String(key.value);
  return !computed && key.type === 'Identifier' ? key.name : undefined;
}

/** `b` for `a.b` and `a['b']`. Undefined for `a[b]`. */
export const memberName = (node: t.Node | null | undefined): string | undefined =>
  isMember(node) ? keyName(node.property, node.computed) : undefined;

/** The member access that has `path` as its object: from `a` to `a.b`. */
export function accessOn(path: Path): Path<Member> | undefined {
  const at = outsideCasts(path);
  return at.key === 'object' && isMember(at.parent?.node) ? (at.parent as Path<Member>) : undefined;
}

/** The call or `new` that has `path` as its callee: from `f` to `f(a)`. */
export const callOf = (path: Path): Path<Call> | undefined =>
  path.key === 'callee' ? (path.parent as Path<Call>) : undefined;
/** The call or `new` that has `path` as an argument: from `a` to `f(a)`. */
export const callTaking = (path: Path): Path<Call> | undefined =>
  path.key === 'arguments' ? (path.parent as Path<Call>) : undefined;

/** `a.b.c` as text, where it is only names. */
export function dottedName(node: t.Node): string | undefined {
  if (node.type === 'Identifier') return node.name;
  if (!isMember(node)) return undefined;
  const [object, name] = [dottedName(node.object), memberName(node)];
  return object && name && `${object}.${name}`;
}

/** The last name of a callee: `join` for `join()` and for `path.join()`. */
export const calleeName = ({ callee }: Call): string | undefined =>
  callee.type === 'Identifier' ? callee.name : memberName(callee);

/** Whether the expression is assigned to, updated or deleted. */
export const isWritten = (path: Path): boolean => WRITABLE_KEYS.has(path.key) && isTarget(path);

/** The fields that can hold an assignment's target. A fast check that rules out most paths. */
const WRITABLE_KEYS = new Set(['left', 'argument', 'elements', 'value', 'id', '']);

function isTarget({ parent, key }: Path): boolean {
  switch (parent?.node.type) {
    case 'AssignmentExpression':
    case 'AssignmentPattern':
    case 'ForInStatement':
    case 'ForOfStatement':
      return key === 'left';
    case 'UpdateExpression':
    case 'ArrayPattern':
    case 'RestElement':
      return true;
    case 'UnaryExpression':
      return parent.node.operator === 'delete';
    case 'ObjectProperty':
      return key === 'value' && parent.parent?.node.type === 'ObjectPattern';
    case 'VariableDeclarator':
      return key === 'id';
    default:
      return false;
  }
}

/** Whether a name is the `a` of `{ a }`, so that replacing it must add the key. */
export function isShorthand({ parent, key }: Path): boolean {
  const holder = parent?.node.type === 'AssignmentPattern' && key === 'left' ? parent.parent : parent;
  return holder?.node.type === 'ObjectProperty' && holder.node.shorthand;
}

export const isTypeofOperand = ({ parent }: Path): boolean =>
  parent?.node.type === 'UnaryExpression' && parent.node.operator === 'typeof';

/** Whether only the truthiness of the expression matters, as in `if (a)`, `!a` or the statement `a && run();`. */
export function isTested({ parent, key }: Path): boolean {
  if (key === 'test') return parent?.node.type !== 'SwitchCase';
  if (parent?.node.type === 'UnaryExpression') return parent.node.operator === '!';
  if (parent?.node.type !== 'LogicalExpression') return false;
  return isTested(parent) || (key === 'left' && parent.parent?.node.type === 'ExpressionStatement');
}

export const isConstant = (binding: Binding): boolean =>
  (binding.constant ??=
    binding.kind === 'const' || (binding.declarations.length === 1 && !binding.references.some(isWritten)));

/** What a variable that never changes is set to. */
export function constantValue(binding: Binding | undefined): t.Expression | undefined {
  const [name] = binding?.declarations ?? [];
  const declarator = name?.parent?.node;
  if (!binding || declarator?.type !== 'VariableDeclarator' || !isConstant(binding)) return undefined;
  return declarator.init ?? undefined;
}

export const bindingOf = (node: t.Node | null | undefined, scope: Scope): Binding | undefined =>
  node?.type === 'Identifier' ? lookup(scope, node.name) : undefined;

/** The variable that `path` is the initial value of. */
export function variableSetTo({ parent, key, scope }: Path): Binding | undefined {
  return key === 'init' && parent?.node.type === 'VariableDeclarator' ? bindingOf(parent.node.id, scope) : undefined;
}

/** The node's span, with any parentheses directly around it. */
export function withParentheses(node: t.Node, text: string): Span {
  const start = node.extra?.parenStart;
  if (typeof start !== 'number') return spanOf(node);
  const code = text.slice(start, startOf(node)).replace(/\/\*[^]*?\*\/|\/\/.*/g, '');
  const closing = new RegExp(String.raw`(?:(?:\s|/\*[^]*?\*/|//.*)*\)){${code.split('(').length - 1}}`, 'y');
  closing.lastIndex = endOf(node);
  return { start, end: endOf(node) + (closing.exec(text)?.[0].length ?? 0) };
}

/**
 * A statement's span, without a semicolon that starts a later line. In code without semicolons, the `;` of
 * `;[a, b].forEach(…)` protects that line, and must stay when the statement before it is replaced.
 */
export function statementSpan(node: t.Node, text: string): Span {
  const [start, end] = [startOf(node), endOf(node)];
  if (text[end - 1] !== ';' || !/\s/.test(text[end - 2] ?? '')) return { start, end };
  const last = node.type === 'VariableDeclaration' ? node.declarations.at(-1) : lastExpression(node);
  if (!last) return { start, end };
  const lastEnd = withParentheses(last, text).end;
  return { start, end: text.slice(lastEnd, end).includes('\n') ? lastEnd : end };
}

function lastExpression(node: t.Node): t.Node | null | undefined {
  if (node.type === 'ExpressionStatement' || node.type === 'TSExportAssignment') return node.expression;
  if (node.type === 'Directive') return node.value;
  return 'source' in node && !('attributes' in node && node.attributes?.length) ? node.source : undefined;
}
