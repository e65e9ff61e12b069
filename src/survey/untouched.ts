// Handles files that the migration cannot edit and that must go on loading as CommonJS: unparsed, ignored, untracked
// and generated files, and those of submodules.
import { AS_COMMONJS } from '../model/claims.js';
import type { Package } from '../model/package.js';
import { isOrphan, isReached } from '../model/queries.js';
import { withPrefix } from '../support/collections.js';
import { strictJson } from '../support/json-values.js';
import { folderOf, inFolder, isRelative, formatLetterOf } from '../support/paths.js';
import { byCode, type DraftEdge, type DraftGraph, type DraftModule } from './draft.js';
import { examplesOf } from './examples.js';

/**
 * A file that could not be parsed is kept as CommonJS, renamed if need be, when it is used. Otherwise it is left alone.
 */
export function setUnparsedAside(graph: DraftGraph): void {
  for (const module of graph.live()) {
    const { failure, traits } = module.facts;
    if (!failure || module.status !== 'open') continue;
    const isNeeded = !isOrphan(module);
    const isSyntax = failure.code === 'parse-error';
    // A script that is only too large to parse may well be started by hand. JSON in a `.js` file is only read.
    const isUsed =
      isNeeded ||
      (isReached(module) && strictJson(graph.project.files.textOf(module.path)) === undefined) ||
      (!isSyntax && /\brequire\(|\bexports\b/.test(graph.project.files.textOf(module.path)));
    if (isSyntax && isNeeded) graph.findings.push({ ...failure, file: module.path, code: 'needed-file-unparsed' });
    if (isUsed && !traits.esm && module.origin !== 'native')
      keepUnparsed(graph, module, { ...failure, code: isSyntax ? 'unread' : failure.code });
    else leaveUnparsed(graph, module, isUsed, isSyntax && isNeeded);
  }
}

type Failure = NonNullable<DraftModule['facts']['failure']>;

function keepUnparsed(graph: DraftGraph, module: DraftModule, because: Failure): void {
  graph.claim(module, byCode(module), { ...AS_COMMONJS, because });
}

function leaveUnparsed(graph: DraftGraph, module: DraftModule, isUsed: boolean, isReported: boolean): void {
  const { failure } = module.facts;
  if (failure && !isReported) graph.findings.push({ ...failure, file: module.path });
  module.status = isUsed ? 'ignored' : 'data';
}

/** Keeps files CommonJS that git or `--ignore` ignores. What an `--ignore`d file loads must keep its old name too. */
export function protectUntouched(graph: DraftGraph): void {
  const { files, outputs } = graph.project;
  for (const module of graph.live()) {
    const { status, edges, path } = module;
    for (const { to } of status === 'ignored' ? edges : [])
      if (to) graph.claim(to, byCode(module), { kind: 'names', needs: 'forwarder' });
    // A relative require may reach a file that git ignores.
    const unlisted = edges.flatMap(
      ({ target, runs }) =>
        (runs && target?.kind === 'outside' && target.specifier.startsWith('.') && target.path) || [],
    );
    for (const name of unlisted.map((file) => files.relative(file)))
      if (/^(?!\.\.|.*node_modules\/).*\.js$/.test(name) && !outputs.has(name)) protect(graph, name, true);
    for (const name of edges.flatMap((edge) => copiedLater(graph, edge))) protect(graph, name, true);
    if (isIgnoredScript(module)) protect(graph, path, !isOrphan(module) || module.claims.length > 0);
  }
}

/** `require('./config')`, where a fresh clone has only `config.js.example` to copy from. */
function copiedLater({ project }: DraftGraph, { from, target, runs }: DraftEdge): string[] {
  if (!runs || target?.kind !== 'missing' || !isRelative(target.specifier)) return [];
  const name = inFolder(folderOf(from.path), target.specifier).replace(/(\.js)?$/, '.js');
  return examplesOf(project.files, name).length > 0 ? [name] : [];
}

const isIgnoredScript = ({ status, origin, path, declaration, facts }: DraftModule): boolean =>
  status === 'ignored' &&
  origin !== 'native' &&
  formatLetterOf(path) === '' &&
  !declaration &&
  !(facts.failure && facts.traits.esm);

/**
 * Keeps a file CommonJS without renaming it, by recording a folder that needs `"type": "commonjs"`: its own, or the
 * highest above it with nothing to convert. An unused file among converted ones is only reported.
 */
export function protect(graph: DraftGraph, file: string, isUsed: boolean): void {
  const pkg = graph.project.packages.of(file);
  if (graph.modeOf({ pkg }) !== 'type') return;
  const isClosed = (folder: string): boolean =>
    withPrefix(graph.project.sources, `${folder}/`).every((it) => graph.at(it)?.status !== 'open');
  let folder = folderOf(file);
  while (folderOf(folder).length > pkg.folder.length && isClosed(folderOf(folder))) folder = folderOf(folder);
  if (isUsed || (folder !== pkg.folder && isClosed(folder)))
    graph.commonJsFolders.push({ pkg, folder, reason: { file } });
  else graph.findings.push({ code: 'left-as-is', file });
}

/** CommonJS that a tool such as webpack, or the project's own code, writes to a `.js` file must still load. */
export function protectGenerated(graph: DraftGraph): void {
  const { files, packages } = graph.project;
  const keep = (pkg: Package, folder: string, file: string, at: number | undefined): unknown =>
    graph.modeOf({ pkg }) === 'type' && graph.commonJsFolders.push({ pkg, folder, reason: { file, at } });
  for (const { folder, ownTypeFor } of graph.packageUses.all)
    for (const by of ownTypeFor) keep(packages.around(folder), folder, by.file, by.at);
  for (const module of graph.live()) {
    for (const { startsAtOwnFolder, path, at } of module.facts.mentions.filter(({ makesCommonJs }) => makesCommonJs)) {
      const name = inFolder(startsAtOwnFolder ? folderOf(module.path) : module.pkg.folder, `${path}x`).slice(0, -1);
      if (name.startsWith('..') || graph.modules.has(name)) continue;
      let folder = folderOf(name);
      // The code may delete a folder that it creates, and a package.json with it. So use one that exists already.
      while (folder !== '' && !files.isFolder(folder)) folder = folderOf(folder);
      keep(packages.around(folder), folder, module.path, at);
    }
  }
}

/** Node's search for a package.json does not stop at a submodule, so its scripts would get the project's `type`. */
export function protectRepositories(graph: DraftGraph): void {
  for (const file of graph.project.files.nestedScripts) {
    const pkg = graph.project.packages.of(file.repository);
    if (graph.modeOf({ pkg }) === 'type')
      graph.commonJsFolders.push({ pkg, folder: folderOf(file.repository), reason: { file: file.path } });
  }
}
