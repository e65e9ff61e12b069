// What package.json and the file system say of who reaches a file.
import { posix } from 'node:path';
import { AS_COMMONJS, type Claim, type ToolRef, type Usage } from '../model/claims.js';
import type { Package } from '../model/package.js';
import { claimsOn, hasExports, hasRole, isOrphan, isStarted, loadedBy } from '../model/queries.js';
import { pathsUnder, withPrefix } from '../support/collections.js';
import { reachable } from '../support/graphs.js';
import { isObject, stringsIn } from '../support/json-values.js';
import { folderOf, inFolder, isComponent, isRelative, isUnder } from '../support/paths.js';
import { byCode, type DraftGraph, type DraftModule } from './draft.js';
import { matcherFor } from './scope.js';

const PUBLIC: Usage = { kind: 'loads', role: 'api', how: 'either', takes: 'value' };
const ALTERNATIVE: Usage = { kind: 'loads', role: 'alternative', how: 'either', takes: 'value' };

/** Node has no ES module by such a name. */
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

/** Its callers spell its name where no edit reaches, so that lasts unless the user asks for other extensions. */
function claimPublic(graph: DraftGraph, module: DraftModule): void {
  const by = { tool: '--public', file: module.path };
  graph.claim(module, by, PUBLIC);
  if (graph.options.ext === undefined) graph.claim(module, by, { kind: 'names', needs: 'forwarder' });
}

function claimLinked(graph: DraftGraph): void {
  const { files } = graph.project;
  for (const link of files.links) {
    const module = graph.at(files.linkTarget(link));
    if (!module) continue;
    const by = { tool: 'a link', file: link };
    graph.claim(module, by, { kind: 'names', needs: 'file' });
    // `config.js` leads to `env/dev.js` here, and to `env/prod.js` elsewhere.
    const others = withPrefix(graph.project.sources, `${folderOf(module.path)}/`)
      .flatMap((path) => graph.at(path) ?? [])
      .filter((it) => it !== module && isOrphan(it) && hasExports(it));
    for (const it of others.length > 0 && !isOrphan(module) ? [module, ...others] : [])
      graph.claim(it, by, ALTERNATIVE);
  }
}

const modulesNamed = (graph: DraftGraph, pkg: Package, value: unknown): DraftModule[] =>
  stringsIn(value).flatMap(([, text]) => entryModules(graph, pkg, text));

/** A package with none is noted as an application. */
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

function claimManifest(graph: DraftGraph, pkg: Package): void {
  const { main, exports, imports, bin, browser, types, typings } = pkg.manifest;
  const by: ToolRef = { tool: 'npm', file: pkg.path };
  const named = (value: unknown): DraftModule[] => modulesNamed(graph, pkg, value);
  const mainModules = named(main ?? (exports === undefined ? 'index.js' : undefined)).slice(0, 1);
  for (const command of named(bin)) graph.claim(command, by, { kind: 'starts' });
  for (const entry of publicEntries(graph, pkg, mainModules)) graph.claim(entry, by, PUBLIC);
  const swaps = isObject(browser) ? Object.entries(browser).filter(([, to]) => typeof to === 'string') : browser;
  for (const module of named(swaps)) graph.claim(module, by, ALTERNATIVE);
  for (const [keys, text] of stringsIn(imports))
    for (const module of entryModules(graph, pkg, text, keys.length > 1 ? undefined : isReachedThroughMap))
      if (keys.length > 1) graph.claim(module, by, ALTERNATIVE);
  const [declared] = stringsIn(types ?? typings).flatMap(([, text]) => graph.at(inFolder(pkg.folder, text)) ?? []);
  if (declared?.declaration) pairDeclaration(declared, mainModules[0]);
}

const isForOthers = ({ folder, manifest }: Package): boolean =>
  !manifest.private && (folder === '' || manifest.name !== undefined);

const PUBLISHING = ['files', 'exports', 'types', 'typings', 'module', 'bin', 'publishConfig', 'peerDependencies'];
const DEMO = /(^|\/)(examples?|demos?|tests?|bench\w*|docs?)([/.]|$)/;

/** `npm init` leaves a `main` in every package. One that is run or exports nothing, and shows no sign of being published, has no callers. */
function isApplication(
  { modules, project }: DraftGraph,
  { manifest, folder, isWorkspace }: Package,
  main: DraftModule | undefined,
): boolean {
  // A server may have a `bin` that only starts it.
  const isPublished = PUBLISHING.some((field) => manifest[field] && (field !== 'bin' || (main && hasExports(main))));
  if (!main || isWorkspace || isPublished || project.files.has(inFolder(folder, '.npmignore'))) return false;
  // A plugin's manifest in a folder of the application, which reaches it by its path.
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

/** A library may also offer a bundle of its `main`. ncc's bundles are programs. */
const isBundledLibrary = ({ loader, takes }: Claim<'loads'>): boolean =>
  loader?.bundles !== undefined && takes === 'members';

/** An `index.js` that a script starts and that exports nothing is an application, and so is what a platform loads. */
const isApi = (entry: DraftModule, { manifest }: Package): boolean =>
  !claimsOn(entry, 'loads').some((it) => it.role === 'entry' && !(isBundledLibrary(it) && hasExports(entry))) &&
  (hasExports(entry) || !isStarted(entry) || manifest.main !== undefined);

/** Only the package's own code can use its `imports`, so a pattern there matters just for what that code names by it. */
const isReachedThroughMap = ({ importers }: DraftModule): boolean =>
  importers.some(({ load }) => load.specifier?.startsWith('#'));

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

/** A file of an unknown tool's that the code itself loads is more likely the project's own. */
export function dropWrongGuesses(graph: DraftGraph): void {
  for (const module of graph.modules.values()) {
    if (module.claims.some(({ isGuess }) => isGuess) && module.importers.some(({ from }) => !hasRole(from, 'config')))
      module.claims = module.claims.filter(({ isGuess }) => !isGuess);
  }
}
