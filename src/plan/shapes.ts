import type { Use } from '../model/facts/index.js';
import type { View } from '../model/graph.js';
import type { Edge, Module, Shape } from '../model/plan.js';
import { hasMixedExports, memberOf, needsObject, repeatsDefault, usesOf } from '../model/queries.js';
import { reachable } from '../support/graphs.js';
import { once } from '../support/lazily.js';
import { spreadEdges, forwardEdge } from './barrels.js';
import type { Decisions } from './decisions.js';
import { collectDemands, type Demand } from './demand.js';
import { isOwnVariable, isSettled, isWrittenLater, ownShape } from './own-shape.js';
import { unwraps } from './unwrap.js';

/**
 * Gives each converted module its export shape: the exports that all its consumers need. Then gives each edge its
 * `View`, which says how to import the old value from those exports.
 */
export function decideShapes(decisions: Decisions): void {
  const shapes = new Shapes(decisions, collectDemands(decisions));
  for (const module of decisions.live) if (module.shape) decisions.describe(module, { shape: undefined });
  for (const module of decisions.converted()) shapes.viewOf(module);
  for (const edge of decisions.live.flatMap(({ edges }) => edges)) {
    if (edge.to) decisions.describeEdge(edge, { view: shapes.viewFor(edge, edge.to) });
    if (edge.how === 'require') decisions.describeEdge(edge, { unwraps: unwraps(edge, decisions.constraints) });
  }
}

/** Whether a module's exports are still written for CommonJS. */
const hasCommonJsExports = ({ facts, origin }: Module): boolean =>
  facts.exports.form !== 'none' || facts.exportEquals !== undefined || origin === 'commonjs';

/** Works out shapes on demand, since that of a module which re-exports depends on its target's. */
class Shapes {
  private readonly views = new Map<Module, View>();
  private readonly decisions: Decisions;
  private readonly demands: Map<Module, Demand>;

  constructor(decisions: Decisions, demands: Map<Module, Demand>) {
    this.decisions = decisions;
    this.demands = demands;
  }

  /** A module's view for one importer, which may be able to use less of it than others. */
  viewFor(edge: Edge, to: Module): View {
    const { from, load } = edge;
    const view = this.viewOf(to);
    const wasRequired = load.kind === 'require' || load.clause?.bindings[0]?.imported === '=';
    const style = to.shape?.style;
    if (style === 'merged' && wasRequired) return { ...view, whole: 'default' };
    if (this.mayHaveChanged(edge, to)) return { ...view, has: () => false };
    if (!from.inCycle || !to.inCycle) return view;
    // In a cycle, prefer `import * as`. The default object is made last, while a re-exported name is there as soon as
    // its own module has run.
    const takesNames = (use: Use): boolean => !needsObject(use) && use.reads.every((name) => view.has(name));
    if (style === 'named' && load.kind === 'require' && takesNames(load.use)) return { ...view, whole: 'namespace' };
    // A name that is copied from the default export at the end of the file comes too late for a cycle.
    return style === 'default' && from.origin === 'commonjs'
      ? { ...view, has: (name) => view.has(name) && isOwnVariable(to, name) }
      : view;
  }

  /**
   * By the time that a function runs its `require`, a test may have called `jest.spyOn(db, 'find')`. A named import
   * would not see the spy.
   */
  private mayHaveChanged({ load }: Edge, to: Module): boolean {
    return (
      this.viewOf(to).whole === 'default' &&
      load.kind === 'require' &&
      load.timing === 'lazy' &&
      to.origin === 'commonjs' &&
      this.demands.get(to)?.object === true
    );
  }

  /** A module's view for any importer. Decides the module's shape on the way. */
  viewOf(module: Module): View {
    let view = this.views.get(module);
    if (view) return view;
    // A placeholder, which ends the recursion when modules re-export each other.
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
    if (demand && hasCommonJsExports(module)) this.decisions.describe(module, { shape: this.shapeOf(module, demand) });
    if (!module.shape || module.shape.style === 'merged') return this.esmView(module);
    const names = new Set(module.shape.names);
    const isExact = (name: string): boolean => !module.shape?.hasDefault || isSettled(module, name, demand);
    return {
      whole: module.shape.hasDefault ? 'default' : 'namespace',
      has: (name) => names.has(name) && isExact(name),
      changes: (name) =>
        memberOf(module, name) ? !isSettled(module, name, demand) : isWrittenLater(module, name, demand),
      transpiled,
    };
  }

