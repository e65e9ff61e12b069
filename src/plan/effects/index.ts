import type { Event, Touch } from '../../model/facts/index.js';
import type { Edge, Module, Plan } from '../../model/plan.js';
import { bodyOf, isEager, looksLikeTest, stateOf, targetsOf, usesOf } from '../../model/queries.js';
import { memoize } from '../../support/collections.js';
import { Components, reachable, reaches } from '../../support/graphs.js';
import { once } from '../../support/lazily.js';
import { CallGraph, type Routine } from './calls.js';
import { Channels, conflicts, type Footprint, isPure, FLAG, NOTHING, union } from './channels.js';
import { isUnknownCode, OutsideEffects } from './outside.js';

/**
 * Before a conflict counts, the modules that are loaded already are left out of it. That search gives up after this
 * many modules, and the conflict then stands.
 */
const MAX_CLOSER_LOOK = 2000;
/** A budget for all those searches together. Without it, their time would grow with the square of a tangled project. */
const STEPS = { atLeast: 300_000, perModule: 50 };

const certainlyLoadedBy = memoize(({ edges }: Module): Module[] => edges.flatMap((it) => (isEager(it) && it.to) || []));

const packagesLoadedBy = memoize(({ edges }: Module) =>
  edges.filter(({ to, load }) => !to && load.timing === 'top').map(({ load }) => load.specifier),
);

/** Every channel that some code of the project may write. Only these need a bit. */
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
  // `store.getList().push(x)` may change any module that `store` loads.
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

/** Whether passing a value to the module may change that value. A mixin `(Base) => class extends Base {}` does not. */
const mayChangeArguments = memoize((module: Module): boolean =>
  reaches(
    module,
    ({ edges }) => edges.flatMap(({ to, load }) => ((load.kind === 'reexport' || load.use.forwarded) && to) || []),
    ({ facts }) => facts.effects.units.some(({ changesArgument }) => changesArgument),
  ),
);

/**
 * Whether a package or a builtin may write `process.env`, as dotenv and `process.loadEnvFile()` do. If nothing writes
 * to it, code that reads it is free to move.
 */
const mayWriteEnv = (edge: Edge): boolean =>
  edge.runs &&
  !edge.to &&
  (isUnknownCode(edge) ||
    usesOf(edge).some(({ reads }) => reads.includes('loadEnvFile')) ||
    edge.load.clause?.bindings.some(({ imported }) => imported === 'loadEnvFile') === true ||
    edge.outside?.traits.fillsEnv === true ||
    edge.outside?.writes('ever').includes('env:*') === true);

/** `dotenv.config({ path })` or `process.env.MODE = 'x'`, outside tests. `import 'dotenv/config'` does not count. */
const writesEnvLate = (module: Module): boolean =>
  !looksLikeTest(module) &&
  (module.edges.some(
    ({ outside, load }) => outside?.traits.fillsEnv && !outside.setupImport && !load.specifier?.endsWith('/config'),
  ) ||
    module.facts.effects.units.some(({ events }) =>
      events.some((it) => it.kind === 'write' && it.channel.startsWith('env:')),
    ));

/**
 * Says what loading a module reads and changes, with all that it loads and calls.
 *
 * A `require` runs where it stands, but an import runs before the rest of its file. After `process.env.MODE = 'test'`,
 * `require('./config')` can become an import only if `./config` never reads that variable while it loads. The planner
 * asks for the `Footprint` of each side, and `conflicts` compares the two. Footprints do not depend on any decision, so
 * the costly ones are worked out once, when first asked for.
 */
export class Effects {
  readonly calls: CallGraph;
  /** Some code fills `process.env` as it runs, and not through an import such as `dotenv/config` that comes first. */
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
    this.calls = new CallGraph(this.channels, this.outside);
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

  /** What loading an edge's target does, with all that the target loads in turn. */
  ofLoading(edge: Edge): Footprint {
    if (!edge.runs) return NOTHING;
    let footprint = edge.to ? NOTHING : this.outside.load(edge);
    for (const module of targetsOf(edge)) footprint = union(footprint, this.ofProgram(module));
    return footprint;
  }

  /** What an event of a module's body does, other than a load. */
  ofEvent(module: Module, event: Event): Footprint {
    const footprint = this.calls.footprintOf(module, event);
    if ((footprint.writes & FLAG.lazy) === 0n) return footprint;
    const isLoaded = ({ to }: Edge): boolean =>
      to !== undefined && module.edges.some((it) => it.to === to && isEager(it) && it.load.span.end <= event.at);
    return this.lazyEdgesRunBy(module, [event])
      .filter((it) => !isLoaded(it))
      .reduce((all, edge) => union(all, this.ofLoading(edge)), footprint);
  }

