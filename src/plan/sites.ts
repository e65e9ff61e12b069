import type { DiagnosticCode, Finding } from '../model/diagnostics/catalog.js';
import { type Edge, isRequired, type Module } from '../model/plan.js';
import { findingAt, isNativeImport, loadedBy, stateOf } from '../model/queries.js';
import { groupBy, memoize } from '../support/collections.js';
import { reachable } from '../support/graphs.js';
import { Awaits } from './awaits.js';
import { testsWithCopies } from './copies.js';
import { canStepDown, type Decisions } from './decisions.js';
import type { Effects } from './effects/index.js';
import { keepForLack, keepIfMetaIsLacking } from './hazards.js';
import { Hoisting } from './hoisting.js';
import { hookedEdges } from './hooks.js';
import { staysBridged } from './leftovers.js';
import { identityOf, type OrderContext, orderContextOf } from './order.js';
import { sharesProcessWith } from './processes.js';
import { Proposal } from './proposal.js';
import { keepLoadOrder } from './setup.js';

/** The causes for which an import in TypeScript becomes `import name = require()`, and its file still converts. */
const MAY_BE_REQUIRED = new Set<DiagnosticCode | undefined>(['instrumented', 'types-need-require', 'default-differs']);

/** More such causes, which count only if the survey has a `View` of what the require would give. */
const MAY_HAVE_A_VIEW = new Set<DiagnosticCode | undefined>(['json-import', 'require-only', 'not-a-module']);

function mayBeRequired({ view, to, outside }: Edge, code: DiagnosticCode | undefined): boolean {
  // For a dual package that could be imported, the view is that of its ES build, and does not fit a require.
  const mayHaveView = MAY_HAVE_A_VIEW.has(code) || (code === 'dual-package' && outside?.obstacle === code);
  return MAY_BE_REQUIRED.has(code) || (mayHaveView && view !== undefined && !to);
}

/**
 * `require('aws-sdk-client-mock-jest/vitest');` under Vitest. Its ES build differs, but nothing is taken from it, and
 * its CommonJS build would not load.
 */
const isOnlyImportable = ({ waiting, load, outside }: Edge): boolean =>
  waiting?.isOnlyWay === true && load.site?.bare !== undefined && outside?.obstacle === 'dual-package';

/** A file's "sites", the loads that run where they stand: its requires, and imports that tsc turned into requires. */
function sitesOf({ typed, origin, config, host, edges }: Module): Edge[] {
  const keepsPlace = typed && origin === 'transpiled' && config?.format !== 'esm' && host.node && !host.onlyCompiled;
  // An earlier run may have left `import name = require()`, for a reason that still holds.
  const isKeptRequire = (edge: Edge): boolean =>
    !isNativeImport(edge) && mayBeRequired(edge, edge.needsRequire?.code ?? edge.outside?.obstacle);
  return edges.filter(
    (edge) =>
      edge.runs &&
      (edge.load.kind === 'require' ||
        (edge.load.clause && (keepsPlace || (origin === 'native' && isKeptRequire(edge))))),
  );
}

/**
 * Gives each require, and each import that tsc compiled to one, its rung. For each file:
 * 1. Loads that no kind of import can replace get a bridge (`importable`).
 * 2. Requires in functions and branches move to the top if nothing can tell (`hoisting.ts`).
 * 3. Top-level requires move there unless code above them is in the way (`order.ts`, `setup.ts`).
 * 4. What must stay in place becomes `await import()` where that is safe (`awaits.ts`), and else gets a bridge.
 */
export class Sites {
  private readonly awaits: Awaits;
  private readonly decisions: Decisions;
  private readonly effects: Effects;
  private readonly hoisting: Hoisting;
  /** The modules that some file replaces in the cache, as mock-require does. Only a `require` gets the replacement. */
  private readonly replaced: Set<string>;
  /** The loads of packages that have one file for `require` and another for `import`. */
  private readonly dual: Edge[];
  /** For each of those packages: whether a module may run beside one that goes on using its CommonJS copy. */
  private meetsOldCopy = (_state: string) => sharesProcessWith([]);
  /**
   * Members of a CommonJS cycle that is required in a `try`. If that load throws, Node fails on a later import of them.
   */
  private retried = new Set<Module>();
  /** The tests in which Vitest would run some file twice. See `copies.ts`. */
  private withCopies = new Set<Module>();

