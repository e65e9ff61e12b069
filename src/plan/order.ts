// Imports run before the rest of their file. This finds the top-level requires for which that would matter, as in
// `process.env.MODE = 'test'; const config = require('./config');`.
import type { Event, Touch } from '../model/facts/index.js';
import type { Edge, Module } from '../model/plan.js';
import { bodyOf, findingAt, importersOf, targetsOf, usesOf } from '../model/queries.js';
import type { Span } from '../model/text.js';
import { memoize } from '../support/collections.js';
import { reachable } from '../support/graphs.js';
import type { Decisions } from './decisions.js';
import { conflicts, type Footprint, isPure, NOTHING, union } from './effects/channels.js';
import type { Effects } from './effects/index.js';
import { isWrittenLater } from './own-shape.js';
import type { Proposal } from './proposal.js';

/** What an event of the body still does at its place, once the proposed imports have moved to the top. */
export function leftInPlace(effects: Effects, module: Module, event: Event, proposal: Proposal): Footprint {
  if (event.kind !== 'load' && event.kind !== 'touch') return effects.ofEvent(module, event);
  const edge = module.edges[event.load];
  const isImport = edge !== undefined && proposal.howOf(edge) === 'import';
  if (event.kind === 'load') return edge && !isImport ? effects.ofLoading(edge) : NOTHING;
  return isImport && movesWithImport(edge, event) ? NOTHING : effects.ofEvent(module, event);
}

/** The modules whose members a file may replace without naming them: `Object.assign(config, more)`, `config[key] = 1`. */
const overwrittenBy = memoize(({ facts, edges }: Module): Set<Module> => {
  const targetOf = (it: Event): Module | undefined =>
    it.kind === 'touch' && it.action === 'write' && (it.names[0] ?? '*') === '*' ? edges[it.load]?.to : undefined;
  return new Set(facts.effects.units.flatMap(({ events }) => events.flatMap((it) => targetOf(it) ?? [])));
});

const isOverwritten = memoize((module: Module): boolean =>
  module.importers.some(
    (edge) =>
      usesOf(edge).some(({ escapes, writes }) => escapes || writes.includes('*')) &&
      overwrittenBy(edge.from).has(module),
  ),
);

/**
 * Asks the facts too, since a module of the project has no view until its exports are planned. JSON has no named
 * exports, so its pattern always stays where it is.
 */
const mayChange = ({ view, to }: Edge, name: string): boolean =>
  view?.json === true ||
  view?.changes?.(name) === true ||
  (to !== undefined &&
    (isWrittenLater(to, name, undefined) ||
      isOverwritten(to) ||
      to.importers.some((edge) => usesOf(edge).some(({ writes }) => writes.includes(name)))));

function movesWithImport(edge: Edge, { destructures, names: [name = ''] }: Touch): boolean {
  const { load, outside } = edge;
  // A named import takes its value when the module has loaded, as the pattern did.
  if (destructures && load.site?.declarator && !mayChange(edge, name)) return true;
  // dotenv's `.config()` becomes part of `import 'dotenv/config'`, and the calls of module-alias are removed.
  return outside !== undefined && (outside.setupImport !== undefined || outside.traits.resolvesAliases === true);
}

/** Loads with the same identity give the same module. */
export const identityOf = ({ to, target, load }: Edge): unknown =>
  to ?? (target?.kind === 'project' ? `./${target.path}` : load.specifier);

/** What the order checks of all files share in one round. */
export interface OrderContext {
  decisions: Decisions;
  effects: Effects;
  /** The members of CommonJS cycles, and the modules that may load one. */
  aboveCycles: ReadonlySet<Module>;
}

export function orderContextOf(decisions: Decisions, effects: Effects): OrderContext {
  const members = decisions.live.filter(({ inCycle, format }) => inCycle && format === 'commonjs');
  return { decisions, effects, aboveCycles: reachable(members, importersOf) };
}

/** Walks a file's body in order. A require stays in its place if it conflicts with code that it would move above. */
export class LoadOrder {
  /** The first event to use each channel, which is the line that a diagnostic names. */
  private readonly passed: [at: number, Footprint][] = [];
  /** All that the code so far does, without the loads that have moved up. */
  private before = NOTHING;
  /** The first load of each module that has moved up, by `identityOf`. */
  private readonly hoisted = new Map<unknown, Edge>();
  /** The loads of project files that stay where they are. */
  private readonly left: Edge[] = [];
  private readonly context: OrderContext;
  private readonly effects: Effects;
  private readonly module: Module;
  private readonly proposal: Proposal;

  /** Statements that go to a set-up module, and so are no longer in the way. */
  private readonly moved: readonly Span[];

  constructor(context: OrderContext, module: Module, proposal: Proposal, moved: readonly Span[] = []) {
    this.moved = moved;
    this.context = context;
    this.effects = context.effects;
    this.module = module;
    this.proposal = proposal;
  }

