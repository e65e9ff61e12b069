import { posix } from 'node:path';
import type { ProjectFiles } from '../model/files.js';
import { isOrphan } from '../model/queries.js';
import { folderOf, inFolder, isRelative } from '../support/paths.js';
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

/** The script that a load names, if git does not have it. */
function untrackedTarget({ project: { files } }: DraftGraph, { from, target, runs }: DraftEdge): string | undefined {
  if (!runs || !target || !isRelative(target.specifier)) return undefined;
  if (target.kind === 'missing') return inFolder(folderOf(from.path), target.specifier).replace(/(\.js)?$/, '.js');
  return target.kind === 'outside' && target.path?.endsWith('.js') ? files.relative(target.path) : undefined;
}

/** Copies are in use that no run can reach, so the example stays as they are. */
export function claimExamples(graph: DraftGraph): void {
  for (const edge of [...graph.modules.values()].flatMap(({ edges }) => edges)) {
    const name = untrackedTarget(graph, edge);
    const examples = name === undefined ? [] : examplesOf(graph.project.files, name);
    for (const module of examples.flatMap((path) => graph.at(path) ?? []))
      if (isOrphan(module)) graph.claim(module, byCode(edge.from), { kind: 'data' });
  }
}
