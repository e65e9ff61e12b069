// Files that are loaded by a name which no edge shows: a computed require, a listed folder, a forked script.
import { posix } from 'node:path';
import { AS_COMMONJS, type Loads, type Names, type ToolRef, type Reason } from '../model/claims.js';
import type { NamedPath } from '../model/facts/index.js';
import type { Package } from '../model/package.js';
import { claimsOn, hasExports, isLoaded, isOrphan, isPublic, isStarted, looksLikeTest } from '../model/queries.js';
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

export const isComputed = ({ load, runs }: DraftEdge): boolean => runs && load.specifier === undefined;

/** As in `names.map(require)`. */
export const passesRequireOn = ({ facts }: DraftModule): boolean =>
  facts.globals.some(({ kind }) => kind === 'require');

/** It may load a module whose name stands elsewhere. */
export const loadsByName = (module: DraftModule): boolean => module.edges.some(isComputed) || passesRequireOn(module);

const isTestFile = ({ path }: DraftModule): boolean => /[.-](test|spec)\.[cm]?[jt]s$/.test(path);

/** The files that a name completed at run time is likely to mean: entries of the folder, and what nothing else loads. */
function likelyIn(modules: DraftModule[], folder: string, isByTest: boolean): DraftModule[] {
  return modules.filter((module) => {
    const isEntry = /^[^/]+(\/index\.[^/]+)?$/.test(module.path.slice(folder ? folder.length + 1 : 0));
    const isProgram = isStarted(module) && !hasExports(module);
    const isHidden = posix.basename(module.path).startsWith('.');
    return !isProgram && !isHidden && (isEntry || (isOrphan(module) && (isByTest || !looksLikeTest(module))));
  });
}

export class DynamicLoads {
  private readonly graph: DraftGraph;
  private readonly pathReferences: DraftPathReference[];
  private readonly under: Finder;
  /** Each file of a large folder may have the same computed require, and they all share one list and one claim. */
  private readonly fitting = memoize((key: string) =>
    this.findFitting(...(JSON.parse(key) as [string, string, boolean])),
  );
  private readonly isClosed = memoize((key: string): boolean => {
    const [start, suffix, isByTest, filters, own] = JSON.parse(key) as [string, string, boolean, boolean, string];
    const candidates = new Set(this.fitting(JSON.stringify([start, suffix, isByTest])));
    const loadable = filters || suffix.endsWith('.js') ? /\.js$/ : /\.([cm]?js|json|node|ts)$/;
    const { files, packages } = this.graph.project;
    const isKnown = (path: string): boolean => {
      const module = this.graph.at(path);
      return (
        path === own || !loadable.test(path) || (module !== undefined && candidates.has(module) && hasExports(module))
      );
    };
    // A name that starts at the package's own folder may mean anything in it.
    return folderOf(start) !== packages.of(start).folder && withPrefix(files.paths, start).every(isKnown);
  });
  /** `require(path.join(__dirname, part, 'routes', name))` means the entries of each `routes` folder. */
  private readonly foldersWithTail = memoize((start: string) =>
    memoize((tail: string) => [...new Set(this.under(start).flatMap(({ path }) => folderEndingIn(path, tail) ?? []))]),
  );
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

  private expectLoad(module: DraftModule, by: DraftModule, how: Loads['how'], names?: Omit<Names, 'kind'>): void {
    this.graph.claim(module, byCode(by), { kind: 'loads', role: 'plugin', how, takes: 'value' });
    if (names) this.graph.claim(module, byCode(by), { kind: 'names', ...names });
  }

