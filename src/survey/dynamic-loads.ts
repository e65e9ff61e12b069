// Finds the files that are loaded without a literal specifier: by `require('./plugins/' + name)`, by a loop over
// `fs.readdirSync(dir)`, or by `fork('./worker.js')`. Each gets claims that keep it loadable that way.
import { posix } from 'node:path';
import { type Loads, type Names, type ToolRef } from '../model/claims.js';
import type { NamedPath } from '../model/facts/index.js';
import type { Package } from '../model/package.js';
import {
  claimsOn,
  hasExports,
  isComputed,
  isLoadedByTool,
  isOrphan,
  isPublic,
  isStarted,
  isTest,
  looksLikeTest,
  passesRequireOn,
} from '../model/queries.js';
import { groupBy, memoize, withPrefix } from '../support/collections.js';
import { folderEndingIn, folderOf, inFolder, isRelative, isUnder } from '../support/paths.js';
import {
  byCode,
  type DraftEdge,
  type DraftGraph,
  type DraftModule,
  type DraftPathReference,
  type Finder,
} from './draft.js';

const STARTS_PROCESSES = /^(node:)?(worker_threads|child_process|cluster)$/;

/** Whether a file loads modules by names that it gets at run time. */
export const loadsByName = (module: DraftModule): boolean => module.edges.some(isComputed) || passesRequireOn(module);

const isTestFile = ({ path }: DraftModule): boolean => /[.-](test|spec)\.[cm]?[jt]s$/.test(path);

/**
 * The files in a folder that a computed name is likely to mean: `a.js` and `a/index.js` directly inside it, and deeper
 * files that nothing else loads. Dotfiles and programs without exports are left out.
 */
function likelyIn(modules: DraftModule[], folder: string, isByTest: boolean): DraftModule[] {
  return modules.filter((module) => {
    const isEntry = /^[^/]+(\/index\.[^/]+)?$/.test(module.path.slice(folder ? folder.length + 1 : 0));
    const isProgram = isStarted(module) && !hasExports(module);
    const isHidden = posix.basename(module.path).startsWith('.');
    return (
      !isProgram &&
      !isHidden &&
      !isOutOfReach(module, isByTest) &&
      (isEntry || (isOrphan(module) && (isByTest || !looksLikeTest(module))))
    );
  });
}

/** A suite such as `plugins/a.test.js` stands beside its subject. The product skips it, or `describe` would throw. */
const isOutOfReach = (module: DraftModule | undefined, isByTest: boolean): boolean =>
  !isByTest && module !== undefined && isTest(module) && !hasExports(module);

export class DynamicLoads {
  private readonly graph: DraftGraph;
  private readonly pathReferences: DraftPathReference[];
  private readonly under: Finder;
  /** Cached, because every file of a large folder may hold the same computed require. They then share one list. */
  private readonly fitting = memoize((key: string) =>
    this.findFitting(...(JSON.parse(key) as [string, string, boolean])),
  );
  /** Whether a computed require can load only its candidates: no other loadable file has a path that starts so. */
  private readonly isClosed = memoize((key: string): boolean => {
    const [start, suffix, isByTest, filters, own] = JSON.parse(key) as [string, string, boolean, boolean, string];
    const candidates = new Set(this.fitting(JSON.stringify([start, suffix, isByTest])));
    const loadable = filters || suffix.endsWith('.js') ? /\.js$/ : /\.([cm]?js|json|node|ts)$/;
    const { files, packages } = this.graph.project;
    const isKnown = (path: string): boolean => {
      const module = this.graph.at(path);
      return (
        path === own ||
        !loadable.test(path) ||
        isOutOfReach(module, isByTest) ||
        (module !== undefined && candidates.has(module) && hasExports(module))
      );
    };
    // A name that starts at the package's own folder may mean anything in it.
    return folderOf(start) !== packages.of(start).folder && withPrefix(files.paths, start).every(isKnown);
  });
  /** `require(path.join(__dirname, part, 'routes', name))` means the files in each `routes` folder. */
  private readonly foldersWithTail = memoize((start: string) =>
    memoize((tail: string) => [...new Set(this.under(start).flatMap(({ path }) => folderEndingIn(path, tail) ?? []))]),
  );
  /** The kinds of claim already made on each shared list of candidates. */
  private readonly claimed = new Map<DraftModule[], Set<string>>();

