import { type Edge, isConverted, isRequired, type Module } from '../model/plan.js';
import { hasRole, isPublic, loadersOf, looksLikeTest } from '../model/queries.js';
import type { Decisions } from './decisions.js';

/** Without an `exports` map, a library's dependents may require any of its files. */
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

/** Finds what an earlier run added for a reader that has since gone. */
export function dropLeftovers(decisions: Decisions): void {
  for (const module of decisions.converted()) {
    const { requireValue, isForwarder } = module.facts.leftovers;
    const behind = isForwarder ? module.edges[0]?.to : undefined;
    const isUnread = module.claims.length === 0 && module.importers.length === 0 && isClosed(decisions, module);
    // A file that is converted at last takes its name back.
    if (behind && (isConverted(behind) || isUnread)) decisions.describe(module, { isNeedless: 'file' });
    else if (requireValue && module.importers.length > 0 && isClosed(decisions, module) && !isStillRequired(module))
      decisions.describe(module, { isNeedless: 'require-value' });
  }
}

/** A suite that works on its runner's registry may depend on a require in ways that no longer show. */
const mayUseMocks = (module: Module): boolean =>
  module.host.loader !== undefined &&
  (module.edges.some(({ load, provided }) => load.mockKind ?? provided) ||
    (module.host.compiled === true && looksLikeTest(module)));

/** A bridge of our own making can go, unless mocks or a cycle may need it. */
const mayLift = (module: Module): boolean =>
  module.facts.leftovers.bridge !== undefined && !module.inCycle && !mayUseMocks(module);

/** `await import('./a.js'); require('./b.cjs');` keeps an order that an import of the second would turn round. */
const followsAwaitedImport = ({ from, load }: Edge): boolean =>
  from.edges.some(
    ({ load: { kind, timing, span } }) =>
      kind === 'dynamic' && (load.timing === 'top' ? span.start < load.span.start : timing !== 'lazy'),
  );

/** A require through a bridge that must stay one. */
export const staysBridged = (edge: Edge): boolean =>
  edge.load.site?.bridged === true && (!mayLift(edge.from) || followsAwaitedImport(edge));
