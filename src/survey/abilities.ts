// Helpers for narrowing a host's abilities: the features, such as `import.meta.url`, that a file's new code may use.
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

/** These modules, and all that they load directly or indirectly. */
export const withAllTheyLoad = (roots: DraftModule[]): Set<DraftModule> => reachable(roots, loadedBy<DraftModule>);

/** The loaders other than Node's own, such as Jest's or a bundler's, that claims name for a module. */
export const loadersOn = ({ claims }: DraftModule): Loader[] =>
  claims.flatMap((claim) => ('loader' in claim && claim.loader) || []);

/** Turns off the abilities that `limits` sets to false, and records which tool did so, for the report. */
export function limit(host: Host, limits: Partial<Abilities>, by?: Pick<Loader, 'name' | 'code'>): void {
  for (const flag of FLAGS) {
    if (!host[flag] || limits[flag] !== false) continue;
    host[flag] = false;
    if (by) host.limitedBy[flag] = by;
  }
  // With neither `import.meta.url` nor `import.meta.dirname`, `import.meta` cannot give a file its own path.
  if (host.importMeta && !host.url && !host.dirname) limit(host, { importMeta: false }, host.limitedBy.url);
  if (limits.requireEsm && limits.requireEsm !== 'value' && host.requireEsm !== 'none')
    host.requireEsm = limits.requireEsm;
}
