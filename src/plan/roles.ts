import { fixtureFolderOf, folderOf, inFolder, isUnder, markOf, testDataFolderOf } from '../support/paths.js';
import { reachable } from '../support/graphs.js';
import { looksLikeTest } from './exposure.js';
import type { Graph } from './graph.js';
import type { Sighting } from './mentions.js';
import { hold } from './scope.js';
import type { Module } from './model.js';

const BUILD_OUTPUT = /(^|\/)(dist|coverage|\.next|\.nuxt|storybook-static)\/|[.-](min|bundle)\.js$/;
const PAGE_GLOBALS = ['window', 'document', 'importScripts', 'jQuery', '$'];

const RUNNER_GLOBALS = ['describe', 'it', 'test', 'suite', 'before', 'beforeEach', 'process', 'global', 'globalThis'];

/** A `sample` is handed by a test to the code that it tests. */
type Reason = 'text' | 'fixture' | 'sample' | 'classic' | 'output';

/** Finds the files that have the name of a module but are not used as one. */
export function markData(graph: Graph, sightings: Sighting[]): void {
  const suspects = findSuspects(graph, sightings);
  const roots = [...graph.modules.values()].filter((module) => !suspects.has(module));
  const used = reachable(roots, ({ edges }) => edges.flatMap(({ to, runs }) => (runs && to) || []));
  const loaders = new Set(roots.filter(mayLoadWhatItIsGiven).map(({ pkg }) => pkg));
  for (const [module, reason] of suspects) {
    if (used.has(module) || module.status === 'frozen') continue;
    hold(module, 'data');
    const mayBeLoaded = reason === 'fixture' || reason === 'output' || (reason === 'sample' && loaders.has(module.pkg));
    if (mayBeLoaded && module.facts.traits.commonjs && !module.facts.failure) keepLoadable(graph, module, sightings);
  }
  for (const module of graph.modules.values())
    module.importers = module.importers.filter(({ from }) => from.status !== 'data');
  holdTextSources(graph, sightings);
}

function findSuspects(graph: Graph, sightings: Sighting[]): Map<Module, Reason> {
  const suspects = new Map<Module, Reason>();
  const loadedByName = new Set<Module>();
  // Folders beside the tests, whose files a test hands to the code that it tests.
  const handedOver = new Set<string | undefined>();
  for (const { by, mention, modules, folder } of sightings) {
    const loads = by.edges.some(({ load, runs }) => runs && load.specifier === undefined);
    const isRead =
      mention.role === 'read' &&
      (folder === undefined || folder !== by.pkg.folder) &&
      (folder !== folderOf(by.path) || folder === undefined);
    const isRun =
      (mention.role === 'start' && !mention.worker) ||
      (loads && mention.role !== 'read' && mention.role !== 'write' && folder !== by.pkg.folder);
    for (const module of modules) {
      if (isRead && module !== by) suspects.set(module, 'text');
      if (mention.worker && !module.facts.traits.commonjs && !module.facts.traits.esm) suspects.set(module, 'classic');
      if (
        mention.role === 'other' &&
        looksLikeTest(by) &&
        isUnder(testDataFolderOf(module.path) ?? '\0', `${folder ?? module.path}/`)
      ) {
        handedOver.add(testDataFolderOf(module.path));
      }
      if (isRun) loadedByName.add(module);
      else if (folder === undefined && module !== by && isBareScript(module) && evaluatesText(by))
        suspects.set(module, 'text');
    }
  }
  for (const { role, sources } of graph.project.references) {
    const module = role === 'classic-script' ? graph.at(sources[0]) : undefined;
    const isConverted =
      graph.input.options.target && module?.facts.traits.commonjs && module.facts.hazards.length === 0;
    if (module && !module.facts.traits.esm && !isConverted) suspects.set(module, 'classic');
  }
  const prefixes = [...graph.modules.values()].flatMap(({ path, facts }) =>
    facts.loads.flatMap(({ prefix }) => (prefix?.startsWith('.') ? inFolder(folderOf(path), prefix) : [])),
  );
  for (const module of graph.modules.values()) {
    const reason =
      suspects.get(module) ??
      (handedOver.has(testDataFolderOf(module.path)) && !module.typed && !fixtureFolderOf(module.path)
        ? 'sample'
        : reasonByName(module));
    const isRun =
      loadedByName.has(module) || (reason !== undefined && prefixes.some((it) => it && module.path.startsWith(it)));
    if (reason && !isRun && !isExposed(graph, module, reason)) suspects.set(module, reason);
    else suspects.delete(module);
  }
  return suspects;
}

