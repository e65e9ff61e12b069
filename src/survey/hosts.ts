import type { Abilities, Loader } from '../model/claims.js';
import type { Host } from '../model/graph.js';
import {
  claimsOn,
  hasRole,
  importersOf,
  isOrphan,
  isPublic,
  isStarted,
  loadedBy,
  looksLikeTest,
} from '../model/queries.js';
import { isWithin, nodeTarget } from '../project/node-version.js';
import { reachable } from '../support/graphs.js';
import type { DraftGraph, DraftModule } from './draft.js';

const NODE_FOLDER = /^(scripts?|tools|bin|server|tasks|config)\//;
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
  'bareCatch',
  'commonJsNames',
] as const;

const withAllTheyLoad = (roots: DraftModule[]): Set<DraftModule> => reachable(roots, loadedBy<DraftModule>);

const loadersOn = ({ claims }: DraftModule): Loader[] =>
  claims.flatMap((claim) => ('loader' in claim && claim.loader) || []);

/** Works out where each file runs, and so what its new code may use. */
export function assignHosts(graph: DraftGraph): void {
  const live = graph.live();
  const compiledAlone = new Set(graph.claimsOf('compiles-alone').map(({ folder }) => folder));
  for (const module of live) {
    module.host = nodeHost(graph, module);
    if (module.typed || module.config?.options.checkJs)
      limitToCompiler(graph, module, compiledAlone.has(module.pkg.folder));
    for (const { limits, by } of claimsOn(module, 'parses')) limit(module.host, limits, { name: by.tool });
  }
  limitToLoaders(live);
  limitToBundlers(graph, live);
}

function nodeHost(graph: DraftGraph, { pkg }: DraftModule): Host {
  const { requireEsm, dirname, main, attributes } = graph.packages.get(pkg)?.node ?? nodeTarget(undefined, undefined);
  const always = {
    node: true,
    browser: false,
    limitedBy: {},
    importMeta: true,
    url: true,
    bridge: true,
    topLevelAwait: true,
    stringExports: true,
    nodePrefix: true,
    bareCatch: true,
    commonJsNames: true,
  };
  return { ...always, dirname, main, attributes, requireEsm: requireEsm ? 'value' : 'none' };
}

