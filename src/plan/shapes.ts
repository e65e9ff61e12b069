import { lexCommonJs } from '../dependencies/index.js';
import { isVariableName } from '../support/identifiers.js';
import { reachable } from '../support/graphs.js';
import { collectDemands, isBarrelEdge, spreadEdges, type Demand } from './demand.js';
import type { Graph } from './graph.js';
import { memberOf, usesOf, type Edge, type Module, type Shape, type View } from './model.js';

/** Gives each converted module the exports that all its consumers need, and each edge its view of them. */
export function decideShapes(graph: Graph): void {
  const shapes = new Shapes(graph, collectDemands(graph));
  for (const module of graph.modules.values()) module.shape = undefined;
  for (const module of graph.converted()) shapes.viewOf(module);
  for (const module of graph.live())
    for (const edge of module.edges) if (edge.to) edge.view = shapes.viewFor(edge, edge.to);
}

/** Whether a module's exports are still written for CommonJS. */
const hasCommonJsExports = ({ facts, origin }: Module): boolean =>
  facts.exports.form !== 'none' || facts.exportEquals !== undefined || origin === 'commonjs';

class Shapes {
  private readonly views = new Map<Module, View>();
  private readonly graph: Graph;
  private readonly demands: Map<Module, Demand>;

  constructor(graph: Graph, demands: Map<Module, Demand>) {
    this.graph = graph;
    this.demands = demands;
  }

  viewFor({ from, load }: Edge, to: Module): View {
    const view = this.viewOf(to);
    const wasRequired = load.kind === 'require' || load.clause?.bindings[0]?.imported === '=';
    if (to.shape?.style === 'merged' && wasRequired) return { ...view, whole: 'default' };
    // Inside a cycle, names that are copied from the value at the end of the file come too late.
    return from.inCycle && to.inCycle && to.shape?.style === 'default' && from.origin === 'commonjs'
      ? { ...view, has: (name) => view.has(name) && isOwnVariable(to, name) }
      : view;
  }

  viewOf(module: Module): View {
    let view = this.views.get(module);
    if (view) return view;
    // Barrels that forward each other end here.
    this.views.set(module, { whole: 'default', has: () => false, transpiled: false, json: false });
    this.views.set(module, (view = { ...this.describe(module), json: false }));
    return view;
  }

  private describe(module: Module): Omit<View, 'json'> {
    const { facts } = module;
    const { transpiled } = facts.exports;
    const demand = this.demands.get(module);
    if (module.declaration)
      return { whole: facts.exportEquals ? 'default' : 'namespace', has: () => true, transpiled: !facts.exportEquals };
    if (module.format === 'commonjs') return this.commonJsView(module);
    if (demand && hasCommonJsExports(module)) module.shape = this.shapeOf(module, demand);
    if (!module.shape || module.shape.style === 'merged') return this.esmView(module);
    const names = new Set(module.shape.names);
    const isExact = (name: string): boolean => !module.shape?.hasDefault || isSettled(module, name, demand);
    return {
      whole: module.shape.hasDefault ? 'default' : 'namespace',
      has: (name) => names.has(name) && isExact(name),
      changes: (name) => !isSettled(module, name, demand) && memberOf(module, name) !== undefined,
      transpiled,
    };
  }

  private commonJsView(module: Module): Omit<View, 'json'> {
    const { facts, typed, path, importers } = module;
    const isCompiled = facts.traits.esm && !facts.exportEquals;
    let names: Set<string> | undefined;
    const detected = (): Set<string> =>
      (names ??= new Set(
        typed ? facts.esmExports.names : lexCommonJs(this.graph.project.files.read(path) ?? '').exports,
      ));
    const isChanged = (name: string): boolean =>
      facts.exports.unsettled.some((it) => it === name || it === '*') ||
      importers
        .flatMap(usesOf)
        .some(({ escapes, writes }) => (escapes && !typed) || writes.includes(name) || writes.includes('*'));
    const has = (name: string): boolean =>
      name !== 'default' && detected().has(name) && !isChanged(name) && !module.config?.dual;
    return { whole: 'default', has, changes: isChanged, transpiled: facts.exports.transpiled || isCompiled };
  }

  private esmView(module: Module): Omit<View, 'json'> {
    let names: Set<string> | undefined;
    const stars = ({ edges }: Module): Module[] => edges.flatMap(({ load, to }) => (load.clause?.star && to) || []);
    const all = (): Set<string> =>
      (names ??= new Set(
        [...reachable([module], stars)].flatMap((it) => it.shape?.names ?? it.facts.esmExports.names),
      ));
    const own = module.facts.esmExports.names;
    const has = (name: string): boolean => own.includes(name) || (name !== 'default' && all().has(name));
    // A module from an earlier run says what require gets; the same value is its default export.
    const hasValue = own.includes('module.exports') && own.includes('default');
    return {
      whole: hasValue ? 'default' : 'namespace',
      has: (name) => has(name) && !(hasValue && name === 'default'),
      transpiled: !hasValue,
    };
  }

