// Adds claims for dependencies that rely on CommonJS loading of the project's files: they read `require.main` or their
// caller's path, clear `require.cache`, or require the files in a folder.
import { traitsOf } from '../integrations/index.js';
import { AS_COMMONJS, type Reason } from '../model/claims.js';
import type { Finding } from '../model/diagnostics/catalog.js';
import type { NamedPath } from '../model/facts/index.js';
import {
  findingAt,
  hasExports,
  importersOf,
  isOrphan,
  isReached,
  isStarted,
  looksLikeTest,
  runningImportersOf,
  usesOf,
} from '../model/queries.js';
import { groupBy } from '../support/collections.js';
import { reachable } from '../support/graphs.js';
import { once } from '../support/lazily.js';
import { folderOf, inFolder, isRelative, isUnder } from '../support/paths.js';
import { byCode, type DraftEdge, type DraftGraph, type DraftModule, type DraftPathReference } from './draft.js';

/** The file of the installed package that an edge loads. */
const fileOf = ({ target, runs }: DraftEdge): string | undefined =>
  runs && target?.kind === 'outside' && !isRelative(target.specifier) ? target.path : undefined;

const isCalled = (edge: DraftEdge): boolean =>
  usesOf(edge).some(({ called, methods }) => called || methods.length > 0) ||
  edge.load.site?.declarator?.properties !== undefined;

export function claimForDependencies(graph: DraftGraph, pathReferences: DraftPathReference[]): void {
  const named = groupBy(pathReferences, ({ by }) => by);
  for (const module of graph.live().filter(({ origin, facts }) => origin !== 'native' || facts.leftovers.bridge)) {
    for (const edge of module.edges) claimForPackage(graph, edge, named.get(module) ?? []);
    for (const mention of module.facts.mentions) keepSelfLoading(graph, module, mention);
  }
  claimConventions(graph);
}

function claimForPackage(graph: DraftGraph, edge: DraftEdge, pathReferences: DraftPathReference[]): void {
  const { from, load } = edge;
  const file = fileOf(edge);
  const loaderUse = file === undefined ? undefined : graph.dependencies.loaderUseOf(file);
  if (loaderUse?.needsMain) keepEntries(graph, edge);
  // Skip a mocking tool that an integration knows, such as proxyquire: its calls show exactly what must stay CommonJS.
  if (
    !isCalled(edge) ||
    from.edges.some(({ load: { mocker } }) => mocker !== undefined && mocker.tool === load.specifier)
  )
    return;
  if (loaderUse?.readsCaller)
    graph.claim(from, byCode(from), { ...AS_COMMONJS, because: findingAt(edge, 'reads-caller') });
  if (loaderUse?.clearsCache) keepReloaded(graph, edge, pathReferences);
}

/**
 * `require.main` is undefined if the program starts from an ES module, so the entries above this load stay CommonJS.
 */
function keepEntries(graph: DraftGraph, edge: DraftEdge): void {
  const callers = reachable([edge.from], importersOf);
  const because: Reason = { code: 'needs-main', details: [edge.load.specifier ?? ''] };
  for (const entry of callers)
    if (isStarted(entry) && !looksLikeTest(entry)) graph.claim(entry, byCode(edge.from), { ...AS_COMMONJS, because });
}

/**
 * A package that clears `require.cache` can reload only CommonJS, so each module whose path the caller names stays so:
 * `afresh(require.resolve('./unit'), () => require('./unit'))`.
 */
function keepReloaded(graph: DraftGraph, { from, load }: DraftEdge, pathReferences: DraftPathReference[]): void {
  const named = new Set(
    pathReferences.flatMap(({ mention, folder, modules }) =>
      mention.role === 'other' && folder === undefined ? modules : [],
    ),
  );
  for (const module of named) {
    const cause: Finding = {
      code: 'reloads-module',
      file: from.path,
      at: load.span.start,
      details: [module.path],
      tool: load.specifier,
    };
    graph.claim(module, byCode(from), { ...AS_COMMONJS, because: { code: 'reloaded', cause } });
  }
  for (const edge of from.edges)
    if (edge.to && named.has(edge.to)) edge.needsRequire = findingAt(edge, 'require-cache');
}

/**
 * `router.mapDir(__dirname)` requires the calling file, and its importers in that folder, while they are still loading.
 * Node refuses that for ES modules, so they stay CommonJS.
 */
function keepSelfLoading(graph: DraftGraph, by: DraftModule, mention: NamedPath): void {
  if (!mention.isPassedAtLoad || !mention.startsAtOwnFolder || mention.open || mention.role !== 'other') return;
  const folder = inFolder(folderOf(by.path), mention.path);
  if (folder.length <= by.pkg.folder.length || !isUnder(folder, by.path)) return;
  const loader = by.edges.find((edge) => {
    const file = fileOf(edge);
    return (
      file !== undefined &&
      (traitsOf(edge.load.specifier ?? '').requiresFolders ?? graph.dependencies.requiresFolders(file))
    );
  });
  if (!loader) return;
  const because: Reason = { code: 'loads-own-folder', details: [loader.load.specifier ?? '', by.path] };
  for (const module of reachable([by], runningImportersOf))
    if (isUnder(folder, module.path))
      graph.claim(module, byCode(by), {
        ...AS_COMMONJS,
        because: module === by ? { ...because, at: mention.at } : because,
      });
}

/**
 * In an application, a file with exports that nothing is seen to load is probably found by a framework that requires
 * whole folders. If a dependency does that, the file keeps its name and its value for `require`.
 */
function claimConventions(graph: DraftGraph): void {
  const isUnexplained = (it: DraftModule): boolean =>
    (it.origin !== 'native' || it.facts.leftovers.requireValue !== undefined) &&
    !it.declaration &&
    hasExports(it) &&
    isOrphan(it) &&
    !isReached(it) &&
    !looksLikeTest(it);
  const { resolver } = graph.project;
  const members = once(() => groupBy(graph.live(), (it) => it.pkg));
  for (const [pkg, modules] of groupBy(graph.live().filter(isUnexplained), (it) => it.pkg)) {
    if (graph.packages.get(pkg)?.kind !== 'application') continue;
    const loaded = (members().get(pkg) ?? []).flatMap(({ edges }) => edges.flatMap((edge) => fileOf(edge) ?? []));
    const declared = Object.keys(pkg.manifest.dependencies ?? {}).flatMap(
      (name) => resolver.resolve(pkg.path, name).path ?? [],
    );
    if (![...new Set([...loaded, ...declared])].some(graph.dependencies.loadsFolders)) continue;
    for (const module of modules) {
      graph.claim(
        module,
        { tool: 'a dependency', file: pkg.path },
        { kind: 'loads', role: 'plugin', how: 'require', takes: module.typed ? 'names' : 'value' },
      );
      graph.claim(module, { tool: 'a dependency', file: pkg.path }, { kind: 'names', needs: 'forwarder' });
    }
  }
}
