// Handles files that git ignores and that each developer copies from a checked-in example, such as `config.js`.
import { posix } from 'node:path';
import type { ProjectFiles } from '../model/files.js';
import { isOrphan } from '../model/queries.js';
import { folderOf, inFolder, isDeclaration, isRelative } from '../support/paths.js';
import { byCode, type DraftEdge, type DraftGraph } from './draft.js';

const WORDS = ['example', 'sample', 'dist', 'default', 'template', 'tpl'];

/** The checked-in files that a script is copied from: `config.js.example`, `config.example.js` and so on. */
export function examplesOf(files: ProjectFiles, path: string): string[] {
  const { name: stem, ext } = posix.parse(path);
  const names = WORDS.flatMap((word) =>
    ['.', '-', '_'].flatMap((sign) => [
      `${stem}${ext}${sign}${word}`,
      `${stem}${sign}${word}${ext}`,
      `${word}${sign}${stem}${ext}`,
    ]),
  );
  return names.map((name) => inFolder(folderOf(path), name)).filter((name) => files.has(name));
}

/** The path of the `.js` or `.ts` file that a load names, if git ignores that file or it does not exist. */
export function untrackedTarget(
  { project: { files } }: DraftGraph,
  { from, target }: DraftEdge,
  extension: '.js' | '.ts',
): string | undefined {
  if (target?.kind === 'missing' && isRelative(target.specifier))
    return inFolder(folderOf(from.path), target.specifier).replace(/(\.js)?$/, extension);
  const path = target?.kind === 'outside' && target.path ? files.relative(target.path) : '';
  return path.endsWith(extension) && !isDeclaration(path) && !/^\.\.|(^|\/)node_modules\//.test(path)
    ? path
    : undefined;
}

/** Leaves `config.example.js` unchanged, to match the CommonJS copies of it that esmshift cannot edit. */
export function claimExamples(graph: DraftGraph): void {
  for (const edge of [...graph.modules.values()].flatMap(({ edges }) => edges)) {
    const name = edge.runs && isRelative(edge.load.specifier ?? '') ? untrackedTarget(graph, edge, '.js') : undefined;
    const examples = name === undefined ? [] : examplesOf(graph.project.files, name);
    for (const module of examples.flatMap((path) => graph.at(path) ?? []))
      if (isOrphan(module)) graph.claim(module, byCode(edge.from), { kind: 'data' });
  }
}
