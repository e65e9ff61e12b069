// Finds imported types that the compiler would keep in its output, where Node then fails to link them.
import type { ImportBinding } from '../../src/model/facts/index.js';
import type { Edge } from '../../src/model/plan.js';
import { isReadByMetadata, isTypeExport } from '../../src/model/typed-names.js';
import type { SourceFile } from '../../src/rewrite/source-file.js';
import { canTakeTypeKeyword, addTypeKeywordsToExportLists, addTypeKeywords } from '../type-keywords.js';
import { isValueToo } from './interop.js';

/**
 * A compiler that sees one file at a time (swc, esbuild, `isolatedModules`) keeps the import of a type that is exported
 * again or that decorator metadata names. In CommonJS that gave undefined; in an ES module it is a SyntaxError.
 */
export const mustGetTypeKeyword = (file: SourceFile, edge: Edge, binding: ImportBinding): boolean =>
  (wouldStay(edge, binding) && isCompiledAlone(file) && isType(edge, binding)) || mayBeTakenForValue(edge, binding);

/**
 * `constructor(db: Knex)` under `emitDecoratorMetadata`: tsc may find a value of that name in the package's
 * declarations and keep the import, though Node finds no such export.
 */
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

/** Adds `type` to such names in the statements that `ClauseRewriter` left alone, unless `type-imports` will. */
export function addRequiredTypeKeywords(file: SourceFile): void {
  if (file.run.selected.has('type-imports')) return;
  for (const edge of file.module.edges) {
    const { load } = edge;
    const types = load.clause?.bindings.filter((it) => mustGetTypeKeyword(file, edge, it)) ?? [];
    if (load.clause && types.length > 0 && canTakeTypeKeyword(file, load))
      addTypeKeywords(file, load, load.clause, types);
  }
  if (isCompiledAlone(file)) addTypeKeywordsToExportLists(file);
}

const isCompiledAlone = ({ module: { host, declaration, origin } }: SourceFile): boolean =>
  host.needsTypeKeyword === true && !declaration && origin === 'transpiled';

const wouldStay = (edge: Edge, binding: ImportBinding): boolean =>
  binding.usedAsValue || isReadByMetadata(edge, binding);

/** A name from a package counts as a type if Node does not find it, and it is used or declared only as a type. */
function isType({ to, view }: Edge, { imported, usedAsValue, braced }: ImportBinding): boolean {
  if (to) return isTypeExport(to, imported);
  return (
    braced &&
    view !== undefined &&
    !view.has(imported) &&
    (!usedAsValue || view.types?.().types.includes(imported) === true)
  );
}