/** It neither loads nor exports anything, so nothing says that Node runs it as a module. */
const isBareScript = ({ typed, facts: { traits } }: Module): boolean => !typed && !traits.esm && !traits.commonjs;

const evaluatesText = ({ edges, facts }: Module): boolean =>
  edges.some(({ load }) => /^(node:)?vm$/.test(load.specifier ?? '')) || facts.freeNames.includes('eval');

/** Unless the code under test can load a sample, a package.json beside it could only change what the test finds. */
const mayLoadWhatItIsGiven = (module: Module): boolean =>
  module.facts.globals.some(({ kind }) => kind === 'require') ||
  module.edges.some(({ load: { specifier, kind }, runs }) =>
    specifier === undefined
      ? runs && kind !== 'resolve' && !looksLikeTest(module)
      : /^(node:)?(child_process|worker_threads|cluster)$/.test(specifier),
  );

function isExposed({ project }: Graph, { exposure, pkg, path }: Module, reason: Reason): boolean {
  // Among test data, a shebang alone does not make a program.
  const isTestData =
    reason === 'fixture' ||
    reason === 'sample' ||
    (reason === 'text' &&
      testDataFolderOf(path) !== undefined &&
      !project.references.some(({ sources }) => sources.includes(path)));
  const isSamplePackage = reason === 'sample' && testDataFolderOf(pkg.path) !== undefined;
  return (
    (exposure.public && !isSamplePackage) ||
    exposure.loaded ||
    exposure.test ||
    exposure.swapped ||
    (exposure.started && !isTestData)
  );
}

function reasonByName(module: Module): Reason | undefined {
  const { path, pkg, facts, typed, config } = module;
  if (fixtureFolderOf(path) && !(typed && config?.lists(path))) return 'fixture';
  if (BUILD_OUTPUT.test(path.slice(pkg.folder.length))) return 'output';
  if (!isBareScript(module)) return undefined;
  const uses = (names: string[]): boolean => names.some((name) => facts.freeNames.includes(name));
  if (uses(PAGE_GLOBALS)) return 'classic';
  return testDataFolderOf(path) && !uses(RUNNER_GLOBALS) ? 'text' : undefined;
}

/** Nothing shows how such a file is used. If it is loaded after all, it must still be CommonJS. */
function keepLoadable(graph: Graph, module: Module, sightings: Sighting[]): void {
  if (graph.modeOf(module) !== 'type' || markOf(module.path) !== '') return;
  let folder = folderOf(module.path);
  if (graph.boundaries.has(folder)) return;
  const isListed = (name: string): boolean => sightings.some((it) => it.folder === name && it.mention.role === 'list');
  const top = fixtureFolderOf(module.path);
  // A new file in a listed folder would be taken for one more fixture.
  while (isListed(folder) && folder !== top && folder !== module.pkg.folder) folder = folderOf(folder);
  if (folder !== module.pkg.folder && !isListed(folder)) graph.boundaries.add(folder);
  else graph.findings.push({ code: 'left-as-is', file: module.path });
}

/** A module that is also read as text, or run by a page, must keep that text. */
function holdTextSources(graph: Graph, sightings: Sighting[]): void {
  for (const { by, mention, modules, folder } of sightings) {
    const [module] = modules;
    if (mention.role !== 'read' || folder !== undefined || !module || module === by || by.status === 'data') continue;
    // A script that reads a file to write it back, as for a version number, edits whatever is there.
    const isEdited = sightings.some((it) => it.by === by && it.mention.role === 'write' && it.modules[0] === module);
    if (module.facts.traits.commonjs && !isEdited) graph.stepDown(module, 'read-as-text', { details: [by.path] });
  }
  for (const { role, sources, file } of graph.input.options.target ? [] : graph.project.references) {
    const module = role === 'classic-script' ? graph.at(sources[0]) : undefined;
    if (module) graph.stepDown(module, 'read-as-text', { details: [file] });
  }
}
