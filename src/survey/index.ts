import type { Dependencies } from '../dependencies/index.js';
import { lexCommonJs } from '../dependencies/lexers.js';
import { integrations, traitsOf } from '../integrations/index.js';
import type { Readings } from '../integrations/read.js';
import type { ReviewContext } from '../integrations/types.js';
import type { RunOptions } from '../model/approach.js';
import type { FileFacts } from '../model/facts/index.js';
import type { Graph, PathReference } from '../model/graph.js';
import { claimsOn } from '../model/queries.js';
import { memoize } from '../support/collections.js';
import { reachable } from '../support/graphs.js';
import { classify } from './classify.js';
import { DraftGraph, type DraftModule } from './draft.js';
import { DynamicLoads } from './dynamic-loads.js';
import { claimEntries, dropWrongGuesses } from './entries.js';
import { claimExamples } from './examples.js';
import { findSharedGlobals } from './globals.js';
import { claimForDependencies } from './dependency-claims.js';
import { assignHosts } from './hosts.js';
import { addModules } from './modules.js';
import { followUnnamedScripts, keepSentFunctionsWhole } from './outside-code.js';
import { describeOutside } from './outside.js';
import { decideScope } from './scope.js';
import { markShipped } from './shipped.js';
import { findPathReferences, prefixFinder } from './path-references.js';
import { protectGenerated, protectRepositories, protectUntouched, setUnparsedAside } from './untouched.js';
import { expectUntrackedTypeScript } from './untracked-typescript.js';
import { followWrappers } from './wrappers.js';
import { PackageUses } from '../model/package-uses.js';
import { keepForFullyComputedRequires } from './required-by-name.js';

/**
 * The survey stage: joins the files' facts and the tools' claims into the one frozen graph that the planner reads. The
 * order of the steps matters, as each reads what those above it have added.
 */
export function survey(
  readings: Readings,
  facts: ReadonlyMap<string, FileFacts>,
  dependencies: Dependencies,
  options: RunOptions,
): Graph {
  const { project, claims } = readings;
  const graph = new DraftGraph(project, dependencies, options);
  const context = reviewContext(graph, readings);
  addModules(graph, facts, new Set(claims.flatMap((it) => (it.kind === 'parses' && it.compiles ? it.files : []))));
  for (const claim of claims) graph.add(claim);
  graph.packageUses = new PackageUses(readings.packageUses);
  // Syntax that a tool failed on in an earlier attempt under `--verify` is ruled out for every file.
  for (const { tool, ability } of options.approach?.lacks ?? [])
    graph.add({
      kind: 'parses',
      limits: { [ability]: false },
      by: { tool, file: 'package.json' },
      files: project.sources,
    });
  graph.findings.push(...readings.findings);
  decideScope(graph);
  dropWrongGuesses(graph);
  for (const integration of integrations) integration.duringSurvey?.(context);
  claimEntries(graph);
  claimExamples(graph);
  followUnnamedScripts(graph);
  expectUntrackedTypeScript(graph);

  const under = prefixFinder(graph);
  const pathReferences = findPathReferences(graph, under);
  classify(graph, pathReferences);
  new DynamicLoads(graph, pathReferences, under).claimAll();
  claimForDependencies(graph, pathReferences);
  keepSentFunctionsWhole(graph);
  markShipped(graph, pathReferences);
  assignHosts(graph);
  followWrappers(graph);
  keepForFullyComputedRequires(graph);
  for (const integration of integrations) integration.afterSurvey?.(context);

  setUnparsedAside(graph);
  protectUntouched(graph);
  protectGenerated(graph);
  protectRepositories(graph);
  describeOutside(graph);
  describePackages(graph);
  return freeze(graph, pathReferences);
}

/** What an integration's `duringSurvey` and `afterSurvey` hooks may read and change. */
function reviewContext(graph: DraftGraph, readings: Readings): ReviewContext {
  const { project, dependencies, modules, packages } = graph;
  return {
    project,
    tools: readings.tools,
    dependencies,
    traitsOf,
    modules,
    packages,
    claim: (by, files, usage) => graph.add({ ...usage, by, files }),
    describePackage: graph.packageUses.describe,
    report: (finding) => void graph.findings.push(finding),
    dropGuesses: ({ path }) => graph.dropClaimsOfCode(path),
    amend: (edge, facts) => void Object.assign(edge, facts),
  };
}

function describePackages(graph: DraftGraph): void {
  const inPlace = new Set(graph.packageUses.all.flatMap(({ folder, runsSources }) => (runsSources ? folder : [])));
  const withOwnNode = new Set(
    graph.live().flatMap((it) => (claimsOn(it, 'loads').some(({ hasOwnNode }) => hasOwnNode) ? it.pkg : [])),
  );
  for (const [pkg, described] of graph.packages)
    Object.assign(described, {
      runsInPlace: inPlace.has(pkg.folder),
      hasOwnNode: withOwnNode.has(pkg),
    });
}

function freeze(graph: DraftGraph, pathReferences: PathReference[]): Graph {
  const { modules, packages, commonJsFolders, patterns, findings, bans, project } = graph;
  for (const module of modules.values()) {
    for (const edge of module.edges) Object.freeze(edge);
    for (const part of [module.host, module.edges, module.importers, module.claims, module]) Object.freeze(part);
  }
  return Object.freeze({
    modules,
    packages,
    sources: project.sources,
    paths: new Set(project.files.paths),
    commonJsFolders,
    patterns,
    pathReferences,
    sharedGlobals: findSharedGlobals([...modules.values()].map(({ facts }) => facts)),
    findings,
    bans,
    detectedNames: nameDetector(graph),
  });
}

/** Finds a CommonJS file's named exports as Node does. `inherited` follows `module.exports = require('./other')`. */
function nameDetector(graph: DraftGraph): Graph['detectedNames'] {
  const lex = memoize((path: string) => lexCommonJs(graph.project.files.textOf(path)));
  const passedOn = ({ path, edges, typed }: DraftModule): DraftModule['edges'] =>
    typed
      ? []
      : edges.filter(({ load }) => load.kind === 'require' && lex(path).reexports.includes(load.specifier ?? ''));
  const namesOf = (module: DraftModule): string[] => [
    ...(module.typed ? [] : lex(module.path).exports),
    ...passedOn(module).flatMap(({ target }) =>
      target?.kind === 'outside' && target.path ? [...graph.dependencies.surfaceOf(target.path).names] : [],
    ),
  ];
  return (path, { inherited }) => {
    const module = graph.at(path);
    if (!module || !inherited) return lex(path).exports;
    const names = [...reachable([module], (it) => passedOn(it).flatMap(({ to }) => to ?? []))].flatMap(namesOf);
    return names.filter((name) => !['default', '__esModule', 'module.exports'].includes(name));
  };
}
