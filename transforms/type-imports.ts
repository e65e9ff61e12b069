// Adds `type` to imports and re-exports that are only types, as `verbatimModuleSyntax` and Node's type stripping need.
import type { ImportBinding } from '../src/model/facts/index.js';
import type { Edge } from '../src/model/plan.js';
import { isReadByMetadata, isTypeExport } from '../src/model/typed-names.js';
import type { SourceFile } from '../src/rewrite/source-file.js';
import type { ProjectContext, Transform } from '../src/rewrite/transform.js';
import { mayBeTakenForValue } from './require-to-import/kept-types.js';
import { canTakeTypeKeyword, addTypeKeywordsToExportLists, addTypeKeywords } from './type-keywords.js';

export const typeImports: Transform = {
  editSource(file) {
    if (!file.module.typed || file.module.declaration) return;
    for (const edge of file.module.edges) addTypeKeywordsToImport(file, edge);
    addTypeKeywordsToExportLists(file);
  },
  editProject: reportUnerasable,
};

function addTypeKeywordsToImport(file: SourceFile, edge: Edge): void {
  const { load, to, view } = edge;
  const { clause } = load;
  if (!clause || !canTakeTypeKeyword(file, load)) return;
  const isType = (binding: ImportBinding): boolean =>
    isTypeExport(to, binding.imported) ||
    view?.types?.().types.includes(binding.imported) ||
    (!binding.usedAsValue && !isReadByMetadata(edge, binding)) ||
    mayBeTakenForValue(edge, binding);
  const types = clause.bindings.filter(isType);
  addTypeKeywords(file, load, clause, types);
}

/** Reports syntax that type stripping cannot run, such as an `enum`. */
function reportUnerasable({ plan, report }: ProjectContext): void {
  for (const { path, facts, declaration, status } of plan.modules.values()) {
    if (declaration || status === 'data') continue;
    for (const { at, what } of facts.unerasable) report({ code: 'not-erasable', file: path, at, details: [what] });
  }
}
