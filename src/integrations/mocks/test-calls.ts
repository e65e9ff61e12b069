// Recognises the calls that define tests, hooks and groups. A group is a `describe`, `context` or `suite`. Jest, Mocha,
// Jasmine, AVA, tap, tape and node:test name them alike.
import type * as t from '@babel/types';
import { type Call, callTaking, isCall, isMember, memberName } from '../../analyze/syntax/nodes.js';
import type { Closure, Path } from '../../analyze/syntax/tree.js';

const TEST_OR_HOOK = /^([fx]?it|x?test|specify|tape|(before|after)(Each|All)?|(suiteS|s)etup|(suiteT|t)eardown)$/;
const GROUP = /^([fx]?describe|context|suite)$/;

/** `test` for `test.only.each(table)(…)`. */
export function rootName(callee: t.Node): string {
  if (isMember(callee)) return rootName(callee.object);
  if (isCall(callee)) return rootName(callee.callee);
  if (callee.type === 'TaggedTemplateExpression') return rootName(callee.tag);
  return callee.type === 'Identifier' ? callee.name : '';
}

export const definesDescribe = ({ callee }: Call): boolean => GROUP.test(rootName(callee));

/** `it(…)`, `test.only(…)`, `beforeEach(…)` or `t.test(…)`. */
export const definesTest = (call: Call): boolean =>
  !definesDescribe(call) &&
  (TEST_OR_HOOK.test(rootName(call.callee)) || TEST_OR_HOOK.test(memberName(call.callee) ?? ''));

export function isGroupBody(closure: Closure | undefined): boolean {
  const outerCall = closure && callTaking(closure.path);
  return outerCall !== undefined && definesDescribe(outerCall.node);
}

/** Whether code is at the top level or only inside `describe` bodies, and so runs while its file loads. */
export const isInDescribesOnly = (closure: Closure | undefined): boolean =>
  !closure || (isGroupBody(closure) && isInDescribesOnly(closure.parent));

/** Whether code is inside a test or a hook. Those run only after every `describe` body has. */
export function runsAfterGroups(closure: Closure | undefined): boolean {
  const outerCall = closure && callTaking(closure.path);
  return (
    closure !== undefined &&
    ((outerCall !== undefined && definesTest(outerCall.node)) || runsAfterGroups(closure.parent))
  );
}

/** A statement that is a test, a hook or a `describe`. */
export const definesAny = (statement: t.Node): boolean =>
  statement.type === 'ExpressionStatement' &&
  isCall(statement.expression) &&
  (definesTest(statement.expression) || definesDescribe(statement.expression));

/** The statement of a function's own body that holds a place. */
export function statementIn({ path: around }: Closure, path: Path): Path | undefined {
  let at: Path | undefined = path;
  while (at && at.parent !== around && at.parent?.parent !== around) at = at.parent;
  return at?.node.type.match(/Statement$|Declaration$/) ? at : undefined;
}
