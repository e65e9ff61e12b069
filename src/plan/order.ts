import type { Event } from '../model/facts/index.js';
import { ALIAS_HOOKS, SETUP_IMPORTS } from '../project/tools/records.js';
import { positionAt } from '../text/position.js';
import { reachable } from '../support/graphs.js';
import { NOTHING, conflicts, isPure, union, type Footprint } from './effects/channels.js';
import { bodyOf, type Effects } from './effects/index.js';
import type { Graph } from './graph.js';
import { findingAt, targetsOf, type Edge, type Module } from './model.js';

/** The import that stands for a setup call such as `require('dotenv').config()`. */
export const setupImportOf = ({ load }: Edge): string | undefined =>
  load.site?.setup && SETUP_IMPORTS.get(`${load.specifier} ${load.site.setup.method}`);

/** What an event of the body does at its place once the imports have moved up. */
export function leftInPlace(effects: Effects, module: Module, event: Event): Footprint {
  const edge = event.kind === 'load' || event.kind === 'touch' ? module.edges[event.load] : undefined;
  if (event.kind === 'load') return edge && edge.how !== 'import' ? effects.ofLoading(edge) : NOTHING;
  if (event.kind === 'touch' && edge?.how === 'import') {
    // A named import takes its value when the module has loaded, as the pattern did.
    if (event.destructures && edge.load.site?.declarator && !edge.view?.changes?.(event.names[0] ?? '')) return NOTHING;
    if (setupImportOf(edge) || ALIAS_HOOKS.test(edge.load.specifier ?? '')) return NOTHING;
  }
  return effects.ofEvent(module, event);
}

/** What a CommonJS cycle exports depends on the member that loads first. Gives the place of the load that had that turn. */
function entersCycleFirst(effects: Effects, edge: Edge, left: Edge[], hoisted: Edge[]): number | undefined {
  const loadedBy = (edges: Edge[]): Set<Module> =>
    reachable(edges.flatMap(targetsOf), (module) => effects.edgesAtLoad(module).flatMap(({ to }) => to ?? []));
  const members = [...loadedBy([edge])].filter(({ inCycle, format }) => inCycle && format === 'commonjs');
  if (members.length === 0) return undefined;
  const settled = loadedBy(hoisted);
  const enters = (other: Edge): boolean => {
    const loaded = loadedBy([other]);
    return other.to !== edge.to && members.some((it) => loaded.has(it) && !settled.has(it));
  };
  return left.find(enters)?.load.span.start;
}

/** Walks the body in order, and keeps a load in its place if an import would cross something that it can observe. */
export function keepLoadOrder(graph: Graph, effects: Effects, module: Module, open: Edge[]): void {
  const moving = new Set(open.filter(({ how, load }) => how === 'import' && load.timing === 'top'));
  const passed: [at: number, Footprint][] = [];
  const hoisted = new Map<unknown, Edge>();
  const left: Edge[] = [];
  let before = NOTHING;
  for (const event of bodyOf(module)) {
    if (moving.size === 0) break;
    const edge = event.kind === 'load' ? module.edges[event.load] : undefined;
    const isMoving = edge && moving.delete(edge);
    const mayConflict = isMoving && before !== NOTHING && conflicts(before, effects.ofLoading(edge));
    const conflict = mayConflict ? effects.firstConflict(passed, edge, [...hoisted.values()])?.[0] : undefined;
    const crossed =
      conflict ??
      (isMoving && left.length > 0 ? entersCycleFirst(effects, edge, left, [...hoisted.values()]) : undefined);
    if (edge && crossed !== undefined) {
      const { line } = positionAt(graph.project.files.read(module.path) ?? '', crossed);
      edge.how = 'require';
      edge.cause = { ...findingAt(edge, 'load-order'), details: [edge.load.specifier ?? '', String(line)] };
    } else if (edge?.how === 'import' && edge.runs && edge.load.timing === 'top') {
      const first = hoisted.get(edge.to ?? edge.load.specifier);
      if (first) first.mustComeHere = !isPure(effects.ofLoading(edge));
      else hoisted.set(edge.to ?? edge.load.specifier, edge);
    }
    if (edge?.to && edge.how !== 'import') left.push(edge);
    const footprint = leftInPlace(effects, module, event);
    const widened = union(before, footprint);
    // Only the first statement to touch a channel need be kept, since it is the one to name.
    if (widened.reads !== before.reads || widened.writes !== before.writes) passed.push([event.at, footprint]);
    before = widened;
  }
}
