// Keeps files CommonJS for a `require(name)` that could not load an ES module. It runs once the hosts are known.

import { type Reason, AS_COMMONJS } from '../model/claims.js';
import { isComputed, claimsOn, isOrphan } from '../model/queries.js';
import { type DraftGraph, type DraftModule, byCode } from './draft.js';

/** Where `require` cannot load an ES module, as on Node 18, the files that a `require(name)` may get stay CommonJS. */
export function keepForFullyComputedRequires(graph: DraftGraph): void {
  const hasFullyComputedLoad = ({ host, edges }: DraftModule): boolean =>
    host.requireEsm === 'none' &&
    edges.some((it) => isComputed(it) && it.load.kind === 'require' && it.load.prefix === '' && it.named.length === 0);
  const loaders = new Map(graph.live().flatMap((it) => (hasFullyComputedLoad(it) ? [[it.pkg, it] as const] : [])));
  for (const module of loaders.size > 0 ? graph.live() : []) {
    const loader = loaders.get(module.pkg);
    const isMeant = claimsOn(module, 'loads').some(
      ({ role, by }) => role === 'plugin' && by.tool === byCode(module).tool,
    );
    if (!loader || !isMeant || !isOrphan(module)) continue;
    const because: Reason = {
      code: 'required-as-commonjs',
      details: [loader.path, loader.host.loader?.name ?? 'this version of Node'],
    };
    graph.claim(module, byCode(loader), { ...AS_COMMONJS, because });
    graph.claim(module, byCode(loader), { kind: 'names', needs: 'file' });
  }
}
