// Matches paths in the code that are not specifiers, such as `path.join(__dirname, 'jobs')`, with the files that they
// may mean. The analysis records each such path as a mention.
import type { NamedPath } from '../model/facts/index.js';
import { hasExports, hasRole, importersOf, isOrphan, isStarted, loadedBy, looksLikeTest } from '../model/queries.js';
import { groupBy, memoize, withPrefix } from '../support/collections.js';
import { reachable } from '../support/graphs.js';
import { once } from '../support/lazily.js';
import { folderEndingIn, folderOf, inFolder, isRelative } from '../support/paths.js';
import type { DraftGraph, DraftModule, DraftPathReference, Finder } from './draft.js';
import { loadsByName } from './dynamic-loads.js';

/** Cached, as many files ask for the same few prefixes. */
export const prefixFinder = (graph: DraftGraph): Finder =>
  memoize((prefix: string) =>
    withPrefix(graph.project.sources, prefix)
      .flatMap((path) => graph.at(path) ?? [])
      .filter((it) => !it.declaration),
  );

/** Resolves the mentions of every file. A path that a file repeats is looked up once. */
export function findPathReferences(graph: DraftGraph, under: Finder): DraftPathReference[] {
  const mayUsePaths = pathUsers(graph);
  return [...graph.modules.values()].flatMap((by) => {
    const seen = new Set<string>();
    return by.facts.mentions.flatMap((mention) => {
      const key = `${mention.role} ${mention.open} ${mention.nameEnd} ${mention.path} ${mention.tail}`;
      if (seen.has(key) || (!mention.startsAtOwnFolder && mention.role === 'other' && !mayUsePaths(by))) return [];
      seen.add(key);
      if (mention.hasUnknownBase && !mention.open)
        return narrowed({ by, mention, modules: under(by.pkg.folder && `${by.pkg.folder}/`) }, `/${mention.path}`);
      for (const name of namesMeantBy(graph, by, mention)) {
        const found = modulesAtPath(graph, under, mention, name);
        if (found && mention.tail) return narrowed({ by, mention, ...found }, mention.tail);
        if (found && isSampleFor(by, mention, found.modules))
          return { by, mention: { ...mention, role: 'other' }, ...found };
        if (found)
          return { by, mention: mayNotBePath(by, mention) ? { ...mention, nameEnd: undefined } : mention, ...found };
      }
      return forLoaderUnderTest(graph, by, mention);
    });
  });
}

/** A test that passes `'../test/plugin'` to code with a `require(name)` writes the path as seen from that code. */
function forLoaderUnderTest(graph: DraftGraph, by: DraftModule, mention: NamedPath): DraftPathReference[] {
  if (!looksLikeTest(by) || mention.open || mention.startsAtOwnFolder || !isRelative(mention.path)) return [];
  const module = by.edges
    .flatMap(({ to }) => (to && loadsByName(to) ? graph.reachedBy(inFolder(folderOf(to.path), mention.path)) : []))
    .find(Boolean);
  return module ? [{ by, mention, modules: [module], isForLoader: true }] : [];
}

/**
 * In a test that loads nothing that starts a process, `exec('test/programs/a.ts')` calls the project's own `exec`. The
 * file is then that function's input, not a program.
 */
const isSampleFor = (by: DraftModule, { role }: NamedPath, modules: DraftModule[]): boolean =>
  role === 'start' &&
  modules.every(({ typed, config, path }) => typed && config?.lists(path) === false) &&
  looksLikeTest(by) &&
  !by.edges.some(({ load, to }) =>
    to ? looksLikeTest(to) : /child_process|worker_threads|exec|spawn|shell/.test(load.specifier ?? ''),
  );

/** For `path.join(__dirname, part, 'routes')`: one reference for each folder whose path ends in `tail`. */
function narrowed({ by, mention, modules }: DraftPathReference, tail: string): DraftPathReference[] {
  return [...groupBy(modules, ({ path }) => folderEndingIn(path, tail))].flatMap(([folder, inside]) =>
    folder === undefined ? [] : { by, mention: { ...mention, open: false }, modules: inside, folder },
  );
}

/**
 * `'./confirmation'` may be a URL, which must not be edited when `confirmation.js` is renamed. It counts as a module's
 * name only in a config, or where the file or one that it loads has a `require(name)`.
 */
function mayNotBePath(by: DraftModule, { startsAtOwnFolder, role, path }: NamedPath): boolean {
  if (startsAtOwnFolder || role !== 'other' || /\.[cm]?[jt]sx?$/.test(path)) return false;
  return !hasRole(by, 'config') && ![by, ...loadedBy(by)].some(loadsByName);
}

