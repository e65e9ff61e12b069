// Finds the entry points: a library's public files, commands, and files reached through package.json or a symbolic
// link. Also decides whether each package is a library or an application.
import { posix } from 'node:path';
import { AS_COMMONJS, type Claim, type ToolRef, type Usage } from '../model/claims.js';
import type { Package } from '../model/package.js';
import { claimsOn, hasExports, hasRole, isOrphan, isStarted, loadedBy } from '../model/queries.js';
import { pathsUnder, withPrefix } from '../support/collections.js';
import { reachable } from '../support/graphs.js';
import { isObject, stringsIn } from '../support/json-values.js';
import { folderOf, inFolder, isComponent, isRelative, isUnder } from '../support/paths.js';
import { documentedFiles } from './documented-files.js';
import { byCode, type DraftGraph, type DraftModule } from './draft.js';
import { matcherFor } from './scope.js';

const PUBLIC: Usage = { kind: 'loads', role: 'api', how: 'either', takes: 'value' };
/** One of several files that can stand in for each other, so all must export the same way. */
const ALTERNATIVE: Usage = { kind: 'loads', role: 'alternative', how: 'either', takes: 'value' };

/** Node can require `a.JS`, but does not load it as an ES module. */
const IN_CAPITALS: Usage = { ...AS_COMMONJS, because: { code: 'name-needed' } };
const COMPONENT: Usage = { kind: 'loads', role: 'plugin', how: 'import', takes: 'value' };

export function claimEntries(graph: DraftGraph): void {
  const { files, packages } = graph.project;
  const isNamedPublic = matcherFor(graph, graph.options.public, '--public');
  for (const module of graph.modules.values()) {
    const { path } = module;
    if (isNamedPublic(path)) claimPublic(graph, module);
    if (!posix.extname(path) || files.read(path)?.startsWith('#!'))
      graph.claim(module, byCode(module), { kind: 'starts' });
    if (/\.J[Ss]$|\.jS$/.test(path)) graph.claim(module, byCode(module), IN_CAPITALS);
    if (isComponent(path)) graph.claim(module, byCode(module), COMPONENT);
    claimGeneratedRequires(graph, module);
  }
  for (const pkg of packages.all) claimManifest(graph, pkg);
  for (const module of graph.modules.values())
    if (module.declaration) pairDeclaration(module, graph.at(module.path.replace(/\.d\.([cm]?)ts$/, '.$1js')));
  claimLinked(graph);
}

/** Code that we cannot edit names a `--public` file, so its name must keep working, unless the user passes `--ext`. */
function claimPublic(
  graph: DraftGraph,
  module: DraftModule,
  by: ToolRef = { tool: '--public', file: module.path },
): void {
  graph.claim(module, by, PUBLIC);
  if (graph.options.ext === undefined) graph.claim(module, by, { kind: 'names', needs: 'forwarder' });
}

/** The target of a symbolic link keeps its name. */
function claimLinked(graph: DraftGraph): void {
  const { files } = graph.project;
  for (const link of files.links) {
    const module = graph.at(files.linkTarget(link));
    if (!module) continue;
    const by = { tool: 'a link', file: link };
    graph.claim(module, by, { kind: 'names', needs: 'file' });
    // The link `config.js` may point to `env/dev.js` here and to `env/prod.js` in production, so both must export
    // alike.
    const others = withPrefix(graph.project.sources, `${folderOf(module.path)}/`)
      .flatMap((path) => graph.at(path) ?? [])
      .filter((it) => it !== module && isOrphan(it) && hasExports(it));
    for (const it of others.length > 0 && !isOrphan(module) ? [module, ...others] : [])
      graph.claim(it, by, ALTERNATIVE);
  }
}

const modulesNamed = (graph: DraftGraph, pkg: Package, value: unknown): DraftModule[] =>
  stringsIn(value).flatMap(([, text]) => entryModules(graph, pkg, text));

