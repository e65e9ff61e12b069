// Decides how to import what is not a source file of the project: a dependency, a builtin, JSON or an asset. Each such
// edge gets a `View`, which says how an import gets what `require` gave, or an obstacle, which says why none can.
import type { Dependencies } from '../dependencies/index.js';
import { traitsOf } from '../integrations/index.js';
import { builtinHas, builtinName } from '../model/builtins.js';
import type { DiagnosticCode } from '../model/diagnostics/catalog.js';
import type { ImportBinding, Use } from '../model/facts/index.js';
import type { Outside, View } from '../model/graph.js';
import { isNativeImport, needsObject, stateOf, usesOf } from '../model/queries.js';
import type { Resolution } from '../model/resolution.js';
import { memoize } from '../support/collections.js';
import { strictJson } from '../support/json-values.js';
import { folderOf, inFolder, isRelative, isUnder, packageNameOf } from '../support/paths.js';
import { forCompiler, obstacleInTypes } from './declarations.js';
import type { DraftEdge, DraftGraph } from './draft.js';
import { DualPackages } from './dual-packages.js';

export const DEFAULT_ONLY: View = { whole: 'default', has: () => false, transpiled: false, json: false };
/** A bundler gives an asset such as `./logo.png` as the default export. */
const ASSET: View = { ...DEFAULT_ONLY, has: (name) => name === 'default' };
const AS_WRITTEN: View = { ...DEFAULT_ONLY, whole: 'namespace', has: () => true };
const JSON_VIEW: View = { ...DEFAULT_ONLY, json: true };

/** Sets `outside` and `view` on each edge that leads to no module of the graph. */
export function describeOutside(graph: DraftGraph): void {
  const edges = graph.live().flatMap((module) => module.edges.filter(({ to, load }) => !to && load.kind !== 'type'));
  const views = new OutsideViews(
    graph,
    edges.filter(({ runs }) => runs),
  );
  for (const edge of edges) views.describe(edge);
}

class OutsideViews {
  /**
   * The members that a project file or a dependency replaces (`fs.readFile = …`), by the module's `stateOf` key. A
   * named import would not see the replacement.
   */
  private readonly patched = new Map<string, Set<string>>();
  /**
   * The same, without the spies of tests that are compiled to CommonJS, where an import reads the member at each use.
   */
  private readonly patchedNatively = new Map<string, Set<string>>();
  /** The packages that some file passes on whole, as in `sinon.stub(core)`, or that a test mocks. */
  private readonly passedOn: Set<string>;
  private readonly dual: DualPackages;
  private readonly dependencies: Dependencies;
  private readonly graph: DraftGraph;

  constructor(graph: DraftGraph, running: DraftEdge[]) {
    this.graph = graph;
    this.dependencies = graph.dependencies;
    this.dual = new DualPackages(graph, running);
    this.passedOn = new Set(
      running.filter((edge) => edge.load.mockKind ?? usesOf(edge).some(({ escapes }) => escapes)).map(stateOf),
    );
    for (const { builtin } of graph.claimsOf('patches')) this.notePatch(`state:/${builtin}`, '*');
    for (const edge of running) {
      for (const name of usesOf(edge).flatMap((use) => use.writes))
        this.notePatch(stateOf(edge), name, edge.from.host.onlyCompiled);
      const file = edge.target?.kind === 'outside' ? edge.target.path : undefined;
      for (const [builtin, name] of file ? this.dependencies.builtinPatchesOf(file) : [])
        this.notePatch(`state:/${builtin}`, name);
    }
  }

  describe(edge: DraftEdge): void {
    const { from, load } = edge;
    const outside = (edge.outside = this.outsideOf(edge));
    const { traits } = outside;
    if (from.status !== 'open') return;
    const found = edge.provided?.view ?? this.viewOf(edge, outside);
    const view = typeof found === 'string' ? found : forNodeAndCompiler(edge, this.forNextMajor(edge, found));
    if (typeof view === 'string') {
      edge.view = this.requiredView(edge, view);
      return void (outside.obstacle = view);
    }
    edge.view = forCompiler(this.graph, edge, view);
    outside.obstacle = this.remainingObstacle(edge, view);
    if (view.json && load.timing !== 'top') outside.isFixedData = this.isFixedData(edge);
    if (traits.setup && traits.setup.method === load.site?.setup?.method)
      outside.setupImport = this.setupSpecifier(edge, traits.setup.specifier);
  }

  private outsideOf({ target, load }: DraftEdge): Outside {
    const file = target?.kind === 'outside' ? target.path : undefined;
    const json = target?.kind === 'project' && target.path?.endsWith('.json') ? target.path : undefined;
    return {
      traits: traitsOf(load.specifier ?? ''),
      writes: (when) => (file ? this.dependencies.writesOf(file, when) : []),
      ...(json && { data: () => this.dataOf(json) }),
    };
  }

