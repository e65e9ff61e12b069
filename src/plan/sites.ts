import type { Event } from '../analyze/index.js';
import type { Code, Finding } from '../diagnostics/catalog.js';
import { ALIAS_HOOKS, SETUP_IMPORTS } from '../project/tools/records.js';
import { MARK, NOTHING, conflicts, isPure, union, type Footprint } from './effects/channels.js';
import { bodyOf, type Effects } from './effects/index.js';
import { NOISY_BUILTINS, builtinName, stateOf } from './effects/outside.js';
import { hasExports, looksLikeTest } from './exposure.js';
import type { Graph } from './graph.js';
import { hookedEdges } from './hazards.js';
import { isOrphan } from './mentions.js';
import { isRequireCall, type Edge, type Module } from './model.js';
import type { OutsideViews } from './outside.js';

/** The import that stands for a setup call such as `require('dotenv').config()`. */
export const setupImportOf = ({ load }: Edge): string | undefined =>
  SETUP_IMPORTS.get(`${load.specifier} ${load.site?.setup?.method}`);

/** Gives each require, and each import that a compiler left in its place, its rung. */
export class Sites {
  private readonly graph: Graph;
  private readonly effects: Effects;
  private readonly outside: OutsideViews;
  /** What is replaced in the module cache somewhere, and so must be required everywhere. */
  private readonly replaced = new Map<string, Edge>();

  constructor(graph: Graph, effects: Effects, outside: OutsideViews) {
    this.graph = graph;
    this.effects = effects;
    this.outside = outside;
    for (const { edges } of graph.live())
      for (const edge of edges) if (edge.load.grip === 'replace') this.replaced.set(stateOf(edge), edge);
  }

  decide(module: Module): void {
    const hooked = new Set(hookedEdges(module));
    const keepsPlace =
      module.typed && module.origin === 'transpiled' && module.config?.format !== 'esm' && module.host.node;
    const isSite = (edge: Edge): boolean =>
      edge.runs && (isRequireCall(edge) || (keepsPlace && edge.load.clause !== undefined));
    const sites = module.edges.filter(isSite);
    for (const edge of module.edges) if (!edge.to && edge.load.kind !== 'type') this.lookOutside(edge);
    for (const edge of sites) this.settle(edge, this.obstacle(edge, hooked));
    const open = new Set(sites.filter(({ how }) => how === 'import'));
    for (const edge of open)
      if (edge.load.timing !== 'top' && !this.mayHoist(edge)) this.defer(edge, this.lazyCause(edge), false);
    this.checkOrder(module, open);
    for (const edge of sites) if (edge.how === 'require' && edge.cause) this.withoutBridge(edge, edge.cause);
  }

  private lookOutside(edge: Edge): void {
    const view = this.outside.viewOf(edge);
    edge.view = typeof view === 'string' ? undefined : view;
    if (!edge.view || edge.provided || !edge.from.typed || edge.view.json || edge.target?.kind === 'builtin') return;
    edge.view = {
      ...edge.view,
      types: this.graph.input.dependencies.typingsOf(edge.from.path, edge.load.specifier ?? ''),
    };
  }

  private finding({ from, load }: Edge, code: Code, cause?: Finding): Finding {
    return { code, file: from.path, at: load.span.start, details: [load.specifier ?? ''], cause };
  }

  private settle(edge: Edge, cause: Finding | undefined): void {
    edge.how = cause || edge.load.site?.bridged ? 'require' : 'import';
    edge.cause = edge.load.site?.bridged ? undefined : cause;
  }

  /** What rules out any kind of import. */
  private obstacle(edge: Edge, hooked: Set<Edge>): Finding | undefined {
    const { from, to, load } = edge;
    const gripped = from.edges.some(
      (it) => it.load.grip && it.load.grip !== 'stub' && it.load.kind !== 'grip' && stateOf(it) === stateOf(edge),
    );
    const isReloaded =
      gripped && (load.timing !== 'top' || from.edges.some((it) => it.load.grip && it.load.timing !== 'lazy'));
    if (load.specifier !== undefined && (hooked.has(edge) || isReloaded || this.replaced.has(stateOf(edge)))) {
      return this.finding(edge, 'require-cache');
    }
    if (to)
      return to.format === 'commonjs' && to.facts.traits.readsParent
        ? this.finding(edge, 'reads-parent', to.cause)
        : undefined;
    const view = edge.view ?? this.outside.viewOf(edge);
    return typeof view === 'string' ? this.finding(edge, view) : undefined;
  }

  private mayHoist(edge: Edge): boolean {
    const { from, target, load, to } = edge;
    if (edge.provided && !from.host.browser && !load.site?.guard) return true;
    if (target?.kind === 'builtin')
      return (
        !NOISY_BUILTINS.test(builtinName(target.specifier)) &&
        !(load.site?.guard && target.specifier.startsWith('node:'))
      );
    const isEager = (other: Edge): boolean =>
      other.load.timing === 'top' &&
      other.runs &&
      other.how === 'import' &&
      other.load.kind !== 'dynamic' &&
      (to ? other.to === to : other.load.specifier === load.specifier);
    if (!edge.staysLazy && from.edges.some(isEager)) return true;
    if (edge.staysLazy || load.site?.guard) return false;
    if (edge.view?.json) return target?.kind === 'project' && isJson(this.graph.project.files.read(target.path ?? ''));
    return to !== undefined && to !== from && isPure(this.effects.ofLoading(edge));
  }

