import { posix } from 'node:path';
import { matching } from '../project/globs.js';
import { inFolder } from '../support/paths.js';
import { isObject, stringsIn, type Package } from '../project/packages.js';
import type { Reference } from '../project/references.js';
import { TOOLS } from '../project/tools/records.js';
import type { Graph } from './graph.js';
import type { Module } from './model.js';
import { matcherFor } from './scope.js';

const LOOKS_LIKE_TEST = /(^|\/)(tests?|spec|__tests__)\/|(^|[./_-])(test|spec)\.[cm]?[jt]sx?$/;

/** Marks the files that are reached from outside the graph: by dependents, scripts and tools. */
export function markExposure(graph: Graph): void {
  for (const reference of graph.project.references) markReference(graph, reference);
  for (const pkg of graph.project.packages.all) markEntries(graph, pkg);
  const isPublic = matcherFor(graph, graph.input.options.public, '--public');
  for (const module of graph.modules.values()) {
    if (isPublic(module.path)) module.exposure.public = true;
    if (!posix.extname(module.path) || graph.project.files.read(module.path)?.startsWith('#!'))
      module.exposure.started = true;
    if (module.declaration) pairDeclaration(module, graph.at(module.path.replace(/\.d\.([cm]?)ts$/, '.$1js')));
    markGeneratedRequires(graph, module);
    markToolFile(graph, module);
    markPlatformFile(graph, module);
  }
  for (const link of graph.project.files.links) {
    const module = graph.at(graph.project.files.linkTarget(link));
    if (module) module.exposure.pinned = 'file';
  }
}

export const looksLikeTest = ({ path, exposure }: Module): boolean => exposure.test || LOOKS_LIKE_TEST.test(path);

export const hasExports = ({ facts }: Module): boolean =>
  facts.exports.form !== 'none' || facts.exportEquals !== undefined || facts.esmExports.names.length > 0;

function markReference(graph: Graph, { sources, role, runner, form }: Reference): void {
  for (const module of sources.flatMap((path) => graph.at(path) ?? [])) {
    const { exposure } = module;
    if (role === 'started') exposure.started = true;
    if (role === 'required' || (role === 'named' && form === 'one')) exposure.loaded = true;
    if (role !== 'test') continue;
    Object.assign(exposure, { test: true, runner });
    const findsRenamed =
      runner?.package === 'jest' ||
      graph.project.tools.satisfies(runner?.package ?? '', runner?.findsRenamedTests, module.pkg);
    if (form === 'folder' && !findsRenamed) exposure.pinned = 'file';
    // Some runners take their tests from the exports.
    if (hasExports(module) && module.importers.length === 0) exposure.loaded = true;
  }
}