  /**
   * A package that was compiled from ES modules will have no default export once it ships as such. `import * as core`
   * suits both releases, where Node finds each member that is read and nothing replaces one.
   */
  private forNextMajor(edge: DraftEdge, view: View): View {
    const { load, target, from } = edge;
    const file = target?.kind === 'outside' && target.path === target.importPath ? target.path : undefined;
    if (!file || from.typed || !from.host.node || view.whole !== 'default' || !onlyReadsMembers(load)) return view;
    const isExact =
      !view.json &&
      !this.passedOn.has(stateOf(edge)) &&
      this.dependencies.isTranspiled(file) &&
      load.use.reads.every((name) => view.has(name));
    return isExact ? { ...view, whole: 'namespace' } : view;
  }

  /** The view for a TypeScript import that must become `import name = require('pkg')`, as no real import would work. */
  private requiredView(edge: DraftEdge, obstacle: DiagnosticCode): View | undefined {
    const { target } = edge;
    const file = target?.kind === 'outside' ? target.path : undefined;
    if (!file || !mayBecomeRequire(edge)) return undefined;
    const isScript =
      obstacle === 'require-only' ||
      obstacle === 'default-differs' ||
      obstacle === 'dual-package' ||
      (obstacle === 'not-a-module' && !/\.[^/\\]*$/.test(file));
    return isScript ? { ...DEFAULT_ONLY, transpiled: this.dependencies.isTranspiled(file) } : undefined;
  }

  /** Why a load must use `require` even though an import could reach its target: TypeScript would reject the import. */
  private remainingObstacle(edge: DraftEdge, { json }: View): DiagnosticCode | undefined {
    return json && mayRequireJson(edge) ? 'json-import' : obstacleInTypes(this.graph, edge);
  }

  private notePatch(state: string, name: string, isCompiled = false): void {
    for (const patched of isCompiled ? [this.patched] : [this.patched, this.patchedNatively])
      patched.set(state, (patched.get(state) ?? new Set<string>()).add(name));
  }

  /**
   * The specifier to import a set-up module by, such as `dotenv/config`. The installed version may lack that module, or
   * need `dotenv/config.js` because it has no `exports` map.
   */
  private setupSpecifier({ from, target }: DraftEdge, specifier: string): string | undefined {
    const found = this.graph.project.resolver.resolve(from.path, specifier);
    return target?.kind === 'missing' || found.importPath ? found.specifier : undefined;
  }

  /** Whether a required JSON file is valid and the requiring file writes no JSON, so that it may be loaded earlier. */
  private isFixedData({ from, target }: DraftEdge): boolean {
    if (
      target?.kind !== 'project' ||
      from.facts.mentions.some(({ role, path }) => role === 'write' && path.endsWith('.json'))
    )
      return false;
    return this.dataOf(target.path ?? '') !== undefined;
  }

  private readonly dataOf = memoize((path: string): unknown => strictJson(this.graph.project.files.read(path) ?? ''));

  private viewOf(edge: DraftEdge, outside: Outside): View | DiagnosticCode {
    const { target } = edge;
    if (!target) return 'computed-require';
    if (target.kind === 'builtin') return this.builtinView(edge, builtinName(target.specifier));
    if (target.kind === 'missing') return this.isJsonBesideOutput(edge) ? 'json-import' : missingView(edge);
    if (target.path?.endsWith('.json')) return this.jsonView(edge, target);
    if (target.kind === 'project' || !target.path) return assetView(edge);
    return target.importPath ? this.packageView(edge, outside, target.path, target.importPath) : 'require-only';
  }

  /**
   * Whether a JSON file that seems to be missing is found from where tsc writes its importer. In `src/cli.ts`,
   * `require('../../package.json')` leads nowhere, but it works in the built `dist/src/cli.js`. It stays a `require`,
   * since tsc would look for an import from the source's folder.
   */
  private isJsonBesideOutput({ from: { output, host }, load: { specifier = '' } }: DraftEdge): boolean {
    if (output === undefined || !host.node || !isRelative(specifier) || !specifier.endsWith('.json')) return false;
    return this.graph.project.files.read(inFolder(folderOf(output), specifier)) !== undefined;
  }

  private builtinView(edge: DraftEdge, module: string): View {
    const isForNode18 = this.graph.packages.get(edge.from.pkg)?.node.dirname === false;
    return this.withNames(edge, DEFAULT_ONLY, { has: (name) => builtinHas(module, name, isForNode18) });
  }

