// Puts `type` on imported and exported names.
import type { ImportBinding, ImportClause, Load } from '../src/model/facts/index.js';
import type { Edge, Module } from '../src/model/plan.js';
import type { SourceFile } from '../src/rewrite/source-file.js';
import { insert, remove } from '../src/text/edits.js';
import { printImport } from '../src/text/print.js';

/** Whether a name that a module exports is only a type, through any number of re-exports. */
export function isTypeExport(module: Module | undefined, name: string, seen = new Set<Module>()): boolean {
  if (!module || seen.has(module)) return false;
  const { types, names, locals } = module.facts.esmExports;
  if (types.includes(name)) return true;
  const local = locals.find(([exported]) => exported === name)?.[1];
  return module.edges.some(({ load, to }) => {
    const binding = load.clause?.bindings.find((it) => it.local === (load.kind === 'import' ? local : name));
    if (binding) return binding.typeOnly || isTypeExport(to, binding.imported, new Set(seen).add(module));
    return load.clause?.star === true && !names.includes(name) && isTypeExport(to, name, new Set(seen).add(module));
  });
}

export const isMarkable = (file: SourceFile, { clause, span }: Load): boolean =>
  clause !== undefined &&
  !file.restated.has(span.start) &&
  !clause.typeOnly &&
  clause.bindings.length > 0 &&
  !clause.exported;

export function markListedTypes(file: SourceFile): void {
  for (const { name, at } of file.facts.esmExports.listed)
    if (isTypeExport(file.module, name)) file.edit(insert(at, 'type '));
}

export function markTypes(file: SourceFile, load: Load, clause: ImportClause, types: ImportBinding[]): void {
  const { span } = load;
  const isMixed =
    clause.bindings.length > 1 && clause.bindings[0]?.imported === 'default' && !/^\w+\s*\{/.test(file.slice(span));
  if (types.length === clause.bindings.length && !isMixed && !types.some(({ typeOnly }) => typeOnly)) {
    return file.edit(insert(span.start + 'import'.length, ' type'));
  }
  const [first, second] = clause.bindings;
  if (first && second && !first.braced && types.includes(first)) {
    // A default import cannot be marked beside others.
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

/** `constructor(pool: Pool)` reads the class where decorator metadata is emitted. */
export const isReadByMetadata = ({ from }: Edge, { typeReferences, typeOnly }: ImportBinding): boolean =>
  from.config?.options.emitDecoratorMetadata === true && !typeOnly && typeReferences.some(({ decorated }) => decorated);
