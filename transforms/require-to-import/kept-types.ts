import type { ImportBinding } from '../../src/model/facts/index.js';
import type { Edge } from '../../src/model/plan.js';
import { isReadByMetadata, isTypeExport } from '../../src/model/typed-names.js';
import type { SourceFile } from '../../src/rewrite/source-file.js';
import { isMarkable, markListedTypes, markTypes } from '../type-marks.js';
import { isValueToo } from './interop.js';

/**
 * A compiler that sees one file keeps a type that is exported again or that decorator metadata names. In CommonJS that
 * gave undefined, and in an ES module it does not link.
 */
export const mustBeMarked = (file: SourceFile, edge: Edge, binding: ImportBinding): boolean =>
  (wouldStay(edge, binding) && isCompiledAlone(file) && isType(edge, binding)) || mayBeTakenForValue(edge, binding);

/** `constructor(db: Knex)`: the compiler may find a value of that name and keep its import, where Node finds none. */
export function mayBeTakenForValue(edge: Edge, binding: ImportBinding): boolean {
  const { from, to, view } = edge;
  const { imported, usedAsValue, braced } = binding;
  if (to || !view || usedAsValue || !braced || from.origin !== 'transpiled' || !isReadByMetadata(edge, binding))
    return false;
  const typings = view.has(imported) ? undefined : view.types?.();
  return (
    typings !== undefined &&
    typings.form !== 'none' &&
    !isValueToo(view, imported) &&
    typings.meaningOf?.(imported) !== 'type'
  );
}

/** Marks such names in the statements that stay as they are written. */
export function markTypesThatWouldStay(file: SourceFile): void {
  if (file.run.selected.has('type-imports')) return;
  for (const edge of file.module.edges) {
    const { load } = edge;
    const types = load.clause?.bindings.filter((it) => mustBeMarked(file, edge, it)) ?? [];
    if (load.clause && types.length > 0 && isMarkable(file, load)) markTypes(file, load, load.clause, types);
  }
  if (isCompiledAlone(file)) markListedTypes(file);
}

const isCompiledAlone = ({ module: { host, declaration, origin } }: SourceFile): boolean =>
  host.needsTypeKeyword === true && !declaration && origin === 'transpiled';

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
