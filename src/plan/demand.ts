// Collects what importers, tools and outside code need of each module's exports. `shapes.ts` picks the exports from it.
import type { Claim, ToolRef } from '../model/claims.js';
import type { ImportBinding, Use } from '../model/facts/index.js';
import { type Edge, isRequired, type Module } from '../model/plan.js';
import {
  givesLoneDefault,
  hasRole,
  isComputed,
  isPublic,
  isReached,
  loadersOf,
  memberOf,
  needsObject,
  passesRequireOn,
} from '../model/queries.js';
import { memoize } from '../support/collections.js';
import { isBarrelEdge, spreadEdges, forwardEdge } from './barrels.js';
import { commonJsEntryFor } from './commonjs-entry.js';
import type { Decisions } from './decisions.js';
import { mayUnwrap, unwrapsAll } from './unwrap.js';

/** What a module's consumers need of its exports, taken together. */
export class Demand {
  /**
   * Some consumer calls, changes or passes on the whole value. That takes a default export, as a namespace will not do.
   */
  object = false;
  /** Members that other files replace, as in `sinon.stub(db, 'find')`. `*`: any may be. */
  readonly changed = new Set<string>();
  /** Members that are called with the module as `this`, as in `db.find()`. */
  readonly methods = new Set<string>();
  /** Names that would read well as named imports, as from `const { find } = require('./db')`. These are optional. */
  readonly wanted = new Set<string>();
  /** Names that must be exported, since some consumer imports them whatever we do. */
  readonly promised = new Set<string>();
  /** Names that are read from what `require` returns. */
  readonly required = new Set<string>();
  /** A member called `default` is to be the default export, as gulp's default task is. */
  takesMembers = false;
  /** Somebody needs more than names from `require`. */
  requiredWhole = false;

  /** Grows with each new demand, which tells `collectDemands` when to pass it on again. */
  get size(): number {
    return Number(this.object) + this.changed.size + this.methods.size + this.wanted.size + this.promised.size;
  }

  get asked(): string[] {
    return [...new Set([...this.promised, ...this.wanted])];
  }

  get isRequired(): boolean {
    return this.requiredWhole || this.required.size > 0;
  }

  addUse({ called, shared, escapes, writes, methods }: Use): void {
    this.object ||= called || shared || escapes || writes.length > 0;
    for (const name of escapes ? ['*'] : writes) this.changed.add(name);
    for (const name of methods) this.methods.add(name);
  }

  /** Passes the demand through `{ ...require('./other') }`. That is a copy, so writes do not reach `other`. */
  spreadTo(other: Demand): void {
    other.object ||= this.object;
    for (const name of this.methods) other.methods.add(name);
  }

  /** Passes the demand through `module.exports = require('./other')`, whose consumers are really those of `other`. */
  forwardTo(other: Demand): void {
    other.object ||= this.object;
    for (const key of ['changed', 'methods', 'wanted', 'promised'] as const)
      for (const name of this[key]) other[key].add(name);
  }
}

/** A use that we cannot see, and that may do anything with the value. */
const ANY_USE: Use = {
  reads: [],
  methods: [],
  writes: [],
  called: false,
  shared: true,
  escapes: true,
  forwarded: false,
};

/** What is worked out once for all modules. */
interface Shared {
  spreadsOf(module: Module): Set<Edge>;
  /** The modules that a file's computed requires load, if all those requires can take `.default`. */
  candidatesOf(loader: Module): Set<Module>;
}

/** Goes through the consumers of one module. */
class DemandCollector {
  readonly demand = new Demand();
  private readonly decisions: Decisions;
  private readonly module: Module;
  private readonly spreadsOf: Shared['spreadsOf'];
  private readonly candidatesOf: Shared['candidatesOf'];

  constructor(decisions: Decisions, module: Module, { spreadsOf, candidatesOf }: Shared) {
    this.candidatesOf = candidatesOf;
    this.decisions = decisions;
    this.module = module;
    this.spreadsOf = spreadsOf;
  }

  read(): Demand {
    const { demand, module } = this;
    for (const edge of module.importers) if (edge.runs || edge.load.clause) this.consumer(edge);
    if (isPublic(module)) {
      this.promiseAll();
      demand.object = true;
      demand.requiredWhole ||= commonJsEntryFor(this.decisions, module) === undefined;
    }
    for (const claim of loadersOf(module)) this.loader(claim);
    if (hasRole(module, 'alternative')) demand.addUse(ANY_USE);
    if (module.describedBy) this.declarations(module.describedBy);
    return demand;
  }