  constructor(decisions: Decisions, effects: Effects) {
    this.decisions = decisions;
    this.effects = effects;
    this.hoisting = new Hoisting(effects, decisions.live);
    this.awaits = new Awaits(effects);
    const edges = decisions.live.flatMap((module) => module.edges);
    // quibble is left out: its stubs reach only what its caller loads afterwards, all of which stays CommonJS.
    this.replaced = new Set(
      edges.filter(({ load }) => load.mockKind === 'replace' && !load.mocker?.readsCaller).map(stateOf),
    );
    this.dual = edges.filter(({ to, runs, target }) => !to && runs && target?.path !== target?.importPath);
  }

  /** One round over all files. It starts from the decisions so far, which may have moved since the last round. */
  decide(): void {
    const keepsCopy = (edge: Edge): boolean =>
      edge.from.format === 'commonjs' || (isRequired(edge) && edge.cause !== undefined);
    const keepers = groupBy(this.dual.filter(keepsCopy), stateOf);
    this.meetsOldCopy = memoize((state: string) =>
      sharesProcessWith(keepers.get(state)?.map(({ from }) => from) ?? []),
    );
    const inCommonJsCycle = ({ inCycle, format }: Module): boolean => inCycle && format === 'commonjs';
    const tried = this.decisions.live.filter(
      (it) => inCommonJsCycle(it) && it.importers.some(({ load }) => load.site?.guard),
    );
    this.retried = reachable(tried, (it) => loadedBy(it).filter(inCommonJsCycle));
    this.withCopies = testsWithCopies(this.decisions.live);
    const context = orderContextOf(this.decisions, this.effects);
    for (const module of this.decisions.converted()) this.decideFile(module, context);
    this.awaits.avoidRaces(this.decisions);
  }

  private decideFile(module: Module, context: OrderContext): void {
    const sites = sitesOf(module);
    if (sites.length === 0) return;
    const proposal = new Proposal();
    const importable = this.importable(module, sites, proposal);
    const lazy = importable.filter(({ load }) => load.timing !== 'top');
    // What a CommonJS cycle exports depends on who loads it first.
    const mayHoist = (edge: Edge): boolean =>
      !(edge.to && context.aboveCycles.has(edge.to)) && this.hoisting.mayHoist(edge);
    for (const edge of lazy) proposal.set(edge, mayHoist(edge) ? 'import' : 'require', lazyCause(edge));
    this.decisions.describe(module, { setup: keepLoadOrder(context, module, proposal, importable) });
    // What the file imports anyway is there by the time that a late require asks for it.
    const eager = new Set(
      module.edges.filter((edge) => proposal.isStatic(edge) && edge.load.timing === 'top').map(identityOf),
    );
    for (const edge of lazy)
      if (proposal.isStatic(edge) || this.hoisting.mayFollow(edge, proposal)) eager.add(identityOf(edge));
    for (const edge of lazy) if (eager.has(identityOf(edge)) && !edge.mustStay) proposal.set(edge, 'import');
    this.awaits.replaceBridges(
      module,
      importable.filter(({ load }) => !load.site?.bridged),
      proposal,
    );
    for (const edge of sites) if (module.format === 'esm') this.commit(edge, proposal);
  }

  /** Starts each site as an import, unless something rules out any kind of import. */
  private importable(module: Module, sites: Edge[], proposal: Proposal): Edge[] {
    const hooked = new Set(hookedEdges(module));
    const mockCalls = module.edges.filter(
      ({ load }) => load.mockKind && load.mockKind !== 'stub' && load.kind !== 'mock-call',
    );
    const mocked = new Set(mockCalls.map(stateOf));
    const mocksWhileLoading = mockCalls.some(({ load }) => load.timing !== 'lazy');
    // An import would bypass a require hook, a `delete require.cache[…]` in this file, or a replacement in any file.
    const isCached = (edge: Edge): boolean =>
      hooked.has(edge) ||
      (mocked.size > 0 && mocked.has(stateOf(edge)) && (edge.load.timing !== 'top' || mocksWhileLoading)) ||
      (this.replaced.size > 0 && this.replaced.has(stateOf(edge)));
    return sites.filter((edge) => {
      const isBridged = staysBridged(edge);
      const cause = edge.target && isCached(edge) ? findingAt(edge, 'require-cache') : this.obstacle(edge);
      proposal.set(edge, cause || isBridged ? 'require' : 'import', isBridged ? undefined : cause);
      return !cause && !isBridged;
    });
  }