  private followComputed(edge: DraftEdge, pathReferences: DraftPathReference[]): void {
    const { from, load } = edge;
    const { prefix = '', suffix = '' } = load;
    if (prefix === '') return this.followBlind(edge, pathReferences);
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

  /** Gives the files that a computed name which begins with `start` may mean. */
  private claimFitting({ from, load }: DraftEdge, start: string, pathReferences: DraftPathReference[]): DraftModule[] {
    const candidates = this.fitting(JSON.stringify([start, load.suffix ?? '', looksLikeTest(from)]));
    const isListed = pathReferences.some(
      ({ mention, folder }) => mention.role === 'list' && folder === folderOf(start),
    );
    const how = load.kind !== 'dynamic' ? 'require' : from.typed ? 'either' : 'import';
    const done = this.claimed.get(candidates) ?? new Set();
    // The second such load also claims the first one's own file.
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

  /** `require(name)` may mean any path that its file spells out. */
  private followBlind(edge: DraftEdge, pathReferences: DraftPathReference[]): void {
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
      mention.role !== 'other' ? [] : folder === undefined ? modules : indexOf(folder, mention, modules),
    );
    for (const module of edge.candidates) this.expectLoad(module, from, 'either');
    // No edit can make a folder's name mean `index.cjs`.
    for (const { mention, folder, modules } of pathReferences)
      for (const index of folder !== undefined && mention.role === 'other' ? indexOf(folder, mention, modules) : [])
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

  private meantBy({ by, mention: { role, open, at }, modules, folder }: DraftPathReference): DraftModule[] {
    // An integration that has read this very setting knows better what it means.
    const isThisOne = (reader: ToolRef): boolean =>
      reader.file === by.path && (role === 'other' || reader.at === at + 1);
    const isKnown = (it: DraftModule): boolean =>
      claimsOn(it, 'names').some((claim) => isThisOne(claim.by) && claim.by.tool !== byCode(it).tool);
    const others = modules.filter((it) => it !== by && !isKnown(it));
    if (folder === undefined || (open && role === 'list')) return others;
    if (open && role === 'start') return others.filter((it) => !isTestFile(by) || !isTestFile(it));
    // A file that names a folder above itself hardly means the modules that are loaded anyway.
    const isOwnIndex = folder === folderOf(by.path) && folder !== by.pkg.folder && /(^|\/)index\.\w+$/.test(by.path);
    const isHome = isUnder(folder, by.path) && !isOwnIndex;
    return likelyIn(others, folder, looksLikeTest(by)).filter((it) => !isHome || isOrphan(it));
  }

  private claimStarted(module: DraftModule, pathReference: DraftPathReference): void {
    const { by, mention, folder } = pathReference;
    const isWebWorker = mention.worker !== undefined || this.graph.options.target === 'browser';
    if (isWebWorker && !by.edges.some(({ load }) => STARTS_PROCESSES.test(load.specifier ?? ''))) return;
    if (folder === undefined || isOrphan(module)) this.graph.claim(module, byCode(by, mention.at), { kind: 'starts' });
    if (!isFollowed(pathReference) && isOrphan(module))
      this.graph.claim(module, byCode(by, mention.at), { kind: 'names', needs: 'file' });
  }

  private claimListed(module: DraftModule, pathReference: DraftPathReference): void {
    const { by, mention, folder } = pathReference;
    if (loadsByName(by)) {
      const { extensionUse } = by.facts.traits;
      const needs = extensionUse === undefined ? 'edit' : extensionUse === 'filters' ? 'forwarder' : 'file';
      const isRequired = by.edges.some((it) => isComputed(it) && it.load.kind === 'require');
      const how = isRequired ? 'require' : by.typed || passesRequireOn(by) ? 'either' : 'import';
      return this.expectLoad(module, by, how, { needs, listedIn: folder });
    }
    // Whoever reads every entry would meet a forwarder's other half, or a package.json.
    if (!mention.open && folder === folderOf(module.path) && by.facts.traits.extensionUse !== 'filters')
      this.graph.claim(module, byCode(by, mention.at), { kind: 'names', needs: 'file', listedIn: folder });
    if (!mention.open) return this.claimNamed(module, pathReference);
    // A glob that some tool expands.
    this.graph.claim(module, byCode(by, mention.at), { kind: 'names', needs: 'forwarder' });
    if (hasExports(module) && isOrphan(module)) this.expectLoad(module, by, 'either');
  }

  private claimNamed(module: DraftModule, pathReference: DraftPathReference): void {
    if (!hasExports(module) && pathReference.folder !== undefined) return;
    const isSafe = isFollowed(pathReference) || this.graph.modeOf(module) === 'kept';
    this.expectLoad(module, pathReference.by, 'either', isSafe ? undefined : { needs: 'forwarder' });
  }

  /** A file that exports something and that nothing is seen to load is probably meant for a `require(name)`. */
  private claimUnexplained(): void {
    const live = this.graph.live();
    const isBlind = (module: DraftModule): boolean =>
      module.edges.some((it) => isComputed(it) && it.load.prefix === '') || passesRequireOn(module);
    const loaders = new Map<Package, DraftModule>(live.filter(isBlind).map((module) => [module.pkg, module]));
    // A package that uses such a loader may hand it its own files.
    const users = live.filter(({ edges }) => edges.some(({ to, runs }) => runs && to && loaders.has(to.pkg)));
    for (const user of users) if (!loaders.has(user.pkg)) loaders.set(user.pkg, user);
    for (const module of live) {
      const loader = loaders.get(module.pkg);
      if (!loader || module.declaration || !hasExports(module) || isPublic(module) || isLoaded(module)) continue;
      // A suite may export its helpers, and shipped code still does not load it.
      if (isTestFile(module) && !looksLikeTest(loader)) continue;
      if (module.importers.every(({ load }) => load.kind === 'resolve'))
        this.expectLoad(module, loader, 'require', isStarted(module) ? undefined : { needs: 'forwarder' });
    }
  }
}

/** `'../router'` means that folder's index, where `__dirname` alone does not. */
const indexOf = (folder: string, { open, startsAtOwnFolder }: NamedPath, modules: DraftModule[]): DraftModule[] =>
  open || startsAtOwnFolder
    ? []
    : modules.filter(({ path }) => path.replace(/\.[cm]?[jt]s$/, '') === inFolder(folder, 'index'));

/** Past this many, a file stays among its own candidates, so that one list can serve them all. */
const MANY_CANDIDATES = 200;

/** Whether the path in the code can be edited to follow a rename. */
const isFollowed = ({ folder, mention }: DraftPathReference): boolean =>
  folder === undefined && (mention.nameEnd !== undefined || mention.resolved === true);

/** Where `require` cannot load an ES module, `require(name)` needs as CommonJS whatever it may be given. */
export function keepForBlindRequires(graph: DraftGraph): void {
  const isBlind = ({ host, edges }: DraftModule): boolean =>
    host.requireEsm === 'none' &&
    edges.some((it) => isComputed(it) && it.load.kind === 'require' && it.load.prefix === '' && it.named.length === 0);
  const loaders = new Map(graph.live().flatMap((it) => (isBlind(it) ? [[it.pkg, it] as const] : [])));
  for (const module of loaders.size > 0 ? graph.live() : []) {
    const loader = loaders.get(module.pkg);
    const isMeant = claimsOn(module, 'loads').some(
      ({ role, by }) => role === 'plugin' && by.tool === byCode(module).tool,
    );
    if (!loader || !isMeant || !isOrphan(module)) continue;
    const because: Reason = {
      code: 'required-as-commonjs',
      details: [loader.path, loader.host.loader?.name ?? 'this version of Node'],
    };
    graph.claim(module, byCode(loader), { ...AS_COMMONJS, because });
    graph.claim(module, byCode(loader), { kind: 'names', needs: 'file' });
  }
}
