import type { Event } from '../model/facts/index.js';
import { type Edge, isRequired, isStatic, type Module } from '../model/plan.js';
import {
  bodyOf,
  claimsOn,
  hasExports,
  isLoaded,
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

/** Under Jest, a bridge to a file of the project keeps that file CommonJS, with all that it loads. */
const bridgeWouldHold = ({ from, to }: Edge): boolean => to !== undefined && from.host.requireEsm === 'none';

const isAtTop = ({ load, waiting }: Edge): boolean =>
  (load.site?.awaitable ?? 'top') === 'top' || waiting?.before !== undefined;

/** Lets a load that must stay in its place wait for `import()`, where nothing can tell that it now takes time. */
export class Awaits {
  private readonly effects: Effects;

  constructor(effects: Effects) {
    this.effects = effects;
  }

  upgrade(module: Module, open: Edge[], proposal: Proposal): void {
    const candidates = open.filter(
      (edge) => edge.how !== 'require' && proposal.howOf(edge) === 'require' && canBeAwaited(edge),
    );
    const quietUntil = candidates.some(
      (edge) => isAtTop(edge) && (mayWaitAtTop(module) || (bridgeWouldHold(edge) && isOnlyAwaited(module))),
    )
      ? this.quietUntil(module, proposal)
      : -1;
    for (const edge of candidates) {
      const mayWait = isAtTop(edge)
        ? edge.load.span.end <= quietUntil
        : edge.waiting !== undefined || !this.mayBeOvertaken(edge);
      if (mayWait || edge.waiting?.isOnlyWay) proposal.set(edge, 'await', proposal.causeOf(edge));
    }
  }

  /** Node refuses to require a module that an `import()` has begun to load. */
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
    return mayWaitAtTop(module) && at <= this.quietUntil(module, new Proposal());
  }

  /** The offset up to which nothing is queued that an `await` would let run early. */
  private quietUntil(module: Module, proposal: Proposal): number {
    const { effects } = this;
    // A runner starts the tests only once their file has loaded. Where a bridge cannot load an ES module, that must do.
    if (module.host.browser || (isTest(module) && module.host.requireEsm === 'none')) return Infinity;
    if (module.edges.some((edge) => proposal.isStatic(edge) && effects.ofLoading(edge).writes & FLAG.queued)) return -1;
    const isLoud = (event: Event): boolean => {
      const loud = event.kind === 'load' ? FLAG.queued : FLAG.queued | FLAG.callback;
      return (leftInPlace(effects, module, event, proposal).writes & loud) !== 0n;
    };
    return (bodyOf(module).find(isLoud)?.at ?? Infinity) - 1;
  }

  /** Whether the function starts while the program loads, beside other queued work that used to finish after it. */
  private mayBeOvertaken(edge: Edge): boolean {
    const { effects } = this;
    if (bridgeWouldHold(edge) && edge.load.site?.leadsToFirstAwait) return false;
    const callers = [...reachable([edge.from], runningImportersOf)];
    if (!callers.some((module) => effects.edgesAtLoad(module).includes(edge))) return false;
    // The target may still be loading then, and `require` gave what it had so far.
    if (edge.to && callers.includes(edge.to)) return true;
    // Whoever loads this module goes on as soon as its body has run.
    const hasCaller = edge.from.importers.some(({ runs, from }) => runs && !looksLikeTest(from));
    if (hasCaller && effects.edgesAtLoad(edge.from).includes(edge)) return true;
    // Its place among other queued work was up to what it awaited before, and a bridge would keep all behind it CommonJS.
    if (bridgeWouldHold(edge) && edge.load.site?.isAfterAwait) return false;
    const program = reachable(
      callers.filter((module) => !looksLikeTest(module)),
      (module) => effects.edgesAtLoad(module).flatMap((it) => targetsOf(it)),
    );
    let starts = 0;
    for (const module of program) {
      const queuing = bodyOf(module).filter((event) => effects.code.footprintOf(module, event).writes & FLAG.queued);
      starts += new Set(queuing.map(({ at }) => module.facts.statements.findIndex(({ end }) => end >= at))).size;
    }
    return starts > 1;
  }
}

/** Only an entry script or a test may: nothing requires it, and no sibling import would run early. */
export function mayWaitAtTop(module: Module): boolean {
  const { host, pin } = module;
  // A browser has no require to break, and no bridge to fall back on.
  if (host.browser) return !module.inCycle;
  if (!host.topLevelAwait || !isOrphan(module) || isPublic(module) || isLoaded(module) || (pin && !isTest(module)))
    return false;
  if (isStarted(module)) return true;
  if (!looksLikeTest(module)) return !hasExports(module);
  const runners = claimsOn(module, 'loads').filter(({ role }) => role === 'test');
  return runners.length > 0 && runners.every(({ awaits }) => awaits);
}

/** Tests aside, only async functions load it. So they can wait for it, and no sibling import would run early. */
function isOnlyAwaited(module: Module): boolean {
  const waits = ({ runs, how, from, load: { kind, site } }: Edge): boolean =>
    !runs ||
    (how !== 'require' &&
      (kind === 'dynamic' || site?.awaitable === 'function' || (isTest(from) && mayWaitAtTop(from))));
  const isClosed = !isPublic(module) && !isLoaded(module) && !module.inCycle && !isOrphan(module);
  return module.host.topLevelAwait && isClosed && module.importers.every(waits);
}

function canBeAwaited(edge: Edge): boolean {
  const { load, to, view } = edge;
  if (view?.madeWith) return false;
  const { site, clause } = load;
  if (!site) return load.kind === 'import' && !clause?.exported && !isThenable(edge);
  // A missing module gives another error code and message through `import()`.
  const seesError = site.guard === 'inspected' || (site.guard === 'reported' && !to);
  const hasRoom =
    site.awaitable !== false || edge.waiting !== undefined || (site.leadsToFirstAwait && bridgeWouldHold(edge));
  return hasRoom && !seesError && !isThenable(edge);
}

const isOneValue = ({ facts: { exports } }: Module): boolean =>
  exports.form === 'assigned' && exports.assignment?.value.kind !== 'object' && !exports.literalDeclaration;

/** `await` would call a module's `then`. */
function isThenable({ load, to, view }: Edge): boolean {
  // Such a value's member stays behind `default`, also where a mock stands in for it.
  if (load.use.reads.includes('then') && !(to && isOneValue(to))) return true;
  if (!to) return view?.has('then') === true;
  return (
    memberOf(to, 'then') !== undefined || [...to.facts.esmExports.names, ...to.facts.exports.unsettled].includes('then')
  );
}