  private lazyCause(edge: Edge): Finding {
    const { to, load, staysLazy, target } = edge;
    if (load.site?.guard) return this.finding(edge, 'optional-require');
    if (staysLazy) return this.finding(edge, 'lazy-cycle');
    return this.finding(edge, to || target?.kind === 'project' ? 'lazy-effects' : 'lazy-dependency');
  }

  /** A load that must stay in its place waits for `import()` where that is safe, and otherwise takes a bridge. */
  private defer(edge: Edge, cause: Finding, afterAsync: boolean): void {
    const { from, load, to, view } = edge;
    const awaitable = load.site?.awaitable ?? (load.kind === 'import' && !load.clause?.exported && 'top');
    const hasThen = to
      ? to.facts.exports.members.some(({ name }) => name === 'then') ||
        to.facts.esmExports.names.includes('then') ||
        to.facts.exports.unsettled.includes('then')
      : view?.has('then');
    const isSafe =
      load.site?.guard !== 'inspected' && !hasThen && !load.use.reads.includes('then') && !(from.typed && load.site);
    const mayWait = awaitable === 'function' || (awaitable === 'top' && !afterAsync && this.isEntry(from));
    edge.how = isSafe && mayWait ? 'await' : 'require';
    edge.cause = cause;
  }

  private isEntry(module: Module): boolean {
    const { exposure, host, pkg } = module;
    // A browser has no require to break, and no bridge to fall back on.
    if (host.browser) return !module.inCycle;
    if (!host.topLevelAwait || !isOrphan(module) || exposure.public || exposure.loaded || exposure.pinned) return false;
    if (!looksLikeTest(module) || exposure.started) return exposure.started || !hasExports(module);
    return this.graph.project.tools.satisfies(exposure.runner?.package ?? '', exposure.runner?.awaitsTests, pkg);
  }

  /** Walks the body in order, and keeps a load in its place if an import would cross something that it can observe. */
  private checkOrder(module: Module, open: Set<Edge>): void {
    const loads = [...open].filter(
      ({ how, load }) =>
        (how === 'import' && load.timing === 'top') || (how === 'await' && load.site?.awaitable === 'top'),
    );
    const end = Math.max(...loads.map(({ load }) => load.span.end), -1);
    const passed: [Event, Footprint][] = [];
    const earlier: Edge[] = [];
    let before = NOTHING;
    for (const event of bodyOf(module)) {
      if (event.at > end) break;
      const edge = event.kind === 'load' || event.kind === 'touch' ? module.edges[event.load] : undefined;
      if (
        edge &&
        edge.how === 'import' &&
        (setupImportOf(edge) || ALIAS_HOOKS.test(edge.load.specifier ?? '')) &&
        event.kind === 'touch'
      )
        continue;
      if (edge && event.kind === 'load') this.checkLoad(edge, open.has(edge), before, passed, earlier);
      const footprint = this.leftInPlace(module, event, edge);
      if (footprint !== NOTHING) passed.push([event, footprint]);
      before = union(before, footprint);
    }
  }

  private leftInPlace(module: Module, event: Event, edge: Edge | undefined): Footprint {
    if (event.kind === 'load') return edge && edge.how !== 'import' ? this.effects.ofLoading(edge) : NOTHING;
    // A named import takes its value when the module has loaded, as the pattern did.
    if (event.kind === 'touch' && event.destructures && edge?.how === 'import' && edge.load.site?.declarator)
      return NOTHING;
    return this.effects.ofEvent(module, event);
  }

  private checkLoad(
    edge: Edge,
    isOpen: boolean,
    before: Footprint,
    passed: [Event, Footprint][],
    earlier: Edge[],
  ): void {
    const afterAsync = (): boolean =>
      ((before.writes | earlier.reduce((all, it) => all | this.effects.ofLoading(it).writes, 0n)) & MARK.async) !== 0n;
    if (isOpen && edge.how === 'await' && edge.cause && afterAsync()) this.defer(edge, edge.cause, true);
    if (
      isOpen &&
      edge.how === 'import' &&
      edge.load.timing === 'top' &&
      before !== NOTHING &&
      conflicts(before, this.effects.ofLoading(edge))
    ) {
      const crossed = passed.find(([, footprint]) => this.effects.conflictsWithLoading(footprint, edge, earlier));
      const line = crossed && this.graph.project.files.read(edge.from.path)?.slice(0, crossed[0].at).split('\n').length;
      if (crossed)
        this.defer(
          edge,
          { ...this.finding(edge, 'load-order'), details: [edge.load.specifier ?? '', String(line)] },
          afterAsync(),
        );
    }
    if (edge.load.timing === 'top' && edge.runs) earlier.push(edge);
  }

  /** An import declaration has no bridge to fall back on, and neither has a bundle. */
  private withoutBridge(edge: Edge, cause: Finding): void {
    const { from, load } = edge;
    if (from.host.node && load.kind === 'require') return;
    if (!from.facts.traits.needsCompiler && this.graph.stepDown(from, cause.code, cause)) return;
    if (from.format === 'commonjs') return;
    if (load.kind === 'require') edge.cause = { ...cause, code: 'left-to-bundler' };
    else edge.how = 'import';
  }
}

function isJson(text: string | undefined): boolean {
  try {
    JSON.parse(text ?? '');
    return true;
  } catch {
    return false;
  }
}