/** The files that users of a package load. One that has none and publishes no `files` is recorded as an application. */
function publicEntries(graph: DraftGraph, pkg: Package, mainModules: DraftModule[]): DraftModule[] {
  const { exports, module, files } = pkg.manifest;
  const offered =
    isForOthers(pkg) && !isApplication(graph, pkg, mainModules[0])
      ? [...mainModules, ...modulesNamed(graph, pkg, [exports, module])]
      : [];
  const entries = offered.filter((it) => isApi(it, pkg));
  const described = graph.packages.get(pkg);
  if (described && entries.length === 0 && !(isForOthers(pkg) && files)) described.kind = 'application';
  return entries;
}

function claimLibrary(graph: DraftGraph, pkg: Package, entries: DraftModule[]): void {
  for (const entry of entries) graph.claim(entry, { tool: 'npm', file: pkg.path }, PUBLIC);
  for (const { module, doc } of entries.length > 0 ? documentedFiles(graph, pkg) : [])
    if (!entries.includes(module)) claimPublic(graph, module, { tool: 'the docs', file: doc });
}

function claimManifest(graph: DraftGraph, pkg: Package): void {
  const { main, exports, imports, bin, browser, types, typings } = pkg.manifest;
  const by: ToolRef = { tool: 'npm', file: pkg.path };
  const named = (value: unknown): DraftModule[] => modulesNamed(graph, pkg, value);
  const mainModules = named(main ?? (exports === undefined ? 'index.js' : undefined)).slice(0, 1);
  for (const command of named(bin)) graph.claim(command, by, { kind: 'starts' });
  claimLibrary(graph, pkg, publicEntries(graph, pkg, mainModules));
  // `"browser": { "./node.js": "./web.js" }` makes a bundler swap one file for the other.
  const swaps = isObject(browser) ? Object.entries(browser).filter(([, to]) => typeof to === 'string') : browser;
  for (const module of named(swaps)) graph.claim(module, by, ALTERNATIVE);
  // So do conditions in `imports`: `"#db": { "node": "./pg.js", "default": "./stub.js" }`.
  for (const [keys, text] of stringsIn(imports))
    for (const module of entryModules(graph, pkg, text, keys.length > 1 ? undefined : isReachedThroughMap))
      if (keys.length > 1) graph.claim(module, by, ALTERNATIVE);
  const [declared] = stringsIn(types ?? typings).flatMap(([, text]) => graph.at(inFolder(pkg.folder, text)) ?? []);
  if (declared?.declaration) pairDeclaration(declared, mainModules[0]);
}

/** Whether a package could be published: it is not private, and has a name unless it is the root. */
const isForOthers = ({ folder, manifest }: Package): boolean =>
  !manifest.private && (folder === '' || manifest.name !== undefined);

/** Fields of package.json that show a package is meant to be published. */
const PUBLISHING = ['files', 'exports', 'types', 'typings', 'module', 'bin', 'publishConfig', 'peerDependencies'];
const DEMO = /(^|\/)(examples?|demos?|tests?|bench\w*|docs?)([/.]|$)/;

/**
 * `npm init` leaves a `main` in every package, so that alone does not make a library. With no sign of publishing, a
 * package is an application if it has a program, as for `npm start`, that loads `main`, or has one and `main` exports
 * nothing.
 */
function isApplication(
  { modules, project }: DraftGraph,
  { manifest, folder, isWorkspace }: Package,
  main: DraftModule | undefined,
): boolean {
  // A server may have a `bin` that only starts it.
  const isPublished = PUBLISHING.some((field) => manifest[field] && (field !== 'bin' || (main && hasExports(main))));
  if (!main || isWorkspace || isPublished || project.files.has(inFolder(folder, '.npmignore'))) return false;
  // A plugin folder with its own package.json, which the application loads as `require('./plugins/a')`.
  const isReachedByPath = main.importers.some(
    ({ from, load }) => isUnder(from.pkg.folder, folder) && from.pkg !== main.pkg && isRelative(load.specifier ?? ''),
  );
  if (isReachedByPath && !manifest.scripts) return true;
  const isRun = ({ by }: Claim): boolean =>
    by.tool !== byCode(main).tool &&
    (!by.file.endsWith('package.json') || /^(start|dev|serve|prod)/.test(by.scope ?? ''));
  const programs = [...modules.values()].filter(
    (it) => it.pkg === main.pkg && !DEMO.test(it.path) && claimsOn(it, 'starts').some(isRun),
  );
  return (programs.length > 0 && !hasExports(main)) || reachable(programs, loadedBy<DraftModule>).has(main);
}

