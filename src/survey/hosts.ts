// Gives each file its host: the features that Node, TypeScript, test runners and bundlers all allow in it.
import type { Loader } from '../model/claims.js';
import type { Host } from '../model/graph.js';
import { claimsOn, givesLoneDefault, isPublic, isStarted, looksLikeTest } from '../model/queries.js';
import { isWithin, nodeTarget } from '../project/node-version.js';
import { limit, loadersOn, withAllTheyLoad } from './abilities.js';
import { limitToBundlers } from './bundled.js';
import type { DraftGraph, DraftModule } from './draft.js';

/** Works out where each file runs, and so what its new code may use. */
export function assignHosts(graph: DraftGraph): void {
  const live = graph.live();
  const compiledAlone = new Set(
    graph.packageUses.all.flatMap(({ folder, compilesAlone }) => (compilesAlone ? folder : [])),
  );
  for (const module of live) {
    module.host = nodeHost(graph, module);
    if (module.typed || module.config?.options.checkJs)
      limitToCompiler(graph, module, compiledAlone.has(module.pkg.folder));
    // Rollup makes a lone default export the bundle's value. Adding `as 'module.exports'` would turn that into an
    // object.
    if (givesLoneDefault(module))
      limit(
        module.host,
        { stringExports: false },
        { name: claimsOn(module, 'loads').find((it) => it.takesLoneDefault)?.by.tool ?? '' },
      );
    for (const { limits, by } of claimsOn(module, 'parses')) limit(module.host, limits, { name: by.tool });
  }
  limitToLoaders(live);
  for (const { host, config, status } of live) if (config?.dual && status === 'open') limitToBothBuilds(host);
  const unwrapping = live.filter((it) => claimsOn(it, 'loads').some(({ unwrapsDefault }) => unwrapsDefault));
  for (const { host, status } of withAllTheyLoad(unwrapping)) if (status !== 'data') host.unwrapsDefault = true;
  limitToBundlers(graph, live);
}

/** In a dual build tsc also emits this source as CommonJS, so it may use only the syntax that works in both formats. */
function limitToBothBuilds(host: Host): void {
  const limits = { importMeta: false, attributes: false, topLevelAwait: false, requireEsm: 'namespace' } as const;
  limit(host, limits, { name: 'TypeScript' });
  Object.assign(host, { compiled: true, onlyCompiled: true });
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
    repeatedImports: true,
    commonJsNames: true,
    exportsMaps: true,
  };
  return { ...always, dirname, main, attributes, requireEsm: requireEsm ? 'value' : 'none' };
}

/** A loader such as Jest's runs a file with all that the file loads, so its limits apply to all of those. */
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
      // Prefer a loader that has its own diagnostic, so that the report can name the cause.
      if (loader.code || !host.loader?.code) host.loader = loader;
      host.compiled ||= loader.compiles;
    }
  }
  if ([...roots.keys()].some(({ compiles }) => compiles)) markOnlyCompiled(live);
}

/** Flags the files that only ever run compiled to CommonJS, such as suites under babel-jest. */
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

/** Rules out what the project's versions of TypeScript and `@types/node` would reject. */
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
  host.hasOldModuleTypes = !installed.satisfies('@types/node', '>=13', pkg);
  host.needsTypeKeyword = isCompiledAlone && compiles('>=4.5');
  host.hasOldCompiler = !compiles('>=4.7');
  host.refusesEsmImports = !compiles('>=5.8') && config?.lists(path);
}