  /** A tool, or a computed require, that loads the module. */
  private loader({ role, how, takes, by }: Claim<'loads'>): void {
    const { demand, module } = this;
    if (takes === 'nothing') return;
    if (takes === 'members' && givesLoneDefault(module)) return void (demand.object = true);
    demand.takesMembers ||= takes === 'members' && module.importers.length === 0;
    if (takes === 'names' || takes === 'members') return this.promiseAll();
    if (takes !== 'value')
      return takes
        .filter((name) => role === 'entry' || memberOf(module, name))
        .forEach((name) => demand.promised.add(name));
    this.wholeValue(role, how, by);
  }

  private wholeValue(role: Claim<'loads'>['role'], how: Claim<'loads'>['how'], by: ToolRef): void {
    const { demand, module } = this;
    demand.object = true;
    if (this.isUnwrappedBy(by)) return;
    demand.requiredWhole ||= how !== 'import' && !module.host.onlyBundled && !this.isOnlyImportedBy(by);
    // A tool that imports the file may take what it needs by name. Of a config it takes the default.
    const isPlainConfig = role === 'config' && module.facts.exports.form !== 'members';
    if (how !== 'require' && module.importers.length === 0 && !isPlainConfig) this.promiseDetected();
  }

  /** The claim comes from a computed require that will take `.default`, and so needs no `"module.exports"` export. */
  private isUnwrappedBy({ file }: ToolRef): boolean {
    const loader = this.decisions.modules.get(file);
    return loader !== undefined && this.candidatesOf(loader).has(this.module);
  }

  /**
   * `const folder = path.join(__dirname, 'jobs')` alone counts as a possible `require` of each file in `jobs`. If that
   * file only ever does `await import(path.join(folder, name))`, they need no `"module.exports"` export.
   */
  private isOnlyImportedBy({ file }: ToolRef): boolean {
    const loader = this.decisions.modules.get(file);
    if (!loader || loader.typed || passesRequireOn(loader)) return false;
    const computed = loader.edges.filter(isComputed);
    return (
      computed.every(({ load }) => load.kind === 'dynamic') &&
      computed.some(({ isClosed, candidates }) => isClosed && candidates.includes(this.module))
    );
  }

  /** The exports must match what the module's `.d.ts` file declares. */
  private declarations({ facts: { exportEquals, esmExports } }: Module): void {
    if (exportEquals) this.demand.object = true;
    for (const { name } of this.module.facts.exports.members)
      if (name !== 'default' && esmExports.names.includes(name)) this.demand.promised.add(name);
  }

  /** The names that Node offered to importers of the CommonJS file. */
  private detectedNames(): readonly string[] {
    return this.decisions.graph.detectedNames(this.module.path, { inherited: true });
  }

  private promiseDetected(): void {
    for (const name of this.detectedNames()) this.demand.promised.add(name);
  }

  /** Also promises the members that Node's lexer missed, if each can be a named export. */
  private promiseAll(): void {
    const { members, isRecord } = this.module.facts.exports;
    this.promiseDetected();
    for (const { name } of isRecord && !memberOf(this.module, 'default') ? members : []) this.demand.promised.add(name);
  }

  /** A load of the module by a file of the project. */
  private consumer(edge: Edge): void {
    const { load, from } = edge;
    // Whoever finds the forwarder will find this module in its place.
    if (from.facts.leftovers.isForwarder) return this.standInFor(from);
    if (load.clause) {
      if (load.clause.star) this.promiseAll();
      for (const binding of load.clause.bindings) if (binding.usedAsValue || !from.typed) this.binding(edge, binding);
    } else if (load.kind === 'dynamic' && !from.typed) this.namespaceUse(load.use);
    else this.call(edge);
  }

  /** Takes over the consumers of a forwarder from an earlier run. */
  private standInFor(forwarder: Module): void {
    this.promiseDetected();
    this.demand.object = true;
    this.demand.requiredWhole ||= isReached(forwarder) || forwarder.importers.length > 0;
  }

  /** A load by a call: `require()`, a mock, or an `import()` that tsc compiled to a require. */
  private call(edge: Edge): void {
    const { demand } = this;
    const { kind, use, mockKind } = edge.load;
    this.valueUse(edge, mockKind === 'reimport' ? this.useByTest(use) : use);
    if (!isRequired(edge)) for (const name of namesTakenBy(edge)) demand.wanted.add(name);
    if (kind === 'dynamic') for (const name of use.reads) demand.promised.add(name);
    if (kind === 'mock-call' && isRequired(edge)) demand.object = demand.requiredWhole = true;
  }

  /**
   * esmock gives a test a copy of the exports. The object matters only if the module's own code must see a stub on it.
   */
  private useByTest(use: Use): Use {
    const mayBeStubbed = this.module.facts.exports.readsItself && needsObject(use);
    return mayBeStubbed ? ANY_USE : { ...use, shared: false, escapes: false, writes: [] };
  }