  constructor(graph: DraftGraph, pathReferences: DraftPathReference[], under: Finder) {
    this.graph = graph;
    this.pathReferences = pathReferences;
    this.under = under;
  }

  claimAll(): void {
    for (const pathReference of this.pathReferences)
      if (pathReference.by.status !== 'data') this.claimPathReference(pathReference);
    const byModule = groupBy(this.pathReferences, ({ by }) => by);
    for (const module of this.graph.live())
      for (const edge of module.edges.filter(isComputed)) this.followComputed(edge, byModule.get(module) ?? []);
    this.claimUnexplained();
  }

  /** Claims that `by` loads the module's whole value and, with `names`, that it depends on the module's file name. */
  private expectLoad(module: DraftModule, by: DraftModule, how: Loads['how'], names?: Omit<Names, 'kind'>): void {
    this.graph.claim(module, byCode(by), { kind: 'loads', role: 'plugin', how, takes: 'value' });
    if (names) this.graph.claim(module, byCode(by), { kind: 'names', ...names });
  }

  private followComputed(edge: DraftEdge, pathReferences: DraftPathReference[]): void {
    const { from, load } = edge;
    const { prefix = '', suffix = '' } = load;
    if (prefix === '') return this.followFullyComputed(edge, pathReferences);
    if (!isRelative(prefix)) return;
    const start = posix.join(folderOf(from.path), `${prefix}x`).slice(0, -1);
    if (load.folders !== undefined) {
      const folders = this.foldersWithTail(start)(load.folders);
      edge.candidates = folders.flatMap((folder) => this.claimFitting(edge, `${folder}/`, pathReferences));
      return;
    }
    edge.candidates = this.claimFitting(edge, start, pathReferences);
    const filters = from.facts.traits.extensionUse === 'filters';
    const own = isUnder(folderOf(start), from.path) ? from.path : '';
    edge.isClosed =
      edge.candidates.length < MANY_CANDIDATES &&
      this.isClosed(JSON.stringify([start, suffix, looksLikeTest(from), filters, own]));
  }

  /** Claims and returns the files that a computed name which begins with `start` may mean. */
  private claimFitting({ from, load }: DraftEdge, start: string, pathReferences: DraftPathReference[]): DraftModule[] {
    const candidates = this.fitting(JSON.stringify([start, load.suffix ?? '', looksLikeTest(from)]));
    const isListed = pathReferences.some(
      ({ mention, folder }) => mention.role === 'list' && folder === folderOf(start),
    );
    const how = load.kind !== 'dynamic' ? 'require' : from.typed ? 'either' : 'import';
    const done = this.claimed.get(candidates) ?? new Set();
    // Claim a shared list at most twice: the first load skips its own file, and the second covers that one.
    const key = done.has(`${how} ${isListed}`) ? `${how} ${isListed} again` : `${how} ${isListed}`;
    if (!done.has(key))
      for (const module of candidates)
        if (module !== from) this.expectLoad(module, from, how, isListed ? undefined : { needs: 'forwarder' });
    this.claimed.set(candidates, done.add(key));
    return candidates.length < MANY_CANDIDATES ? candidates.filter((it) => it !== from) : candidates;
  }

  private findFitting(start: string, suffix: string, isByTest: boolean): DraftModule[] {
    if (start.startsWith('..') || suffix.endsWith('.json')) return [];
    const ending = suffix.replace(/\.[cm]?js$/, '');
    const fits = ({ path }: DraftModule): boolean =>
      path.replace(/(\/index)?\.[^./]+$/, '').endsWith(ending) || path.includes(`${ending}.`);
    const modules = this.under(start).filter(fits);
    return ending.includes('/') ? modules : likelyIn(modules, folderOf(start), isByTest);
  }

