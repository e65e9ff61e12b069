import type * as t from '@babel/types';
import type { ExportAnalysis } from '../exports/index.js';
import type { EsmExports } from '../facts/index.js';
import { accessOn, callTaking, isFunctionExpression, isWritten, keyName, memberName } from '../syntax/nodes.js';
import type { Binding, Path, Tree } from '../syntax/tree.js';
import type { Units } from './units.js';

/** The code behind a top-level variable, or behind the exports. */
export interface Definition {
  /** A unit that runs all of it. */
  all: number;
  members: Map<string, number>;
}

/** Knows which units a call of each top-level name may run. */
export class Definitions {
  private readonly known = new Map<Binding | 'exports', Definition>();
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
    const { units, exports } = this;
    const binding = owner === 'exports' ? exports.variable : owner;
    const places = [...(binding?.declarations ?? []), ...(binding?.references ?? [])];
    if (owner === 'exports') places.push(...(exports.mentions as Binding['references']));
    const definition: Definition = { all: units.of({ type: 'Noop' } as t.Node), members: new Map() };
    for (const path of places) {
      if (path.key === 'id' || binding?.declarations.includes(path)) this.include(definition, path, undefined);
      else if (units.depthOf(path) === 0) this.includeIfFilled(definition, path);
    }
    for (const property of (owner === 'exports' && exports.literal?.properties) || []) {
      const name = property.type === 'SpreadElement' ? undefined : keyName(property.key, property.computed);
      const unit = units.of(property);
      units.run(definition.all, unit, 0);
      if (name !== undefined && !(property.type === 'ObjectMethod' && property.kind === 'set'))
        definition.members.set(name, unit);
      this.describe(unit, property.type === 'ObjectProperty' ? property.value : property, definition);
    }
    return definition;
  }

  private includeIfFilled(definition: Definition, path: Path): void {
    const access = accessOn(path);
    let end = path;
    for (let next = access; next; next = accessOn(next)) end = next;
    if (isWritten(end)) this.include(definition, end, end === access ? memberName(access.node) : undefined);
    else if (callTaking(end)?.node.arguments[0] === end.node) this.include(definition, end, undefined);
  }

  private include(definition: Definition, path: Path, member: string | undefined): void {
    const unit = this.units.around(path);
    this.units.run(definition.all, unit, 0);
    if (member === undefined) return;
    const earlier = definition.members.get(member);
    if (earlier !== undefined) this.units.run(unit, earlier, 0);
    definition.members.set(member, unit);
    if (path.parent?.node.type === 'AssignmentExpression') this.describe(unit, path.parent.node.right, definition);
  }

  /** A member that uses `this` may reach any other. */
  private describe(index: number, value: t.Node, definition: Definition): void {
    const unit = this.units.list[index];
    const usesThis = (this.tree.closures.get(value)?.usesThis.length ?? 0) > 0;
    if (usesThis) this.units.run(index, definition.all, 0);
    if (unit && value.type === 'ObjectMethod' && value.kind === 'get') unit.accessor = true;
    if (unit && !usesThis && (isFunctionExpression(value) || value.type === 'ObjectMethod')) unit.plain = true;
  }

  /** The units behind each name that the file exports, by either module system. */
  exported({ locals }: EsmExports): Map<string, number[]> {
    const { all, members } = this.of('exports');
    const exported = new Map([...members].map(([name, unit]) => [name, [unit]]));
    const whole = [all];
    for (const [name, local] of locals) {
      const binding = this.tree.top.bindings?.get(local);
      if (binding) exported.set(name, [this.of(binding).all]);
      if (binding) whole.push(this.of(binding).all);
    }
    for (const type of ['ExportDefaultDeclaration', 'TSExportAssignment'] as const) {
      const units = (this.tree.nodes.get(type) ?? []).map(({ statement }) => this.units.of(statement));
      if (units.length > 0 && type === 'ExportDefaultDeclaration') exported.set('default', units);
      whole.push(...units);
    }
    return exported.set('*', whole);
  }
}
