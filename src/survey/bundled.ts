// In a package that a bundler builds, tells the files that Node runs from those that are bundled.
import type { Bundler } from '../model/package-uses.js';
import type { Package } from '../model/package.js';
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
import { reachable } from '../support/graphs.js';
import { limit, loadersOn, withAllTheyLoad } from './abilities.js';
import type { DraftGraph, DraftModule } from './draft.js';

/** Folders whose files Node runs even in a bundled package, such as `scripts/` and `server/`. */
const NODE_FOLDER = /^(\.[\w-]+\/)?(scripts?|tools|bin|server|tasks|configs?)\//;

/** The files that Node runs, and those that go into a bundle. */
interface Sides {
  inNode: Set<DraftModule>;
  /** A file may be on both sides. */
  bundled: Set<DraftModule>;
}

/** Gives each bundled file a bundler's host in place of Node's. */
export function limitToBundlers(graph: DraftGraph, live: DraftModule[]): void {
  const { target } = graph.options;
  const bundlerOf = (pkg: Package): Bundler | undefined => (target ? undefined : graph.packageUses.of(pkg).bundler);
  const sides = sidesOf(graph, live, ({ pkg }) => (target ? target !== 'node' : bundlerOf(pkg) !== undefined));
  if (!sides) return;
  const { inNode, bundled } = sides;
  const browser = target === 'browser';
  const forNode = new Set(
    [...inNode].flatMap(({ config, typed }) =>
      typed && config?.emits && /^(commonjs|node)$/.test(config.build) ? config : [],
    ),
  );
  for (const module of bundled) {
    if (module.status === 'data') continue;
    const onlyBundled = !inNode.has(module) && (module.host.loader?.bundles ?? !module.host.loader);
    limit(module.host, { requireEsm: 'namespace' });
    Object.assign(module.host, {
      node: false,
      browser,
      onlyBundled,
      isAlsoForNode: module.typed
        ? module.config !== undefined && forNode.has(module.config)
        : module.origin === 'transpiled' && inNode.has(module),
      isLoose: onlyBundled && bundlerOf(module.pkg)?.isLoose,
      topLevelAwait: browser,
      attributes: browser || (inNode.has(module) && module.host.attributes),
    });
  }
}

/** Undefined where Node runs everything. */
function sidesOf(
  graph: DraftGraph,
  live: DraftModule[],
  hasBundler: (module: DraftModule) => boolean,
): Sides | undefined {
  const { target } = graph.options;
  const owned = new Set(graph.packageUses.all.flatMap(({ folder, bundler }) => (bundler?.ownsEntry ? folder : [])));
  // A library that also ships a bundle still runs in Node.
  const isLibrary = (module: DraftModule): boolean => isPublic(module) && !target && !owned.has(module.pkg.folder);
  const forBrowser = new Set(live.filter((it) => loadersOn(it).some((loader) => loader.bundles)));
  // A helper that is loaded by code for the browser, such as a Cypress spec, is not a starting point for Node.
  const withBrowserCode = new Set(
    [...withAllTheyLoad([...forBrowser])].filter((it) => forBrowser.has(it) || !isOrphan(it)),
  );
  const candidates = live.filter((it) => nodeCanRun(it) && !withBrowserCode.has(it));
  const roots = candidates.filter((it) => !hasBundler(it) || isLibrary(it) || isRunByNode(it));
  if (roots.length === live.length) return undefined;
  const inNode = withAllTheyLoad(roots);
  if (!target) for (const module of testsOfNode(candidates.filter(looksLikeTest), inNode)) inNode.add(module);
  // A test that loads both server and browser code does not make the server code bundled.
  const bundled = reachable(
    live.filter((it) => !inNode.has(it)),
    (module) =>
      loadedBy(module).filter((it) => !inNode.has(it) || withBrowserCode.has(module) || !looksLikeTest(module)),
  );
  return { inNode, bundled };
}

/** In a server that bundles its pages, the tests that load server code and no page code, with all that they load. */
function testsOfNode(tests: DraftModule[], inNode: Set<DraftModule>): Set<DraftModule> {
  const isTest = new Set(tests);
  const above = (isGoal: (module: DraftModule) => boolean): Set<DraftModule> =>
    reachable(
      tests.filter((test) => loadedBy(test).some((it) => !isTest.has(it) && it.status !== 'data' && isGoal(it))),
      (module) => importersOf(module).filter((it) => isTest.has(it)),
    );
  const browserTests = above((it) => !inNode.has(it));
  return withAllTheyLoad([...above((it) => inNode.has(it))].filter((it) => !browserTests.has(it)));
}

const nodeCanRun = ({ facts, typed, config }: DraftModule): boolean =>
  !facts.traits.needsCompiler && !(typed && config?.build === 'bundler');

const isConfig = (module: DraftModule): boolean => hasRole(module, 'config');

function isRunByNode(module: DraftModule): boolean {
  const { path, pkg } = module;
  if (isConfig(module) || isStarted(module) || (isOrphan(module) && loadedBy(module).some(isConfig))) return true;
  const loads = claimsOn(module, 'loads');
  if (loads.some(({ role, loader }) => role === 'test' && !loader?.resolvesLoosely)) return true;
  // The entry of a bundle that is built for Node, in a package that may also bundle for the browser.
  if (loads.some(({ role, loader }) => role === 'entry' && loader?.bundles === false)) return true;
  return NODE_FOLDER.test(path.slice(pkg.folder ? pkg.folder.length + 1 : 0));
}
