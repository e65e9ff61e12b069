// Records what a file does with a module that it loads. The plan picks named exports or a default export from this.
import type * as t from '@babel/types';
import type { Use } from '../../model/facts/index.js';
import {
  accessOn,
  bindingOf,
  type Call,
  calleeName,
  callOf,
  dottedName,
  isCall,
  isFunctionExpression,
  isTested,
  isWritten,
  keyName,
  memberName,
  outsideCasts,
} from '../syntax/nodes.js';
import { leavesArgumentsAlone } from '../syntax/origins.js';
import type { Binding, Path, Scope, Tree } from '../syntax/tree.js';

export function emptyUse(): Use {
  return { reads: [], methods: [], writes: [], called: false, shared: false, escapes: false, forwarded: false };
}

const add = (list: string[], name: string): unknown => list.includes(name) || list.push(name);

/**
 * Calls of the form `f(object, 'name')` that replace a member: Sinon's `stub`, `spy` and `replace`, Jest's `spyOn`,
 * node:test's `mock.method`, `mock.getter` and `mock.setter`, and `Object.defineProperty`.
 */
const REPLACES_MEMBER = /^(stub|spy|spyOn|method|getter|setter|replace\w*|defineProperty)$/;

const PASSES_VALUE_ON = new Set([
  'ConditionalExpression',
  'LogicalExpression',
  'SequenceExpression',
  'AwaitExpression',
]);

/** Follows a module's value through a file and records what is done with it. */
export class UseTracker {
  readonly use = emptyUse();
  private readonly seen = new Set<Binding>();

  variable(binding: Binding | undefined): this {
    if (!binding) this.use.escapes = true;
    if (!binding || this.seen.has(binding)) return this;
    this.seen.add(binding);
    // `export const db = require('./db')` hands the object to other files.
    if (binding.declarations[0]?.parent?.parent?.key === 'declaration') this.use.shared = true;
    for (const reference of binding.references) if (!isWritten(reference)) this.value(reference);
    return this;
  }

  value(inner: Path): this {
    const path = outsideCasts(inner);
    const access = accessOn(path);
    if (access) this.member(access);
    else if (!isTested(path) && path.parent) this.flow(path, path.parent);
    return this;
  }

  pattern(target: t.Node | undefined, scope: Scope): this {
    if (target?.type === 'Identifier') return this.variable(bindingOf(target, scope));
    if (target?.type !== 'ObjectPattern') this.use.shared = true;
    else {
      for (const property of target.properties) {
        this.read(property.type === 'ObjectProperty' ? keyName(property.key, property.computed) : undefined);
      }
    }
    return this;
  }

  private read(name: string | undefined): void {
    // `db[key]` and `db.hasOwnProperty` need the real object.
    if (name === undefined || name in Object.prototype) this.use.shared = true;
    if (name !== undefined) add(this.use.reads, name);
  }

  private member(access: Path): void {
    const name = memberName(access.node);
    if (isWritten(access)) return void add(this.use.writes, name ?? '*');
    this.read(name);
    if (access.key === 'tag' || callOf(access)?.node.type.endsWith('CallExpression')) {
      add(this.use.methods, name ?? '*');
    }
  }

  private flow(path: Path, parent: Path): unknown {
    const { node, scope } = parent;
    if (PASSES_VALUE_ON.has(node.type)) return this.value(parent);
    if (isCall(node)) return path.key === 'callee' ? (this.use.called = true) : this.argument(path.node, node, scope);
    switch (node.type) {
      case 'VariableDeclarator':
        return this.pattern(node.id, scope);
      case 'AssignmentExpression':
        if (dottedName(node.left) === 'module.exports' && !parent.parent?.parent) this.use.forwarded = true;
        else this.pattern(node.left, scope);
        return this.value(parent);
      case 'ExpressionStatement':
      case 'UnaryExpression':
        return undefined;
      case 'JSXMemberExpression':
        return this.read(node.property.name);
      case 'TSQualifiedName':
        return this.read(node.right.name);
      default:
        this.use.called ||= ['superClass', 'tag', 'name'].includes(path.key) || node.type === 'Decorator';
        return (this.use.shared = true);
    }
  }

  private argument(value: t.Node, call: Call, scope: Scope): void {
    const [first, second] = call.arguments;
    const callee = dottedName(call.callee) ?? '';
    if (first === value && second?.type === 'StringLiteral' && REPLACES_MEMBER.test(calleeName(call) ?? '')) {
      add(this.use.writes, second.value);
    } else if (leavesArgumentsAlone(call, scope) || (callee === 'Object.assign' && first !== value))
      this.use.shared = true;
    else this.use.escapes = true;
  }
}

/** What is done with the namespace that an `import()` resolves to. */
export function useOfImportCall(path: Path, tree: Tree): Use {
  const tracker = new UseTracker();
  if (path.parent?.node.type === 'AwaitExpression') return tracker.value(path.parent).use;
  if (path.parent?.node.type === 'ExpressionStatement') return tracker.use;
  const access = accessOn(path);
  const [handler] = (access && memberName(access.node) === 'then' && callOf(access)?.node.arguments) || [];
  if (!isFunctionExpression(handler)) return { ...tracker.use, escapes: true };
  const [parameter] = handler.params;
  if (parameter?.type !== 'Identifier') return parameter ? tracker.pattern(parameter, path.scope).use : tracker.use;
  return tracker.variable(tree.bindings.find(({ declarations }) => declarations[0]?.node === parameter)).use;
}