  /** `file` is what `require` reaches in the package, and `importPath` what `import` reaches. */
  private packageView(edge: DraftEdge, outside: Outside, file: string, importPath: string): View | DiagnosticCode {
    // `yargs/yargs` has no extension for `require`, and is an `.mjs` file for `import`.
    if (this.dependencies.formatOf(file) === 'other' && !importPath.endsWith('.mjs'))
      return /\.d\.[cm]?ts$/.test(file) ? DEFAULT_ONLY : assetView(edge);
    if (this.dependencies.readsModuleParent(file)) return 'reads-parent';
    if (importPath === file) return this.plainView(edge, file);
    const imported = this.dependencies.surfaceOf(importPath);
    if (!this.dependencies.wraps(importPath, file) && !outside.traits.isItsDefault) {
      if (this.dual.isSharedWithPackages(edge)) return 'dual-package';
      outside.splitsState = this.dual.holdsState(edge);
    }
    if (imported.format !== 'esm') return this.plainView(edge, importPath);
    // `require` cannot load a module that imports one with a top-level `await`.
    if (!isNativeImport(edge) && this.dependencies.hasTopLevelAwait(importPath)) return 'dual-package';
    if (!isNativeImport(edge) && edge.from.host.node && this.dual.hasBrokenEsBuild(edge, importPath))
      return 'dual-package';
    return this.esBuildView(edge, outside, file, importPath);
  }

  private esBuildView(edge: DraftEdge, { traits }: Outside, file: string, importPath: string): View | DiagnosticCode {
    const names = this.dual.namesOf(edge, file, importPath);
    if (traits.instance && this.dual.takesMembers(edge)) return this.dual.instanceView(edge, traits.instance);
    const isDefault = traits.isItsDefault && edge.load.kind === 'require' && names.has('default');
    const view = isDefault ? 'default' : this.dual.viewOf(edge, file, importPath);
    return view === 'default' ? this.withNames(edge, DEFAULT_ONLY, names) : (view ?? 'dual-package');
  }

  private jsonView(edge: DraftEdge, { kind, path = '' }: Resolution): View | DiagnosticCode {
    const { from, load } = edge;
    const { config, host, typed } = from;
    if (host.node && !host.attributes && !mayRequireJson(edge)) return 'json-import';
    // The compiler has already accepted an import.
    if (load.kind !== 'require' || !config) return JSON_VIEW;
    // tsc ignores `require('./a.json')`. As an import, it needs `resolveJsonModule` and a place in the output.
    const isCopied = !config.emits || kind !== 'project' || this.graph.project.outputs.outputOf(path) !== undefined;
    const isRefused = (typed || config.options.checkJs) && !config.options.resolveJsonModule && host.node;
    return (isRefused || !isCopied) && !isImportedInPlace(edge, path) ? 'json-import' : JSON_VIEW;
  }

  /** The view of one file, where there is no second build to compare it with. */
  private plainView(edge: DraftEdge, file: string): View {
    const { dependencies } = this;
    if (dependencies.formatOf(file) === 'commonjs') {
      // Most requires take no names, and then the package need not be lexed.
      const { commonJsNames } = edge.from.host;
      const detected = {
        has: (name: string): boolean => commonJsNames && dependencies.surfaceOf(file).names.has(name),
      };
      const isUnwrapped = edge.from.host.unwrapsDefault === true && dependencies.hasDefaultMember(file);
      const mayDiffer = edge.load.kind !== 'require' || edge.from.host.compiled === true || isUnwrapped;
      const transpiled = mayDiffer && dependencies.isTranspiled(file);
      const onlyCommonJs = !edge.from.host.node && dependencies.manifestAround(file).module === undefined;
      const hasOwnDefault = edge.from.typed && detected.has('default');
      return this.withNames(edge, { ...DEFAULT_ONLY, transpiled, onlyCommonJs, hasOwnDefault, isUnwrapped }, detected);
    }
    const { names } = dependencies.surfaceOf(file);
    if (edge.outside?.traits.isItsDefault && edge.load.kind === 'require')
      return this.withNames(edge, DEFAULT_ONLY, names);
    if (!names.has('module.exports'))
      return { whole: 'namespace', has: (name) => names.has(name), transpiled: names.has('default'), json: false };
    if (dependencies.requiresAsDefault(file)) return this.withNames(edge, DEFAULT_ONLY, names);
    return this.withNames(edge, { ...DEFAULT_ONLY, wholeName: 'module.exports' }, new Set());
  }

