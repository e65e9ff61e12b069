import type * as t from '@babel/types';
import { firstFailing } from '../../support/collections.js';
import type { Event, Unit } from '../../model/facts/index.js';
import { endOf, startOf } from '../syntax/nodes.js';
import { lazyDepth } from '../syntax/timing.js';
import type { Closure, Path } from '../syntax/tree.js';

/** Hands out a file's units, and keeps each free of repeats. */
export class Units {
  readonly list: Unit[] = [{ events: [] }];
  private readonly keys: (Set<string | number> | undefined)[] = [undefined];
  private readonly indexOf = new Map<number | t.Node, number>();
  private readonly homes = new Map<Closure, number>();
  private readonly literal: t.ObjectExpression | undefined;

  /** Each property of the exported literal is a unit of its own, since importers take them one by one. */
  constructor(literal: t.ObjectExpression | undefined) {
    this.literal = literal;
  }

  of(owner: number | t.Node): number {
    let index = this.indexOf.get(owner);
    if (index === undefined) {
      this.indexOf.set(owner, (index = this.list.length));
      this.list.push({ events: [] });
      this.keys.push(undefined);
    }
    return index;
  }

  /** The unit of the functions at this place, and of whatever a value made here may do later. */
  around(path: Path): number {
    const { closure } = path.scope;
    if (!closure) return this.outsideClasses(path);
    let unit = this.homes.get(closure);
    if (unit === undefined) this.homes.set(closure, (unit = this.homeOf(closure)));
    return unit;
  }

  private homeOf(inner: Closure): number {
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

  running(path: Path): number {
    return lazyDepth(path.scope) === 0 ? 0 : this.around(path);
  }

  /** `key` tells events apart; only in the body does their position matter too. */
  add(unit: number, key: string | number, event: Event): void {
    const keys = unit === 0 ? undefined : (this.keys[unit] ??= new Set());
    if (keys?.has(key)) return;
    keys?.add(key);
    this.list[unit]?.events.push(event);
  }

  run(from: number, unit: number, at: number): void {
    if (from !== unit) this.add(from, unit, { kind: 'run', at, unit });
  }
}