  /** Proposes a bridge for each of these loads that must keep its place. */
  keep(importable: Edge[]): void {
    const { module, proposal } = this;
    const moving = new Set(importable.filter(({ load }) => load.timing === 'top'));
    const late = new Set(importable.filter((edge) => !moving.has(edge) && !edge.mustStay));
    for (const event of bodyOf(module)) {
      if (moving.size === 0) break;
      const edge = event.kind === 'load' ? module.edges[event.load] : undefined;
      // A conditional require of a module that is imported above it loads nothing new.
      if (edge && late.has(edge) && this.hoisted.has(identityOf(edge))) proposal.set(edge, 'import');
      if (edge) this.meet(edge, moving.delete(edge));
      else this.noteRequiresRunBy(event);
      if (this.moved.some(({ start, end }) => start <= event.at && event.at <= end)) continue;
      const footprint = leftInPlace(this.effects, module, event, proposal);
      const widened = union(this.before, footprint);
      if (widened.reads !== this.before.reads || widened.writes !== this.before.writes)
        this.passed.push([event.at, footprint]);
      this.before = widened;
    }
  }

  /** `start();` runs the `require` inside `start`, which may be the first to enter a CommonJS cycle. */
  private noteRequiresRunBy(event: Event): void {
    if (this.context.aboveCycles.size === 0) return;
    this.left.push(...this.effects.lazyEdgesRunBy(this.module, [event]).filter((it) => it.how !== 'import'));
  }

  private meet(edge: Edge, isMoving: boolean): void {
    const { proposal } = this;
    const mayCross = isMoving && !edge.mustStay && !this.isImportedAnyway(edge);
    const crossed = mayCross ? (this.conflictWith(edge) ?? this.cycleEnteredBefore(edge)) : undefined;
    if (isMoving && edge.mustStay) proposal.set(edge, 'require', edge.mustStay);
    else if (crossed !== undefined)
      proposal.set(edge, 'require', { ...findingAt(edge, 'load-order'), otherAt: crossed });
    else if (proposal.isStatic(edge) && edge.load.timing === 'top') this.hoist(edge);
    if (targetsOf(edge).length > 0 && proposal.howOf(edge) !== 'import') this.left.push(edge);
  }

  /**
   * In `catch { db = require('./db'); }` above `const again = require('./db');`, the first has become an import. A
   * bridge for the second would then delay nothing.
   */
  private isImportedAnyway({ to }: Edge): boolean {
    const isLate = (it: Edge): boolean => it.to === to && it.load.kind === 'require' && it.load.timing !== 'top';
    return to !== undefined && this.module.edges.some((it) => isLate(it) && this.proposal.howOf(it) === 'import');
  }

  private hoist(edge: Edge): void {
    const key = identityOf(edge);
    const first = this.hoisted.get(key);
    if (!first) return void this.hoisted.set(key, edge);
    const entersCycle = edge.to !== undefined && this.context.aboveCycles.has(edge.to);
    this.context.decisions.describeEdge(first, { mustComeHere: entersCycle || !isPure(this.effects.ofLoading(edge)) });
  }

  /** The offset of the first code that the load must not move above, if there is any. */
  private conflictWith(edge: Edge): number | undefined {
    const { effects, before } = this;
    if (before === NOTHING || !conflicts(before, effects.ofLoading(edge))) return undefined;
    return effects.firstConflict(this.passed, edge, [...this.hoisted.values()])?.[0];
  }

  /**
   * What a CommonJS cycle exports depends on which member loads first. Gives the offset of an earlier require that
   * enters the same cycle and stays in place, since an import would get ahead of it.
   */
  private cycleEnteredBefore(edge: Edge): number | undefined {
    if (this.left.length === 0) return undefined;
    const members = this.cycleMembersBehind([edge]);
    if (members.size === 0) return undefined;
    for (const settled of this.cycleMembersBehind([...this.hoisted.values()])) members.delete(settled);
    const enters = (other: Edge): boolean =>
      other.to !== edge.to && [...this.cycleMembersBehind([other])].some((it) => members.has(it));
    const first = this.left.find(enters);
    return first && (first.from === this.module ? first : edge).load.span.start;
  }

  private cycleMembersBehind(edges: Edge[]): Set<Module> {
    const { effects } = this;
    const leads = this.context.aboveCycles;
    const roots = edges.flatMap((edge) => targetsOf(edge)).filter((it) => leads.has(it));
    const loaded = reachable(roots, (module) =>
      effects.edgesAtLoad(module).flatMap(({ to }) => (to && leads.has(to) ? to : [])),
    );
    return new Set([...loaded].filter(({ inCycle, format }) => inCycle && format === 'commonjs'));
  }
}
