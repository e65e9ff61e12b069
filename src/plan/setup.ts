// `dotenv.config({ path }); const app = require('./app');` keeps its order if the call moves to a module of its own.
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
import { type Reach, reachesFor, sharedBy, statementsToMove } from './setup-statements.js';

const within = (spans: readonly Span[], at: number): boolean =>
  spans.some(({ start, end }) => start <= at && at <= end);

/** Keeps a file's loads in their order. Gives the statements to move, where that lets all of them be imports. */
export function keepLoadOrder(
  around: OrderContext,
  module: Module,
  proposal: Proposal,
  open: Edge[],
): Setup | undefined {
  const inPlace = proposal.copy();
  new LoadOrder(around, module, inPlace).keep(open);
  const blocked = open.filter((edge) => inPlace.causeOf(edge)?.code === 'load-order');
  for (const reach of blocked.length > 0 ? reachesFor(module) : []) {
    const setup = setupFor(around, module, proposal, blocked, reach);
    if (!setup) continue;
    const moved = proposal.copy();
    new LoadOrder(around, module, moved, setup.statements).keep(open);
    if (open.some((edge) => moved.causeOf(edge)?.code === 'load-order')) continue;
    proposal.adopt(moved);
    return setup;
  }
  proposal.adopt(inPlace);
  return undefined;
}

function setupFor(
  { decisions, effects }: OrderContext,
  module: Module,
  proposal: Proposal,
  blocked: Edge[],
  reach: Reach,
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
  const statements = statementsToMove(module, first, matters, reach);
  const end = statements.at(-1)?.end ?? -1;
  const sum = (isMoved: boolean): Footprint =>
    events
      .filter(({ at }) => at <= end && within(statements, at) === isMoved)
      .reduce((all, it) => union(all, it.footprint), NOTHING);
  const inside = module.edges.filter(({ load }) => within(statements, load.span.start));
  const isImport = (edge: Edge | undefined): boolean =>
    edge !== undefined && edge.how === 'import' && proposal.howOf(edge) === 'import';
  const needs = statements.flatMap((it) => it.needs);
  if (end === -1 || conflicts(sum(true), sum(false)) || sum(true).writes & FLAG.queued) return undefined;
  if (![...inside, ...needs.map(({ load }) => module.edges[load])].every(isImport)) return undefined;
  const imports = splitImports(module, statements, needs);
  return imports && { path, statements, shared: sharedBy(statements), ...imports };
}

/** Undefined if some import would be left with a name that nothing uses. */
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

/** A runner may find a new file beside a test. That is worth it only for a helper's `import`, which has no bridge. */
const mayPassForTest = (module: Module): boolean =>
  isTest(module) || (looksLikeTest(module) && !module.facts.traits.esm);

/** A new file must be neither picked up by a lister, nor left out by whatever ships the files one by one. */
function hasRoomBeside(decisions: Decisions, module: Module, path: string): boolean {
  const mode = decisions.modeOf(module);
  // A compiler takes along whatever a file imports.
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
