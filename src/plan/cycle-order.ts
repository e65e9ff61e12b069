import type { Touch } from '../model/facts/index.js';
import { type Edge, isStatic, type Module } from '../model/plan.js';
import { bodyOf, usesOf } from '../model/queries.js';
import type { Decisions } from './decisions.js';
import type { Routine } from './effects/calls.js';
import type { Effects } from './effects/index.js';

/** An import of a module that is still loading. `progress` is how far that module had got in CommonJS. */
interface BackEdge {
  edge: Edge;
  to: Module;
  progress: number;
}

interface Order {
  finished: Module[];
  backEdges: BackEdge[];
}

const inSourceOrder = (module: Module, members: Set<Module>): Edge[] =>
  module.edges
    .filter((edge) => isStatic(edge) && edge.load.timing === 'top' && edge.to && members.has(edge.to))
    .sort((a, b) => a.load.span.start - b.load.span.start);

function loadFrom(entry: Module, members: Set<Module>): Order {
  const order: Order = { finished: [], backEdges: [] };
  const progress = new Map<Module, number | undefined>([[entry, 0]]);
  const path = [{ module: entry, edges: inSourceOrder(entry, members), next: 0 }];
  for (let top = path.at(-1); top; top = path.at(-1)) {
    const edge = top.edges[top.next++];
    if (!edge?.to) {
      order.finished.push(top.module);
      progress.set(top.module, undefined);
      path.pop();
      continue;
    }
    progress.set(top.module, edge.load.span.start);
    const reached = progress.get(edge.to);
    if (reached !== undefined) order.backEdges.push({ edge, to: edge.to, progress: reached });
    else if (!progress.has(edge.to)) {
      progress.set(edge.to, 0);
      path.push({ module: edge.to, edges: inSourceOrder(edge.to, members), next: 0 });
    }
  }
  return order;
}

const touchesOn = ({ from, index }: Edge): Touch[] =>
  bodyOf(from).filter((event): event is Touch => event.kind === 'touch' && event.load === index);

/** Whether the importer got the module's final value, or with a name that member's. */
function wasExported({ to, progress }: BackEdge, name?: string): boolean {
  const { form, assignment, members } = to.facts.exports;
  if (to.origin !== 'commonjs' || form === 'general' || (assignment && assignment.statement.end > progress))
    return false;
  return (
    name === undefined ||
    members.some(
      (member) =>
        member.name === name &&
        member.span.end <= progress &&
        (member.value.kind !== 'identifier' || member.value.settled === true),
    )
  );
}

/** CommonJS would have thrown here, so the project never loads in this order. */
function failedBefore(back: BackEdge): boolean {
  const isKnown = (name: string | undefined): boolean =>
    name === undefined || back.to.facts.exports.members.some((it) => it.name === name) || back.to.origin !== 'commonjs';
  return touchesOn(back.edge).some(
    ({ action, names: [name], certain }) =>
      certain &&
      (action === 'call' || action === 'command') &&
      isKnown(name) &&
      !wasExported(back, name) &&
      !(back.to.origin !== 'commonjs' && action === 'command'),
  );
}

/** The importer was left with an unfinished value, where an import would give the finished one. */
function gotStaleValue(back: BackEdge): boolean {
  const { edge, to } = back;
  if (edge.load.kind !== 'require' || to.origin !== 'commonjs') return false;
  const isUsed = usesOf(edge).some(
    (use) => use.reads.length + use.writes.length > 0 || use.called || use.shared || use.escapes || use.forwarded,
  );
  if (isUsed && !wasExported(back)) return true;
  return touchesOn(edge).some(
    ({ destructures, names: [name] }) => destructures && !(wasExported(back, name) && edge.view?.has(name ?? '')),
  );
}

/** The import's value is put in a variable as the body runs, which reads it. */
function isCopied(edge: Edge): boolean {
  const { site, timing } = edge.load;
  return (
    site !== undefined &&
    !site.bare &&
    !site.declarator &&
    timing !== 'lazy' &&
    isStatic(edge) &&
    edge.view?.whole === 'default'
  );
}

