import type { Finding } from '../model/diagnostics/catalog.js';
import { type Edge, isConverted, isRequired, isStatic, type Module } from '../model/plan.js';
import { isPublic, isReached, looksLikeTest, runningImportersOf } from '../model/queries.js';
import { memoize } from '../support/collections.js';
import { Components, reachable } from '../support/graphs.js';
import { CycleCheck, inImportOrder } from './cycle-order.js';
import type { Decisions } from './decisions.js';
import type { Effects } from './effects/index.js';

/**
 * The budget for trying every way into the cycles. Past it, the checks fall back on cheaper and more careful guesses.
 */
const MAX_STEPS = 2_000_000;

/** A late require that is to become an import, of a module that its file does not import anyway. */
const isHoisted = (edge: Edge): boolean =>
  isStatic(edge) &&
  edge.load.timing !== 'top' &&
  !edge.from.edges.some((it) => it.to === edge.to && it.load.timing === 'top' && isStatic(it));

/** `require('./plugins/' + name)` probably means those of its candidates that nothing else in the program loads. */
function likelyAmong(candidates: readonly Module[]): Module[] {
  const all = new Set(candidates);
  return candidates.filter(
    (it) => !isPublic(it) && it.importers.every(({ from, runs }) => !runs || looksLikeTest(from) || all.has(from)),
  );
}

/**
 * Finds the cycles among the modules, and steps down those that would break as imports. A cycle converts as a whole or
 * not at all, since Node refuses one that mixes imports with `require`.
 */
export class Cycles {
  private readonly decisions: Decisions;
  private readonly effects: Effects;
  private cycles: Module[][] = [];
  private readonly likelyAmong = memoize(likelyAmong);
  private readonly likelyTargets = ({ to, candidates, named }: Edge): readonly Module[] =>
    to ? [to] : named.length > 0 ? named : this.likelyAmong(candidates);

  constructor(decisions: Decisions, effects: Effects) {
    this.decisions = decisions;
    this.effects = effects;
  }

  find(): void {
    this.cycles = [];
    const components = new Components<Module>(
      (module) => this.edgesOf(module).flatMap(this.likelyTargets),
      (members) => {
        const isCycle =
          members.length > 1 || members.some((module) => this.edgesOf(module).some(({ to }) => to === module));
        for (const module of members) this.decisions.setInCycle(module, isCycle);
        if (isCycle) this.cycles.push(members);
      },
    );
    for (const module of this.decisions.live) components.explore(module);
  }

  check(): void {
    const open = this.cycles.filter((members) => members.some(isConverted));
    const entries = this.entriesOf(open);
    for (const members of open) this.checkCycle(members, entries);
  }

  /** The edges that are followed while a module loads: its imports, and the requires that run by then. */
  private edgesOf(module: Module): Edge[] {
    const atLoad = this.effects.edgesAtLoad(module).filter((edge) => edge.how !== 'import');
    return [...module.edges.filter(isStatic), ...atLoad];
  }

  private checkCycle(members: Module[], entries: Set<Module> | undefined): void {
    const inside = new Set(members);
    const edges = members.flatMap((module) =>
      this.edgesOf(module).filter((edge) => this.likelyTargets(edge).some((it) => inside.has(it))),
    );
    // An earlier run left these on a bridge. Its reason no longer shows in the code, so in a cycle they stay.
    const wereBridged = edges.filter((edge) => edge.load.site?.bridged && isStatic(edge));
    if (wereBridged.length > 0) return wereBridged.forEach((edge) => this.decisions.lower(edge, 'require', undefined));
    const held = members.find(({ format }) => format === 'commonjs');
    const bridge = edges.find(isRequired);
    const check = new CycleCheck(members, this.decisions, this.effects);
    const hoisted = edges.filter(isHoisted);
    const isMixed = held !== undefined || bridge !== undefined;
    const firsts = members.filter((module) => entries?.has(module) ?? true);
    // The cheapest fix comes first: leave late requires where they are, which may open the cycle.
    const lazy = isMixed ? hoisted : harmfulAmong(hoisted, check, firsts, edges.length);
    if (lazy.length > 0) return lazy.forEach((edge) => this.decisions.keepLazy(edge));
    if (this.keepMerged(members)) return;
    if (held) return this.stepDown(members, 'cycle-with-commonjs', held.cause ?? bridge?.cause, held);
    if (bridge) return this.stepDown(members, 'cycle-with-commonjs', bridge.cause, bridge.from);
    const harmful =
      firsts.length * edges.length > MAX_STEPS
        ? this.anyHarm(check, members, edges)
        : (firstOf(firsts, (it) => check.harmFrom(it)) ?? this.enteredLate(members, firsts, check, edges));
    // If `function f() { require('./a'); }` stays a require, `a` may be in no cycle at all, and nothing need stay CommonJS.
    if (harmful && hoisted.length > 0) hoisted.forEach((edge) => this.decisions.keepLazy(edge));
    else if (harmful) this.blame(members, harmful);
  }

  /**
   * A file with ES exports and `exports = module.exports = Pool` would have to copy its exports onto `Pool`. That reads
   * them all while the cycle is still loading, so the file stays CommonJS.
   */
  private keepMerged(members: Module[]): boolean {
    const merged = members.find(({ shape, facts }) => shape?.style === 'merged' && facts.exports.assignment?.synced);
    return merged !== undefined && this.decisions.stepDown(merged, 'mixed-exports');
  }

