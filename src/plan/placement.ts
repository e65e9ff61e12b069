import { posix } from 'node:path';
import { groupBy } from '../support/collections.js';
import type { Finding } from '../model/diagnostics/catalog.js';
import { withPrefix } from '../project/globs.js';
import { folderOf, inFolder, isUnder, markOf, withMark, type Mark } from '../support/paths.js';
import type { Package } from '../project/packages.js';
import type { Graph } from './graph.js';
import { isOrphan } from './mentions.js';
import type { Module } from './model.js';
import { hold } from './scope.js';

/** Past this many in one folder, a package.json for the folder is the smaller change. */
const MOST_FORWARDERS = 3;

function boundaryAround(graph: Graph, { path, pkg }: Module): string | undefined {
  for (let folder = folderOf(path); folder.length > pkg.folder.length; folder = folderOf(folder)) {
    if (graph.boundaries.has(folder)) return folder;
  }
  return undefined;
}

/** Whether a `.js` file in this module's place is read as an ES module after the run. */
const typeIsModule = (graph: Graph, module: Module): boolean =>
  ['type', 'module'].includes(graph.modeOf(module)) && boundaryAround(graph, module) === undefined;

/** Keeps a folder CommonJS for the sake of some file. For the package's own folder, that means leaving its type. */
function keepFolder(graph: Graph, pkg: Package, folder: string, reason: Omit<Finding, 'code'>): void {
  const plan = graph.packages.get(pkg);
  if (plan?.mode === 'mjs' || plan?.mode === 'kept' || graph.boundaries.has(folder)) return;
  if (folder.length > pkg.folder.length) graph.boundaries.add(folder);
  else if (plan?.mode === 'type') plan.mode = 'mjs';
  else return;
  graph.findings.push({
    ...reason,
    code: plan?.mode === 'mjs' ? 'untouched-commonjs' : 'commonjs-folder',
    details: [folder],
  });
  graph.moves++;
}

/** CommonJS that the project writes into itself as it runs must still load. */
export function protectGenerated(graph: Graph): void {
  for (const module of graph.live()) {
    for (const { makesCommonJs, anchored, path, at } of graph.modeOf(module) === 'type' ? module.facts.mentions : []) {
      const name = inFolder(anchored ? folderOf(module.path) : module.pkg.folder, `${path}x`).slice(0, -1);
      if (!makesCommonJs || name.startsWith('..') || graph.modules.has(name)) continue;
      let folder = folderOf(name);
      // A folder that the code makes for itself may be deleted by it too.
      while (folder !== '' && !graph.project.files.isFolder(folder)) folder = folderOf(folder);
      keepFolder(graph, graph.project.packages.around(folder), folder, { file: module.path, at });
    }
  }
}

/** Files that we may not touch must go on loading as CommonJS, and must go on finding what they name. */
export function protectUntouched(graph: Graph): void {
  const { files, sources, packages } = graph.project;
  for (const module of graph.live()) {
    if (module.status === 'frozen') for (const { to } of module.edges) if (to) to.exposure.pinned ??= 'forwarder';
    const unlisted = module.edges.flatMap(
      ({ target, runs }) =>
        (runs && target?.kind === 'outside' && target.specifier.startsWith('.') && target.path) || [],
    );
    const names = unlisted
      .map((file) => files.relative(file))
      .filter((name) => /^(?!\.\.|.*node_modules\/).*\.js$/.test(name));
    const isFrozenScript =
      module.status === 'frozen' && module.format === 'commonjs' && markOf(module.path) === '' && !module.declaration;
    for (const name of isFrozenScript ? [...names, module.path] : names) {
      const pkg = packages.of(name);
      const plan = graph.packages.get(pkg);
      if (plan?.mode !== 'type') continue;
      const isClosed = (folder: string): boolean =>
        withPrefix(sources, `${folder}/`).every((it) => graph.at(it)?.status !== 'open');
      let folder = folderOf(name);
      while (folderOf(folder).length > pkg.folder.length && isClosed(folderOf(folder))) folder = folderOf(folder);
      const isUsed = name !== module.path || !isOrphan(module) || Object.values(module.exposure).some(Boolean);
      if (folder !== pkg.folder && (isClosed(folder) || isUsed)) keepFolder(graph, pkg, folder, { file: name });
      else if (isUsed) keepFolder(graph, pkg, pkg.folder, { file: name });
      else graph.findings.push({ code: 'left-as-is', file: name });
    }
  }
}

