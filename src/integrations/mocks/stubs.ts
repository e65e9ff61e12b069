// Finds the stubs that reach a call such as `proxyquire('./a', stubs)`, also through variables and helpers.
import type * as t from '@babel/types';
import {
  accessOn,
  bindingOf,
  type Call,
  calleeName,
  callOf,
  callTaking,
  constantValue,
  insideCasts,
  isCall,
  isFunctionExpression,
  isMember,
  isWritten,
  keyName,
  startOf,
} from '../../analyze/syntax/nodes.js';
import type { Binding, Path, Scope } from '../../analyze/syntax/tree.js';
import { descendantsOf } from '../../formats/nodes.js';
import { importersOf } from '../../model/queries.js';
import type { Project } from '../../project/index.js';
import { reachable } from '../../support/graphs.js';
import { isRelative } from '../../support/paths.js';
import { type Source, sourceOf } from '../sources.js';
import { usesOfHelper } from './callers.js';

/** A place that names a stubbed module: `{ './db': fake }`, `stubs['./db'] = fake` or `stubs['./db'].query`. */
export interface Stub {
  source: Source;
  name: string;
  key: t.Node;
  /** Unless it is a read. */
  value?: t.Node | undefined;
  property?: t.ObjectProperty;
  scope: Scope;
}

/** `Object.assign({}, base, stubs)`, or lodash's `merge`, `extend` and `defaults`: each argument may hold stubs. */
const MERGES = /^(assign\w*|merge|extend|defaults\w*)$/;

function nameOfKey(key: t.Node, isComputed: boolean, scope: Scope): string | undefined {
  const constant = isComputed ? constantValue(bindingOf(key, scope)) : undefined;
  return keyName(constant ?? key, isComputed);
}

/** Follows a value back to the object literals and assignments that it is made of. */
class StubFinder {
  readonly stubs = new Map<t.Node, Stub>();
  private readonly seen = new Set<object>();
  private readonly project: Project;

  constructor(project: Project) {
    this.project = project;
  }

  follow(source: Source, given: t.Node | null | undefined, scope: Scope): void {
    const node = given && insideCasts(given);
    if (!node || this.seen.has(node)) return;
    this.seen.add(node);
    const each = (...nodes: t.Node[]): void => nodes.forEach((it) => this.follow(source, it, scope));
    if (node.type === 'ObjectExpression') this.literal(source, node, scope);
    else if (node.type === 'ConditionalExpression') each(node.consequent, node.alternate);
    else if (node.type === 'LogicalExpression') each(node.left, node.right);
    else if (node.type === 'Identifier') this.variable(source, bindingOf(node, scope));
    else if (isCall(node) && MERGES.test(calleeName(node) ?? '')) each(...node.arguments);
    else if (isCall(node)) this.result(source, node, scope);
  }

  private literal(source: Source, { properties }: t.ObjectExpression, scope: Scope): void {
    for (const property of properties) {
      if (property.type === 'SpreadElement') this.follow(source, property.argument, scope);
      if (property.type !== 'ObjectProperty') continue;
      const { key, value, computed } = property;
      this.stubs.set(key, { source, name: nameOfKey(key, computed, scope) ?? '', key, value, property, scope });
    }
  }

  private variable(source: Source, binding: Binding | undefined): void {
    if (!binding || this.seen.has(binding)) return;
    this.seen.add(binding);
    const holder = binding.declarations[0]?.parent?.node;
    if (holder?.type === 'VariableDeclarator') this.follow(source, holder.init, binding.scope);
    if (holder?.type === 'AssignmentPattern') this.follow(source, holder.right, binding.scope);
    if (binding.kind === 'param') this.parameter(source, binding);
    for (const reference of binding.references) this.reference(source, reference);
  }

  private reference(source: Source, reference: Path): void {
    const access = accessOn(reference);
    const place = access ?? reference;
    const assignment = place.parent?.node;
    const value = assignment?.type === 'AssignmentExpression' && isWritten(place) ? assignment.right : undefined;
    if (!access) return this.follow(source, value, reference.scope);
    const { property: key, computed } = access.node;
    const name = nameOfKey(key, computed, access.scope);
    if (name !== undefined && (value || isRelative(name)))
      this.stubs.set(key, { source, name, key, value, scope: access.scope });
  }

