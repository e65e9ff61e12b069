import type { Edge } from '../src/model/plan.js';
import type { SourceFile } from '../src/rewrite/source-file.js';

/** Writes the new specifier of each chosen edge that no transform has written yet. */
export function respell(file: SourceFile, isChosen: (edge: Edge) => boolean): void {
  for (const edge of file.module.edges) {
    const { specifier, argument } = edge.load;
    if (specifier === undefined || file.rewritten.has(edge) || !isChosen(edge) || file.specifierOf(edge) === specifier)
      continue;
    file.rewritten.add(edge);
    file.reword(argument, file.literalOf(edge));
  }
}
