import { reachable } from '../support/graphs.js';
import { MARK } from './effects/channels.js';
import { bodyOf, type Effects } from './effects/index.js';
import { hasExports, looksLikeTest } from './exposure.js';
import type { Graph } from './graph.js';
import { isOrphan } from './mentions.js';
import { isRequired, isStatic, memberOf, targetsOf, type Edge, type Module } from './model.js';
import { leftInPlace } from './order.js';

const importedBy = ({ edges }: Module): Module[] => edges.flatMap((edge) => (isStatic(edge) && edge.to) || []);

/** Lets a load that must stay in its place wait for `import()`, where nothing can tell that it now takes time. */
export class Awaits {
  /** Edges whose `import()` could still be under way when a require wants the same module. */
  private readonly racing = new Set<Edge>();
  private readonly graph: Graph;
  private readonly effects: Effects;

  constructor(graph: Graph, effects: Effects) {
    this.graph = graph;
    this.effects = effects;
  }

  upgrade(module: Module, open: Edge[]): void {
    const candidates = open.filter((edge) => edge.how === 'require' && canBeAwaited(edge) && !this.racing.has(edge));
    const isAtTop = ({ load }: Edge): boolean => (load.site?.awaitable ?? 'top') === 'top';
    const quietUntil = candidates.some(isAtTop) && this.isEntry(module) ? this.quietUntil(module) : -1;
    for (const edge of candidates) {
      if (isAtTop(edge) ? edge.load.span.end <= quietUntil : !this.mayBeOvertaken(edge)) edge.how = 'await';
    }
  }

  /** Node refuses to require a module that an `import()` has begun to load. */
  avoidRaces(): void {
    const edges = [...this.graph.live()].flatMap((module) =>
      module.edges.filter(({ how, load }) =>
        how === 'await' ? load.site?.awaitable === 'function' : how === 'require',
      ),
    );
    const waits = edges.filter(({ how, to }) => how === 'await' && to);
    if (waits.length === 0) return;
    const required = new Set(
      edges
        .filter(isRequired)
        .flatMap(targetsOf)
        .filter(({ format }) => format === 'esm'),
    );
    const behindRequires = reachable(required, importedBy);
    for (const edge of waits) {
      const loaded = reachable(targetsOf(edge), importedBy);
      if (![...loaded].some((it) => required.has(it)) && !targetsOf(edge).some((it) => behindRequires.has(it)))
        continue;
      this.racing.add(edge);
      this.graph.moves++;
    }
  }

  private isEntry(module: Module): boolean {
    const { exposure, host, pkg } = module;
    // A browser has no require to break, and no bridge to fall back on.
    if (host.browser) return !module.inCycle;
    if (!host.topLevelAwait || !isOrphan(module) || exposure.public || exposure.loaded || exposure.pinned) return false;
    if (!looksLikeTest(module) || exposure.started) return exposure.started || !hasExports(module);
    return this.graph.project.tools.satisfies(exposure.runner?.package ?? '', exposure.runner?.awaitsTests, pkg);
  }

  /** The offset up to which nothing is queued that an `await` would let run early. */
  private quietUntil(module: Module): number {
    const { effects } = this;
    if (module.host.browser) return Infinity;
    if (module.edges.some((edge) => isStatic(edge) && effects.ofLoading(edge).writes & MARK.queued)) return -1;
    const isLoud = (event: ReturnType<typeof bodyOf>[number]): boolean =>
      (leftInPlace(effects, module, event).writes &
        (event.kind === 'load' ? MARK.queued : MARK.queued | MARK.callback)) !==
      0n;
    return (bodyOf(module).find(isLoud)?.at ?? Infinity) - 1;
  }

  /** Whether the function starts while the program loads, beside other queued work that used to finish after it. */
  private mayBeOvertaken(edge: Edge): boolean {
    const { effects } = this;
    const callers = [
      ...reachable([edge.from], ({ importers }) => importers.filter(({ runs }) => runs).map(({ from }) => from)),
    ];
    if (!callers.some((module) => effects.edgesAtLoad(module).includes(edge))) return false;
    // Whoever loads this module late goes on as soon as its body has run.
    const isLoadedLate = edge.from.importers.some(({ runs, load }) => runs && load.timing !== 'top');
    if (isLoadedLate && effects.edgesAtLoad(edge.from).includes(edge)) return true;
    const program = reachable(
      callers.filter((module) => !looksLikeTest(module)),
      (module) => effects.edgesAtLoad(module).flatMap(targetsOf),
    );
    let starts = 0;
    for (const module of program) {
      const queuing = bodyOf(module).filter((event) => effects.code.footprintOf(module, event).writes & MARK.queued);
      starts += new Set(queuing.map(({ at }) => module.facts.statements.findIndex(({ end }) => end >= at))).size;
    }
    return starts > 1;
  }
}

function canBeAwaited({ from, load, to, view }: Edge): boolean {
  const { site, clause, use } = load;
  if (site ? !site.awaitable || from.typed : load.kind !== 'import' || clause?.exported) return false;
  // A missing module gives another error code and message through `import()`.
  if (site?.guard === 'inspected' || (site?.guard === 'reported' && !to)) return false;
  const hasThen = to
    ? memberOf(to, 'then') !== undefined ||
      [...to.facts.esmExports.names, ...to.facts.exports.unsettled].includes('then')
    : view?.has('then');
  return !hasThen && !use.reads.includes('then');
}