function markEntries(graph: Graph, pkg: Package): void {
  const { main, exports, bin, browser, types, typings, module: moduleField, private: isPrivate } = pkg.manifest;
  const named = (value: unknown): Module[] => stringsIn(value).flatMap(([, text]) => entryModules(graph, pkg, text));
  const [mainModule] = named(main ?? (exports === undefined ? 'index.js' : undefined));
  for (const command of named(bin)) command.exposure.started = true;
  const hasUsers = pkg.folder === '' || pkg.manifest.name !== undefined;
  for (const entry of hasUsers && !isPrivate
    ? [...(mainModule ? [mainModule] : []), ...named([exports, moduleField])]
    : []) {
    // An `index.js` that a script starts and that exports nothing is an application.
    if (hasExports(entry) || !entry.exposure.started || main !== undefined) entry.exposure.public = true;
  }
  const swaps = isObject(browser) ? Object.entries(browser).filter(([, to]) => typeof to === 'string') : [];
  for (const module of named(typeof browser === 'string' ? browser : swaps)) module.exposure.swapped = true;
  const conditional = stringsIn(pkg.manifest.imports).filter(([keys]) => keys.length > 1);
  named(pkg.manifest.imports);
  for (const field of ['jest', 'mocha', 'ava', 'nyc', 'tap']) {
    const paths = stringsIn(pkg.manifest[field]).map(([, text]) => text.replace(/^<rootDir>\//, ''));
    for (const { exposure } of named(paths.filter((it) => /^[^*]*\.[cm]?[jt]s$/.test(it))))
      Object.assign(exposure, { loaded: true, forJest: field === 'jest' });
  }
  for (const module of named(conditional.map(([, text]) => text))) module.exposure.swapped = true;
  const declared =
    typeof (types ?? typings) === 'string' ? graph.at(inFolder(pkg.folder, String(types ?? typings))) : undefined;
  if (declared?.declaration) pairDeclaration(declared, mainModule);
}

function entryModules(graph: Graph, pkg: Package, entry: string): Module[] {
  const { resolver, sources, tsconfigs } = graph.project;
  const path = inFolder(pkg.folder, entry);
  if (!path.includes('*'))
    return [graph.at(resolver.sourceAt(path))].flatMap((it) => (it && !it.declaration ? it : []));
  const [head = '', tail = ''] = path.split('*');
  const fits = (name: string | undefined): boolean =>
    name !== undefined && name.startsWith(head) && name.endsWith(tail);
  const matches = matching(sources, `${inFolder(pkg.folder, '**')}`).filter(
    (it) => fits(it) || fits(tsconfigs.outputOf(it)),
  );
  const modules = matches.flatMap((it) => graph.at(it) ?? []);
  if (tail.endsWith('.js')) graph.patterns.push(modules);
  else for (const { exposure } of modules) exposure.pinned ??= 'forwarder';
  return modules;
}

function pairDeclaration(declaration: Module, script: Module | undefined): void {
  if (!script || script.typed || declaration.describes || script.describedBy) return;
  declaration.describes = script;
  script.describedBy = declaration;
}

function markToolFile(graph: Graph, module: Module): void {
  const { tools } = graph.project;
  const known = tools.configuredBy(module.path);
  // A file of an unknown tool's that the code itself loads is more likely the project's own.
  const isOwn =
    known?.package === '' &&
    !module.path.endsWith('rc.js') &&
    module.importers.some(({ from }) => !tools.configuredBy(from.path));
  const tool = isOwn ? undefined : known;
  if (tool) {
    const readsEsm = tools.satisfies(tool.package, tool.esmConfig, module.pkg);
    Object.assign(module.exposure, { loaded: true, onlyImported: readsEsm && tool.package !== 'webpack-cli' });
    if (!tool.findsCjs) module.exposure.pinned ??= 'forwarder';
    const isRenamed = graph.modeOf(module) === 'mjs';
    if ((!readsEsm && tool.findsCjs) || isRenamed) graph.stepDown(module, 'tool-config', { details: [tool.name] });
  }
  if (TOOLS.some(({ loads, package: name }) => loads?.test(module.path) && tools.isDeclared(name, module.pkg))) {
    Object.assign(module.exposure, { loaded: true, pinned: 'forwarder' });
  }
  const owner = TOOLS.find(
    ({ folders, package: name }) => folders?.pattern.test(module.path) && tools.isDeclared(name, module.pkg),
  );
  if (!owner) return;
  Object.assign(module.exposure, { public: true, pinned: 'file', listedIn: posix.dirname(module.path) });
  if (owner.folders?.format === 'commonjs') graph.stepDown(module, 'tool-config', { details: [owner.name] });
}

/** Metro and others pick `a.ios.js` over `a.js`, so all must offer the same, under a name without extension. */
function markPlatformFile(graph: Graph, module: Module): void {
  const stem = /^(.*)\.(ios|android|native|web|windows|macos)\.[jt]sx?$/.exec(module.path)?.[1];
  if (stem === undefined || !graph.project.tools.isDeclared('react-native', module.pkg)) return;
  for (const it of [module, graph.at(graph.project.resolver.sourceAt(stem))]) {
    if (it) Object.assign(it.exposure, { swapped: true, byPlatform: true, pinned: 'file' });
  }
}

/** A code generator may write `require('this-package/runtime')` into what it makes, for its users to run. */
function markGeneratedRequires(graph: Graph, { path, pkg, facts }: Module): void {
  const text = graph.project.files.read(path) ?? '';
  const { name } = pkg.manifest;
  if (typeof name !== 'string' || !text.includes(`${name}/`)) return;
  for (const { 1: specifier = '', index } of text.matchAll(/require\(\\?['"]([^'"\\]+)/g)) {
    const isComment = /^\s*(\*|\/\/)/.test(text.slice(text.lastIndexOf('\n', index) + 1, index));
    if (!specifier.startsWith(`${name}/`) || isComment || facts.loads.some(({ span }) => span.start === index))
      continue;
    const module = graph.at(graph.project.resolver.sourceAt(inFolder(pkg.folder, specifier.slice(name.length + 1))));
    if (module) Object.assign(module.exposure, { public: true, pinned: module.exposure.pinned ?? 'forwarder' });
  }
}