/** Finds a way to keep each file's format that leaves it findable: a new name, a forwarder, or a CommonJS folder. */
export function place(graph: Graph): void {
  const forwarded = [...graph.live()].filter(
    (it) =>
      it.status === 'open' && it.format === 'commonjs' && it.exposure.pinned === 'forwarder' && typeIsModule(graph, it),
  );
  for (const [folder, modules] of groupBy(forwarded, ({ path }) => folderOf(path))) {
    const [first] = modules;
    const isMostOfIt =
      modules.length > MOST_FORWARDERS && modules.length * 2 > withPrefix(graph.project.sources, `${folder}/`).length;
    if (first && isMostOfIt && folder !== first.pkg.folder && first.exposure.listedIn !== folder) enclose(graph, first);
  }
  for (const group of graph.patterns) {
    // A pattern can follow a rename only if all its files take it.
    const isRenamedWhole = group.every(
      (it) => it.status === 'open' && it.format === 'esm' && !it.exposure.pinned && !typeIsModule(graph, it),
    );
    for (const { exposure } of isRenamedWhole ? [] : group) exposure.pinned ??= 'forwarder';
  }
  for (const module of graph.live()) {
    if (module.status !== 'open' || module.declaration) continue;
    const { pinned } = module.exposure;
    const canBeRenamed =
      /\.[cm]?[jt]s$/.test(module.path) || (module.format === 'commonjs' && !module.path.endsWith('x'));
    if (!typeIsModule(graph, module)) {
      const isTaken = markOf(module.path) !== 'm' && graph.project.files.has(withMark(module.path, 'm'));
      if (module.host.node && (pinned || !canBeRenamed || isTaken)) graph.stepDown(module, 'name-needed');
    } else if (module.format === 'commonjs') {
      const isTaken = graph.project.files.has(withMark(module.path, 'c')) && markOf(module.path) !== 'c';
      const needsName = pinned === 'file' || (pinned && (module.typed || module.cause?.code === 'reloaded'));
      if (isTaken || !canBeRenamed || needsName) enclose(graph, module);
    }
    if (boundaryAround(graph, module) && module.format === 'commonjs' && module.config?.emits) enclose(graph, module);
  }
}

function enclose(graph: Graph, module: Module): void {
  const { listedIn } = module.exposure;
  const own = folderOf(module.path);
  // In a folder that is listed without a filter, package.json would be taken for one more entry.
  const isToolFolder = module.exposure.public && listedIn !== undefined;
  const folder = listedIn === own && !isToolFolder ? folderOf(own) : own;
  // A package.json among the sources does not reach the compiler's output.
  const isBuilt = graph.project.tsconfigs.outputOf(module.path) !== undefined;
  keepFolder(graph, module.pkg, isBuilt ? module.pkg.folder : folder, { file: module.path, cause: module.cause });
}

/** A package in which nothing becomes an ES module is better left alone. */
export function keepIdlePackages(graph: Graph): void {
  const busy = new Set<Package>();
  for (const module of graph.modules.values()) {
    if ((module.status === 'open' && module.format === 'esm' && !module.declaration) || module.config?.dual)
      busy.add(module.pkg);
  }
  for (const [pkg, plan] of graph.packages) if (plan.mode !== 'module' && !busy.has(pkg)) plan.mode = 'kept';
  for (const folder of graph.boundaries) {
    const isNested = [...graph.boundaries].some((other) => other !== folder && isUnder(other, folder));
    if (isNested || graph.packages.get(graph.project.packages.around(folder))?.mode !== 'type')
      graph.boundaries.delete(folder);
  }
  graph.findings = graph.findings.filter(
    ({ code, details }) => code !== 'commonjs-folder' || graph.boundaries.has(String(details?.[0])),
  );
}

/** Gives each file the extension that its format needs. */
export function assignNames(graph: Graph): void {
  const open = [...graph.live()].filter(({ status }) => status === 'open');
  for (const module of open.filter(({ declaration }) => !declaration)) {
    const mark = markFor(graph, module);
    const newPath =
      mark === markOf(module.path) || module.path.endsWith('x') ? module.path : withMark(module.path, mark);
    if (!graph.project.files.has(newPath)) module.newPath = newPath;
    module.forwarded =
      module.newPath !== module.path &&
      mark === 'c' &&
      module.exposure.pinned === 'forwarder' &&
      posix.extname(module.path) === '.js';
  }
  for (const module of open.filter(({ declaration }) => declaration)) {
    const script = module.describes;
    const isCommonJs = script
      ? script.format === 'commonjs'
      : !typeIsModule(graph, module) && markOf(module.path) !== 'm';
    if (script && script.newPath !== script.path) module.newPath = withMark(module.path, markOf(script.newPath));
    if (isCommonJs) hold(module, 'fixed');
  }
}

function markFor(graph: Graph, module: Module): Mark {
  const mark = markOf(module.path);
  const isModuleScope = typeIsModule(graph, module);
  const { ext } = graph.input.options;
  if (module.format === 'commonjs') return isModuleScope ? 'c' : mark;
  if (!module.host.node || !posix.extname(module.path)) return mark === 'c' ? '' : mark;
  if (!isModuleScope) return 'm';
  if (mark === 'm') return ext === 'js' && !module.exposure.pinned ? '' : 'm';
  return '';
}
