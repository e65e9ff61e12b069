import type * as t from '@babel/types';
import { firstFailing } from '../../support/collections.js';
import type { Event, Unit } from '../../model/facts/index.js';
import { endOf, startOf } from '../syntax/nodes.js';
import { lazyDepth } from '../syntax/timing.js';
import type { Closure, Path } from '../syntax/tree.js';

/**
 * Splits a file into units: pieces of code whose effects are recorded together. Unit 0 is what runs as the file loads.
 * Each other unit holds the functions of one top-level statement, class member or exported property, so that a call of
 * one export is not charged with the effects of all the others.
 */
export class Units {
  readonly list: Unit[] = [{ events: [] }];
  private readonly keys: (Set<string | number> | undefined)[] = [undefined];
  private readonly indexOf = new Map<number | t.Node, number>();
  private readonly unitOfClosure = new Map<Closure, number>();
  private readonly literal: t.ObjectExpression | undefined;

  /** `literal` is the object of `module.exports = { … }`. Each of its properties gets a unit of its own. */
  constructor(literal: t.ObjectExpression | undefined) {
    this.literal = literal;
  }

  /** The unit of a node, or of a top-level statement by its index. Created on first use. */
  of(owner: number | t.Node): number {
    let index = this.indexOf.get(owner);
    if (index === undefined) {
      this.indexOf.set(owner, (index = this.list.length));
      this.list.push({ events: [] });
      this.keys.push(undefined);
    }
    return index;
  }

  /** The unit for what may run later from this place: the functions written here, and the values made here. */
  around(path: Path): number {
    const { closure } = path.scope;
    if (!closure) return this.outsideClasses(path);
    let unit = this.unitOfClosure.get(closure);
    if (unit === undefined) this.unitOfClosure.set(closure, (unit = this.findUnit(closure)));
    return unit;
  }

  private findUnit(inner: Closure): number {
    let closure = inner;
    while (closure.parent) closure = closure.parent;
    const { path } = closure;
    const member = path.node.type.startsWith('Class') ? path : undefined;
    if (!member?.parent) return this.outsideClasses(path);
    const isNew = !this.indexOf.has(member.node);
    const unit = this.of(member.node);
    if (isNew) this.run(this.outsideClasses(member.parent), unit, 0);
    return unit;
  }

  private outsideClasses(path: Path): number {
    const at = startOf(path.node);
    const { literal } = this;
    if (!literal || at <= startOf(literal) || at >= endOf(literal)) return this.of(path.statement);
    return this.of(
      literal.properties[firstFailing(literal.properties, (it) => startOf(it) <= at) - 1] ?? path.statement,
    );
  }

  /** The unit in which the code at this place runs: 0 if it runs as the file loads. */
  running(path: Path): number {
    return lazyDepth(path.scope) === 0 ? 0 : this.around(path);
  }

  /** Drops an event whose `key` the unit already has. Unit 0 keeps all its events, since their order matters. */
  add(unit: number, key: string | number, event: Event): void {
    const keys = unit === 0 ? undefined : (this.keys[unit] ??= new Set());
    if (keys?.has(key)) return;
    keys?.add(key);
    this.list[unit]?.events.push(event);
  }

  /** Records that running `from` may run `unit`. */
  run(from: number, unit: number, at: number): void {
    if (from !== unit) this.add(from, unit, { kind: 'run', at, unit });
  }
}
