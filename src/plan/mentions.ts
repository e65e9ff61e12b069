import { posix } from 'node:path';
import type { Mention } from '../model/facts/index.js';
import { groupBy } from '../support/collections.js';
import { withPrefix } from '../project/globs.js';
import { folderOf, inFolder, isRelative, isUnder } from '../support/paths.js';
import { hasExports, looksLikeTest } from './exposure.js';
import type { Graph } from './graph.js';
import type { Edge, Module } from './model.js';

/** A path in the code, with the source files that it may mean. */
export interface Sighting {
  by: Module;
  mention: Mention;
  modules: Module[];
  /** Set when it names a folder, or the start of names in one. */
  folder?: string;
}

export const isOrphan = ({ importers, path }: Module): boolean =>
  !importers.some(({ runs, from }) => runs && from.path !== path);

const isComputed = ({ load, runs }: Edge): boolean => runs && load.specifier === undefined;

const loadsByName = (module: Module): boolean =>
  module.edges.some(isComputed) || module.facts.globals.some(({ kind }) => kind === 'require');

function under(graph: Graph, prefix: string): Module[] {
  return withPrefix(graph.project.sources, prefix)
    .flatMap((path) => graph.at(path) ?? [])
    .filter((it) => !it.declaration);
}

function sight(graph: Graph, by: Module, mention: Mention): Sighting | undefined {
  const { path, anchored, open, role } = mention;
  // Compiled code runs in the output folder, and its paths start from there.
  const home = folderOf(graph.project.tsconfigs.outputOf(by.path) ?? by.path);
  const bases = anchored ? [home] : isRelative(path) ? [home, by.pkg.folder] : [by.pkg.folder, home];
  for (const base of bases) {
    const name = inFolder(base, path.replace(/^<rootDir>/, '.'));
    if (name.startsWith('..')) continue;
    const wholeFolder = !open || /(^|\/)\.{0,2}$/.test(path);
    const inside = under(graph, wholeFolder ? name && `${name}/` : name);
    const isCertain = anchored || role !== 'other' || path.includes('/');
    const one = open || inside.length > 0 || !isCertain ? undefined : graph.at(graph.project.resolver.sourceAt(name));
    if (one) return { by, mention, modules: [one] };
    if (inside.length > 0 && (anchored || role !== 'other' || (name !== '' && isRelative(path))))
      return { by, mention, modules: inside, folder: wholeFolder ? name : folderOf(name) };
  }
  return undefined;
}

/** Resolves the paths that the code spells out. Each different path of a file is looked up once. */
export function findSightings(graph: Graph): Sighting[] {
  return [...graph.modules.values()].flatMap((by) => {
    const seen = new Set<string>();
    return by.facts.mentions.flatMap((mention) => {
      const key = `${mention.role} ${mention.open} ${mention.nameEnd} ${mention.path}`;
      return seen.has(key) || !seen.add(key) ? [] : (sight(graph, by, mention) ?? []);
    });
  });
}

/** The files that a name completed at run time is likely to mean: entries of the folder, and what nothing else loads. */
function likelyIn(modules: Module[], folder: string, by: Module): Module[] {
  return modules.filter((module) => {
    const rest = module.path.slice(folder ? folder.length + 1 : 0);
    const isEntry = /^[^/]+(\/index\.[^/]+)?$/.test(rest);
    const isProgram = module.exposure.started && !hasExports(module);
    return (
      module !== by &&
      !isProgram &&
      (isEntry || (isOrphan(module) && !looksLikeTest(module)) || (isOrphan(module) && looksLikeTest(by)))
    );
  });
}

function expectLoad(module: Module, pinned?: Module['exposure']['pinned']): void {
  module.exposure.loaded = true;
  if (module.exposure.pinned !== 'file' && pinned) module.exposure.pinned = pinned;
}

