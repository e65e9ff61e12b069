import { type Event, ITSELF, type Touch, type Unit } from '../../model/facts/index.js';
import type { Edge, Module } from '../../model/plan.js';
import { memberOf, stateOf, usesOf } from '../../model/queries.js';
import { memoize } from '../../support/collections.js';
import { Components } from '../../support/graphs.js';
import { type Channels, type Footprint, FLAG, writing, NOTHING, union } from './channels.js';
import { mayFail } from './may-fail.js';
import type { OutsideEffects } from './outside.js';

/** A node of the call graph: one `Unit` of code, with the module that it is in. */
export interface Routine {
  module: Module;
  unit: Unit;
  /** What it does, with all that it calls. Set once it has been explored. */
  footprint?: Footprint;
}

const QUEUE_FLAGS = FLAG.tick | FLAG.promise;

/**
 * Follows calls through the project, to sum up what a line such as `db.connect()` may do. A `require` on the way is
 * only noted, as `FLAG.lazy`. `Effects` follows those.
 */
export class CallGraph {
  private readonly nodes = new Map<Unit, Routine>();
  private readonly components: Components<Routine>;
  private readonly channels: Channels;
  private readonly outside: OutsideEffects;

  constructor(channels: Channels, outside: OutsideEffects) {
    this.channels = channels;
    this.outside = outside;
    this.components = new Components(
      (code) => this.calleesOf(code),
      (members) => this.sumUp(members),
    );
  }

  /** The routine for one unit of a module, as a list of one or none. */
  routineAt(module: Module, index: number): Routine[] {
    const unit = module.facts.effects.units[index];
    if (!unit) return [];
    let code = this.nodes.get(unit);
    if (!code) this.nodes.set(unit, (code = { module, unit }));
    return [code];
  }

  calleesOf({ module, unit }: Routine): Routine[] {
    return unit.events.flatMap((event) => this.runBy(module, event));
  }

  /** The code that an event may run. */
  runBy(module: Module, event: Event): Routine[] {
    if (event.kind === 'run') return this.routineAt(module, event.unit);
    if (event.kind !== 'touch' || event.action === 'write' || event.invocation === 'inherits') return [];
    const to = module.edges[event.load]?.to;
    const callees = to ? this.calledBy(event, to) : [];
    if (event.action === 'read') {
      // After `export default config`, a read of `config.url` may run a getter of that object.
      const isMemberOfExport = to?.facts.traits.esm === true && event.names.length > 1;
      return (isMemberOfExport ? this.withHelpers(callees) : callees).filter(({ unit }) => unit.accessor);
    }
    // `withLock(() => …)` also runs the callback, if `withLock` calls its argument.
    const { callback } = event;
    const callsBack = callback !== undefined && this.withHelpers(callees).some(({ unit }) => unit.callsArgument);
    return callsBack ? [...callees, ...this.routineAt(module, callback)] : callees;
  }

  /** The routines that a call into another module runs. `new Client()` alone runs none of the class's methods. */
  private calledBy({ invocation, names: [name, deeper] }: Touch, to: Module): Routine[] {
    const itself =
      invocation && deeper === undefined ? to.facts.effects.exported.get((name ?? '') + ITSELF) : undefined;
    return itself?.flatMap((index) => this.routineAt(to, index)) ?? this.exported(to, name);
  }

  /** What an event does, with all that it calls. */
  footprintOf(module: Module, event: Event): Footprint {
    let footprint = this.own(module, event);
    for (const code of this.runBy(module, event)) {
      this.components.explore(code);
      footprint = union(footprint, seenFrom(module, code));
    }
    return footprint;
  }

  /** The routines behind an export, through re-exports. A name that is not known may run any code of the module. */
  private exported(module: Module, name: string | undefined, depth = 0): Routine[] {
    const { exported } = module.facts.effects;
    const units = exported.get(name ?? '*');
    if (units || name === '*') return units?.flatMap((index) => this.routineAt(module, index)) ?? [];
    const forwarded = module.edges.filter((edge) => edge.to && forwards(edge, name));
    const through =
      depth > 8
        ? []
        : forwarded.flatMap((edge) => (edge.to ? this.exported(edge.to, originalName(edge, name), depth + 1) : []));
    const isOnlyForwarded =
      through.length > 0 && (module.facts.traits.esm || module.facts.exports.members.length === 0);
    return isOnlyForwarded || (depth > 0 && module.facts.traits.esm)
      ? through
      : [...through, ...this.exported(module, '*')];
  }

  /** The routines, and those that they run in the same file up to two steps away. */
  private withHelpers(codes: Routine[]): Routine[] {
    const step = (from: Routine[]): Routine[] =>
      from.flatMap(({ module, unit }) =>
        unit.events.flatMap((event) => (event.kind === 'run' ? this.routineAt(module, event.unit) : [])),
      );
    const parts = step(codes);
    return [...codes, ...parts, ...step(parts)];
  }

