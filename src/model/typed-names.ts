// What an imported name is to the TypeScript compiler.
import type { ImportBinding } from './facts/index.js';
import type { SurveyedEdge, SurveyedModule } from './graph.js';

function isExportedAs(
  kind: 'types' | 'enums',
  module: SurveyedModule | undefined,
  name: string,
  seen = new Set<SurveyedModule>(),
): boolean {
  if (!module || seen.has(module)) return false;
  const { names, locals } = module.facts.esmExports;
  if (module.facts.esmExports[kind].includes(name)) return true;
  const local = locals.find(([exported]) => exported === name)?.[1];
  return module.edges.some(({ load, to }) => {
    const binding = load.clause?.bindings.find((it) => it.local === (load.kind === 'import' ? local : name));
    const passesOn = (inner: string): boolean => isExportedAs(kind, to, inner, new Set(seen).add(module));
    if (binding) return binding.typeOnly || passesOn(binding.imported);
    return load.clause?.star === true && !names.includes(name) && passesOn(name);
  });
}

/** Whether a name that a module exports is only a type, through any number of re-exports. */
export const isTypeExport = (module: SurveyedModule | undefined, name: string): boolean =>
  isExportedAs('types', module, name);

/** `constructor(pool: Pool)` reads the class where decorator metadata is emitted. */
export const isReadByMetadata = ({ from }: SurveyedEdge, { typeReferences, typeOnly }: ImportBinding): boolean =>
  from.config?.options.emitDecoratorMetadata === true && !typeOnly && typeReferences.some(({ decorated }) => decorated);

/**
 * The same, if the name is a class of the project. For an interface or an enum, tsc writes `Object`, `String` or
 * `Number` into the metadata.
 */
export const isClassInMetadata = (edge: SurveyedEdge, binding: ImportBinding): boolean =>
  isReadByMetadata(edge, binding) &&
  !isTypeExport(edge.to, binding.imported) &&
  !isExportedAs('enums', edge.to, binding.imported);
