// Decides which of the requires that cannot move to the top become `await import()`. The others need a bridge.
import type { Event } from '../model/facts/index.js';
import { type Edge, isRequired, isStatic, type Module } from '../model/plan.js';
import {
  bodyOf,
  claimsOn,
  hasExports,
  isLoadedByTool,
  isOrphan,
  isPublic,
  isStarted,
  isTest,
  looksLikeTest,
  memberOf,
  runningImportersOf,
  targetsOf,
} from '../model/queries.js';
import { reachable } from '../support/graphs.js';
import type { Decisions } from './decisions.js';
import { FLAG } from './effects/channels.js';
import type { Effects } from './effects/index.js';
import { leftInPlace } from './order.js';
import { Proposal } from './proposal.js';

const importedBy = ({ edges }: Module): Module[] => edges.flatMap((edge) => (isStatic(edge) && edge.to) || []);

/** Under Jest, `require` cannot load an ES module. A bridge would keep its target CommonJS, with all that it loads. */
const bridgeWouldHold = ({ from, to }: Edge): boolean => to !== undefined && from.host.requireEsm === 'none';

/** The `await` would be a top-level one. */
const isAtTop = ({ load, waiting }: Edge): boolean =>
  (load.site?.awaitable ?? 'top') === 'top' || waiting?.before !== undefined;

/**
 * Unlike `require`, `await import()` pauses its caller, and lets queued callbacks and other modules run first. This
 * allows it only where nothing can tell the difference.
 */
export class Awaits {
  private readonly effects: Effects;

  constructor(effects: Effects) {
    this.effects = effects;
  }

  /** Changes a file's proposed bridges to `await import()` where that is safe, or is the only way. */
  replaceBridges(module: Module, importable: Edge[], proposal: Proposal): void {
    const candidates = importable.filter(
      (edge) => edge.how !== 'require' && proposal.howOf(edge) === 'require' && canBeAwaited(edge),
    );
    const lastSafeOffset = candidates.some(
      (edge) => isAtTop(edge) && (mayWaitAtTop(module) || (bridgeWouldHold(edge) && isOnlyAwaited(module))),
    )
      ? this.lastSafeOffset(module, proposal)
      : -1;
    for (const edge of candidates) {
      const mayWait = isAtTop(edge)
        ? edge.load.span.end <= lastSafeOffset
        : edge.waiting !== undefined || !this.mayBeOvertaken(edge);
      if (mayWait || edge.waiting?.isOnlyWay) proposal.set(edge, 'await', proposal.causeOf(edge));
    }
  }

  /**
   * Node refuses to `require` a module that an `import()` has begun to load. So an `await import()` in a function goes
   * back to a bridge if it could be loading an ES module that other code requires.
   */
  avoidRaces(decisions: Decisions): void {
    const edges = decisions.live.flatMap((module) => module.edges);
    const waits = edges.filter(({ how, to, load }) => how === 'await' && to && load.site?.awaitable === 'function');
    if (waits.length === 0) return;
    // Where `require` cannot load an ES module at all, its target is about to stay CommonJS.
    const required = edges
      .flatMap((edge) => (isRequired(edge) && edge.from.host.requireEsm !== 'none' ? targetsOf(edge) : []))
      .filter(({ format }) => format === 'esm');
    const behind = reachable(required, importedBy);
    const above = reachable(required, ({ importers }) => importers.filter(isStatic).map(({ from }) => from));
    for (const edge of waits)
      if (targetsOf(edge).some((it) => behind.has(it) || above.has(it))) decisions.lower(edge, 'require', edge.cause);
  }

  /** Whether an entry script could have a top-level `await` anywhere up to an offset. */
  allowsWaitingUpTo(module: Module, at: number): boolean {
    return mayWaitAtTop(module) && at <= this.lastSafeOffset(module, new Proposal());
  }

  /** The offset up to which nothing is queued that an `await` would let run early. */
  private lastSafeOffset(module: Module, proposal: Proposal): number {
    const { effects } = this;
    // A browser has no bridge, and under Jest a bridge cannot load an ES module, so there is no better choice. Jest
    // starts the tests only once their file has loaded.
    if (module.host.browser || (isTest(module) && module.host.requireEsm === 'none')) return Infinity;
    if (module.edges.some((edge) => proposal.isStatic(edge) && effects.ofLoading(edge).writes & FLAG.queued)) return -1;
    const queuesWork = (event: Event): boolean => {
      const flags = event.kind === 'load' ? FLAG.queued : FLAG.queued | FLAG.callback;
      return (leftInPlace(effects, module, event, proposal).writes & flags) !== 0n;
    };
    return (bodyOf(module).find(queuesWork)?.at ?? Infinity) - 1;
  }

