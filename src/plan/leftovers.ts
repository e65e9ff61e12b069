import { isConverted, isRequired, type Module } from '../model/plan.js';
import { hasRole, isPublic, loadersOf } from '../model/queries.js';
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