/**
 * The entry of a bundle that keeps its exports, as with Rollup, can still be a library's. ncc's bundles are programs.
 */
const isBundledLibrary = ({ loader, takes }: Claim<'loads'>): boolean =>
  loader?.bundles !== undefined && takes === 'members';

/**
 * False for a handler that a platform such as Lambda loads, and for an `index.js` that is started, exports nothing and
 * is not named as `main`.
 */
const isApi = (entry: DraftModule, { manifest }: Package): boolean =>
  !claimsOn(entry, 'loads').some((it) => it.role === 'entry' && !(isBundledLibrary(it) && hasExports(entry))) &&
  (hasExports(entry) || !isStarted(entry) || manifest.main !== undefined);

/** Only a package's own code can use its `imports`, so `"#lib/*"` matters only for the files that it loads that way. */
const isReachedThroughMap = ({ importers }: DraftModule): boolean =>
  importers.some(({ load }) => load.specifier?.startsWith('#'));

/** The modules that one path in package.json names. It may be a pattern, such as `./lib/*.js`. */
function entryModules(
  graph: DraftGraph,
  pkg: Package,
  entry: string,
  matters?: (module: DraftModule) => boolean,
): DraftModule[] {
  const path = inFolder(pkg.folder, entry);
  if (!path.includes('*')) return [graph.reachedBy(path)].flatMap((it) => (it && !it.declaration ? it : []));
  const [head = '', tail = ''] = path.split('*');
  const fits = (name: string | undefined): boolean =>
    name !== undefined && name.startsWith(head) && name.endsWith(tail);
  const members = pathsUnder(graph.project.sources, pkg.folder).flatMap((it) => graph.at(it) ?? []);
  const modules = members.filter((it) => (fits(it.path) || fits(it.output)) && (matters?.(it) ?? true));
  if (tail.endsWith('.js')) graph.patterns.push(modules.map((it) => it.path));
  else
    for (const module of modules)
      graph.claim(module, { tool: 'npm', file: pkg.path }, { kind: 'names', needs: 'forwarder' });
  return modules;
}

function pairDeclaration(declaration: DraftModule, script: DraftModule | undefined): void {
  if (!script || script.typed || declaration.describes || script.describedBy) return;
  declaration.describes = script;
  script.describedBy = declaration;
}

/** A code generator may write `require('this-package/runtime')` into what it makes, for its users to run. */
function claimGeneratedRequires(graph: DraftGraph, generator: DraftModule): void {
  const { path, pkg, facts } = generator;
  const text = graph.project.files.textOf(path);
  const { name } = pkg.manifest;
  if (typeof name !== 'string' || !text.includes(`${name}/`)) return;
  for (const { 1: specifier = '', index } of text.matchAll(/require\(\\?['"]([^'"\\]+)/g)) {
    const isComment = /^\s*(\*|\/\/)/.test(text.slice(text.lastIndexOf('\n', index) + 1, index));
    if (!specifier.startsWith(`${name}/`) || isComment || facts.loads.some(({ span }) => span.start === index))
      continue;
    const module = graph.reachedBy(inFolder(pkg.folder, specifier.slice(name.length + 1)));
    if (!module) continue;
    graph.claim(module, byCode(generator, index), PUBLIC);
    graph.claim(module, byCode(generator, index), { kind: 'names', needs: 'forwarder' });
  }
}

/**
 * A name like `app.config.js` suggests a tool's settings. Drops such a guess if code other than a config loads the
 * file.
 */
export function dropWrongGuesses(graph: DraftGraph): void {
  for (const module of graph.modules.values()) {
    if (module.claims.some(({ isGuess }) => isGuess) && module.importers.some(({ from }) => !hasRole(from, 'config')))
      module.claims = module.claims.filter(({ isGuess }) => !isGuess);
  }
}
