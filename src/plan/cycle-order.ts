// Plays through the loading of one cycle, to find an import that would be read before its module has run. In CommonJS
// such a read sees half-filled exports. In an ES module it throws, or sees other values.
import type { Event } from '../model/facts/effects.js';
import type { Touch } from '../model/facts/index.js';
import { type Edge, isStatic, type Module } from '../model/plan.js';
import { bodyOf, memberOf, usesOf } from '../model/queries.js';
import { isClassInMetadata } from '../model/typed-names.js';
import { memoize } from '../support/collections.js';
import type { Decisions } from './decisions.js';
import type { Routine } from './effects/calls.js';
import type { Effects } from './effects/index.js';
import { isPassedOnBy, homeOf } from './loading-barrels.js';

/** A load of a module that is still loading. `progress` is the offset that this module had reached in CommonJS. */
interface BackEdge {
  edge: Edge;
  to: Module;
  progress: number;
}

/** A use of an import while a module's body runs. `at` is the offset that the body has reached. */
interface Read {
  edge: Edge;
  name: string | undefined;
  at: number;
}

interface Order {
  /** The modules in the order in which they finish loading. ES modules run their bodies in this order. */
  finished: Module[];
  backEdges: BackEdge[];
  /** The edge that first led to each module. */
  enteredBy: Map<Module, Edge>;
}

/** A file's imports as they will stand: late requires come after the others. */
export const inImportOrder = ({ edges }: Module): Edge[] =>
  edges
    .filter(isStatic)
    .sort(
      (a, b) =>
        Number(a.load.timing !== 'top') - Number(b.load.timing !== 'top') || a.load.span.start - b.load.span.start,
    );

/** Loads modules depth first from an entry, as Node does. */
function loadFrom(entry: Module, edgesOf: (module: Module) => Edge[]): Order {
  const order: Order = { finished: [], backEdges: [], enteredBy: new Map() };
  const progress = new Map<Module, number | undefined>([[entry, 0]]);
  const path = [{ module: entry, edges: edgesOf(entry), next: 0 }];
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
      order.enteredBy.set(edge.to, edge);
      path.push({ module: edge.to, edges: edgesOf(edge.to), next: 0 });
    }
  }
  return order;
}

/** The uses that the importer's body makes of an edge's value. */
const touchesOn = ({ from, index }: Edge): Touch[] =>
  bodyOf(from).filter((event): event is Touch => event.kind === 'touch' && event.load === index);

/** Whether, in CommonJS, the target had set its final `module.exports` by then or, given a name, that member. */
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

/** Whether the target had run anything but imports by then. */
const hasCodeBefore = ({ to: { facts }, progress }: BackEdge): boolean =>
  facts.statements.some(
    ({ start }) => start < progress && !facts.loads.some(({ span, kind }) => kind === 'import' && span.start === start),
  );

