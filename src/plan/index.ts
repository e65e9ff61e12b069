import type { Finding } from '../model/diagnostics/catalog.js';
import type { Graph } from '../model/graph.js';
import type { Constraints, Plan } from '../model/plan.js';
import { resolveAliases } from './aliases.js';
import { leaveMostlyHeldPackages } from './all-or-nothing.js';
import { applyClaims } from './claims.js';
import { Cycles } from './cycles.js';
import { Decisions } from './decisions.js';
import { Effects } from './effects/index.js';
import { keepOrderedEntries } from './entries.js';
import { applyHazards } from './hazards.js';
import { applyHooks } from './hooks.js';
import { dropLeftovers } from './leftovers.js';
import { findingsOf } from './notes.js';
import { assignNames, finalCommonJsFolders, keepIdlePackages, place } from './placement.js';
import { keepRequiredModules } from './required-modules.js';
import { decideShapes } from './shapes.js';
import { Sites } from './sites.js';

/** Decides each file's format, each module's exports and each require's rung. */
export function plan(graph: Graph, constraints: Constraints): Plan {
  const decisions = new Decisions(graph, constraints);
  const effects = new Effects(decisions.live);
  // These rules need no other decision. Their order only decides which of several causes a file reports.
  applyClaims(decisions);
  applyHazards(decisions);
  applyHooks(decisions);
  keepOrderedEntries(decisions, effects);

  settle(decisions, effects);

  // These read the settled decisions, and each needs the one before it.
  keepIdlePackages(decisions);
  dropLeftovers(decisions);
  assignNames(decisions);
  resolveAliases(decisions);
  // The warning that files are renamed to `.mjs` is dropped if the package is left alone in the end.
  const stillHolds = ({ code, details }: Finding): boolean =>
    code !== 'untouched-commonjs' ||
    [...decisions.packages].some(([{ folder }, { mode }]) => folder === details?.[0] && mode === 'mjs');
  const applies = ({ ifMigrated, file }: Finding): boolean => {
    const module = decisions.modules.get(file);
    return !ifMigrated || (module !== undefined && decisions.modeOf(module) !== 'kept');
  };
  const commonJsFolders = finalCommonJsFolders(decisions);
  const findings = [
    ...graph.findings.filter(applies),
    ...decisions.findings.filter(stillHolds),
    ...findingsOf(decisions, commonJsFolders),
  ];
  return {
    graph,
    modules: decisions.modules,
    packages: decisions.packages,
    commonJsFolders: new Set(commonJsFolders.keys()),
    findings,
  };
}

/** Repeats the decisions that depend on each other until none moves down any more. */
function settle(decisions: Decisions, effects: Effects): void {
  const sites = new Sites(decisions, effects);
  const cycles = new Cycles(decisions, effects);
  for (let moves = -1; moves !== decisions.moves;) {
    moves = decisions.moves;
    place(decisions);
    sites.decide();
    cycles.find();
    // Each of these waits until the rules above it have stopped moving. A step down cannot be undone, and one more move
    // may remove its reason, as when a require that stays lazy opens a cycle.
    if (moves === decisions.moves) decideShapes(decisions);
    if (moves === decisions.moves) keepRequiredModules(decisions);
    if (moves === decisions.moves) cycles.check();
    if (moves === decisions.moves) leaveMostlyHeldPackages(decisions);
  }
}
