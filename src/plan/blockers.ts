// Finds all that keeps shipped files CommonJS, so that the user need not fix one cause to learn of the next.
import { type Blocker, blockerKeyOf, chainOf, rootOf, toolBehind } from '../model/blockers.js';
import type { Finding } from '../model/diagnostics/catalog.js';
import type { Graph } from '../model/graph.js';
import { type Constraints, isHeld, type Plan } from '../model/plan.js';
import { groupBy } from '../support/collections.js';
import { plan } from './index.js';

const MOST_ROUNDS = 4;
/** If a smaller share of the shipped files stays CommonJS, their hidden causes are not worth another plan. */
const LEAST_SHARE = 0.1;

function blockersIn({ modules }: Plan): Blocker[] {
  const held = [...modules.values()].flatMap((it) =>
    it.isShipped && isHeld(it) && it.cause ? { file: it.path, cause: it.cause } : [],
  );
  return [...groupBy(held, ({ cause }) => blockerKeyOf(cause))].flatMap(([key, group]) => {
    const causes = group.map(({ cause }) => cause);
    const [commonest] = [...groupBy(causes, rootOf)].sort((a, b) => b[1].length - a[1].length);
    if (!commonest) return [];
    const [cause, [example = cause]] = commonest;
    const codes = new Set(causes.flatMap(chainOf).map(({ code }: Finding) => code));
    return { key, tool: toolBehind(example), cause, codes, files: group.map(({ file }) => file) };
  });
}

/**
 * A file records only its first cause. So this plans again, ignoring the causes found so far, to uncover the others.
 */
export function findBlockers(graph: Graph, constraints: Constraints, first: Plan): Blocker[] {
  const shipped = [...graph.modules.values()].filter(({ isShipped }) => isShipped).length;
  const all = blockersIn(first);
  const isWorthLooking = all.flatMap(({ files }) => files).length > shipped * LEAST_SHARE;
  for (let round = 1, known = 0; isWorthLooking && round < MOST_ROUNDS && all.length > known; round++) {
    known = all.length;
    const waived = new Set(all.map(({ key }) => key));
    all.push(...blockersIn(plan(graph, { ...constraints, waived, isPartial: true })));
  }
  return all.sort((a, b) => b.files.length - a.files.length);
}
