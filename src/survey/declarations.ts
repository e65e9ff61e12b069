// Handles dependencies whose type declarations disagree with the JavaScript that Node loads.
import type { DiagnosticCode } from '../model/diagnostics/catalog.js';
import type { View } from '../model/graph.js';
import { followsNodeRules, isNativeImport } from '../model/queries.js';
import { isRelative } from '../support/paths.js';
import type { DraftEdge, DraftGraph, DraftModule } from './draft.js';

/** Adds a dependency's types to the view of a TypeScript importer, so that the new import also type-checks. */
export function forCompiler(
  { dependencies }: DraftGraph,
  { from, provided, target, load }: DraftEdge,
  view: View,
): View {
  if (!from.typed || provided || view.json || target?.kind === 'builtin') return view;
  const typings = dependencies.declarations.of(from.path, load.specifier ?? '');
  const isMistyped =
    takesEsDefault(load, view) && (typings.hiddenTypes !== undefined || hasCommonJsTypes(from, typings));
  // With `import Decimal from 'decimal.js'`, Node loads the ES build while tsc reads its declarations as CommonJS.
  return { ...view, ...typings, ...(isMistyped && { whole: 'default', transpiled: false }) };
}

function takesEsDefault({ clause }: DraftEdge['load'], view: View): boolean {
  const imported = clause?.bindings.map((binding) => binding.imported) ?? [];
  return view.whole === 'namespace' && view.has('default') && imported.includes('default') && !imported.includes('*');
}

/** Whether tsc, once it follows Node's rules, will treat a `.d.ts` with `export default` as describing CommonJS. */
function hasCommonJsTypes(module: DraftModule, { types }: Pick<View, 'types'>): boolean {
  const { origin, host, config } = module;
  const isSwitched = origin === 'transpiled' && /^(commonjs|node)$/.test(config?.build ?? '');
  if (!isSwitched || !followsNodeRules(module) || host.hasOldCompiler) return false;
  const { form, hasDefault, isModule } = types?.() ?? {};
  return form === 'esm' && hasDefault === true && !isModule;
}

/** Under `noImplicitAny`, importing a module that has no declarations is an error. */
const needsTypes = ({ typed, host, config }: DraftModule): boolean =>
  typed && host.node && (config?.options.noImplicitAny ?? config?.options.strict) === true;

/** `date-fns/locale` has declarations under that name, and none as `date-fns/locale/index.js`. */
export function obstacleInTypes({ project }: DraftGraph, edge: DraftEdge): DiagnosticCode | undefined {
  const { from, target, load, runs } = edge;
  const { specifier = '' } = load;
  const isRewritten = target?.kind === 'outside' && target.specifier !== specifier && !isRelative(specifier);
  if (!runs || load.kind !== 'import' || !isRewritten || isNativeImport(edge) || !needsTypes(from)) return undefined;
  const [old, rewritten] = [specifier, target.specifier].map((it) =>
    project.resolver.declarationOf(from.path, it, false),
  );
  if (old === undefined || rewritten !== undefined) return undefined;
  const declares = (quote: string): boolean =>
    project.files.textOf(old).includes(`module ${quote}${target.specifier}${quote}`);
  return declares('"') || declares("'") ? undefined : 'types-need-require';
}
