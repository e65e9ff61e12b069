// Lists what keeps shipped files CommonJS, for the report.
import type { Blocker, RemediedBlocker } from '../model/blockers.js';
import type { Graph } from '../model/graph.js';
import { findBlockers } from '../plan/blockers.js';
import { plan } from '../plan/index.js';
import { remedyFor } from '../upgrades/index.js';
import type { Migration } from './migration.js';

/** The tools that rule out `"type": "module"` for a whole package. */
function bansIn({ bans, modules }: Graph): Blocker[] {
  return [...bans].flatMap(([pkg, causes]) => {
    const files = [...modules.values()].filter((it) => it.pkg === pkg && it.isShipped).map(({ path }) => path);
    const byKey = new Map(causes.map((cause) => [cause.tool ?? cause.code, cause]));
    return files.length > 0
      ? [...byKey].map(([key, cause]) => ({ key, tool: cause.tool, cause, codes: new Set([cause.code]), files }))
      : [];
  });
}

/**
 * Each blocker with what `--upgrade` would do about it. A banned package is planned too, to show what else is in its
 * way.
 */
export function blockersOf({ analysis, constraints, plan: made }: Migration): RemediedBlocker[] {
  const bans = bansIn(analysis.graph);
  const graph = bans.length > 0 ? analysis.surveyWith({ ignoresBans: true }) : analysis.graph;
  const others = findBlockers(graph, constraints, bans.length > 0 ? plan(graph, constraints) : made);
  const all = [...bans, ...others.filter(({ key }) => !bans.some((it) => it.key === key))];
  return all.map((blocker) => ({ ...blocker, remedy: remedyFor(blocker, analysis.readings.tools) }));
}