  /** `require(name)`, with no known prefix, may mean any path that is written in the same file. */
  private followFullyComputed(edge: DraftEdge, pathReferences: DraftPathReference[]): void {
    const { from, load } = edge;
    const likely = ({ modules, folder }: DraftPathReference): DraftModule[] =>
      folder === undefined
        ? modules
        : load.mockKind
          ? []
          : likelyIn(modules, folder, looksLikeTest(from)).filter((it) => it !== from);
    edge.candidates = pathReferences
      .filter(({ mention }) => mention.role === 'list' || mention.role === 'other')
      .flatMap(likely);
    edge.named = pathReferences.flatMap(({ mention, folder, modules }) =>
      mention.role !== 'other' ? [] : folder === undefined ? modules : indexFileOf(folder, mention, modules),
    );
    for (const module of edge.candidates) this.expectLoad(module, from, 'either');
    // `require('./folder')` never finds `index.cjs`, so the index must keep its name.
    for (const { mention, folder, modules } of pathReferences)
      for (const index of folder !== undefined && mention.role === 'other' ? indexFileOf(folder, mention, modules) : [])
        this.graph.claim(index, byCode(from), { kind: 'names', needs: 'forwarder' });
  }

  private claimPathReference(pathReference: DraftPathReference): void {
    const {
      by,
      mention: { role, open },
      folder,
    } = pathReference;
    if (role === 'read' || role === 'write' || (role === 'other' && folder === by.pkg.folder && !open)) return;
    for (const module of this.meantBy(pathReference)) {
      if (role === 'start') this.claimStarted(module, pathReference);
      else if (role === 'list') this.claimListed(module, pathReference);
      else this.claimNamed(module, pathReference);
    }
  }

  /** The modules that a path in the code is likely to mean. */
  private meantBy({ by, mention: { role, open, at }, modules, folder }: DraftPathReference): DraftModule[] {
    // If an integration has read this same path as a tool's setting, its claim is better than a guess.
    const isThisOne = (ref: ToolRef): boolean => ref.file === by.path && (role === 'other' || ref.at === at + 1);
    const isKnown = (it: DraftModule): boolean =>
      claimsOn(it, 'names').some((claim) => isThisOne(claim.by) && claim.by.tool !== byCode(it).tool);
    const others = modules.filter((it) => it !== by && !isKnown(it));
    if (folder === undefined || (open && role === 'list')) return others;
    if (open && role === 'start') return others.filter((it) => !isTestFile(by) || !isTestFile(it));
    // A file that names a folder that it is in, as `__dirname` does, hardly means the modules that are imported anyway.
    // The exception is an `index.js` that names its own folder.
    const isOwnIndex = folder === folderOf(by.path) && folder !== by.pkg.folder && /(^|\/)index\.\w+$/.test(by.path);
    const isHome = isUnder(folder, by.path) && !isOwnIndex;
    return likelyIn(others, folder, looksLikeTest(by)).filter((it) => !isHome || isOrphan(it));
  }

  /** For `fork('./job.js')` or `new Worker('./job.js')`. A browser's worker is not a Node program. */
  private claimStarted(module: DraftModule, pathReference: DraftPathReference): void {
    const { by, mention, folder } = pathReference;
    const isWebWorker = mention.worker !== undefined || this.graph.options.target === 'browser';
    if (isWebWorker && !by.edges.some(({ load }) => STARTS_PROCESSES.test(load.specifier ?? ''))) return;
    if (folder === undefined || isOrphan(module)) this.graph.claim(module, byCode(by, mention.at), { kind: 'starts' });
    if (!canFollowRename(pathReference) && isOrphan(module))
      this.graph.claim(module, byCode(by, mention.at), { kind: 'names', needs: 'file' });
  }

