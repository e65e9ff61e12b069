import type { DiagnosticCode, Finding } from '../model/diagnostics/catalog.js';
import { Awaits } from './awaits.js';
import { isPure } from './effects/channels.js';
import type { Effects } from './effects/index.js';
import { NOISY_BUILTINS, builtinName, stateOf } from './effects/outside.js';
import type { Graph } from './graph.js';
import { hookedEdges } from './hazards.js';
import { findingAt, isRequireCall, isStatic, type Edge, type Module } from './model.js';
import { keepLoadOrder } from './order.js';
import type { OutsideViews } from './outside.js';

function keepInPlace(edge: Edge, cause: Finding | undefined): void {
  edge.how = 'require';
  edge.cause = cause;
}

const identityOf = ({ to, load }: Edge): unknown => to ?? load.specifier;

/** Gives each require, and each import that a compiler left in its place, its rung. */
export class Sites {
  readonly awaits: Awaits;
  private readonly graph: Graph;
  private readonly effects: Effects;
  private readonly outside: OutsideViews;
  /** What is replaced in the module cache somewhere, and so must be required everywhere. */
  private readonly replaced = new Set<string>();

  constructor(graph: Graph, effects: Effects, outside: OutsideViews) {
    this.graph = graph;
    this.effects = effects;
    this.outside = outside;
    this.awaits = new Awaits(graph, effects);
    for (const { edges } of graph.live())
      for (const edge of edges) if (edge.load.grip === 'replace') this.replaced.add(stateOf(edge));
  }

  decide(module: Module): void {
    const keepsPlace =
      module.typed && module.origin === 'transpiled' && module.config?.format !== 'esm' && module.host.node;
    const sites = module.edges.filter((edge) => edge.runs && (isRequireCall(edge) || (keepsPlace && edge.load.clause)));
    for (const edge of module.edges) if (!edge.to && edge.load.kind !== 'type') this.lookOutside(edge);
    const open = this.importable(module, sites);
    const lazy = open.filter(({ load }) => load.timing !== 'top');
    const meddles = module.edges.some(({ load }) => load.grip === 'replace');
    for (const edge of lazy) if (!this.mayHoist(edge, meddles)) keepInPlace(edge, lazyCause(edge));
    keepLoadOrder(this.graph, this.effects, module, open);
    // What the file imports anyway is there by the time that a late require asks for it.
    const eager = new Set(module.edges.filter((edge) => isStatic(edge) && edge.load.timing === 'top').map(identityOf));
    for (const edge of lazy) if (eager.has(identityOf(edge))) Object.assign(edge, { how: 'import', cause: undefined });
    this.awaits.upgrade(module, open);
    for (const edge of sites) if (edge.how === 'require' && edge.cause) this.withoutBridge(edge, edge.cause);
  }

  private lookOutside(edge: Edge): void {
    const view = this.outside.viewOf(edge);
    edge.view = typeof view === 'string' ? undefined : view;
    if (!edge.view || edge.provided || !edge.from.typed || edge.view.json || edge.target?.kind === 'builtin') return;
    const types = this.graph.input.dependencies.typingsOf(edge.from.path, edge.load.specifier ?? '');
    const imported = edge.load.clause?.bindings.map((binding) => binding.imported) ?? [];
    // Node loads an ES wrapper, while the compiler reads the declarations of the CommonJS file behind it.
    const isMistyped =
      types.hiddenAt &&
      edge.view.whole === 'namespace' &&
      edge.view.has('default') &&
      imported.includes('default') &&
      !imported.includes('*');
    edge.view = { ...edge.view, types, ...(isMistyped && { whole: 'default', transpiled: false }) };
  }

  /** Starts each site as an import, unless something rules out any kind of import. */
  private importable(module: Module, sites: Edge[]): Edge[] {
    const hooked = new Set(hookedEdges(module));
    const grips = module.edges.filter(({ load }) => load.grip && load.grip !== 'stub' && load.kind !== 'grip');
    const gripped = new Set(grips.map(stateOf));
    const gripsWhileLoading = grips.some(({ load }) => load.timing !== 'lazy');
    for (const edge of sites) {
      const isReloaded =
        gripped.size > 0 && gripped.has(stateOf(edge)) && (edge.load.timing !== 'top' || gripsWhileLoading);
      const isCached = isReloaded || hooked.has(edge) || (this.replaced.size > 0 && this.replaced.has(stateOf(edge)));
      const cause = isCached && edge.target ? findingAt(edge, 'require-cache') : this.obstacle(edge);
      Object.assign(edge, { how: 'import', cause: undefined });
      if (cause || edge.load.site?.bridged) keepInPlace(edge, edge.load.site?.bridged ? undefined : cause);
    }
    return sites.filter(({ how }) => how === 'import');
  }

  private obstacle(edge: Edge): Finding | undefined {
    const { to, target } = edge;
    if (target?.onlyRequired) return findingAt(edge, 'require-only');
    if (to?.format === 'commonjs' && to.facts.traits.readsParent) return findingAt(edge, 'reads-parent', to.cause);
    if (to?.cause?.code === 'late-exports') return findingAt(edge, 'require-cache', to.cause);
    const view = to ? undefined : (edge.view ?? this.outside.viewOf(edge));
    return typeof view === 'string' ? findingAt(edge, view) : undefined;
  }

  private mayHoist(edge: Edge, meddles: boolean): boolean {
    const { from, target, load, to } = edge;
    const isGuarded = load.site?.guard !== undefined;
    if (edge.provided && !from.host.browser && !isGuarded) return true;
    if (target?.kind === 'builtin') {
      return (
        !NOISY_BUILTINS.test(builtinName(target.specifier)) && !(isGuarded && target.specifier.startsWith('node:'))
      );
    }
    if (edge.staysLazy || meddles || (isGuarded && (!to || to.facts.failure))) return false;
    if (!edge.view?.json) return to !== undefined && to !== from && isPure(this.effects.ofLoading(edge));
    const isWritten = from.facts.mentions.some(({ role, path }) => role === 'write' && path.endsWith('.json'));
    return !isWritten && target?.kind === 'project' && isJson(this.graph.project.files.read(target.path ?? ''));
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

function lazyCause(edge: Edge): Finding {
  const { load, staysLazy, target } = edge;
  const byTarget: DiagnosticCode = target?.kind === 'project' ? 'lazy-effects' : 'lazy-dependency';
  return findingAt(edge, load.site?.guard ? 'optional-require' : staysLazy ? 'lazy-cycle' : byTarget);
}

function isJson(text: string | undefined): boolean {
  try {
    JSON.parse(text ?? '');
    return true;
  } catch {
    return false;
  }
}
