import { resolveAliases } from './aliases.js';
import { planBrowser } from './browser.js';
import { Cycles } from './cycles.js';
import { Effects } from './effects/index.js';
import { markExposure } from './exposure.js';
import { Graph, type PlanInput } from './graph.js';
import { applyHazards } from './hazards.js';
import { assignHosts } from './hosts.js';
import { chooseJestMode, planJest } from './jest.js';
import { findSightings, markDynamicLoads, type Sighting } from './mentions.js';
import type { Plan } from './model.js';
import { findingsOf } from './notes.js';
import { OutsideViews } from './outside.js';
import { assignNames, keepIdlePackages, place, protectGenerated, protectUntouched } from './placement.js';
import { holdOrderedEntries, holdRequiredModules } from './reach.js';
import { markData } from './roles.js';
import { decideScope } from './scope.js';
import { decideShapes } from './shapes.js';
import { Sites } from './sites.js';
import { planExtensions } from './vscode.js';

export type { PlanInput } from './graph.js';
export type { Sighting } from './mentions.js';
export * from './model.js';

export interface FinishedPlan extends Plan {
  sightings: Sighting[];
}

/** Decides each file's format, each module's exports and each require's rung. */
export function plan(input: PlanInput): FinishedPlan {
  const graph = new Graph(input);
  decideScope(graph);
  markExposure(graph);
  const sightings = findSightings(graph);
  markData(graph, sightings);
  markDynamicLoads(graph, sightings);
  assignHosts(graph);
  planExtensions(graph);
  planBrowser(graph);
  planJest(graph);
  applyHazards(graph);
  protectUntouched(graph);
  protectGenerated(graph);
  settle(graph);
  keepIdlePackages(graph);
  assignNames(graph);
  resolveAliases(graph);
  findSharedGlobals(graph);
  const { modules, packages, boundaries, sharedGlobals } = graph;
  return {
    modules,
    packages,
    boundaries,
    sharedGlobals,
    sightings,
    findings: [...graph.findings, ...findingsOf(graph)],
  };
}

/** Repeats the decisions that depend on each other until none moves down any more. */
function settle(graph: Graph): void {
  const effects = new Effects(graph);
  const sites = new Sites(graph, effects, new OutsideViews(graph));
  const cycles = new Cycles(graph, effects);
  holdOrderedEntries(graph, effects);
  for (let moves = -1; moves !== graph.moves;) {
    moves = graph.moves;
    place(graph);
    for (const module of graph.converted()) sites.decide(module);
    sites.awaits.avoidRaces();
    cycles.find();
    decideShapes(graph);
    holdRequiredModules(graph);
    if (moves === graph.moves) cycles.check();
    if (moves === graph.moves) chooseJestMode(graph);
  }
}

function findSharedGlobals(graph: Graph): void {
  const users = new Map<string, number>();
  for (const { facts } of graph.modules.values())
    for (const { name } of facts.sloppy.implicitGlobals) users.set(name, 0);
  for (const { facts } of users.size > 0 ? graph.modules.values() : []) {
    // A file that assigns the name inside its functions, as a forgotten loop variable, has no use for another's value.
    const own = facts.sloppy.implicitGlobals.filter(({ isScratch }) => isScratch).map(({ name }) => name);
    for (const name of facts.freeNames)
      if (users.has(name) && !own.includes(name)) users.set(name, (users.get(name) ?? 0) + 1);
    for (const name of facts.globalProperties) if (users.has(name)) users.set(name, 1);
  }
  for (const [name, count] of users) if (count > 0) graph.sharedGlobals.add(name);
}
