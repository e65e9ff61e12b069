// Updates specifiers in place, for the transforms that leave the rest of the statement as it is.
import { posix } from 'node:path';
import type { Edge } from '../src/model/plan.js';
import type { SourceFile } from '../src/rewrite/source-file.js';
import type { Edit } from '../src/model/text.js';
import { replace } from '../src/text/edits.js';

/** Writes the new specifier of each chosen edge that no transform has written yet. */
export function updateSpecifiers(file: SourceFile, isChosen: (edge: Edge) => boolean): void {
  for (const edge of file.module.edges) {
    const { specifier, argument } = edge.load;
    if (specifier === undefined || file.rewritten.has(edge) || !isChosen(edge) || file.specifierOf(edge) === specifier)
      continue;
    file.rewritten.add(edge);
    const edit = editOfEnding(file, edge, specifier);
    if (!edit) file.reword(argument, file.literalOf(edge));
    // Several loads may share one constant.
    else if (!file.hasEditAt(edit)) file.edit(edit);
  }
}

/**
 * For `require(TARGET)` or `require(path.join(LIB, 'counter'))`: edits only the extension, in the string that holds the
 * file's name, and leaves the expression as it is.
 */
function editOfEnding(file: SourceFile, edge: Edge, specifier: string): Edit | undefined {
  const { nameEnd: end } = edge.load;
  const wanted = file.specifierOf(edge);
  const stem = specifier.replace(/\.[cm]?[jt]s$/, '');
  const old = specifier.slice(stem.length);
  const fits =
    end !== undefined && wanted.startsWith(stem) && file.text.slice(0, end).endsWith(posix.basename(specifier));
  return fits ? replace({ start: end - old.length, end }, wanted.slice(stem.length)) : undefined;
}