  /** Why no kind of import can replace a load, wherever it stands. */
  private obstacle(edge: Edge): Finding | undefined {
    const { to, target, outside } = edge;
    if (edge.needsRequire) return edge.needsRequire;
    // A backslash in a file name would be `%5C` in an import's specifier, which Node refuses.
    if (target?.specifier.includes('\\')) return findingAt(edge, 'not-a-module');
    if (target?.onlyRequired) return findingAt(edge, 'require-only');
    if (to) return this.obstacleInProject(edge, to);
    if (isOnlyImportable(edge)) return undefined;
    if (outside?.obstacle) return findingAt(edge, outside.obstacle);
    return outside?.splitsState && this.meetsOldCopy(stateOf(edge))(edge.from)
      ? findingAt(edge, 'dual-package')
      : undefined;
  }

  private obstacleInProject(edge: Edge, to: Module): Finding | undefined {
    if (this.retried.has(to)) return findingAt(edge, 'require-cache', to.cause);
    const isCopy =
      edge.load.kind === 'require' && this.withCopies.has(edge.from) && !edge.mustBeImport && !edge.waiting?.isOnlyWay;
    return isCopy ? findingAt(edge, 'second-copy') : obstacleIn(edge, to);
  }

  /** Makes a proposed rung a decision. If the load needs a bridge and cannot have one, its file steps down. */
  private commit(edge: Edge, proposal: Proposal): void {
    const { decisions } = this;
    const { from, load } = edge;
    const [how, cause] = [proposal.howOf(edge), proposal.causeOf(edge)];
    if (how !== 'require' || !cause) return decisions.lower(edge, how, cause);
    // TypeScript has `import name = require()` in an ES module too.
    if (
      from.host.node &&
      (load.kind === 'require' || (from.typed && load.kind === 'import' && mayBeRequired(edge, cause.code)))
    ) {
      decisions.lower(edge, how, cause);
      if (!from.host.bridge && edge.target?.kind !== 'builtin') keepForLack(decisions, from, 'bridge', load.span.start);
      return keepIfMetaIsLacking(decisions, from, load.span.start);
    }
    // An import declaration has no bridge to fall back on, and neither has a bundle.
    if (!from.facts.traits.needsCompiler && canStepDown(from)) decisions.stepDown(from, cause.code, cause);
    else if (load.kind === 'require') decisions.lower(edge, how, { ...cause, code: 'left-to-bundler' });
  }
}

/** Why a file that stays CommonJS can only be required. */
function obstacleIn(edge: Edge, { format, facts, cause, typed }: Module): Finding | undefined {
  // ts-jest, which compiles to CommonJS, sees no default export in TypeScript that assigns `module.exports`.
  const lacksDefault = format === 'commonjs' && typed && facts.exports.assignment !== undefined;
  if (lacksDefault && edge.load.kind === 'require' && edge.from.typed && edge.from.host.compiled)
    return findingAt(edge, 'untyped-exports', cause);
  if (format === 'commonjs' && facts.traits.readsParent) return findingAt(edge, 'reads-parent', cause);
  // An import would miss a later `module.exports = …`. This looks at the hazards, since a file that was `.cjs` all
  // along has no `cause`.
  return format === 'commonjs' && facts.hazards.some(({ code }) => code === 'late-exports')
    ? findingAt(edge, 'require-cache', cause)
    : undefined;
}

/** The cause to report if a late require does not become an import. */
function lazyCause(edge: Edge): Finding {
  const { load, staysLazy, target, mustStay } = edge;
  const byTarget: DiagnosticCode = target?.kind === 'project' ? 'lazy-effects' : 'lazy-dependency';
  return mustStay ?? findingAt(edge, load.site?.guard ? 'optional-require' : staysLazy ? 'lazy-cycle' : byTarget);
}