  /** Allows named imports of `names`, except for members that something replaces. */
  private withNames(edge: DraftEdge, view: View, names: Pick<Set<string>, 'has'>): View {
    const isOfCompiledPackage = view.transpiled && edge.load.kind === 'import';
    const patched = (isOfCompiledPackage ? this.patchedNatively : this.patched).get(stateOf(edge));
    const changes = (name: string): boolean => patched !== undefined && (patched.has(name) || patched.has('*'));
    return { ...view, changes, has: (name) => name !== 'default' && names.has(name) && !changes(name) };
  }
}

/**
 * For a package with `__esModule`, `import lib from 'pkg'` gives all of `module.exports` in Node, but only its
 * `default` under Babel, tsc or Vitest. A file that runs both ways can rely only on named imports.
 */
function forNodeAndCompiler(edge: DraftEdge, view: View): View | DiagnosticCode {
  const {
    from: { host },
    load,
  } = edge;
  if (!(host.compiled || view.isUnwrapped) || !view.transpiled || view.whole !== 'default') return view;
  const hasAll = (use: Use): boolean => !needsObject(use) && use.reads.every((name) => view.has(name));
  const code = host.compiled && !mayBecomeRequire(edge) ? (host.loader?.code ?? 'tool-config') : 'default-differs';
  if (load.kind === 'require') return hasAll(load.use) ? { ...view, whole: 'namespace' } : code;
  const fits = ({ imported, use, usedAsValue }: ImportBinding): boolean =>
    !usedAsValue || imported === 'default' || (imported === '*' ? hasAll(use) : view.has(imported));
  return host.onlyCompiled || load.kind !== 'import' || load.clause?.bindings.every(fits) ? view : code;
}

/**
 * From 4.7, tsc compiles `import name = require('pkg')` in an ES module to a `createRequire` call. Other compilers,
 * such as esbuild, leave a bare `require`, which would throw.
 */
const mayBecomeRequire = ({ from: { typed, host }, load, runs }: DraftEdge): boolean =>
  runs &&
  typed &&
  host.node &&
  !(host.hasOldCompiler || host.needsTypeKeyword || host.onlyCompiled) &&
  load.kind === 'import';

/** TypeScript before 5.3 cannot parse `with { type: 'json' }`, so write `import data = require('./a.json')`. */
const mayRequireJson = (edge: DraftEdge): boolean =>
  mayBecomeRequire(edge) &&
  !edge.from.host.attributes &&
  !edge.load.hasAttributes &&
  isRelative(edge.load.specifier ?? '');

/**
 * Whether a JSON import works though tsc does not copy the file. A bundler inlines it, and `../package.json` needs no
 * copy if that path means the same file from the output folder.
 */
function isImportedInPlace({ from: { host, config, output, path: from }, load }: DraftEdge, path: string): boolean {
  const isSamePlace = output === undefined || inFolder(folderOf(output), load.specifier ?? '') === path;
  const isManifest =
    isSamePlace && /(^|\/)package\.json$/.test(path) && !isUnder(config?.rootDir() ?? folderOf(from), path);
  return !config?.options.composite && (!host.bridge || isManifest);
}

/** `const core = require('pkg')`, where `core` is only ever used as `core.name`. */
const onlyReadsMembers = ({ site, use }: DraftEdge['load']): boolean =>
  site?.declarator?.name !== undefined && !site.member && use.reads.length > 0 && !needsObject(use);

const assetView = ({ from }: DraftEdge): View | DiagnosticCode => (from.host.node ? 'not-a-module' : ASSET);

/** The best guess for a specifier that does not resolve, as when dependencies are not installed. */
function missingView({ from, load }: DraftEdge): View | DiagnosticCode {
  const specifier = load.specifier ?? '';
  // `raw-loader!./a.txt` and `./a.css?inline` are a bundler's assets.
  if (!from.host.node) return /!|\.(?!js)\w+(\?|$)/.test(specifier) ? ASSET : DEFAULT_ONLY;
  if (isRelative(specifier) || specifier.startsWith('/')) return 'file-not-found';
  if (specifier.endsWith('.json')) return JSON_VIEW;
  // `@/a`, `~/a` and `$lib/a` are not package names but some tool's aliases, so the import stays as it is.
  if (load.clause && /^(@\/|[~$])/.test(specifier)) return AS_WRITTEN;
  // The package may have no default export, so leave an existing import alone, unless it calls an `import * as` name.
  if (load.clause?.bindings.every(({ imported, use }) => imported !== '=' && !(imported === '*' && use.called)))
    return AS_WRITTEN;
  // Without the package there is no telling which file a path into it means.
  return packageNameOf(specifier) === specifier || /\.[cm]?js$/.test(specifier) || load.clause
    ? DEFAULT_ONLY
    : 'deep-path-unknown';
}
