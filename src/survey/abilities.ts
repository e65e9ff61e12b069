import type { Abilities, Loader } from '../model/claims.js';
import type { Host } from '../model/graph.js';
import { loadedBy } from '../model/queries.js';
import { reachable } from '../support/graphs.js';
import type { DraftModule } from './draft.js';

const FLAGS = [
  'importMeta',
  'url',
  'bridge',
  'dirname',
  'main',
  'attributes',
  'topLevelAwait',
  'stringExports',
  'nodePrefix',
  'repeatedImports',
  'commonJsNames',
  'exportsMaps',
] as const;

export const withAllTheyLoad = (roots: DraftModule[]): Set<DraftModule> => reachable(roots, loadedBy<DraftModule>);

export const loadersOn = ({ claims }: DraftModule): Loader[] =>
  claims.flatMap((claim) => ('loader' in claim && claim.loader) || []);

/** Takes abilities away, and remembers who did. */
export function limit(host: Host, limits: Partial<Abilities>, by?: Pick<Loader, 'name' | 'code'>): void {
  for (const flag of FLAGS) {
    if (!host[flag] || limits[flag] !== false) continue;
    host[flag] = false;
    if (by) host.limitedBy[flag] = by;
  }
  // Nothing is left of it that gives a file its place.
  if (host.importMeta && !host.url && !host.dirname) limit(host, { importMeta: false }, host.limitedBy.url);
  if (limits.requireEsm && limits.requireEsm !== 'value' && host.requireEsm !== 'none')
    host.requireEsm = limits.requireEsm;
}
