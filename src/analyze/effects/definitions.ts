// Links a file's top-level names and exports to the units of code (units.ts) that using them may run.
import type * as t from '@babel/types';
import { type EsmExports, ITSELF } from '../../model/facts/index.js';
import { groupBy } from '../../support/collections.js';
import type { ExportAnalysis } from '../exports/index.js';
import {
  accessOn,
  bindingOf,
  callTaking,
  isFunctionExpression,
  isWritten,
  keyName,
  memberName,
} from '../syntax/nodes.js';
import { lazyDepth } from '../syntax/timing.js';
import type { Binding, Closure, Path, Tree } from '../syntax/tree.js';
import type { Units } from './units.js';
import { definitionOf } from '../exports/definition.js';

/** The code behind a top-level variable, or behind the exports. */
export interface Definition {
  /** A unit that runs all of it. */
  all: number;
  /** The unit of each member: `save`, `prototype.save`, or `ITSELF` for a call of the value itself. */
  members: Map<string, number>;
}

/** The names that a function uses as `this.name`. `#` stands for a private or computed one. */
const membersUsedBy = (closure: Closure | undefined): Set<string> =>
  new Set(
    closure?.thisReferences.flatMap((path) => {
      const access = accessOn(path)?.node;
      return access ? (memberName(access) ?? '#') : [];
    }),
  );

/** Knows which units a call of each top-level name may run. */
export class Definitions {
  private readonly known = new Map<Binding | 'exports', Definition>();
  /** Each `A.prototype.b = function () {}`. Its uses of `this.c` are linked once all of A's methods are known. */
  private readonly methods: [unit: number, value: t.Node, owner: Definition][] = [];
  private readonly units: Units;
  private readonly exports: ExportAnalysis;
  private readonly tree: Tree;

  constructor(units: Units, exports: ExportAnalysis, tree: Tree) {
    this.units = units;
    this.exports = exports;
    this.tree = tree;
  }

  of(owner: Binding | 'exports'): Definition {
    const key = owner === this.exports.variable ? 'exports' : owner;
    let definition = this.known.get(key);
    if (!definition) this.known.set(key, (definition = this.define(key)));
    return definition;
  }

  unitFor(owner: Binding | 'exports', member: string | undefined): number {
    const { all, members } = this.of(owner);
    return members.get(member ?? '') ?? all;
  }

  private define(owner: Binding | 'exports'): Definition {
    const { exports } = this;
    const binding = owner === 'exports' ? exports.variable : owner;
    // No node stands for the whole definition, so a dummy node gives it a new unit.
    const definition: Definition = { all: this.units.of({ type: 'Noop' } as t.Node), members: new Map() };
    for (const path of binding?.declarations ?? []) this.include(definition, path, undefined);
    this.includeWrites(definition, [...(binding?.references ?? []), ...(owner === 'exports' ? exports.mentions : [])]);
    const own = definitionOf(binding ? binding.declarations[0]?.node : exports.value, this.tree);
    if (own) this.defineCode(definition, own);
    if (owner === 'exports' && exports.literal) this.defineLiteral(definition, exports.literal);
    return definition;
  }

  private includeWrites(definition: Definition, references: Path[]): void {
    const { units } = this;
    for (const path of references) {
      if (path.key === 'id') this.include(definition, path, undefined);
      else if (lazyDepth(path.scope) === 0) this.includeIfExtended(definition, path);
    }
    for (const [unit, value, { members }] of this.methods.splice(0))
      for (const name of membersUsedBy(this.tree.closures.get(value)))
        units.run(unit, members.get(`prototype.${name}`) ?? unit, 0);
  }

  private defineCode(definition: Definition, node: t.Node): void {
    if (node.type === 'ClassDeclaration' || node.type === 'ClassExpression') this.defineClass(definition, node);
    else this.defineFunction(definition, node);
  }

  private defineLiteral(definition: Definition, { properties }: t.ObjectExpression): void {
    for (const property of properties) {
      const name = property.type === 'SpreadElement' ? undefined : keyName(property.key, property.computed);
      const unit = this.units.of(property);
      this.units.run(definition.all, unit, 0);
      if (name !== undefined && !(property.type === 'ObjectMethod' && property.kind === 'set'))
        definition.members.set(name, unit);
      this.describeMember(unit, property.type === 'ObjectProperty' ? property.value : property, definition);
    }
  }

  private defineClass(definition: Definition, node: t.Class): void {
    const construct = this.units.of(node);
    definition.members.set(ITSELF, construct);
    const parts = node.body.body.flatMap((member) => {
      const closure = this.tree.closures.get(member);
      const name = 'key' in member ? (keyName(member.key, 'computed' in member && member.computed) ?? '#') : '';
      return closure ? [{ member, name, closure, unit: this.units.of(member) }] : [];
    });
    const byName = groupBy(parts, ({ name }) => name);
    for (const { member, name, unit, closure } of parts) {
      const isStatic = 'static' in member && member.static;
      if (isStatic) definition.members.set(name, unit);
      else if (name === 'constructor' || !member.type.endsWith('Method')) this.units.run(construct, unit, 0);
      this.units.run(definition.all, unit, 0);
      for (const used of membersUsedBy(closure))
        for (const part of byName.get(used) ?? []) this.units.run(unit, part.unit, 0);
    }
  }

