// Finds the forwarders, bridges and `"module.exports"` exports of an earlier run that are no longer needed.
import { type Edge, isConverted, isRequired, type Module } from '../model/plan.js';
import { hasRole, isPublic, loadersOf, looksLikeTest } from '../model/queries.js';
import type { Decisions } from './decisions.js';

/** Outside code cannot require the file unseen. Without an `exports` map, a library's dependents may require any. */
const isClosed = ({ packages }: Decisions, { pkg }: Module): boolean =>
  packages.get(pkg)?.kind === 'application' || pkg.manifest.exports !== undefined;

function isStillRequired(module: Module): boolean {
  const byName = loadersOf(module).some(({ how }) => how !== 'import') || hasRole(module, 'alternative');
  return (
    byName ||
    isPublic(module) ||
    module.importers.some((edge) => isRequired(edge) || edge.load.kind === 'resolve' || edge.load.kind === 'reexport')
  );
}

/** Picks the forwarders and `"module.exports"` exports to remove, since the tool or file that needed them has gone. */
export function dropLeftovers(decisions: Decisions): void {
  for (const module of decisions.converted()) {
    const { requireValue, isForwarder } = module.facts.leftovers;
    const behind = isForwarder ? module.edges[0]?.to : undefined;
    const isUnread = module.claims.length === 0 && module.importers.length === 0 && isClosed(decisions, module);
    // The forwarder goes if nothing uses it, or if the `.cjs` file behind it now converts and takes its name back.
    if (behind && (isConverted(behind) || isUnread)) decisions.describe(module, { isNeedless: 'file' });
    else if (requireValue && module.importers.length > 0 && isClosed(decisions, module) && !isStillRequired(module))
      decisions.describe(module, { isNeedless: 'require-value' });
  }
}

/** A test under Jest's own module registry may depend on a require in ways that no longer show in its code. */
const mayUseMocks = (module: Module): boolean =>
  module.host.loader !== undefined &&
  (module.edges.some(({ load, provided }) => load.mockKind ?? provided) ||
    (module.host.compiled === true && looksLikeTest(module)));

/** A bridge that an earlier run wrote can go, unless mocks or a cycle may need it. */
const mayDropBridge = (module: Module): boolean =>
  module.facts.leftovers.bridge !== undefined && !module.inCycle && !mayUseMocks(module);

/** In `await import('./a.js'); require('./b.cjs');`, an import of the second would run before the first. */
const followsAwaitedImport = ({ from, load }: Edge): boolean =>
  from.edges.some(
    ({ load: { kind, timing, span } }) =>
      kind === 'dynamic' && (load.timing === 'top' ? span.start < load.span.start : timing !== 'lazy'),
  );

/** A require that goes through a bridge already, and must not become an import. */
export const staysBridged = (edge: Edge): boolean =>
  edge.load.site?.bridged === true && (!mayDropBridge(edge.from) || followsAwaitedImport(edge));
