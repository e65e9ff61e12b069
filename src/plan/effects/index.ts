import type { Event, Touch } from '../../model/facts/index.js';
import type { Edge, Module } from '../../model/plan.js';
import { bodyOf, isEager, looksLikeTest, stateOf, targetsOf, usesOf } from '../../model/queries.js';
import { memoize } from '../../support/collections.js';
import { Components, reachable, reaches } from '../../support/graphs.js';
import { once } from '../../support/lazily.js';
import { CallGraph, type Routine } from './calls.js';
import { Channels, conflicts, type Footprint, isPure, FLAG, NOTHING, union } from './channels.js';
import { isUnknownCode, OutsideEffects } from './outside.js';

/** A closer look at a conflict stops after this many modules, and takes it as real. */
const MAX_CLOSER_LOOK = 2000;
/** All closer looks together stop too, or their time would grow with the square of a tangled project. */
const STEPS = { atLeast: 300_000, perModule: 50 };

const certainlyLoadedBy = memoize(({ edges }: Module): Module[] => edges.flatMap((it) => (isEager(it) && it.to) || []));

const packagesLoadedBy = memoize(({ edges }: Module) =>
  edges.filter(({ to, load }) => !to && load.timing === 'top').map(({ load }) => load.specifier),
);

function writtenChannels(modules: readonly Module[]): string[] {
  const env = modules.some(({ edges }) => edges.some(mayWriteEnv)) ? ['env:*'] : [];
  return [
    ...env,
    ...modules.flatMap((module) =>
      module.facts.effects.units
        .flatMap(({ events }) => events.filter((it) => mayWrite(module, it)))
        .flatMap((it) => writtenBy(module, it)),
    ),
  ];
}

function writtenBy(module: Module, event: Event): string[] {
  if (event.kind === 'write') return [event.channel === 'self' ? `state:${module.path}` : event.channel];
  const edge = event.kind === 'touch' ? module.edges[event.load] : undefined;
  if (event.kind !== 'touch' || !edge) return [];
  const behind = event.mutates ? (edge.to?.edges.filter(({ to }) => to) ?? []) : [];
  return [edge, ...behind].map(stateOf);
}

const mayWrite = (module: Module, event: Event): boolean =>
  event.kind === 'write' || (event.kind === 'touch' && changes(module, event));

function changes({ edges }: Module, { action, mutates, passedTo }: Touch): boolean {
  const receiver = passedTo && edges[passedTo.load]?.to;
  return (
    action === 'write' ||
    action === 'command' ||
    mutates === true ||
    (receiver !== undefined && mayChangeArguments(receiver))
  );
}

/** A mixin such as `(Base) => class extends Base {}` leaves what it is given as it is. */
const mayChangeArguments = memoize((module: Module): boolean =>
  reaches(
    module,
    ({ edges }) => edges.flatMap(({ to, load }) => ((load.kind === 'reexport' || load.use.forwarded) && to) || []),
    ({ facts }) => facts.effects.units.some(({ changesArgument }) => changesArgument),
  ),
);

/** Reading `process.env` orders nothing unless some code may write to it. */
const mayWriteEnv = (edge: Edge): boolean =>
  edge.runs &&
  !edge.to &&
  (isUnknownCode(edge) ||
    usesOf(edge).some(({ reads }) => reads.includes('loadEnvFile')) ||
    edge.load.clause?.bindings.some(({ imported }) => imported === 'loadEnvFile') === true ||
    edge.outside?.traits.fillsEnv === true ||
    edge.outside?.writes('ever').includes('env:*') === true);

const writesEnvLate = (module: Module): boolean =>
  !looksLikeTest(module) &&
  (module.edges.some(
    ({ outside, load }) => outside?.traits.fillsEnv && !outside.setupImport && !load.specifier?.endsWith('/config'),
  ) ||
    module.facts.effects.units.some(({ events }) =>
      events.some((it) => it.kind === 'write' && it.channel.startsWith('env:')),
    ));

/** What loading a module does, with all that it loads and calls. Everything is worked out once, when first asked. */
export class Effects {
  readonly code: CallGraph;
  /** Some code fills the environment other than by a set-up import, which comes before all others. */
  readonly isEnvWrittenLate: boolean;
  private readonly channels: Channels;
  private readonly outside: OutsideEffects;
  private readonly components: Components<Module>;
  private readonly total = new Map<Module, Footprint>();
  private readonly loads = new Map<Module, Edge[]>();

  private spareSteps: number;

  constructor(modules: readonly Module[]) {
    this.spareSteps = STEPS.atLeast + STEPS.perModule * modules.length;
    this.channels = new Channels(writtenChannels(modules));
    this.isEnvWrittenLate = modules.some(writesEnvLate);
    this.outside = new OutsideEffects(this.channels, modules);
    this.code = new CallGraph(this.channels, this.outside);
    this.components = new Components(
      (module) => this.loadedBy(module),
      (members) => this.sumUp(members),
    );
  }

  /** The edges that may be followed while a module loads: its own, and the lazy ones in code that it calls. */
  edgesAtLoad(module: Module): Edge[] {
    let edges = this.loads.get(module);
    if (!edges) {
      const events = bodyOf(module);
      const own = events.flatMap((event) => (event.kind === 'load' ? (module.edges[event.load] ?? []) : []));
      this.loads.set(module, (edges = [...own.filter(({ runs }) => runs), ...this.lazyEdgesRunBy(module, events)]));
    }
    return edges;
  }