/** The builtins that can read or run a file by its path. */
const TAKES_PATHS = /^(node:)?(fs|child_process|worker_threads|cluster|vm|module)(\/|$)/;

/**
 * Whether a string in a module could be used as a path. It cannot if no code that is connected to the module by
 * imports, in either direction, can pass it to `fs`, a loader, a tool or a package.
 */
function pathUsers(graph: DraftGraph): (module: DraftModule) => boolean {
  const isSink = ({ edges, facts, claims }: DraftModule): boolean =>
    claims.some(({ kind }) => kind === 'loads') ||
    facts.traits.hook !== undefined ||
    facts.traits.readsMain ||
    facts.globals.some(({ kind }) => kind === 'require') ||
    edges.some(
      ({ runs, to, target }) => runs && !to && (target?.kind !== 'builtin' || TAKES_PATHS.test(target.specifier)),
    );
  const linked = once(() =>
    reachable([...graph.modules.values()].filter(isSink), ({ edges, importers }) => [
      ...edges.flatMap(({ to }) => to ?? []),
      ...importers.map(({ from }) => from),
    ]),
  );
  // If nothing is seen to load a file, then unknown code may use its exports as paths.
  return (module) => linked().has(module) || (isOrphan(module) && hasExports(module));
}

/** The paths in the project that a mention may mean, likeliest first. */
function namesMeantBy(graph: DraftGraph, by: DraftModule, mention: NamedPath): string[] {
  const { path, open } = mention;
  // `/usr/lib/node_modules/my-cli/lib/index.js` names a file of this package, where it is installed.
  const [, installed] = open ? [] : path.split(`node_modules/${by.pkg.manifest.name}/`);
  if (installed?.endsWith('.js')) return [inFolder(by.pkg.folder, installed)];
  return basesOf(graph, by, mention).map((base) => inFolder(base, path.replace(/^<rootDir>/, '.')));
}

/** The folders that a path may be relative to, likeliest first. */
function basesOf(graph: DraftGraph, by: DraftModule, { path, startsAtOwnFolder }: NamedPath): string[] {
  // Compiled code runs in the output folder, and its paths start from there.
  const homeOf = (module: DraftModule): string => folderOf(module.output ?? module.path);
  if (startsAtOwnFolder) return [homeOf(by)];
  if (!isRelative(path)) return [by.pkg.folder, homeOf(by)];
  return [...entriesNamedBy(graph, by).map(homeOf), homeOf(by), by.pkg.folder];
}

/** The scripts that `require.main` may be, as `require.main.require('./lib/a')` starts at that script's folder. */
function entriesNamedBy({ modules }: DraftGraph, by: DraftModule): DraftModule[] {
  if (!by.facts.traits.readsMain) return [];
  const above = [...reachable([by], importersOf)].filter(isStarted);
  const isProgram = (it: DraftModule): boolean => isStarted(it) && !looksLikeTest(it);
  return above.some(isProgram) || looksLikeTest(by)
    ? above
    : [...above, ...[...modules.values()].filter((it) => it.pkg === by.pkg && isProgram(it))];
}

/** The modules in the folder that `name` means, those whose path starts with it, or the one file. */
function modulesAtPath(
  graph: DraftGraph,
  under: Finder,
  mention: NamedPath,
  name: string,
): Pick<DraftPathReference, 'modules' | 'folder'> | undefined {
  if (name.startsWith('..')) return undefined;
  const { path, open } = mention;
  // A string may match a file's name by chance. One built from `__dirname`, or given to `fs` or `fork()`, is a path.
  const isPath = mention.startsAtOwnFolder || mention.role !== 'other';
  const wholeFolder = !open || /(^|\/)\.{0,2}$/.test(path);
  const inside = under(wholeFolder ? name && `${name}/` : name);
  if (inside.length > 0)
    return isPath || (name !== '' && isRelative(path))
      ? { modules: inside, folder: wholeFolder ? name : folderOf(name) }
      : undefined;
  // A bare `'dist/'` is a folder to write to, and does not mean its index file.
  return open ? undefined : oneFile(graph, name, isPath || isRelative(path) || /\/./.test(path));
}

function oneFile(graph: DraftGraph, name: string, isPath: boolean): Pick<DraftPathReference, 'modules'> | undefined {
  const module = isPath ? graph.reachedBy(name) : undefined;
  return module && { modules: [module] };
}