  /**
   * A use of what was `module.exports`. If the load stays a plain `require`, this also records what that must return.
   */
  private valueUse(edge: Edge, use: Use): void {
    const { demand } = this;
    const { keepsRequires } = this.decisions.constraints;
    if (!keepsRequires && this.spreadsOf(edge.from).has(edge)) return;
    demand.addUse(use);
    const isBarrel = isBarrelEdge(edge) && edge.how === 'import';
    if (use.forwarded && !isBarrel) demand.addUse({ ...use, shared: true });
    if (
      mayUnwrap(edge, this.decisions.constraints) ||
      !(isRequired(edge) || (keepsRequires && edge.load.kind === 'require'))
    )
      return;
    demand.requiredWhole ||= needsObject(use);
    for (const name of use.reads) demand.required.add(name);
  }

  /** One name of an import or a re-export. */
  private binding(edge: Edge, { imported, use }: ImportBinding): void {
    const { demand } = this;
    const isNative = edge.from.origin === 'native' || !edge.from.typed;
    if (this.isWhole(imported, isNative))
      this.valueUse(edge, imported === 'default' && isNative ? { ...use, shared: true } : use);
    else if (imported === '*') this.namespaceUse(use);
    else if (isRequired(edge)) demand.required.add(imported);
    else if (imported === 'default') demand.object = true;
    else (isNative || edge.load.kind === 'reexport' ? demand.promised : demand.wanted).add(imported);
  }

  /**
   * Whether a binding has been `module.exports` itself. In Node, the default import is. Under tsc, `import * as a` and
   * `import a = require()` are, and the default import unless the module sets `__esModule`.
   */
  private isWhole(imported: string, isNative: boolean): boolean {
    if (imported === 'default') return isNative || !this.module.facts.exports.transpiled;
    return imported === '=' || (imported === '*' && !isNative);
  }

  /** A use of the namespace that Node made of the CommonJS file, in which `default` was the whole value. */
  private namespaceUse(use: Use): void {
    const { demand } = this;
    const isUnknown = use.shared || use.escapes || use.forwarded;
    if (isUnknown) this.promiseAll();
    if (isUnknown || use.reads.includes('default')) demand.addUse({ ...use, escapes: true });
    const known = new Set([
      ...this.module.facts.exports.members.map(({ name }) => name),
      ...(use.reads.length > 0 ? this.detectedNames() : []),
    ]);
    for (const name of use.reads) if (name !== 'default' && known.has(name)) demand.promised.add(name);
  }
}

/** The names of `const { a } = require()` and `require().a`. A late read of a member gains nothing from an import. */
function namesTakenBy({ load: { site, timing } }: Edge): string[] {
  if (site?.member) return site.declarator || timing === 'top' ? [site.member.name] : [];
  return site?.declarator?.properties?.map(({ key }) => key) ?? [];
}

/** The demand on each converted module. A barrel, which only re-exports, passes its own on to its targets. */
export function collectDemands(decisions: Decisions): Map<Module, Demand> {
  const demands = new Map<Module, Demand>();
  const spreadsOf = memoize((module: Module) => new Set(spreadEdges(module)));
  const candidatesOf = memoize(
    (loader: Module) =>
      new Set(unwrapsAll(loader, decisions.constraints) ? loader.edges.flatMap((it) => it.candidates) : []),
  );
  for (const module of decisions.converted())
    if (!module.declaration)
      demands.set(module, new DemandCollector(decisions, module, { spreadsOf, candidatesOf }).read());
  agreeInFolders(decisions, demands);
  const pending = [...demands];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [module, demand] = next;
    const forward = forwardEdge(module);
    for (const { to } of forward ? [forward] : spreadsOf(module)) {
      const target = to && demands.get(to);
      if (!target) continue;
      const { size } = target;
      demand[forward ? 'forwardTo' : 'spreadTo'](target);
      if (target.size !== size) pending.push([to, target]);
    }
  }
  return demands;
}

/** `require('./plugins/' + name)` treats all its files alike. If one needs a `"module.exports"` export, all get it. */
function agreeInFolders({ live }: Decisions, demands: Map<Module, Demand>): void {
  const lists = [
    ...new Set(
      live.flatMap(({ edges }) => edges.flatMap(({ isClosed, candidates }) => (isClosed ? [candidates] : []))),
    ),
  ];
  const groups = lists.map((list) => list.flatMap((module) => demands.get(module) ?? []));
  const isSplit = (group: Demand[]): boolean =>
    group.some((it) => it.isRequired) && !group.every((it) => it.requiredWhole);
  for (let group = groups.find(isSplit); group; group = groups.find(isSplit))
    for (const demand of group) demand.requiredWhole = true;
}
