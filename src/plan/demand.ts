import { lexCommonJs } from '../dependencies/index.js';
import type { ImportBinding, Use } from '../model/facts/index.js';
import type { Graph } from './graph.js';
import { isBundledRequire, isRequired, type Edge, type Module } from './model.js';

/** What a module's consumers need of its exports, taken together. */
export class Demand {
  /** A namespace will not do for the whole value. */
  object = false;
  /** Members that are, or with `*` may be, replaced from outside. */
  readonly changed = new Set<string>();
  readonly methods = new Set<string>();
  /** Names that importers would like to import, and names that they will import whatever we do. */
  readonly wanted = new Set<string>();
  readonly promised = new Set<string>();
  /** Names that are read from what `require` returns. */
  readonly required = new Set<string>();
  /** Somebody needs more than names from `require`. */
  requiredWhole = false;

  get size(): number {
    return Number(this.object) + this.changed.size + this.methods.size + this.wanted.size + this.promised.size;
  }

  addUse({ called, shared, escapes, writes, methods }: Use): void {
    this.object ||= called || shared || escapes || writes.length > 0;
    for (const name of escapes ? ['*'] : writes) this.changed.add(name);
    for (const name of methods) this.methods.add(name);
  }

  /** The members are copied, so a write to the copy does not reach the other. */
  spreadTo(other: Demand): void {
    other.object ||= this.object;
    for (const name of this.methods) other.methods.add(name);
  }

  /** A module that is another one under a new name passes its consumers on. */
  forwardTo(other: Demand): void {
    other.object ||= this.object;
    for (const key of ['changed', 'methods', 'wanted', 'promised'] as const)
      for (const name of this[key]) other[key].add(name);
  }
}

const needsObject = ({ called, shared, escapes, writes, forwarded }: Use): boolean =>
  called || shared || escapes || forwarded || writes.length > 0;

/** The names that Node offered to importers of the CommonJS file. */
function detectedNames(graph: Graph, module: Module, seen = new Set<Module>()): string[] {
  if (seen.has(module) || module.typed) return [];
  const { exports, reexports } = lexCommonJs(graph.project.files.read(module.path) ?? '');
  const forwarded = module.edges.filter(
    ({ load }) => load.kind === 'require' && reexports.includes(load.specifier ?? ''),
  );
  const inherited = forwarded.flatMap(({ to, target }) => {
    if (to) return detectedNames(graph, to, seen.add(module));
    return target?.kind === 'outside' && target.path ? [...graph.input.dependencies.surfaceOf(target.path).names] : [];
  });
  return [...exports, ...inherited].filter((name) => !['default', '__esModule', 'module.exports'].includes(name));
}

/** Whether this require is all that the importer exports. */
export const isBarrelEdge = ({ from, index, load }: Edge): boolean => {
  const { assignment, references } = from.facts.exports;
  return assignment?.value.load === index && !assignment.variable && references.length === 0 && !load.site?.member;
};

/** The requires whose members are all that a module exports, if each can become `export *`. */
export function spreadEdges({ edges, facts, typed, inCycle }: Module): Edge[] {
  const { assignment, references } = facts.exports;
  if (!assignment?.spreads || references.length > 0 || typed || inCycle) return [];
  const spread = assignment.spreads.flatMap((index) => edges[index] ?? []);
  // Imports move to the top, and would overtake these.
  const isLast = edges.every(({ load }) => load.span.start < assignment.statement.end);
  return isLast && spread.every(({ how, to }) => how === 'import' && to) ? spread : [];
}

class DemandReader {
  readonly demand = new Demand();
  private readonly graph: Graph;
  private readonly module: Module;

  constructor(graph: Graph, module: Module) {
    this.graph = graph;
    this.module = module;
  }

  read(): Demand {
    const { demand, module } = this;
    const { exposure, describedBy, facts } = module;
    for (const edge of module.importers) if (edge.runs || edge.load.clause) this.consumer(edge);
    if (exposure.public) this.promiseAll();
    for (const name of exposure.namesNeeded ?? []) demand.promised.add(name);
    if (exposure.public || exposure.loaded) demand.object = true;
    demand.requiredWhole ||= exposure.public || (exposure.loaded && !exposure.onlyImported && !module.host.onlyBundled);
    // A tool that imports the file takes what it needs by name.
    const isConfig =
      this.graph.project.tools.configuredBy(module.path) !== undefined && facts.exports.form !== 'members';
    const isOnlyRequired = exposure.computed && !exposure.test;
    if (exposure.loaded && module.importers.length === 0 && !isConfig && !isOnlyRequired) this.promiseDetected();
    if (exposure.swapped)
      demand.addUse({
        reads: [],
        methods: [],
        writes: [],
        called: false,
        shared: true,
        escapes: true,
        forwarded: false,
      });
    if (describedBy?.facts.exportEquals) demand.object = true;
    const declared = describedBy?.facts.esmExports;
    for (const { name } of facts.exports.members)
      if (declared?.names.includes(name) && name !== 'default') demand.promised.add(name);
    return demand;
  }

