// Puts the `type` keyword on imported and exported names.
import type { ImportBinding, ImportClause, Load } from '../src/model/facts/index.js';
import { isTypeExport } from '../src/model/typed-names.js';
import type { SourceFile } from '../src/rewrite/source-file.js';
import { insert, remove } from '../src/text/edits.js';
import { printImport } from '../src/text/print.js';

export const canTakeTypeKeyword = (file: SourceFile, { clause, span }: Load): boolean =>
  clause !== undefined &&
  !file.replacedImports.has(span.start) &&
  !clause.typeOnly &&
  clause.bindings.length > 0 &&
  !clause.exported;

/** `export { Shape }` becomes `export { type Shape }`. */
export function addTypeKeywordsToExportLists(file: SourceFile): void {
  for (const { name, at } of file.facts.esmExports.listed)
    if (isTypeExport(file.module, name)) file.edit(insert(at, 'type '));
}

/** Writes `import type { A, B }` if all the names are among `types`, and otherwise `import { type A, B }`. */
export function addTypeKeywords(file: SourceFile, load: Load, clause: ImportClause, types: ImportBinding[]): void {
  const { span } = load;
  const isMixed =
    clause.bindings.length > 1 && clause.bindings[0]?.imported === 'default' && !/^\w+\s*\{/.test(file.slice(span));
  if (types.length === clause.bindings.length && !isMixed && !types.some(({ typeOnly }) => typeOnly)) {
    return file.edit(insert(span.start + 'import'.length, ' type'));
  }
  const [first, second] = clause.bindings;
  if (first && second && !first.braced && types.includes(first)) {
    // TypeScript has no `import type A, { b }`, so the default import gets a statement of its own.
    const statement = printImport(
      { default: first.local, named: [], typeOnly: true },
      file.slice(load.argument),
      file.style,
    );
    const next = second.braced ? file.text.indexOf('{', first.start) : second.start;
    file.edit(insert(span.start, statement + file.style.eol), remove({ start: first.start, end: next }));
  }
  for (const { start, typeOnly, braced } of types) if (braced && !typeOnly) file.edit(insert(start, 'type '));
}