  /**
   * In `start(); require('./store');`, a `require('./cache')` inside `start` enters the cycle of `cache` and `store`
   * first. As an import it would come second. If CommonJS would have thrown in that order, the require stays in `start`,
   * and one of the cycle's `edges` is given to blame.
   */
  private enteredLate(members: Module[], firsts: Module[], check: CycleCheck, edges: Edge[]): Edge | undefined {
    if (!firsts.every((it) => check.failsFrom(it))) return undefined;
    const late = [...reachable(members, runningImportersOf<Module>)].flatMap(({ importers }) =>
      importers.filter((it) => !members.includes(it.from) && isHoisted(it)),
    );
    for (const edge of late) this.decisions.keepLazy(edge);
    return late.length > 0 ? edges[0] : undefined;
  }

  private blame(members: Module[], { from, load }: Edge): void {
    this.decisions.stepDown(from, 'cycle', { at: load.span.start, details: [load.specifier ?? ''] });
    this.stepDown(members, 'cycle-with-commonjs', from.cause, from);
  }

  /** For a cycle too large to try from each way in. Tries three, and then assumes harm if it cannot be ruled out. */
  private anyHarm(check: CycleCheck, members: Module[], edges: Edge[]): Edge | undefined {
    const replacesExports = members.some(
      ({ facts, origin }) => origin === 'commonjs' && facts.exports.form !== 'members',
    );
    const first = firstOf(members.slice(0, 3), (it) => check.harmFrom(it));
    return first ?? (replacesExports && check.usesImportsWhileLoading() ? edges[0] : undefined);
  }

  private stepDown(members: Module[], code: Finding['code'], cause: Finding | undefined, other: Module): void {
    const inside = new Set(members);
    for (const module of members) {
      const at = module.edges.find(({ to, runs }) => runs && to && inside.has(to))?.load.span.start;
      this.decisions.stepDown(module, code, { at, cause, details: [other.path] });
    }
  }

  /**
   * The members at which a cycle is first entered, from every file that can start a program or is loaded late.
   * Undefined if there are too many to try, so that any member may come first.
   */
  private entriesOf(cycles: Module[][]): Set<Module> | undefined {
    const cycleOf = new Map(cycles.flatMap((members) => members.map((module) => [module, members] as const)));
    const upstream = reachable(cycleOf.keys(), runningImportersOf);
    const isRoot = (module: Module): boolean =>
      isReached(module) ||
      !module.importers.some(({ runs }) => runs) ||
      module.importers.some(
        (edge) => edge.runs && !isStatic(edge) && (edge.load.timing !== 'top' || edge.load.kind === 'dynamic'),
      );
    const roots = [...upstream].filter(isRoot);
    if (roots.length * upstream.size > MAX_STEPS) return undefined;
    const entries = new Set<Module>();
    const nextOf = memoize((module: Module) =>
      loadedInOrder(module)
        .filter((it) => upstream.has(it))
        .reverse(),
    );
    for (const root of roots) for (const entry of firstEntered(root, nextOf, cycleOf)) entries.add(entry);
    for (const members of cycles) if (!members.some((it) => entries.has(it))) for (const it of members) entries.add(it);
    return entries;
  }
}

/** The late requires that must not become imports, judged from each way in. All of them, if that cannot be told. */
function harmfulAmong(hoisted: Edge[], check: CycleCheck, firsts: Module[], size: number): Edge[] {
  const mayRunAtLoad = hoisted.some(({ load }) => load.timing === 'load');
  if (hoisted.length === 0 || !(mayRunAtLoad || check.usesImportsWhileLoading())) return [];
  const lazy = new Set<Edge>();
  const isAffordable = (firsts.length + hoisted.length) * size <= MAX_STEPS;
  return isAffordable && firsts.every((entry) => check.findHarmfulHoists(entry, lazy)) && [...lazy].every(isHoisted)
    ? [...lazy]
    : hoisted;
}

function loadedInOrder(module: Module): Module[] {
  const required = module.edges
    .filter((edge) => isRequired(edge) || edge.how === 'await')
    .filter(({ load }) => load.timing === 'top')
    .sort((a, b) => a.load.span.start - b.load.span.start);
  return [...inImportOrder(module), ...required].flatMap(({ to }) => to ?? []);
}

/** The first member of each cycle that loading `root` reaches. `nextOf` gives what a module loads, last first. */
function firstEntered(
  root: Module,
  nextOf: (module: Module) => Module[],
  cycleOf: Map<Module, Module[]>,
): Iterable<Module> {
  const first = new Map<Module[], Module>();
  const seen = new Set<Module>();
  const pending = [root];
  for (let module = pending.pop(); module; module = pending.pop()) {
    if (seen.has(module)) continue;
    seen.add(module);
    const cycle = cycleOf.get(module);
    if (cycle && !first.has(cycle)) first.set(cycle, module);
    for (const next of nextOf(module)) pending.push(next);
  }
  return first.values();
}

function firstOf(modules: Module[], find: (module: Module) => Edge | undefined): Edge | undefined {
  for (const module of modules) {
    const edge = find(module);
    if (edge) return edge;
  }
  return undefined;
}
