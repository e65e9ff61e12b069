// Tells when a piece of code runs: always as the file loads, perhaps as it loads, or only when a function is called.
import type * as t from '@babel/types';
import type { Timing } from '../../model/facts/index.js';
import { accessOn, calleeName, callOf, callTaking, endOf, isFunctionExpression, memberName, startOf } from './nodes.js';
import type { Closure, Path, Scope } from './tree.js';

/**
 * Functions that call their callback before they return: array and string methods, `Array.from`, `_.each`,
 * `new Promise`, and a test runner's `describe`, `suite` and `context`.
 */
const SYNCHRONOUS_CALLERS = new Set(
  'forEach map flatMap filter reduce reduceRight some every find findIndex sort replace replaceAll from each Promise describe suite context'.split(
    ' ',
  ),
);

/** The call in `(function () {})()` or `(function () {}).call(this)`, given the function. */
export function immediateCall(path: Path): ReturnType<typeof callOf> {
  const access = accessOn(path);
  return access && /^(call|apply)$/.test(memberName(access.node) ?? '') ? callOf(access) : callOf(path);
}

/** Whether an argument is called before the call returns, as `f` is in `list.forEach(f)`. Assumed for IIFEs too. */
export function isCalledAtOnce(argument: Path): boolean {
  const call = callTaking(argument)?.node;
  return call !== undefined && (isFunctionExpression(call.callee) || SYNCHRONOUS_CALLERS.has(calleeName(call) ?? ''));
}

/** Whether a closure runs where it is written: a static block or field, an IIFE, or a synchronous callback. */
function runsInPlace({ path }: Closure): boolean {
  const { node } = path;
  if (node.type === 'StaticBlock') return true;
  if (!isFunctionExpression(node)) return 'static' in node && node.static === true && !('params' in node);
  return immediateCall(path) !== undefined || isCalledAtOnce(path);
}

/**
 * How many of the functions around a scope run only when something calls them later. At 0, the code runs as the file
 * loads. An IIFE or a `forEach` callback does not count.
 */
export const lazyDepth = ({ closure }: Scope): number => (closure ? (closure.lazyDepth ?? depthOf(closure)) : 0);

function depthOf(closure: Closure): number {
  const { parent } = closure;
  return (closure.lazyDepth = (parent ? (parent.lazyDepth ?? depthOf(parent)) : 0) + (runsInPlace(closure) ? 0 : 1));
}

/** Code inside these may not run, or may be left early by a `break` or a caught error. */
const MAY_SKIP_CHILDREN = new Set([
  'WhileStatement',
  'DoWhileStatement',
  'SwitchCase',
  'TryStatement',
  'LabeledStatement',
]);

/** Whether the parent node can run without running this child. */
function isBranch({ parent, key }: Path): boolean {
  switch (parent?.node.type) {
    case 'IfStatement':
    case 'ConditionalExpression':
      return key !== 'test';
    case 'LogicalExpression':
    case 'AssignmentPattern':
      return key === 'right';
    case 'AssignmentExpression':
      return key === 'right' && ['||=', '&&=', '??='].includes(parent.node.operator);
    case 'OptionalCallExpression':
      return key === 'arguments';
    case 'ForStatement':
    case 'ForInStatement':
    case 'ForOfStatement':
      return key !== 'init' && key !== 'right';
    default:
      return parent !== undefined && MAY_SKIP_CHILDREN.has(parent.node.type);
  }
}

/** Whether a closure is a synchronous IIFE that cannot return before it gets to `path`. */
function runsToHere(closure: Closure, path: Path): boolean {
  const { node } = closure.path;
  if (!isFunctionExpression(node) || node.async || node.generator || !immediateCall(closure.path)) return false;
  return cannotReturnBefore(node, path);
}

function cannotReturnBefore({ body }: t.FunctionExpression | t.ArrowFunctionExpression, path: Path): boolean {
  const earlier = body.type === 'BlockStatement' ? body.body.filter((it) => endOf(it) <= startOf(path.node)) : [];
  return earlier.every(({ type }) => type === 'ExpressionStatement' || type.endsWith('Declaration'));
}

/** Whether every call of a function gets to `path`. */
export function isAlwaysReached({ path: around }: Closure, path: Path): boolean {
  for (let at: Path | undefined = path; at && at !== around; at = at.parent) if (isBranch(at)) return false;
  return isFunctionExpression(around.node) && cannotReturnBefore(around.node, path);
}

export function timingOf(path: Path): Timing {
  if (lazyDepth(path.scope) > 0) return 'lazy';
  for (let { closure } = path.scope; closure; closure = closure.parent) {
    if (!runsToHere(closure, path)) return 'load';
  }
  for (let at: Path | undefined = path; at; at = at.parent) if (isBranch(at)) return 'load';
  return 'top';
}