  /**
   * Whether an `await import()` in an async function could change the order of the program's start. It could if the
   * function is called while the program loads, as in `connect(); listen();`, and other work then gets ahead of it.
   */
  private mayBeOvertaken(edge: Edge): boolean {
    const { effects } = this;
    if (bridgeWouldHold(edge) && edge.load.site?.leadsToFirstAwait) return false;
    const callers = [...reachable([edge.from], runningImportersOf)];
    if (!callers.some((module) => effects.edgesAtLoad(module).includes(edge))) return false;
    // A cycle: the target may still be loading then, and `require` gave what it had exported so far.
    if (edge.to && callers.includes(edge.to)) return true;
    // The module's own body calls the function. Its importer goes on once that body has run, and would not wait.
    const hasCaller = edge.from.importers.some(({ runs, from }) => runs && !looksLikeTest(from));
    if (hasCaller && effects.edgesAtLoad(edge.from).includes(edge)) return true;
    // After an earlier `await` the order was loose already. Under Jest, that small risk is better than a bridge.
    if (bridgeWouldHold(edge) && edge.load.site?.isAfterAwait) return false;
    const program = reachable(
      callers.filter((module) => !looksLikeTest(module)),
      (module) => effects.edgesAtLoad(module).flatMap((it) => targetsOf(it)),
    );
    // With just one top-level statement that queues work, such as `main();`, there is nothing to get ahead of it.
    let starts = 0;
    for (const module of program) {
      const queuing = bodyOf(module).filter((event) => effects.calls.footprintOf(module, event).writes & FLAG.queued);
      starts += new Set(queuing.map(({ at }) => module.facts.statements.findIndex(({ end }) => end >= at))).size;
    }
    return starts > 1;
  }
}

/**
 * Whether a module may have a top-level `await`. That would break whoever requires the module, and let its importers'
 * later imports run early. So only an entry script or a test may.
 */
export function mayWaitAtTop(module: Module): boolean {
  const { host, pin } = module;
  // A browser has no require to break, and no bridge to fall back on.
  if (host.browser) return !module.inCycle;
  if (
    !host.topLevelAwait ||
    !isOrphan(module) ||
    isPublic(module) ||
    isLoadedByTool(module) ||
    (pin && !isTest(module))
  )
    return false;
  if (isStarted(module)) return true;
  if (!looksLikeTest(module)) return !hasExports(module);
  const runners = claimsOn(module, 'loads').filter(({ role }) => role === 'test');
  return runners.length > 0 && runners.every(({ awaits }) => awaits);
}

/**
 * Only tests, `import()` and async functions load the module. They can all wait, so it may have a top-level `await`.
 */
function isOnlyAwaited(module: Module): boolean {
  const waits = ({ runs, how, from, load: { kind, site } }: Edge): boolean =>
    !runs ||
    (how !== 'require' &&
      (kind === 'dynamic' || site?.awaitable === 'function' || (isTest(from) && mayWaitAtTop(from))));
  const isClosed = !isPublic(module) && !isLoadedByTool(module) && !module.inCycle && !isOrphan(module);
  return module.host.topLevelAwait && isClosed && module.importers.every(waits);
}

/** Whether `await import()` can stand at this place, and would give the same value or error. */
function canBeAwaited(edge: Edge): boolean {
  const { load, to, view } = edge;
  // An import of yargs gives a factory, and not the instance that `require` gave.
  if (view?.madeWith) return false;
  const { site, clause } = load;
  if (!site) return load.kind === 'import' && !clause?.exported && !isThenable(edge);
  // A missing module gives another error code and message through `import()`.
  const seesError = site.guard === 'inspected' || (site.guard === 'reported' && !to);
  const hasRoom =
    site.awaitable !== false || edge.waiting !== undefined || (site.leadsToFirstAwait && bridgeWouldHold(edge));
  return hasRoom && !seesError && !isThenable(edge);
}

/** `module.exports = value`, where the value is no object literal. It becomes the default export. */
const isOneValue = ({ facts: { exports } }: Module): boolean =>
  exports.form === 'assigned' && exports.assignment?.value.kind !== 'object' && !exports.literalDeclaration;

/** Whether the module may export `then`, which `await import()` would call as if the module were a promise. */
function isThenable({ load, to, view }: Edge): boolean {
  // The `then` of `module.exports = promise` is safe: it stays a member of `default`, also in a mock.
  if (load.use.reads.includes('then') && !(to && isOneValue(to))) return true;
  if (!to) return view?.has('then') === true;
  return (
    memberOf(to, 'then') !== undefined || [...to.facts.esmExports.names, ...to.facts.exports.unsettled].includes('then')
  );
}
