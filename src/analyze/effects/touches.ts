// Fills in the details of a `Touch`: one use of another module's value, such as `db.connect()` or `config.port = 80`.
import type * as t from '@babel/types';
import type { Touch } from '../../model/facts/effects.js';
import { memberName, type Call, callOf, variableSetTo, startOf, endOf, bindingOf } from '../syntax/nodes.js';
import { lazyDepth, timingOf } from '../syntax/timing.js';
import type { Path, Tree } from '../syntax/tree.js';
import { isCalled } from './channels.js';
import { type MemberChain, changesValue, memberChainOf, MUTATORS, membersNeededBy } from './member-chain.js';
import { isTurnedIntoText } from '../sent-as-text.js';

/** `db.url = …`, `Object.assign(db, …)` or `sinon.stub(db, 'save')`, as opposed to a call that only might write. */
const isExplicitWrite = ({ action, call }: MemberChain): boolean =>
  action === 'write' && (!call || /^(assign|define|stub|spy)/.test(memberName(call.callee) ?? ''));

/** Whether the call has no object as `this`: `save()`, but not `db.save()`. */
export const isPlainCall = ({ end: { node }, names }: MemberChain, call: Call): boolean =>
  call.callee === node &&
  call.type !== 'NewExpression' &&
  (node.type === 'Identifier' || (names.length === 0 && !/^(call|apply)$/.test(memberName(node) ?? '')));

/** `const state = store.get(); state.ready = true;` may change what the module holds. */
function isResultChanged(callee: Path): boolean {
  const call = callOf(callee);
  if (call?.node.type !== 'CallExpression') return false;
  return (
    changesValue(call) ||
    (variableSetTo(call)?.references.some((it) => it.scope.closure === call.scope.closure && changesValue(it)) ?? false)
  );
}

/**
 * Whether a subclass may read its superclass's static members as the file loads: after `class User extends Base {}`,
 * through `User.prefix`, or through `static table = this.prefix`.
 */
export function readsStatics({ node, scope }: Path, { text }: Tree): boolean {
  if (node.type !== 'ClassDeclaration' && node.type !== 'ClassExpression') return false;
  const isInitializer = (it: t.Node): boolean =>
    it.type === 'StaticBlock' || (it.type === 'ClassProperty' && it.static);
  const reads = (it: Path): boolean =>
    lazyDepth(it.scope) === 0 && memberChainOf(it).names.length > 0 && memberChainOf(it).action !== 'write';
  return (
    node.body.body.some((it) => isInitializer(it) && /\b(this|super)\./.test(text.slice(startOf(it), endOf(it)))) ||
    (bindingOf(node.id ?? undefined, scope)?.references.some(reads) ?? false)
  );
}

/** `list.push(x)`, and `getList().push(x)` */
const isMutatingCall = (chain: MemberChain): boolean =>
  isCalled(chain) && (MUTATORS.test(chain.names.at(-1) ?? '') || isResultChanged(chain.end));

export function detailsOf(chain: MemberChain, destructures: boolean): Partial<Touch> {
  const { end } = chain;
  const touch: Partial<Touch> = {};
  if (chain.names.at(-1) === 'toString' || isTurnedIntoText(end)) touch.isText = true;
  if (destructures) touch.destructures = true;
  const needs = membersNeededBy(chain);
  if (needs.length > 0) touch.needs = needs;
  if (isExplicitWrite(chain)) touch.assigns = true;
  if (lazyDepth(end.scope) === 0 && timingOf(end) === 'top') touch.certain = true;
  if (end.key === 'specifiers') touch.reexported = true;
  if (isMutatingCall(chain)) touch.mutates = true;
  return touch;
}
