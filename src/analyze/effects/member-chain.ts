// Follows a value through member accesses and variables, to what is finally done with it.
import type * as t from '@babel/types';
import type { Action, Touch } from '../../model/facts/index.js';
import {
  accessOn,
  bindingOf,
  type Call,
  callOf,
  callTaking,
  constantValue,
  dottedName,
  endOf,
  isWritten,
  keyName,
  memberName,
  outsideCasts,
} from '../syntax/nodes.js';
import { leavesArgumentsAlone } from '../syntax/origins.js';
import { isCalledAtOnce } from '../syntax/timing.js';
import type { Binding, Path } from '../syntax/tree.js';

/**
 * One use of a value: the members that the code follows from it, and what it does with the last one. For `config`, the
 * statement `config.db.connect(url);` has the names `db` and `connect`, and the action `command` (a call whose result
 * is thrown away).
 *
 * The effect analysis sees every use of a module, a global or a top-level variable in this one form. So
 * `process.env.PORT` and `const { env } = process; env.PORT` are judged alike, and its rules need not know the syntax.
 */
export interface MemberChain {
  /** The whole access: `config.db.connect`. */
  end: Path;
  /** `*` stands for a computed name. */
  names: string[];
  action: Action;
  /** The call of the value or, for a `write`, the call that gets it as an argument and may change it. */
  call: Call | undefined;
  /** The offset at which the action completes. */
  at: number;
  invocation: Touch['invocation'];
  /** The members are taken by a destructuring pattern, or the value is put in a variable. */
  stored: boolean;
}

const CHANGES_FIRST_ARGUMENT = /^(Object|Reflect)\.(assign|set\w*|define\w+|delete\w+)$/;

/** Whether the result of a call is thrown away, perhaps after more calls on it. */
function isCommand(call: Path): boolean {
  const next = call.parent?.node.type === 'AwaitExpression' ? call.parent : (accessOn(call) ?? callOf(call));
  return next ? isCommand(next) : call.parent?.node.type === 'ExpressionStatement';
}

/**
 * Whether a call's result is only dropped, thrown or stored. The uses of a top-level variable are followed separately.
 */
function isResultSetAside({ parent, scope }: Path): boolean {
  if (parent?.node.type === 'VariableDeclarator') return scope.closure === undefined;
  return /^(ExpressionStatement|ThrowStatement|AssignmentExpression|ObjectProperty|ArrayExpression)$/.test(
    parent?.node.type ?? '',
  );
}

const memberChainTo = (
  end: Path,
  action: Action,
  at: number,
  call?: Call,
  invocation?: MemberChain['invocation'],
): MemberChain => ({
  end,
  names: NO_NAMES,
  action,
  call,
  at,
  invocation,
  stored: false,
});

const NO_NAMES: string[] = [];

function actionAt(end: Path): MemberChain {
  const done = endOf(end.parent?.node ?? end.node);
  if (isWritten(end)) return memberChainTo(end, 'write', done);
  const call = callOf(end);
  if (call)
    return memberChainTo(
      end,
      isCommand(call) ? 'command' : 'call',
      done,
      call.node,
      isResultSetAside(call) ? 'alone' : undefined,
    );
  if (end.key === 'superClass') return memberChainTo(end, 'call', endOf(end.node), undefined, 'inherits');
  if (end.key === 'tag' || end.parent?.node.type === 'Decorator') return memberChainTo(end, 'call', done);
  const taker = callTaking(end);
  return (taker && actionAsArgument(end, taker, done)) ?? memberChainTo(end, 'read', endOf(end.node));
}

/** `list.forEach(value)` calls the value. `register(value);` is called for its effect, so it probably changes it. */
function actionAsArgument(end: Path, taker: Path<Call>, at: number): MemberChain | undefined {
  const { node } = taker;
  if (isCalledAtOnce(end) && node.arguments.length === 1) return memberChainTo(end, 'call', at);
  const index = node.arguments.findIndex((it) => it === end.node);
  const isForEffect = (): boolean =>
    CHANGES_FIRST_ARGUMENT.test(dottedName(node.callee) ?? '') ||
    (isCommand(taker) && !leavesArgumentsAlone(node, end.scope));
  return (index === 0 && isForEffect()) || changesParameter(bindingOf(node.callee, end.scope), index)
    ? memberChainTo(end, 'write', at, node)
    : undefined;
}

/** The methods that change an array, a Map or a Set. */
export const MUTATORS = /^(push|pop|shift|unshift|splice|sort|reverse|fill|set|add|delete|clear)$/;

