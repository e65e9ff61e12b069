// In `dotenv.config({ path }); const app = require('./app');`, an import of `./app` would run before the call. The
// order is kept if the call moves to a set-up module, such as `server.setup.js`, which is imported first.
import type { SetupStatement } from '../model/facts/index.js';
import type { Edge, Module, Setup } from '../model/plan.js';
import { bodyOf, claimsOn, hasRole, isTest, looksLikeTest } from '../model/queries.js';
import type { Span } from '../model/text.js';
import { existing } from '../support/collections.js';
import { foldersAbove } from '../support/paths.js';
import { mayWaitAtTop } from './awaits.js';
import type { Decisions } from './decisions.js';
import { conflicts, type Footprint, isPure, FLAG, NOTHING, union } from './effects/channels.js';
import { leftInPlace, LoadOrder, type OrderContext } from './order.js';
import type { Proposal } from './proposal.js';
import { type MoveLevel, moveLevelsFor, sharedBy, statementsToMove } from './setup-statements.js';

const within = (spans: readonly Span[], at: number): boolean =>
  spans.some(({ start, end }) => start <= at && at <= end);

/**
 * Keeps a file's loads in their order. Returns a set-up module, if one frees all the loads that the order holds back.
 */
export function keepLoadOrder(
  context: OrderContext,
  module: Module,
  proposal: Proposal,
  importable: Edge[],
): Setup | undefined {
  const inPlace = proposal.copy();
  new LoadOrder(context, module, inPlace).keep(importable);
  const blocked = importable.filter((edge) => inPlace.causeOf(edge)?.code === 'load-order');
  // A load that an earlier round has bridged stays so, and a set-up module would not free it.
  const canBeFreed = blocked.length > 0 && blocked.every(({ how }) => how === 'import');
  for (const level of canBeFreed ? moveLevelsFor(module) : []) {
    const setup = setupFor(context, module, proposal, blocked, level);
    if (!setup) continue;
    const moved = proposal.copy();
    new LoadOrder(context, module, moved, setup.statements).keep(importable);
    if (importable.some((edge) => moved.causeOf(edge)?.code === 'load-order')) continue;
    proposal.adopt(moved);
    return setup;
  }
  proposal.adopt(inPlace);
  return undefined;
}

/**
 * The set-up module that would take the code with effects from before the first `blocked` load, if there can be one.
 */
function setupFor(
  { decisions, effects }: OrderContext,
  module: Module,
  proposal: Proposal,
  blocked: Edge[],
  level: MoveLevel,
): Setup | undefined {
  const path = module.path.replace(/\.([jt]s)$/, '.setup.$1');
  // One `await import()` in an entry script is the smaller change.
  if ((blocked.length === 1 && !module.typed && mayWaitAtTop(module)) || !hasRoomBeside(decisions, module, path))
    return undefined;
  const first = Math.min(...blocked.map(({ load }) => load.span.start));
  const events = bodyOf(module)
    .filter(({ at }) => at < first)
    .map((event) => ({ at: event.at, footprint: leftInPlace(effects, module, event, proposal) }));
  const matters = (span: Span): boolean => events.some(({ at, footprint }) => within([span], at) && !isPure(footprint));
  const statements = statementsToMove(module, first, matters, level);
  const end = statements.at(-1)?.end ?? -1;
  const sum = (isMoved: boolean): Footprint =>
    events
      .filter(({ at }) => at <= end && within(statements, at) === isMoved)
      .reduce((all, it) => union(all, it.footprint), NOTHING);
  const inside = module.edges.filter(({ load }) => within(statements, load.span.start));
  const isImport = (edge: Edge | undefined): boolean =>
    edge !== undefined && edge.how === 'import' && proposal.howOf(edge) === 'import';
  const needs = statements.flatMap((it) => it.needs);
  // The moved code gets ahead of the code that stays, so the two must not conflict. Nor may it queue a callback.
  if (end === -1 || conflicts(sum(true), sum(false)) || sum(true).writes & FLAG.queued) return undefined;
  if (![...inside, ...needs.map(({ load }) => module.edges[load])].every(isImport)) return undefined;
  const imports = splitImports(module, statements, needs);
  return imports && { path, statements, shared: sharedBy(statements), ...imports };
}

/** The imports that the moved statements need. Undefined if either file would import a name that it does not use. */
function splitImports(
  { edges }: Module,
  statements: Span[],
  needs: SetupStatement['needs'],
): Pick<Setup, 'imports' | 'onlyThere'> | undefined {
  const [imports, onlyThere]: [Span[], Span[]] = [[], []];
  for (const { load: index, variables } of new Map(needs.map((it) => [it.load, it])).values()) {
    const { load } = existing(edges[index], 'A load');
    const isUsed = (isMoved: boolean): boolean[] =>
      variables.map(({ users }) => users.some((at) => within(statements, at) === isMoved));
    const staysToo = isUsed(false).includes(true);
    if (isUsed(true).includes(false) || (staysToo && isUsed(false).includes(false))) return undefined;
    const span = load.site?.declarator?.declaration ?? load.span;
    imports.push(span);
    if (!staysToo) onlyThere.push(span);
  }
  return { imports, onlyThere };
}

/**
 * A test runner may take a new file beside a test for another test. That risk is worth it only for a helper in ES
 * syntax, which has no bridge to fall back on.
 */
const mayPassForTest = (module: Module): boolean =>
  isTest(module) || (looksLikeTest(module) && !module.facts.traits.esm);

/**
 * Whether a new file can go beside the module. No tool may pick it up by listing the folder, or leave it behind by
 * naming files one by one, as Docker's `COPY server.js .` would.
 */
function hasRoomBeside(decisions: Decisions, module: Module, path: string): boolean {
  const mode = decisions.modeOf(module);
  // TypeScript is safer: tsc emits whatever a file imports, even if only that file is named.
  const isListed =
    claimsOn(module, 'names').some(
      ({ listedIn, needs }) => listedIn !== undefined || (needs !== 'edit' && !module.typed),
    ) || hasRole(module, 'plugin');
  const isPlain =
    (mode === 'type' || mode === 'module') &&
    !foldersAbove(path).some((folder) => decisions.commonJsFolders.has(folder));
  const isFree =
    path !== module.path &&
    !decisions.graph.paths.has(path) &&
    decisions.packages.get(module.pkg)?.kind === 'application';
  return (
    module.origin !== 'native' &&
    isPlain &&
    isFree &&
    !isListed &&
    !mayPassForTest(module) &&
    !module.inCycle &&
    module.facts.sloppy.implicitGlobals.length === 0 &&
    !decisions.constraints.keepsRequires
  );
}
