import { posix } from 'node:path';
import { isWithin, nodeTarget } from '../project/node-version.js';
import type { Package } from '../project/packages.js';
import { TOOLS } from '../project/tools/records.js';
import { reachable } from '../support/graphs.js';
import type { Graph } from './graph.js';
import { targetsOf, type Host, type Module } from './model.js';

const NODE_FOLDER = /^(scripts?|tools|bin|server|tasks|config)\//;

const loadedBy = (module: Module): Module[] => module.edges.filter(({ runs }) => runs).flatMap(targetsOf);

/** Works out where each file runs, and so what its new code may use. */
export function assignHosts(graph: Graph): void {
  const live = [...graph.live()];
  const jestRoots = live.filter(
    ({ exposure, path, facts }) =>
      exposure.runner?.package === 'jest' ||
      exposure.forJest ||
      facts.freeNames.includes('jest') ||
      /(^|\/)__mocks__\/|(jest[.-]setup|setupTests)\./.test(path),
  );
  const inJest = reachable(jestRoots, loadedBy);
  const bundled = bundledPackages(graph);
  const inNode = reachable(
    live.filter((module) => isNodeRoot(graph, module, bundled)),
    loadedBy,
  );
  const inBundle = reachable(
    live.filter((module) => !inNode.has(module)),
    loadedBy,
  );
  for (const module of live) {
    const host = nodeHost(graph, module);
    if (inJest.has(module)) limitToJest(graph, module, host);
    if (module.typed || module.config?.options.checkJs) limitToCompiler(graph, module, host);
    if (inBundle.has(module)) {
      const browser = graph.input.options.target === 'browser';
      const requireEsm = host.requireEsm === 'none' ? 'none' : 'namespace';
      Object.assign(host, {
        node: false,
        onlyBundled: !inNode.has(module) && !host.jest,
        browser,
        requireEsm,
        topLevelAwait: browser,
        attributes: browser || inNode.has(module),
      });
    }
    module.host = host;
  }
}

function bundledPackages(graph: Graph): Set<Package> {
  const { target } = graph.input.options;
  const { packages, tools, sources } = graph.project;
  if (target) return new Set(target === 'node' ? [] : packages.all);
  const bundlers = TOOLS.filter(({ bundles }) => bundles);
  const configured = sources.filter((path) => bundlers.some(({ config }) => config?.test(posix.basename(path))));
  const frameworks = ['next', 'react-native', 'react-scripts', 'expo'];
  const declared = packages.all.filter((pkg) =>
    frameworks.some((name) => pkg.manifest.dependencies?.[name] && tools.isDeclared(name, pkg)),
  );
  return new Set([...configured.map((path) => packages.of(path)), ...declared]);
}

function isNodeRoot(graph: Graph, module: Module, bundled: Set<Package>): boolean {
  const { exposure, pkg, path, config, facts, typed } = module;
  if (facts.traits.needsCompiler || (typed && config?.build === 'bundler')) return false;
  if (!bundled.has(pkg) || graph.project.tools.configuredBy(path)) return true;
  if (exposure.started || (exposure.test && exposure.runner?.package !== 'jest')) return true;
  // A library that also ships a bundle still runs in Node.
  const isLibrary = exposure.public && !graph.input.options.target && !pkg.manifest.dependencies?.['react-native'];
  return isLibrary || NODE_FOLDER.test(path.slice(pkg.folder ? pkg.folder.length + 1 : 0));
}

function nodeHost(graph: Graph, { pkg }: Module): Host {
  const { requireEsm, dirname, main, attributes } = graph.packages.get(pkg)?.node ?? nodeTarget(undefined, undefined);
  const always = { node: true, browser: false, topLevelAwait: true, stringExports: true, jest: false };
  return { ...always, dirname, main, attributes, requireEsm: requireEsm ? 'value' : 'none' };
}

/** Jest has its own module loader. */
function limitToJest(graph: Graph, { pkg }: Module, host: Host): void {
  const version = graph.project.tools.versionOf('jest', pkg);
  Object.assign(host, {
    jest: true,
    requireEsm: 'none',
    main: false,
    dirname: host.dirname && isWithin(version, '>=30'),
  });
}

function limitToCompiler(graph: Graph, { config, pkg, typed, path }: Module, host: Host): void {
  const { tools } = graph.project;
  const compiles = (range: string): boolean =>
    config?.compiler === undefined || isWithin(config.compiler.replace(/-.*/, ''), range);
  host.dirname &&= tools.satisfies('@types/node', '>=20.11', pkg);
  host.main &&= tools.satisfies('@types/node', '^22.18 || >=24.2', pkg);
  host.topLevelAwait &&= config?.hasTopLevelAwait ?? true;
  if (!typed) return;
  host.lacksNodeTypes =
    config?.options.types?.includes('node') === false ||
    (config?.compiler !== undefined && tools.versionOf('@types/node', pkg) === undefined);
  host.attributes &&= compiles('>=5.3');
  host.stringExports &&= compiles('>=5.6');
  host.refusesEsmImports = !compiles('>=5.8') && config?.lists(path);
}
