import type { ImportBinding } from '../../src/model/facts/index.js';
import type { Edge } from '../../src/model/plan.js';
import type { SourceFile } from '../../src/rewrite/source-file.js';
import { isMarkable, isReadByMetadata, isTypeExport, markListedTypes, markTypes } from '../type-marks.js';

/**
 * A compiler that sees one file keeps a type that is exported again or that decorator metadata names. In CommonJS that
 * gave undefined, and in an ES module it does not link.
 */
export const mustBeMarked = (file: SourceFile, edge: Edge, binding: ImportBinding): boolean =>
  wouldStay(edge, binding) && isCompiledAlone(file) && isType(edge, binding);

/** Marks such names in the statements that stay as they are written. */
export function markTypesThatWouldStay(file: SourceFile): void {
  if (!isCompiledAlone(file) || file.run.selected.has('type-imports')) return;
  for (const edge of file.module.edges) {
    const { load } = edge;
    const types = load.clause?.bindings.filter((it) => mustBeMarked(file, edge, it)) ?? [];
    if (load.clause && types.length > 0 && isMarkable(file, load)) markTypes(file, load, load.clause, types);
  }
  markListedTypes(file);
}

const isCompiledAlone = ({ module: { host, declaration, origin } }: SourceFile): boolean =>
  host.needsTypeMarks === true && !declaration && origin === 'transpiled';

const wouldStay = (edge: Edge, binding: ImportBinding): boolean =>
  binding.usedAsValue || isReadByMetadata(edge, binding);

/** What only annotates, and is no name that Node finds in a package, can only be dropped. */
function isType({ to, view }: Edge, { imported, usedAsValue, braced }: ImportBinding): boolean {
  if (to) return isTypeExport(to, imported);
  return (
    braced &&
    view !== undefined &&
    !view.has(imported) &&
    (!usedAsValue || view.types?.().types.includes(imported) === true)
  );
}