  private shapeOf(module: Module, demand: Demand): Shape {
    const { exports, exportEquals, esmExports } = module.facts;
    const asked = [...new Set([...demand.promised, ...demand.wanted])];
    if (esmExports.names.length > 0 && exports.form !== 'none')
      return { style: 'merged', hasDefault: true, names: [], requireValue: true };
    const forward = this.forwardShape(module, demand, asked) ?? this.spreadShape(module, demand);
    if (forward) return forward;
    const isEmpty = exports.form === 'none' && !exportEquals;
    const needsObject = isEmpty
      ? demand.object &&
        (module.importers.some(({ load }) => load.kind !== 'resolve') ||
          (module.exposure.public && !module.exposure.started))
      : demand.object;
    const hasFactory = [module, ...module.edges.flatMap(({ to }) => to ?? [])].some(
      ({ facts }) => facts.traits.makesMethods,
    );
    const usesThis = exports.members.some(
      ({ name, value }) =>
        (value.usesThis || (value.made && hasFactory)) &&
        (demand.methods.has(name) ||
          demand.methods.has('*') ||
          exports.selfMethods.includes(name) ||
          ((needsObject || (value.usesThis && module.importers.length === 0)) && !/^[A-Z]/.test(name))),
    );
    const names = exports.members.map(({ name }) => name);
    const isRecord =
      exports.isRecord && !exportEquals && !usesThis && [...demand.promised].every((name) => memberOf(module, name));
    if (isRecord && !needsObject) return { style: 'named', hasDefault: false, names, requireValue: false };
    const requireValue = demand.requiredWhole || demand.required.size > 0;
    const canBeBoth = isRecord && demand.changed.size === 0 && !exports.readsItself && !module.inCycle && !isEmpty;
    const isListOfVariables =
      exports.form === 'assigned' && exports.members.every(({ value }) => value.kind === 'identifier');
    const gains = exports.form === 'members' || (asked.length > 0 && !isListOfVariables && !exports.literalDeclaration);
    if (canBeBoth && gains) return { style: 'named', hasDefault: true, names, requireValue: demand.requiredWhole };
    const offered = asked.filter(
      (name) => demand.promised.has(name) || (isSettled(module, name, demand) && isWorthExporting(module, name)),
    );
    return {
      style: 'default',
      hasDefault: true,
      names: offered,
      requireValue,
      staysNameless: module.importers.flatMap(usesOf).some(({ reads }) => reads.includes('name')),
    };
  }

  private spreadShape(module: Module, demand: Demand): Shape | undefined {
    const targets = spreadEdges(module).flatMap(({ to }) => to ?? []);
    if (targets.length === 0 || demand.object || this.graph.input.keepsRequires) return undefined;
    const names: string[] = [];
    for (const target of targets) {
      const view = this.viewOf(target);
      const { shape } = target;
      const isWhole = shape && !shape.requireValue && (shape.style === 'named' || !shape.hasDefault);
      if (!isWhole || shape.names.some((name) => !view.has(name) || view.changes?.(name))) return undefined;
      names.push(...shape.names);
    }
    // Where the last spread won, `export *` would leave the name out.
    const isExact = new Set(names).size === names.length && [...demand.promised].every((it) => names.includes(it));
    return isExact ? { style: 'spread', hasDefault: false, names, requireValue: false } : undefined;
  }

  private forwardShape(module: Module, demand: Demand, asked: string[]): Shape | undefined {
    const edge = module.edges[module.facts.exports.assignment?.value.load ?? -1];
    if (!edge || !isBarrelEdge(edge) || edge.how !== 'import' || edge.load.timing !== 'top') return undefined;
    const view = edge.to ? this.viewOf(edge.to) : edge.view;
    if (!view || view.wholeName || ![...demand.promised].every((name) => view.has(name))) return undefined;
    const hasDefault = view.whole === 'default';
    if (!hasDefault && (demand.object || view.has('default'))) return undefined;
    const names = asked.filter((name) => view.has(name));
    const requireValue = hasDefault && (demand.requiredWhole || demand.required.size > 0);
    return { style: 'forward', hasDefault, names: hasDefault ? names : (edge.to?.shape?.names ?? names), requireValue };
  }
}

/** Whether a member keeps the value that it has when the module has loaded. */
function isSettled(module: Module, name: string, demand: Demand | undefined): boolean {
  const { facts, shape } = module;
  const isChanged = (names: Iterable<string>): boolean => [...names].some((it) => it === name || it === '*');
  if (isChanged(facts.exports.unsettled) || isChanged(demand?.changed ?? [])) return false;
  return shape?.style === 'forward' || shape?.style === 'spread' || memberOf(module, name) !== undefined;
}

function isOwnVariable(module: Module, name: string): boolean {
  const { value } = memberOf(module, name) ?? {};
  return value?.kind === 'identifier' && value.settled === true;
}

/** A name that needs a made-up variable reads worse than a destructuring in the importer. */
function isWorthExporting(module: Module, name: string): boolean {
  const { topLevelNames, freeNames } = module.facts;
  return (
    name !== 'default' &&
    (isOwnVariable(module, name) ||
      (isVariableName(name) && !topLevelNames.includes(name) && !freeNames.includes(name)))
  );
}
