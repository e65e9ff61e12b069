import type { NamedPath } from '../model/facts/index.js';
import { memoize, withPrefix } from '../support/collections.js';
import { folderOf, inFolder, isRelative } from '../support/paths.js';
import type { DraftGraph, DraftModule, DraftSighting } from './draft.js';

export type Finder = (prefix: string) => DraftModule[];

/** The modules whose path starts with a prefix. Many files ask for the same few. */
export const prefixFinder = (graph: DraftGraph): Finder =>
  memoize((prefix: string) =>
    withPrefix(graph.project.sources, prefix)
      .flatMap((path) => graph.at(path) ?? [])
      .filter((it) => !it.declaration),
  );

/** Resolves the paths that the code spells out. Each different path of a file is looked up once. */
export function findSightings(graph: DraftGraph, under: Finder): DraftSighting[] {
  return [...graph.modules.values()].flatMap((by) => {
    const seen = new Set<string>();
    return by.facts.mentions.flatMap((mention) => {
      const key = `${mention.role} ${mention.open} ${mention.nameEnd} ${mention.path}`;
      if (seen.has(key)) return [];
      seen.add(key);
      for (const base of basesOf(by, mention)) {
        const found = sight(graph, under, mention, inFolder(base, mention.path.replace(/^<rootDir>/, '.')));
        if (found) return { by, mention, ...found };
      }
      return [];
    });
  });
}

function basesOf(by: DraftModule, { path, anchored }: NamedPath): string[] {
  // Compiled code runs in the output folder, and its paths start from there.
  const home = folderOf(by.output ?? by.path);
  if (anchored) return [home];
  return isRelative(path) ? [home, by.pkg.folder] : [by.pkg.folder, home];
}

function sight(
  graph: DraftGraph,
  under: Finder,
  mention: NamedPath,
  name: string,
): Pick<DraftSighting, 'modules' | 'folder'> | undefined {
  if (name.startsWith('..')) return undefined;
  const { path, open } = mention;
  // Any string may happen to be a folder's or a file's name, unless it is built from `__dirname` or handed to a known call.
  const isPath = mention.anchored || mention.role !== 'other';
  const wholeFolder = !open || /(^|\/)\.{0,2}$/.test(path);
  const inside = under(wholeFolder ? name && `${name}/` : name);
  if (inside.length > 0)
    return isPath || (name !== '' && isRelative(path))
      ? { modules: inside, folder: wholeFolder ? name : folderOf(name) }
      : undefined;
  return open ? undefined : oneFile(graph, name, isPath || path.includes('/'));
}

function oneFile(graph: DraftGraph, name: string, isPath: boolean): Pick<DraftSighting, 'modules'> | undefined {
  const module = isPath ? graph.reachedBy(name) : undefined;
  return module && { modules: [module] };
}