  /** In `function load(stubs) { … }`, follows the argument of each call of `load`. */
  private parameter(source: Source, { scope: { closure }, declarations: [name] }: Binding): void {
    const isRest = name?.parent?.node.type === 'RestElement' && name.parent.parent?.node.type === 'ObjectPattern';
    if (!closure || !name || (name.parent?.node.type === 'ObjectProperty' && !isRest)) return;
    const index = (closure.path.node as t.Function).params.findLastIndex((it) => startOf(it) <= startOf(name.node));
    for (const { source: caller, path } of usesOfHelper(this.project, source, closure) ?? [])
      this.follow(caller, callOf(path)?.node.arguments[index], path.scope);
  }

  /** For `proxyquire('./a', makeStubs())`, follows what `makeStubs` returns. */
  private result(source: Source, { callee }: Call, scope: Scope): void {
    const binding = bindingOf(callee, scope);
    const helper = binding?.kind === 'function' ? binding.declarations[0]?.parent?.node : constantValue(binding);
    if (!binding || !(isFunctionExpression(helper) || helper?.type === 'FunctionDeclaration')) return;
    const inner = source.tree.bindings.find((it) => it.scope.closure?.path.node === helper)?.scope ?? binding.scope;
    const { body } = helper;
    const last = body.type === 'BlockStatement' ? body.body.at(-1) : undefined;
    this.follow(source, last?.type === 'ReturnStatement' ? last.argument : body, inner);
  }
}

/** The keys that look like paths, anywhere in a file. */
function pathKeysIn(source: Source): Stub[] {
  return source.tree.statements
    .flatMap(({ node }) => descendantsOf(node))
    .flatMap((node): Stub[] => {
      const key = node.type === 'ObjectProperty' ? node.key : isMember(node) ? node.property : undefined;
      return key?.type === 'StringLiteral' && isRelative(key.value)
        ? [{ source, name: key.value, key, scope: source.tree.top }]
        : [];
    });
}

/**
 * The `stubs` that are seen to flow into an argument. Unless that is one plain literal, some may be missed. So the
 * `candidates` are all other keys that look like paths, in this file and in those that load it.
 */
export function stubsIn(
  project: Project,
  source: Source,
  argument: t.Node | undefined,
  scope: Scope,
): { stubs: Stub[]; candidates: Stub[] } {
  const finder = new StubFinder(project);
  finder.follow(source, argument, scope);
  const isPlain =
    !argument ||
    (argument.type === 'ObjectExpression' && argument.properties.every(({ type }) => type !== 'SpreadElement'));
  const files = isPlain
    ? []
    : [...reachable([source.module], importersOf)].flatMap((it) => sourceOf(project, it) ?? []);
  return {
    stubs: [...finder.stubs.values()],
    candidates: files.flatMap(pathKeysIn).filter(({ key }) => !finder.stubs.has(key)),
  };
}

/** The object literal that a stub is, or that its constant holds. */
export function literalOf(value: t.Node, scope: Scope): t.ObjectExpression | undefined {
  const node = constantValue(bindingOf(value, scope)) ?? value;
  return node.type === 'ObjectExpression' ? node : undefined;
}

export const keysOf = (literal: t.ObjectExpression | undefined): string[] =>
  literal?.properties.flatMap((it) => (it.type === 'SpreadElement' ? [] : (keyName(it.key, it.computed) ?? []))) ?? [];

/**
 * Whether a test changes a stub, as in `fake.read = …` or `sinon.stub(fake, 'read')`, below the mock or in another
 * function. A copy of the stub would miss that.
 */
export function isChangedLater(value: t.Node, scope: Scope): boolean {
  return (bindingOf(value, scope)?.references ?? []).some((reference) => {
    const [access, outerCall] = [accessOn(reference), callTaking(reference)?.node];
    const isChange = access
      ? isWritten(access)
      : outerCall?.arguments[1]?.type === 'StringLiteral' && /^(stub|spy|replace)/.test(calleeName(outerCall) ?? '');
    const isOwnLater = reference.scope.closure === scope.closure && startOf(reference.node) > startOf(value);
    return isChange && (isOwnLater || reference.scope.closure !== scope.closure);
  });
}

/**
 * `find` for `const fake = sinon.stub(db, 'find').returns(1)`. Tests pass such a stub of one member in place of the
 * whole module, which works because proxyquire copies the real module's members onto it.
 */
export function stubbedMemberOf(value: t.Node, scope: Scope): string | undefined {
  let node: t.Node | undefined = constantValue(bindingOf(value, scope));
  for (; isCall(node) && isMember(node.callee); node = node.callee.object) {
    const [, member] = node.arguments;
    if (/^(stub|spy)$/.test(calleeName(node) ?? '')) return member?.type === 'StringLiteral' ? member.value : undefined;
  }
  return undefined;
}