  ofLoading(edge: Edge): Footprint {
    if (!edge.runs) return NOTHING;
    let footprint = edge.to ? NOTHING : this.outside.load(edge);
    for (const module of targetsOf(edge)) footprint = union(footprint, this.ofProgram(module));
    return footprint;
  }

  /** What an event of a module's body does, other than a load. */
  ofEvent(module: Module, event: Event): Footprint {
    const footprint = this.code.footprintOf(module, event);
    if ((footprint.writes & FLAG.lazy) === 0n) return footprint;
    return this.lazyEdgesRunBy(module, [event]).reduce((all, edge) => union(all, this.ofLoading(edge)), footprint);
  }

  readonly ofBody = memoize((module: Module): Footprint =>
    this.edgesAtLoad(module).reduce(
      (all, edge) => (edge.to ? all : union(all, this.outside.load(edge))),
      this.ofCode(module),
    ),
  );

  /** A body without what it loads. Setting up its own state is what loading is for. */
  readonly ofCode = memoize((module: Module): Footprint => {
    let footprint: Footprint = { reads: this.channels.bit('prototypes'), writes: 0n };
    for (const event of bodyOf(module)) footprint = union(footprint, this.code.footprintOf(module, event));
    const others = ~this.channels.bit(`state:${module.path}`);
    return { reads: footprint.reads & others, writes: footprint.writes & others };
  });

  /** What a program that starts at a module does while it loads. */
  ofProgram(module: Module): Footprint {
    this.components.explore(module);
    return this.total.get(module) ?? NOTHING;
  }

  /** The first piece of code that conflicts with loading an edge, when what `earlier` edges load is there already. */
  firstConflict<Piece extends [unknown, Footprint]>(pieces: Piece[], edge: Edge, earlier: Edge[]): Piece | undefined {
    const loading = this.newlyLoaded(edge, earlier);
    return pieces.find(([, footprint]) => conflicts(footprint, loading));
  }

  /** Whether loading an edge after all of `earlier` has no effect. */
  addsNothing(edge: Edge, earlier: readonly Edge[], isHarmless = isPure): boolean {
    const { loaded, fresh } = this.beyond(edge, earlier) ?? {};
    if (!loaded || !fresh) return false;
    const packages = once(() => new Set([...loaded].flatMap(packagesLoadedBy)));
    const isQuiet = (it: Edge): boolean =>
      it.to !== undefined ||
      isHarmless(this.outside.load(it)) ||
      (it.target !== undefined && packages().has(it.load.specifier));
    return fresh.every((module) => isHarmless(this.ofCode(module)) && this.edgesAtLoad(module).every(isQuiet));
  }

  private newlyLoaded(edge: Edge, earlier: readonly Edge[]): Footprint {
    if (!edge.to)
      return earlier.some(({ load }) => load.specifier === edge.load.specifier) ? NOTHING : this.ofLoading(edge);
    return (
      this.beyond(edge, earlier)?.fresh.reduce((all, module) => union(all, this.ofBody(module)), NOTHING) ??
      this.ofLoading(edge)
    );
  }

  /** The modules that `earlier` edges are sure to load, and those that an edge adds. Undefined where that cannot be told. */
  private beyond({ from, to }: Edge, earlier: readonly Edge[]): { loaded: Set<Module>; fresh: Module[] } | undefined {
    const most = Math.min(MAX_CLOSER_LOOK, this.spareSteps);
    let steps = 0;
    const mayGoOn = (): boolean => this.spareSteps-- > 0 && steps++ < most;
    const loaded = reachable(
      earlier.flatMap((it) => it.to ?? []),
      (module) => (mayGoOn() ? certainlyLoadedBy(module) : []),
    );
    // In a cycle, what seems loaded may still be waiting for this file.
    if (loaded.has(from)) return undefined;
    loaded.add(from);
    const reached = reachable(to ? [to] : [], (module) =>
      loaded.has(module) || !mayGoOn() ? [] : this.loadedBy(module),
    );
    return steps >= most ? undefined : { loaded, fresh: [...reached].filter((it) => !loaded.has(it)) };
  }

  private readonly loadedBy = memoize((module: Module): Module[] =>
    this.edgesAtLoad(module).flatMap((edge) => targetsOf(edge)),
  );

  private lazyEdgesRunBy(module: Module, events: Event[]): Edge[] {
    const holdsLazy = ({ footprint = NOTHING }: Routine): boolean => (footprint.writes & FLAG.lazy) !== 0n;
    const calls = events.filter(
      (event) => event.kind !== 'load' && (this.code.footprintOf(module, event).writes & FLAG.lazy) !== 0n,
    );
    const roots = calls.flatMap((event) => this.code.runBy(module, event)).filter(holdsLazy);
    return [...reachable(roots, (code) => this.code.calleesOf(code).filter(holdsLazy))].flatMap((code) =>
      code.unit.events.flatMap((event) => (event.kind === 'load' ? (code.module.edges[event.load] ?? []) : [])),
    );
  }

  private sumUp(members: Module[]): void {
    let footprint = NOTHING;
    for (const module of members) {
      footprint = union(footprint, this.ofBody(module));
      for (const other of this.loadedBy(module)) footprint = union(footprint, this.total.get(other) ?? NOTHING);
    }
    for (const module of members) this.total.set(module, footprint);
  }
}