  /** What an event does by itself, without the code that it calls. */
  private own(module: Module, event: Event): Footprint {
    if (event.kind === 'run') return NOTHING;
    if (event.kind === 'load') return module.edges[event.load]?.load.timing === 'lazy' ? writing(FLAG.lazy) : NOTHING;
    if (event.kind === 'touch') {
      const edge = module.edges[event.load];
      if (!edge) return NOTHING;
      return union(this.touch(edge, event), mayFail(edge, event) ? this.channels.write('needs-input') : NOTHING);
    }
    return this.channels[event.kind](event.channel === 'self' ? `state:${module.path}` : event.channel);
  }

  /** What a use of another module does to that module's state. */
  private touch(edge: Edge, touch: Touch): Footprint {
    if (!edge.to) return this.outside.touch(edge, touch);
    if (takesFixedMember(edge.to, touch)) return NOTHING;
    // `registry.add(x);` drops its result, so it probably changes `registry`. For a plain function there is no need to
    // guess: its own events say what it does.
    const [name, deeper] = touch.names;
    const isMethod = touch.action === 'command' && name !== undefined && !touch.ownArgument;
    const isPlain = isMethod && deeper === undefined && this.isPlainFunction(edge.to, name);
    const isWrite = touch.action === 'write' || (isMethod && !isPlain) || this.mutates(edge, edge.to, touch);
    const own = this.channels[isWrite ? 'write' : 'read'](stateOf(edge));
    // `getList().push(x)` changes what the function returns, which may belong to any module that the function reads.
    const given = touch.mutates
      ? this.withHelpers(this.calledBy(touch, edge.to)).flatMap(({ module, unit }) =>
          unit.events.flatMap((it) => (it.kind === 'touch' && it.action === 'read' && module.edges[it.load]) || []),
        )
      : [];
    return given.reduce((all, it) => (it.to ? union(all, this.channels.write(stateOf(it))) : all), own);
  }

  /** Whether the module's value is changed by a method such as `push`, or by a function that it is passed to. */
  private mutates({ from }: Edge, to: Module, { mutates, passedTo, names: [name, deeper] }: Touch): boolean {
    // `cache.set()` looks like a Map's method. If the module exports its own `set`, that function's events count
    // instead.
    const isOwnFunction =
      deeper === undefined &&
      name !== undefined &&
      /^(set|add|delete|clear)$/.test(name) &&
      this.isPlainFunction(to, name);
    if (mutates && !isOwnFunction) return true;
    const receiver = passedTo && from.edges[passedTo.load]?.to;
    return (
      receiver !== undefined &&
      this.withHelpers(this.exported(receiver, passedTo?.name)).some(({ unit }) => unit.changesArgument)
    );
  }

  private isPlainFunction(module: Module, name: string): boolean {
    const { facts } = module;
    const { value } = memberOf(module, name) ?? {};
    const isPlain = facts.effects.exported.get(name)?.every((index) => facts.effects.units[index]?.plain);
    return facts.traits.esm || isPlain === true || (value?.kind === 'identifier' && !value.usesThis);
  }

  /** Routines that call each other in a cycle share one footprint. */
  private sumUp(members: Routine[]): void {
    let footprint = NOTHING;
    for (const code of members) {
      for (const event of code.unit.events) footprint = union(footprint, this.own(code.module, event));
      for (const callee of this.calleesOf(code)) footprint = union(footprint, seenFrom(code.module, callee));
    }
    for (const code of members) code.footprint = footprint;
  }
}

/** Whether some importer may replace a member of the module's exports. */
const isAssignedTo = memoize(({ importers }: Module): boolean =>
  importers.some((edge) => usesOf(edge).some(({ writes, escapes }) => escapes || writes.length > 0)),
);

/** `const { parse } = require('./parser')` gives the same value whatever the state of that module is. */
function takesFixedMember(to: Module, { action, invocation, destructures, names: [name, deeper] }: Touch): boolean {
  if (invocation === 'inherits' && name === undefined) return true;
  const { value } = (action === 'read' && deeper === undefined && name !== undefined && memberOf(to, name)) || {};
  const { isRecord, unsettled } = to.facts.exports;
  const isCode = value?.kind === 'function' || value?.kind === 'class';
  // Copying the member is harmless, since each later use of the variable is an event of its own.
  const isSettled = !unsettled.some((it) => it === name || it === '*');
  return value !== undefined && (isCode || (destructures === true && isRecord)) && isSettled && !isAssignedTo(to);
}

/**
 * A callee's footprint as its caller gets it. `tick` and `promise` are dropped across files, where calls are summed up
 * too coarsely to say which queue they use while the program loads.
 */
function seenFrom(caller: Module, { module, footprint = NOTHING }: Routine): Footprint {
  if (module === caller || (footprint.writes & QUEUE_FLAGS) === 0n) return footprint;
  return { reads: footprint.reads, writes: footprint.writes & ~QUEUE_FLAGS };
}

/** Whether an edge may pass a name on: `export { name } from`, `export * from` or `module.exports = require(…)`. */
function forwards({ load }: Edge, name: string | undefined): boolean {
  if (load.kind !== 'reexport') return load.use.forwarded;
  return load.clause?.star === true || load.clause?.bindings.some(({ local }) => local === name) === true;
}

function originalName({ load }: Edge, name: string | undefined): string | undefined {
  return load.clause?.bindings.find(({ local }) => local === name)?.imported ?? name;
}