/** Whether a use of a variable assigns to a member of it, or calls a method that changes a collection. */
export function changesValue(reference: Path): boolean {
  let end = reference;
  for (let next = accessOn(end); next; next = accessOn(next)) end = next;
  if (end === reference) return false;
  return end.key === 'callee' ? MUTATORS.test(memberName(end.node) ?? '') : isWritten(end);
}

/** Whether a function of this file changes its argument, as `function add(list, item) { list.push(item); }` does. */
function changesParameter(callee: Binding | undefined, index: number): boolean {
  const definition = callee?.kind === 'function' ? callee.declarations[0]?.parent?.node : constantValue(callee);
  const parameter =
    definition && 'params' in definition && Array.isArray(definition.params) ? definition.params[index] : undefined;
  return parameter !== undefined && CHANGED_PARAMETERS.has(parameter);
}

/** The parameters whose values their functions change. Filled by index.ts before it follows any chain. */
export const CHANGED_PARAMETERS = new WeakSet<t.Node>();

/** `prefix` holds the members that lead to `path`: `env`, for a variable from `const { env } = process`. */
export function memberChainOf(path: Path, prefix: readonly string[] = []): MemberChain {
  const names = [...prefix];
  let end = outsideCasts(path);
  for (let access = accessOn(end); access; access = accessOn(end)) {
    names.push(memberName(access.node) ?? '*');
    end = outsideCasts(access);
  }
  const chain = actionAt(end);
  // `Base.call(this)` runs Base itself.
  if (chain.action !== 'read' && chain.action !== 'write' && /^(call|apply)$/.test(names.at(-1) ?? '')) names.pop();
  chain.names = names;
  return chain;
}

/**
 * The members that must not be null: `s3` in `config.s3.bucket`. The last one counts too if it is passed to a call or
 * looped over, as in `connect(config.s3)`.
 */
export function membersNeededBy({ end, names, action }: MemberChain): string[] {
  if (end.node.type === 'OptionalMemberExpression') return [];
  const { parent, key } = end;
  const isIterated =
    (key === 'right' && parent?.node.type === 'ForOfStatement') ||
    (parent?.node.type === 'SpreadElement' && parent.parent?.node.type !== 'ObjectExpression');
  const isPassed = callTaking(end) !== undefined && !isCalledAtOnce(end);
  return isIterated || (isPassed && action !== 'call') ? names : names.slice(0, -1);
}

export const withNames = (
  { end, action, call, at, invocation, stored }: MemberChain,
  names: string[],
): MemberChain => ({
  end,
  names,
  action,
  call,
  at,
  invocation,
  stored,
});

/** The variable or pattern that a value is assigned to, also through `a ? b : c` and `a || b`. */
function storedIn({ parent, key }: Path): t.Node | undefined {
  if (parent?.node.type === 'VariableDeclarator' && key === 'init') return parent.node.id;
  if (parent?.node.type === 'ConditionalExpression' && key !== 'test') return storedIn(parent);
  if (parent?.node.type === 'LogicalExpression') return storedIn(parent);
  const isAssigned = parent?.node.type === 'AssignmentExpression' && key === 'right';
  return isAssigned && parent.node.type === 'AssignmentExpression' && !memberName(parent.node.left)
    ? parent.node.left
    : undefined;
}

/** Visits every chain that starts at a value, also through the variables that it, or a member, is put in. */
export class MemberChainFollower {
  private readonly seen = new Set<Binding>();
  private readonly visit: (chain: MemberChain) => void;

  constructor(visit: (chain: MemberChain) => void) {
    this.visit = visit;
  }

  value(path: Path, prefix: readonly string[] = []): void {
    const chain = memberChainOf(path, prefix);
    const target = chain.action === 'read' ? storedIn(chain.end) : undefined;
    if (target) this.pattern(target, chain);
    else this.visit(chain);
  }

  variable(binding: Binding | undefined, prefix: readonly string[]): void {
    if (!binding || this.seen.has(binding)) return;
    this.seen.add(binding);
    for (const reference of binding.references) if (!isWritten(reference)) this.value(reference, prefix);
  }

  private pattern(target: t.Node, chain: MemberChain): void {
    if (target.type === 'AssignmentPattern') return this.pattern(target.left, chain);
    if (target.type !== 'ObjectPattern') {
      const binding = bindingOf(target, chain.end.scope);
      const own = withNames(chain, chain.names);
      own.stored = binding !== undefined;
      this.visit(own);
      return this.variable(binding, chain.names);
    }
    for (const property of target.properties) {
      if (property.type === 'RestElement') this.visit(chain);
      else
        this.pattern(
          property.value,
          withNames(chain, [...chain.names, keyName(property.key, property.computed) ?? '*']),
        );
    }
  }
}