  /** What a module's body does, with the packages that it loads but without the project's other modules. */
  readonly ofBody = memoize((module: Module): Footprint =>
    this.edgesAtLoad(module).reduce(
      (all, edge) => (edge.to ? all : union(all, this.outside.load(edge))),
      this.ofCode(module),
    ),
  );

  /** What a module's body does, without anything that it loads. Setting up its own state does not count. */
  readonly ofCode = memoize((module: Module): Footprint => {
    let footprint: Footprint = { reads: this.channels.bit('prototypes'), writes: 0n };
    for (const event of bodyOf(module)) footprint = union(footprint, this.calls.footprintOf(module, event));
    const others = ~this.channels.bit(`state:${module.path}`);
    return { reads: footprint.reads & others, writes: footprint.writes & others };
  });

  /** What a program that starts at a module does while it loads. */
  ofProgram(module: Module): Footprint {
    this.components.explore(module);
    return this.total.get(module) ?? NOTHING;
  }

  /**
   * The first of `pieces` that conflicts with loading an edge, leaving out what `earlier` edges have loaded already.
   */
  firstConflict<Piece extends [unknown, Footprint]>(pieces: Piece[], edge: Edge, earlier: Edge[]): Piece | undefined {
    const loading = this.newlyLoaded(edge, earlier);
    return pieces.find(([, footprint]) => conflicts(footprint, loading));
  }

  /** Whether loading an edge after all of `earlier` has no effect. */
  addsNothing(edge: Edge, earlier: readonly Edge[], isHarmless = isPure): boolean {
    const { loaded, fresh } = this.splitByLoaded(edge, earlier) ?? {};
    if (!loaded || !fresh) return false;
    const packages = once(() => new Set([...loaded].flatMap(packagesLoadedBy)));
    const isQuiet = (it: Edge): boolean =>
      it.to !== undefined ||
      isHarmless(this.outside.load(it)) ||
      (it.target !== undefined && packages().has(it.load.specifier));
    return fresh.every((module) => isHarmless(this.ofCode(module)) && this.edgesAtLoad(module).every(isQuiet));
  }

  /** What loading an edge does beyond what the `earlier` edges have done. */
  private newlyLoaded(edge: Edge, earlier: readonly Edge[]): Footprint {
    if (!edge.to)
      return earlier.some(({ load }) => load.specifier === edge.load.specifier) ? NOTHING : this.ofLoading(edge);
    return (
      this.splitByLoaded(edge, earlier)?.fresh.reduce((all, module) => union(all, this.ofBody(module)), NOTHING) ??
      this.ofLoading(edge)
    );
  }

  /** The modules that `earlier` edges are sure to load, and those that an edge adds. Undefined if that is unknown. */
  private splitByLoaded(
    { from, to }: Edge,
    earlier: readonly Edge[],
  ): { loaded: Set<Module>; fresh: Module[] } | undefined {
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

  /** The requires inside the functions that some events may call, at any depth. */
  lazyEdgesRunBy(module: Module, events: Event[]): Edge[] {
    const holdsLazy = ({ footprint = NOTHING }: Routine): boolean => (footprint.writes & FLAG.lazy) !== 0n;
    const calls = events.filter(
      (event) => event.kind !== 'load' && (this.calls.footprintOf(module, event).writes & FLAG.lazy) !== 0n,
    );
    const roots = calls.flatMap((event) => this.calls.runBy(module, event)).filter(holdsLazy);
    return [...reachable(roots, (code) => this.calls.calleesOf(code).filter(holdsLazy))].flatMap((code) =>
      code.unit.events.flatMap((event) => (event.kind === 'load' ? (code.module.edges[event.load] ?? []) : [])),
    );
  }

  /** Modules that load each other in a cycle share one footprint. */
  private sumUp(members: Module[]): void {
    let footprint = NOTHING;
    for (const module of members) {
      footprint = union(footprint, this.ofBody(module));
      for (const other of this.loadedBy(module)) footprint = union(footprint, this.total.get(other) ?? NOTHING);
    }
    for (const module of members) this.total.set(module, footprint);
  }
}

/** The effects of a finished plan's modules, for those who ask after the planner. */
export const effectsOf = memoize(({ modules }: Plan) => new Effects([...modules.values()]));