function markComputed(graph: Graph, edge: Edge, sightings: Sighting[]): void {
  const { from, load } = edge;
  const { prefix = '', suffix = '' } = load;
  if (isRelative(prefix)) {
    const start = posix.join(folderOf(from.path), `${prefix}x`).slice(0, -1);
    const ending = suffix.replace(/\.[cm]?js$/, '');
    const fits = ({ path }: Module): boolean =>
      /\.json$/.test(suffix)
        ? false
        : path.replace(/(\/index)?\.[^./]+$/, '').endsWith(ending) || path.includes(`${ending}.`);
    const modules = start.startsWith('..') ? [] : under(graph, start).filter(fits);
    edge.candidates = ending.includes('/') ? modules : likelyIn(modules, folderOf(start), from);
    const isListed = sightings.some(({ mention, folder }) => mention.role === 'list' && folder === folderOf(start));
    for (const module of edge.candidates) expectLoad(module, isListed ? undefined : 'forwarder');
    for (const { exposure } of edge.candidates) exposure.computed = load.kind !== 'dynamic';
  } else if (prefix === '') {
    const likely = ({ modules, folder }: Sighting): Module[] =>
      folder === undefined ? modules : load.grip ? [] : likelyIn(modules, folder, from);
    edge.candidates = sightings
      .filter(({ mention }) => mention.role === 'list' || mention.role === 'other')
      .flatMap(likely);
    edge.named = sightings.flatMap(({ mention, folder, modules }) =>
      mention.role === 'other' && folder === undefined ? modules : [],
    );
    for (const module of edge.candidates) expectLoad(module);
  }
}

const isTestFile = ({ path }: Module): boolean => /[.-](test|spec)\.[cm]?[jt]s$/.test(path);

function markSighting(graph: Graph, { by, mention, modules, folder }: Sighting): void {
  const { role, open, nameEnd } = mention;
  if (role === 'read' || role === 'write') return;
  const isOwnIndex = folder === folderOf(by.path) && folder !== by.pkg.folder && /(^|\/)index\.\w+$/.test(by.path);
  const isHome = folder !== undefined && isUnder(folder, by.path) && !isOwnIndex;
  const likely = folder === undefined ? modules : likelyIn(modules, folder, by).filter((it) => !isHome || isOrphan(it));
  if (role === 'other' && folder === by.pkg.folder && !open) return;
  for (const module of (role === 'start' || role === 'list') && open ? modules : likely) {
    if (module === by || (open && role === 'start' && isTestFile(by) && isTestFile(module))) continue;
    if (folder === undefined && graph.project.tools.configuredBy(by.path)?.package === 'jest')
      module.exposure.forJest = true;
    const isFollowed = folder === undefined && (nameEnd !== undefined || mention.resolved);
    if (
      role === 'start' &&
      !by.edges.some(({ load }) => /^(node:)?(worker_threads|child_process|cluster)$/.test(load.specifier ?? '')) &&
      (mention.worker || graph.input.options.target === 'browser')
    ) {
      module.exposure.worker = true;
    } else if (role === 'start') {
      module.exposure.started ||= folder === undefined || isOrphan(module);
      if (!isFollowed && isOrphan(module)) module.exposure.pinned = 'file';
    } else if (role === 'list' && loadsByName(by)) {
      const { extensionUse } = by.facts.traits;
      expectLoad(module, extensionUse && (extensionUse === 'filters' ? 'forwarder' : 'file'));
      module.exposure.listedIn = folder;
    } else if (role === 'list' && open) {
      // A glob that some tool expands.
      module.exposure.pinned ??= 'forwarder';
      module.exposure.loaded ||= hasExports(module) && isOrphan(module);
    } else if (hasExports(module) || folder === undefined)
      expectLoad(module, isFollowed || graph.modeOf(module) === 'kept' ? undefined : 'forwarder');
  }
}

/** Marks the files that are loaded by a name which the graph does not show. */
export function markDynamicLoads(graph: Graph, sightings: Sighting[]): void {
  const byModule = groupBy(sightings, ({ by }) => by);
  for (const sighting of sightings) {
    if (sighting.by.status === 'data') continue;
    markSighting(graph, sighting);
  }
  const blind = new Set<Module['pkg']>();
  for (const module of graph.live()) {
    for (const edge of module.edges.filter(isComputed)) markComputed(graph, edge, byModule.get(module) ?? []);
    const isBlind = module.edges.some((edge) => isComputed(edge) && edge.load.prefix === '');
    if (isBlind || module.facts.globals.some(({ kind }) => kind === 'require')) blind.add(module.pkg);
  }
  // A package that uses such a loader may hand it its own files.
  const users = [...graph.live()].filter(({ edges }) => edges.some(({ to, runs }) => runs && to && blind.has(to.pkg)));
  for (const { pkg } of users) blind.add(pkg);
  for (const module of graph.live()) {
    const isUnexplained =
      module.importers.every(({ load }) => load.kind === 'resolve') && hasExports(module) && !module.declaration;
    if (!isUnexplained || !blind.has(module.pkg) || module.exposure.public || module.exposure.loaded) continue;
    expectLoad(module, module.exposure.started ? undefined : 'forwarder');
    module.exposure.computed = true;
  }
}