  /** For `fs.readdirSync(dir)` or a glob. */
  private claimListed(module: DraftModule, pathReference: DraftPathReference): void {
    const { by, mention, folder } = pathReference;
    if (loadsByName(by)) {
      const { extensionUse } = by.facts.traits;
      const needs = extensionUse === undefined ? 'edit' : extensionUse === 'filters' ? 'forwarder' : 'file';
      const isRequired = by.edges.some((it) => isComputed(it) && it.load.kind === 'require');
      const how = isRequired ? 'require' : by.typed || passesRequireOn(by) ? 'either' : 'import';
      return this.expectLoad(module, by, how, { needs, listedIn: folder });
    }
    // Code that uses every entry of the folder would see both a forwarder and the renamed file, or a new package.json.
    if (!mention.open && folder === folderOf(module.path) && by.facts.traits.extensionUse !== 'filters')
      this.graph.claim(module, byCode(by, mention.at), { kind: 'names', needs: 'file', listedIn: folder });
    if (!mention.open) return this.claimNamed(module, pathReference);
    // A glob that some tool expands.
    this.graph.claim(module, byCode(by, mention.at), { kind: 'names', needs: 'forwarder' });
    if (hasExports(module) && isOrphan(module)) this.expectLoad(module, by, 'either');
  }

  /** For a path with no known use, as in `{ plugin: './lib/a.js' }`. Something may load it. */
  private claimNamed(module: DraftModule, pathReference: DraftPathReference): void {
    if (!hasExports(module) && pathReference.folder !== undefined) return;
    const isSafe = canFollowRename(pathReference) || this.graph.modeOf(module) === 'kept';
    this.expectLoad(module, pathReference.by, 'either', isSafe ? undefined : { needs: 'forwarder' });
  }

  /** A file with exports that nothing is seen to load is probably meant for a `require(name)` in its package. */
  private claimUnexplained(): void {
    const live = this.graph.live();
    const hasFullyComputedLoad = (module: DraftModule): boolean =>
      module.edges.some((it) => isComputed(it) && it.load.prefix === '') || passesRequireOn(module);
    const loaders = new Map<Package, DraftModule>(
      live.filter(hasFullyComputedLoad).map((module) => [module.pkg, module]),
    );
    // A package that imports from one with a `require(name)` may pass it the paths of its own files.
    const users = live.filter(({ edges }) => edges.some(({ to, runs }) => runs && to && loaders.has(to.pkg)));
    for (const user of users) if (!loaders.has(user.pkg)) loaders.set(user.pkg, user);
    for (const module of live) {
      const loader = loaders.get(module.pkg);
      if (!loader || module.declaration || !hasExports(module) || isPublic(module) || isLoadedByTool(module)) continue;
      // A suite may export its helpers, and shipped code still does not load it.
      if (isTestFile(module) && !looksLikeTest(loader)) continue;
      if (module.importers.every(({ load }) => load.kind === 'resolve'))
        this.expectLoad(module, loader, 'require', isStarted(module) ? undefined : { needs: 'forwarder' });
    }
  }
}

/** The string `'../router'` may mean that folder's index. A folder's path that is built from `__dirname` does not. */
const indexFileOf = (folder: string, { open, startsAtOwnFolder }: NamedPath, modules: DraftModule[]): DraftModule[] =>
  open || startsAtOwnFolder
    ? []
    : modules.filter(({ path }) => path.replace(/\.[cm]?[jt]s$/, '') === inFolder(folder, 'index'));

/** From this many candidates, a file is not removed from its own list, so that all files can share one array. */
const MANY_CANDIDATES = 200;

/** Whether the path in the code can be edited to follow a rename. */
const canFollowRename = ({ folder, mention }: DraftPathReference): boolean =>
  folder === undefined && (mention.nameEnd !== undefined || mention.resolved === true);