function limit(host: Host, limits: Partial<Abilities>, by?: Pick<Loader, 'name' | 'code'>): void {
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

function limitToLoaders(live: DraftModule[]): void {
  const roots = new Map<Loader, DraftModule[]>();
  for (const module of live)
    for (const loader of loadersOn(module))
      roots
        .set(loader, roots.get(loader) ?? [])
        .get(loader)
        ?.push(module);
  for (const [loader, modules] of roots) {
    for (const { host, status } of withAllTheyLoad(modules)) {
      if (status === 'data') continue;
      limit(host, loader.limits, loader);
      // The one that has its own words for a limit is the one to name.
      if (loader.code || !host.loader?.code) host.loader = loader;
      host.compiled ||= loader.compiles;
    }
  }
  if ([...roots.keys()].some(({ compiles }) => compiles)) markOnlyCompiled(live);
}

function markOnlyCompiled(live: DraftModule[]): void {
  // A source that only tests import may still be loaded in production, by a name that nothing shows.
  const isForCompiler = (module: DraftModule): boolean =>
    module.host.compiled === true &&
    !isStarted(module) &&
    !isPublic(module) &&
    (looksLikeTest(module) || loadersOn(module).some((it) => it.compiles));
  const elsewhere = withAllTheyLoad(
    live.filter((module) => !isForCompiler(module) || loadersOn(module).some((it) => !it.compiles)),
  );
  for (const module of live) module.host.onlyCompiled = !elsewhere.has(module);
}

function limitToBundlers(graph: DraftGraph, live: DraftModule[]): void {
  const { target } = graph.options;
  const bundles = new Map(target ? [] : graph.claimsOf('bundles').map((claim) => [claim.folder, claim]));
  const owned = new Set(graph.claimsOf('bundles').flatMap(({ folder, ownsEntry }) => (ownsEntry ? folder : [])));
  const isBundled = ({ pkg }: DraftModule): boolean => (target ? target !== 'node' : bundles.has(pkg.folder));
  // A library that also ships a bundle still runs in Node.
  const isLibrary = (module: DraftModule): boolean => isPublic(module) && !target && !owned.has(module.pkg.folder);
  const forBrowser = live.filter((it) => loadersOn(it).some((loader) => loader.bundles));
  // A helper that only such tests load goes with them.
  const withThem = new Set([...withAllTheyLoad(forBrowser)].filter((it) => forBrowser.includes(it) || !isOrphan(it)));
  const roots = live.filter(
    (it) => nodeCanRun(it) && !withThem.has(it) && (!isBundled(it) || isLibrary(it) || isRunByNode(it)),
  );
  if (roots.length === live.length) return;
  const inNode = withAllTheyLoad(roots);
  if (!target)
    addTestsOfNode(
      live.filter((it) => nodeCanRun(it) && !withThem.has(it) && looksLikeTest(it)),
      inNode,
    );
  const browser = target === 'browser';
  const forNode = new Set(
    [...inNode].flatMap(({ config, typed }) =>
      typed && config?.emits && /^(commonjs|node)$/.test(config.build) ? config : [],
    ),
  );
  // A test that loads both sides bundles neither.
  const bundled = reachable(
    live.filter((it) => !inNode.has(it)),
    (module) => loadedBy(module).filter((it) => !inNode.has(it) || withThem.has(module) || !looksLikeTest(module)),
  );
  for (const module of bundled) {
    if (module.status === 'data') continue;
    const onlyBundled = !inNode.has(module) && (module.host.loader?.bundles ?? !module.host.loader);
    limit(module.host, { requireEsm: 'namespace' });
    Object.assign(module.host, {
      node: false,
      browser,
      onlyBundled,
      isCheckedForNode: module.typed && module.config !== undefined && forNode.has(module.config),
      isLoose: onlyBundled && bundles.get(module.pkg.folder)?.isLoose,
      topLevelAwait: browser,
      attributes: browser || (inNode.has(module) && module.host.attributes),
    });
  }
}

/** A server has a bundler for its pages, and tests of its own. Those reach the server's code and none besides. */
function addTestsOfNode(tests: DraftModule[], inNode: Set<DraftModule>): void {
  const isTest = new Set(tests);
  const above = (isGoal: (module: DraftModule) => boolean): Set<DraftModule> =>
    reachable(
      tests.filter((test) => loadedBy(test).some((it) => !isTest.has(it) && it.status !== 'data' && isGoal(it))),
      (module) => importersOf(module).filter((it) => isTest.has(it)),
    );
  const ofPages = above((it) => !inNode.has(it));
  const ofServer = [...above((it) => inNode.has(it))].filter((it) => !ofPages.has(it));
  for (const module of withAllTheyLoad(ofServer)) inNode.add(module);
}

const nodeCanRun = ({ facts, typed, config }: DraftModule): boolean =>
  !facts.traits.needsCompiler && !(typed && config?.build === 'bundler');

function isRunByNode(module: DraftModule): boolean {
  const { path, pkg } = module;
  if (hasRole(module, 'config') || isStarted(module)) return true;
  if (claimsOn(module, 'loads').some(({ role, loader }) => role === 'test' && !loader?.resolvesLoosely)) return true;
  return NODE_FOLDER.test(path.slice(pkg.folder ? pkg.folder.length + 1 : 0));
}

function limitToCompiler(
  { project: { installed } }: DraftGraph,
  { config, pkg, typed, path, host }: DraftModule,
  isCompiledAlone: boolean,
): void {
  const version = (config ? config.compiler : installed.versionOf('typescript', pkg))?.replace(/-.*/, '');
  const compiles = (range: string): boolean => version === undefined || isWithin(version, range);
  const dirname = installed.satisfies('@types/node', '>=20.11', pkg);
  limit(host, {
    dirname,
    main: installed.satisfies('@types/node', '^22.18 || >=24.2', pkg),
    topLevelAwait: config?.hasTopLevelAwait,
  });
  if (!typed) return;
  const nodePrefix = installed.satisfies('@types/node', '^14.18 || >=16', pkg);
  limit(host, { attributes: compiles('>=5.3'), stringExports: compiles('>=5.6'), nodePrefix });
  const hasTypes = version === undefined || installed.versionOf('@types/node', pkg) !== undefined;
  host.lacksNodeTypes = !hasTypes || config?.options.types?.includes('node') === false;
  host.needsTypeMarks = isCompiledAlone && compiles('>=4.5');
  host.hasOldCompiler = !compiles('>=4.7');
  host.refusesEsmImports = !compiles('>=5.8') && config?.lists(path);
}