/** Whether a barrel that is still loading has this name already, from a module that has finished. */
function isPassedOnBy(barrel: Module, name: string | undefined, isLoading: (module?: Module) => boolean): boolean {
  if (name === undefined || barrel.origin === 'commonjs') return false;
  const reexports = barrel.edges.filter(({ load, runs }) => runs && load.kind === 'reexport');
  const source = barrel.facts.esmExports.names.includes(name)
    ? reexports.find(({ load }) => load.clause?.bindings.some(({ local }) => local === name))
    : reexports.find(({ load, view }) => load.clause?.star && view?.has(name));
  if (source?.to?.origin !== barrel.origin) return false;
  return !barrel.edges.some(({ load, to, runs }) => runs && load.span.start <= source.load.span.start && isLoading(to));
}

/** Checks whether a cycle of imports behaves as its requires did. */
export class CycleCheck {
  private readonly members: Set<Module>;
  private readonly decisions: Decisions;
  private readonly effects: Effects;

  constructor(members: Module[], decisions: Decisions, effects: Effects) {
    this.members = new Set(members);
    this.decisions = decisions;
    this.effects = effects;
  }

  /** The first edge that goes wrong when the cycle is entered at `entry`. */
  harmFrom(entry: Module): Edge | undefined {
    const { finished, backEdges } = loadFrom(entry, this.members);
    if (backEdges.some(failedBefore)) return undefined;
    for (const { edge } of backEdges) {
      const isDecorated = edge.load.clause?.bindings.some((it) => it.typeReferences.some(({ decorated }) => decorated));
      if (isDecorated && edge.from.config?.options.emitDecoratorMetadata)
        this.decisions.describeEdge(edge, { metadataHazard: true });
    }
    return backEdges.find(gotStaleValue)?.edge ?? this.earlyUse(finished);
  }

  /** Whether any order at all could go wrong. */
  usesImportsWhileLoading(): boolean {
    const seen = new Set<Routine>();
    return [...this.members].some((module) =>
      this.touchedBy(module, seen).some(([{ to }]) => to && this.members.has(to)),
    );
  }

  private earlyUse(order: Module[]): Edge | undefined {
    const [done, seen] = [new Set<Module>(), new Set<Routine>()];
    for (const module of order) {
      done.add(module);
      const isLoading = (it: Module | undefined): boolean => it !== undefined && this.members.has(it) && !done.has(it);
      const early = this.touchedBy(module, seen).find(
        ([{ to }, name]) => to && isLoading(to) && !isPassedOnBy(to, name, (it) => it === module || isLoading(it)),
      );
      if (early) return early[0];
    }
    return undefined;
  }

  /** The imports that a module's body reads, itself or through what it calls. */
  private touchedBy(module: Module, seen: Set<Routine>): [Edge, name?: string][] {
    const edges = module.edges.filter(isCopied).map((edge): [Edge, string?] => [edge]);
    const pending = this.effects.code.code(module, 0);
    for (let code = pending.pop(); code; code = pending.pop()) {
      // ES syntax had live bindings before, too: only a value that the body itself stores can have been undefined.
      const wasLive = code.module.origin !== 'commonjs' && code.unit.events !== bodyOf(module);
      if (seen.has(code) || !this.members.has(code.module) || wasLive) continue;
      seen.add(code);
      for (const event of code.unit.events) {
        const edge = event.kind === 'touch' ? code.module.edges[event.load] : undefined;
        if (edge && event.kind === 'touch' && readsBinding(edge, event)) edges.push([edge, event.names[0]]);
      }
      pending.push(...this.effects.code.calleesOf(code));
    }
    return edges;
  }
}

/** A pattern that becomes a named import reads nothing, and neither does `export { name }`. */
function readsBinding(edge: Edge, { destructures, reexported, names: [name = ''] }: Touch): boolean {
  const isLinked = destructures && edge.load.site?.declarator && edge.view?.has(name);
  return isStatic(edge) && !isLinked && !reexported;
}