  private defineFunction(definition: Definition, node: t.Node): void {
    const closure = this.tree.closures.get(node);
    if (!closure) return;
    const call = this.units.of(node);
    definition.members.set(ITSELF, call);
    this.units.run(call, this.units.around(closure.path), 0);
    for (const name of membersUsedBy(closure)) {
      const method = definition.members.get(`prototype.${name}`) ?? definition.members.get('prototype');
      if (method !== undefined) this.units.run(call, method, 0);
    }
  }

  /** `api.save = …`, `Api.prototype.save = …` and `Object.assign(api, …)` may add code to a definition. */
  private includeIfExtended(definition: Definition, path: Path): void {
    const access = accessOn(path);
    let end = path;
    for (let next = access; next; next = accessOn(next)) end = next;
    const name = memberName(access?.node);
    if (isWritten(end))
      this.include(
        definition,
        end,
        end === access ? name : name === 'prototype' ? `prototype.${memberName(end.node)}` : undefined,
      );
    else if (callTaking(end)?.node.arguments[0] === end.node) this.includeCall(definition, end, end === path);
  }

  /** With `Object.defineProperty(api, 'size', { get })`, a read of that member runs the call's code. */
  private includeCall(definition: Definition, path: Path, isItself: boolean): void {
    const { callee, arguments: [, key, descriptor] = [] } = callTaking(path)?.node ?? {};
    const hasGetter = descriptor?.type === 'ObjectExpression' && descriptor.properties.some(isComputingGetter);
    const isGetter = isItself && hasGetter && memberName(callee) === 'defineProperty' && key?.type === 'StringLiteral';
    this.include(definition, path, isGetter ? key.value : undefined);
    const unit = isGetter ? this.units.list[this.units.around(path)] : undefined;
    if (unit) unit.accessor = true;
  }

  private include(definition: Definition, path: Path, member: string | undefined): void {
    const unit = this.units.around(path);
    this.units.run(definition.all, unit, 0);
    if (member === undefined) return;
    const earlier = definition.members.get(member);
    if (earlier !== undefined) this.units.run(unit, earlier, 0);
    definition.members.set(member, unit);
    if (path.parent?.node.type !== 'AssignmentExpression') return;
    if (member.startsWith('prototype.')) this.methods.push([unit, path.parent.node.right, definition]);
    else this.describeMember(unit, path.parent.node.right, definition);
  }

  /** Notes whether a member is a getter or a plain function. One that uses `this` may run any other member. */
  private describeMember(index: number, value: t.Node, definition: Definition): void {
    const unit = this.units.list[index];
    const usesThis = (this.tree.closures.get(value)?.thisReferences.length ?? 0) > 0;
    if (usesThis) this.units.run(index, definition.all, 0);
    if (unit && value.type === 'ObjectMethod' && value.kind === 'get') unit.accessor = true;
    if (unit && !usesThis && (isFunctionExpression(value) || value.type === 'ObjectMethod')) unit.plain = true;
  }

  /** `export default class Store {}` also stands for what `Store.open = …` adds later. */
  private unitsOfDefault({ node, scope }: Path): number[] {
    const value = node.type === 'ExportDefaultDeclaration' ? node.declaration : undefined;
    const binding = value && bindingOf('id' in value && value.id ? value.id : value, scope);
    return binding ? [this.of(binding).all] : [];
  }

  /** The units behind each name that the file exports, by either module system. */
  exported({ locals }: EsmExports): Map<string, number[]> {
    const { all, members } = this.of('exports');
    const exported = new Map([...members].map(([name, unit]) => [name, [unit]]));
    const whole = [all];
    for (const [name, local] of locals) {
      const binding = this.tree.top.bindings?.get(local);
      if (binding) exported.set(name, [this.of(binding).all]);
      if (binding) exported.set(name + ITSELF, [this.unitFor(binding, ITSELF)]);
      if (binding) whole.push(this.of(binding).all);
    }
    for (const type of ['ExportDefaultDeclaration', 'TSExportAssignment'] as const) {
      const units = (this.tree.nodes.get(type) ?? []).flatMap((path) => [
        this.units.of(path.statement),
        ...this.unitsOfDefault(path),
      ]);
      if (units.length > 0 && type === 'ExportDefaultDeclaration') exported.set('default', units);
      whole.push(...units);
    }
    return exported.set('*', whole);
  }
}

/** A descriptor's `get`, unless it only passes a name on, as the `get: () => a.b` of a compiled re-export does. */
function isComputingGetter(property: t.ObjectExpression['properties'][number]): boolean {
  if (property.type === 'SpreadElement' || keyName(property.key, property.computed) !== 'get') return false;
  const getter = property.type === 'ObjectProperty' ? property.value : property;
  const body = 'params' in getter && 'body' in getter ? getter.body : undefined;
  const [first] = body?.type === 'BlockStatement' ? body.body : [body];
  const result = first?.type === 'ReturnStatement' ? first.argument : first;
  const root = result?.type === 'MemberExpression' ? result.object : result;
  return root?.type !== 'Identifier' || /^(globalThis|global|process)$/.test(root.name);
}
