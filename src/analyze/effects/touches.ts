// What one use of another module shows of itself.
import type * as t from '@babel/types';
import type { Touch } from '../../model/facts/effects.js';
import { memberName, type Call, callOf, variableSetTo, startOf, endOf, bindingOf } from '../syntax/nodes.js';
import { lazyDepth, timingOf } from '../syntax/timing.js';
import type { Path, Tree } from '../syntax/tree.js';
import { isCalled } from './channels.js';
import { type Trail, changesValue, trailOf, MUTATORS, membersNeededBy } from './trail.js';
import { isTurnedIntoText } from '../sent-as-text.js';

const isSpelledWrite = ({ action, call }: Trail): boolean =>
  action === 'write' && (!call || /^(assign|define|stub|spy)/.test(memberName(call.callee) ?? ''));

export const isPlainCall = ({ end: { node }, names }: Trail, call: Call): boolean =>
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

/** `class User extends Base {}`, where `User.prefix` or `static table = this.prefix` reads what Base holds as the file loads. */
export function readsStatics({ node, scope }: Path, { text }: Tree): boolean {
  if (node.type !== 'ClassDeclaration' && node.type !== 'ClassExpression') return false;
  const isInitializer = (it: t.Node): boolean =>
    it.type === 'StaticBlock' || (it.type === 'ClassProperty' && it.static);
  const reads = (it: Path): boolean =>
    lazyDepth(it.scope) === 0 && trailOf(it).names.length > 0 && trailOf(it).action !== 'write';
  return (
    node.body.body.some((it) => isInitializer(it) && /\b(this|super)\./.test(text.slice(startOf(it), endOf(it)))) ||
    (bindingOf(node.id ?? undefined, scope)?.references.some(reads) ?? false)
  );
}

/** `list.push(x)`, and `getList().push(x)` */
const isMutatingCall = (trail: Trail): boolean =>
  isCalled(trail) && (MUTATORS.test(trail.names.at(-1) ?? '') || isResultChanged(trail.end));

export function detailsOf(trail: Trail, destructures: boolean): Partial<Touch> {
  const { end } = trail;
  const touch: Partial<Touch> = {};
  if (trail.names.at(-1) === 'toString' || isTurnedIntoText(end)) touch.isText = true;
  if (destructures) touch.destructures = true;
  const needs = membersNeededBy(trail);
  if (needs.length > 0) touch.needs = needs;
  if (isSpelledWrite(trail)) touch.assigns = true;
  if (lazyDepth(end.scope) === 0 && timingOf(end) === 'top') touch.certain = true;
  if (end.key === 'specifiers') touch.reexported = true;
  if (isMutatingCall(trail)) touch.mutates = true;
  return touch;
}