  private promiseDetected(): void {
    for (const name of detectedNames(this.graph, this.module)) this.demand.promised.add(name);
  }

  private promiseAll(): void {
    const { members, isRecord } = this.module.facts.exports;
    this.promiseDetected();
    for (const { name } of isRecord ? members : []) this.demand.promised.add(name);
  }

  private consumer(edge: Edge): void {
    const { load, from } = edge;
    if (load.kind === 'dynamic' && !from.typed) return this.namespaceUse(load.use);
    if (load.clause?.star) this.promiseAll();
    for (const binding of load.clause?.bindings ?? [])
      if (binding.usedAsValue || !from.typed) this.binding(edge, binding);
    if (load.clause) return;
    this.valueUse(edge, load.use);
    const { declarator, member } = load.site ?? {};
    const taken = member ? [member.name] : declarator?.properties?.map(({ key }) => key);
    for (const name of isRequired(edge) || (member && !declarator && load.timing !== 'top') ? [] : (taken ?? []))
      this.demand.wanted.add(name);
    if (load.kind === 'dynamic') for (const name of load.use.reads) this.demand.promised.add(name);
    if (load.kind === 'grip') this.demand.object = this.demand.requiredWhole = true;
  }

  private valueUse(edge: Edge, use: Use): void {
    const { demand } = this;
    if (!this.graph.input.keepsRequires && spreadEdges(edge.from).includes(edge)) return;
    demand.addUse(use);
    const isBarrel = isBarrelEdge(edge) && edge.how === 'import';
    if (use.forwarded && !isBarrel) demand.addUse({ ...use, shared: true });
    if (isBundledRequire(edge)) return;
    if (!isRequired(edge) && !(this.graph.input.keepsRequires && edge.load.kind === 'require')) return;
    demand.requiredWhole ||= needsObject(use);
    for (const name of use.reads) demand.required.add(name);
  }

  private binding(edge: Edge, { imported, use }: ImportBinding): void {
    const { demand } = this;
    const isNative = edge.from.origin === 'native' || !edge.from.typed;
    const isWhole =
      imported === '=' ||
      (imported === '*' && !isNative) ||
      (imported === 'default' && !(this.module.facts.exports.transpiled && !isNative));
    if (isWhole) this.valueUse(edge, imported === 'default' && isNative ? { ...use, shared: true } : use);
    else if (imported === '*') this.namespaceUse(use);
    else if (isRequired(edge)) demand.required.add(imported);
    else if (imported === 'default') demand.object = true;
    else (isNative || edge.load.kind === 'reexport' ? demand.promised : demand.wanted).add(imported);
  }

  /** A namespace that Node made of the CommonJS file: `default` was the whole value. */
  private namespaceUse(use: Use): void {
    const { demand } = this;
    const isUnknown = use.shared || use.escapes || use.forwarded;
    if (isUnknown) this.promiseAll();
    if (isUnknown || use.reads.includes('default')) demand.addUse({ ...use, escapes: true });
    const known = new Set([
      ...this.module.facts.exports.members.map(({ name }) => name),
      ...(use.reads.length > 0 ? detectedNames(this.graph, this.module) : []),
    ]);
    for (const name of use.reads) if (name !== 'default' && known.has(name)) demand.promised.add(name);
  }
}

/** The demand on each converted module, with that of barrels passed on to their targets. */
export function collectDemands(graph: Graph): Map<Module, Demand> {
  const demands = new Map<Module, Demand>();
  for (const module of graph.converted())
    if (!module.declaration) demands.set(module, new DemandReader(graph, module).read());
  const pending = [...demands.keys()];
  for (let module = pending.pop(); module; module = pending.pop()) {
    const edge = module.edges[module.facts.exports.assignment?.value.load ?? -1];
    const isForward = edge !== undefined && isBarrelEdge(edge) && edge.how === 'import';
    for (const { to } of isForward ? [edge] : spreadEdges(module)) {
      const target = to && demands.get(to);
      if (!target) continue;
      const { size } = target;
      demands.get(module)?.[isForward ? 'forwardTo' : 'spreadTo'](target);
      if (target.size !== size) pending.push(to);
    }
  }
  return demands;
}