  /** The view of a file that stays CommonJS. A named import needs a name that Node finds and that nothing replaces. */
  private commonJsView(module: Module): Omit<View, 'json'> {
    const { facts, typed, path, importers } = module;
    // `module.exports =` discards the object on which the compiler put `__esModule` and the ES exports.
    const isReplaced = facts.exportEquals ?? (facts.exports.assignment && !facts.exports.assignment.synced);
    const isCompiled = facts.traits.esm && !isReplaced;
    const detected = once(
      () => new Set(typed ? facts.esmExports.names : this.decisions.graph.detectedNames(path, { inherited: false })),
    );
    const written = once(
      () => new Set(importers.flatMap(usesOf).flatMap(({ escapes, writes }) => (escapes && !typed ? ['*'] : writes))),
    );
    const isChanged = (name: string): boolean =>
      facts.exports.unsettled.some((it) => it === name || it === '*') || written().has(name) || written().has('*');
    const has = (name: string): boolean =>
      module.host.commonJsNames &&
      name !== 'default' &&
      detected().has(name) &&
      !isChanged(name) &&
      !module.config?.dual;
    return { whole: 'default', has, changes: isChanged, transpiled: facts.exports.transpiled || isCompiled };
  }

  /** The view of a file that has ES exports already. */
  private esmView(module: Module): Omit<View, 'json'> {
    let names: Set<string> | undefined;
    const stars = ({ edges }: Module): Module[] => edges.flatMap(({ load, to }) => (load.clause?.star && to) || []);
    const all = (): Set<string> =>
      (names ??= new Set(
        [...reachable([module], stars)].flatMap((it) => it.shape?.names ?? it.facts.esmExports.names),
      ));
    const own = module.facts.esmExports.names;
    const has = (name: string): boolean => own.includes(name) || (name !== 'default' && all().has(name));
    // A module from an earlier run has a `"module.exports"` export, and the same value as its default export.
    const hasValue = own.includes('module.exports') && own.includes('default');
    return {
      whole: hasValue ? 'default' : 'namespace',
      has: (name) => has(name) && !(hasValue && name === 'default'),
      transpiled: !hasValue,
    };
  }

  private shapeOf(module: Module, demand: Demand): Shape {
    if (hasMixedExports(module))
      return {
        style: 'merged',
        hasDefault: true,
        names: [],
        requireValue: demand.isRequired || !repeatsDefault(module),
      };
    return this.forwardShape(module, demand) ?? this.spreadShape(module, demand) ?? ownShape(module, demand);
  }

  /** `export *` for each part of `{ ...require('./a'), ...require('./b') }`, where that is exact. */
  private spreadShape(module: Module, demand: Demand): Shape | undefined {
    const targets = spreadEdges(module).flatMap(({ to }) => to ?? []);
    if (targets.length === 0 || demand.object || this.decisions.constraints.keepsRequires) return undefined;
    const names: string[] = [];
    for (const target of targets) {
      const view = this.viewOf(target);
      const { shape } = target;
      const isWhole = shape && !shape.requireValue && (shape.style === 'named' || !shape.hasDefault);
      if (!isWhole || shape.names.some((name) => !view.has(name) || view.changes?.(name))) return undefined;
      names.push(...shape.names);
    }
    // If two parts have the same name, the last spread won, but `export *` would leave the name out.
    const all = new Set(names);
    const isExact = all.size === names.length && [...demand.promised].every((it) => all.has(it));
    return isExact ? { style: 'spread', hasDefault: false, names, requireValue: false } : undefined;
  }

  /** `export … from` for `module.exports = require('./a')`, where the target has all that is needed. */
  private forwardShape(module: Module, demand: Demand): Shape | undefined {
    const edge = forwardEdge(module);
    if (edge?.load.timing !== 'top') return undefined;
    const view = edge.to ? this.viewOf(edge.to) : edge.view;
    if (!view || view.wholeName || ![...demand.promised].every((name) => view.has(name))) return undefined;
    const names = demand.asked.filter((name) => view.has(name));
    if (view.whole === 'default') return { style: 'forward', hasDefault: true, names, requireValue: demand.isRequired };
    if (demand.object || view.has('default')) return undefined;
    return { style: 'forward', hasDefault: false, names: edge.to?.shape?.names ?? names, requireValue: false };
  }
}