/** The importer calls something that was not exported yet. CommonJS threw here, so the project never loads this way. */
function failedBefore(back: BackEdge): boolean {
  // tsc leaves an import at the bottom of a file in its place, so the classes above it were there in time.
  if (back.to.origin !== 'commonjs' && hasCodeBefore(back)) return false;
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

/**
 * `require` gave an unfinished value, such as the `{}` that `module.exports = …` replaced later. An import would give
 * the finished one, and so change what the program does.
 */
function gotStaleValue(back: BackEdge): boolean {
  const { edge, to } = back;
  if (edge.load.kind !== 'require' || to.origin !== 'commonjs') return false;
  const isUsed = usesOf(edge).some(
    (use) => use.reads.length + use.writes.length > 0 || use.called || use.shared || use.escapes || use.forwarded,
  );
  if (isUsed && !wasExported(back)) return true;
  const isPassedOn = (name: string | undefined): boolean => memberOf(to, name ?? '')?.value.load !== undefined;
  return touchesOn(edge).some(({ destructures, names: [name] }) =>
    destructures
      ? !(wasExported(back, name) && edge.view?.has(name ?? ''))
      : isPassedOn(name) && !wasExported(back, name),
  );
}

/** Adds the same file's `catch { store = require('./store'); }`, which got the same unfinished exports. */
function withConditionalRepeats(back: BackEdge): BackEdge[] {
  const repeats = back.edge.from.edges.filter((it) => it.to === back.to && it.load.timing === 'load' && isStatic(it));
  return [back, ...repeats.map((edge) => ({ ...back, edge }))];
}

/** A require inside an expression, as in `{ Base: require('./base') }`. The body reads its default import there. */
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

  private readonly importsOf = memoize((module: Module) =>
    inImportOrder(module).filter(({ to }) => to && this.members.has(to)),
  );

  private readonly requiresOf = memoize((module: Module) =>
    this.importsOf(module).filter(({ load }) => load.timing === 'top'),
  );

  /** Whether CommonJS would have thrown, had the cycle been entered at `entry`. */
  failsFrom(entry: Module): boolean {
    return loadFrom(entry, this.requiresOf).backEdges.some(failedBefore);
  }

  /** The first edge that goes wrong when the cycle is entered at `entry`. */
  harmFrom(entry: Module): Edge | undefined {
    const { finished, backEdges } = loadFrom(entry, this.requiresOf);
    if (backEdges.some(failedBefore)) return undefined;
    for (const { edge } of backEdges) this.noteMetadataHazards(edge, finished);
    return backEdges.flatMap(withConditionalRepeats).find(gotStaleValue)?.edge ?? this.earlyUse(finished)?.edge;
  }

  /**
   * Adds to `lazy` the late requires that, as imports, would make some module run before one that it reads. Returns
   * false if such a read remains that no late require is to blame for.
   */
  findHarmfulHoists(entry: Module, lazy: Set<Edge>): boolean {
    for (;;) {
      const { finished, enteredBy, backEdges } = loadFrom(entry, (module) =>
        this.importsOf(module).filter((edge) => !lazy.has(edge)),
      );
      // `try { cache = require('./cache') } catch {}` ran while the cycle loaded, and may have got unfinished exports.
      for (const back of backEdges) if (back.edge.load.timing === 'load' && gotStaleValue(back)) lazy.add(back.edge);
      const early = this.earlyUse(finished);
      if (!early) return true;
      // Blames the nearest late require on the way to the module that ran too soon.
      let edge = enteredBy.get(early.runs);
      while (edge?.load.timing === 'top') edge = enteredBy.get(edge.from);
      const culprit = edge ?? (early.edge.load.timing === 'top' || lazy.has(early.edge) ? undefined : early.edge);
      if (!culprit) return false;
      lazy.add(culprit);
    }
  }

  /**
   * With `emitDecoratorMetadata`, as in NestJS and TypeORM, `constructor(users: UserService)` reads that class as its
   * own is defined. Records the imports whose class is not there by then, so that the rewrite can hide them from the
   * metadata.
   */
  private noteMetadataHazards(edge: Edge, finished: Module[]): void {
    const { from, to, load } = edge;
    if (!to || !from.config?.options.emitDecoratorMetadata) return;
    const done = new Set(finished.slice(0, finished.indexOf(from)));
    const isLoading = (it: Module | undefined): boolean => it !== undefined && this.members.has(it) && !done.has(it);
    const early = (load.clause?.bindings ?? []).filter(
      (it) => isClassInMetadata(edge, it) && !isPassedOnBy(to, it.imported, isLoading),
    );
    this.decisions.describeEdge(edge, {
      metadataHazard: [...new Set([...edge.metadataHazard, ...early.map(({ local }) => local)])],
    });
  }

  /** Whether any member uses another while it loads. If none does, every order is safe. */
  usesImportsWhileLoading(): boolean {
    const seen = new Set<Routine>();
    return [...this.members].some((module) =>
      this.touchedBy(module, seen).some(({ edge: { to } }) => to && this.members.has(to)),
    );
  }

  /** The first import that is read too early, and the module whose body gets there. */
  private earlyUse(order: Module[]): { edge: Edge; runs: Module } | undefined {
    const [done, seen] = [new Set<Module>(), new Set<Routine>()];
    for (const module of order) {
      done.add(module);
      const isLoading = (it: Module | undefined): boolean => it !== undefined && this.members.has(it) && !done.has(it);
      const isThere = ({ view }: Edge, to: Module, name: string | undefined): boolean =>
        (view?.whole === 'namespace' || to.origin !== 'commonjs') &&
        isPassedOnBy(to, name, (it) => it === module || isLoading(it));
      const isEarly = ({ edge, name, at }: Read): boolean => {
        if (edge.to === module && !isDeclaredBy(module, name, at)) return true;
        return (
          edge.to !== undefined &&
          (isLoading(edge.to) ? !isThere(edge, edge.to, name) : isLoading(homeOf(edge.to, name)))
        );
      };
      const early = this.touchedBy(module, seen).find(isEarly);
      if (early) return { edge: early.edge, runs: module };
    }
    return undefined;
  }

  /** The imports that a module's body reads, itself or through what it calls. */
  private touchedBy(module: Module, seen: Set<Routine>): Read[] {
    const reads = module.edges.filter(isCopied).map((edge): Read => ({ edge, name: undefined, at: 0 }));
    for (const event of bodyOf(module)) {
      reads.push(...readsOf(module, [event], event.at));
      // Calls are followed only into files that were written as CommonJS. Compiled ES syntax had live bindings already.
      const pending = this.effects.calls.runBy(module, event);
      for (let code = pending.pop(); code; code = pending.pop()) {
        if (seen.has(code) || !this.members.has(code.module) || code.module.origin !== 'commonjs') continue;
        seen.add(code);
        reads.push(...readsOf(code.module, code.unit.events, event.at));
        pending.push(...this.effects.calls.calleesOf(code));
      }
    }
    return reads;
  }
}

function readsOf({ edges }: Module, events: readonly Event[], at: number): Read[] {
  return events.flatMap((event) => {
    const edge = event.kind === 'touch' ? edges[event.load] : undefined;
    return edge && event.kind === 'touch' && readsBinding(edge, event) ? { edge, name: event.names[0], at } : [];
  });
}

/**
 * Whether a module has declared an export by an offset. In `helper.run(); exports.limit = 1;`, `run` read `limit` as
 * undefined. With `export const limit` it would throw.
 */
function isDeclaredBy(module: Module, name: string | undefined, at: number): boolean {
  const member = module.shape?.style === 'named' ? memberOf(module, name ?? '') : undefined;
  return !member || member.span.end < at;
}

/** `const { a } = require('./a')` reads nothing once it is a named import, and neither does `export { a }`. */
function readsBinding(edge: Edge, { destructures, reexported, names: [name = ''] }: Touch): boolean {
  const isLinked = destructures && edge.load.site?.declarator && edge.view?.has(name);
  return isStatic(edge) && !isLinked && !reexported;
}
