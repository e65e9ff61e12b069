// Where the compiler sees a package otherwise than Node does.
import type { DiagnosticCode } from '../model/diagnostics/catalog.js';
import type { View } from '../model/graph.js';
import { followsNodeRules, isNativeImport } from '../model/queries.js';
import { isRelative } from '../support/paths.js';
import type { DraftEdge, DraftGraph, DraftModule } from './draft.js';

export function forCompiler(
  { dependencies }: DraftGraph,
  { from, provided, target, load }: DraftEdge,
  view: View,
): View {
  if (!from.typed || provided || view.json || target?.kind === 'builtin') return view;
  const typings = dependencies.declarations.of(from.path, load.specifier ?? '');
  const isMistyped =
    takesEsDefault(load, view) && (typings.hiddenTypes !== undefined || hasCommonJsTypes(from, typings));
  // Node loads an ES build, while the compiler reads declarations that it takes for CommonJS.
  return { ...view, ...typings, ...(isMistyped && { whole: 'default', transpiled: false }) };
}

function takesEsDefault({ clause }: DraftEdge['load'], view: View): boolean {
  const imported = clause?.bindings.map((binding) => binding.imported) ?? [];
  return view.whole === 'namespace' && view.has('default') && imported.includes('default') && !imported.includes('*');
}

/** One declaration file serves both builds, and the compiler is about to follow Node's rules. */
function hasCommonJsTypes(module: DraftModule, { types }: Pick<View, 'types'>): boolean {
  const { origin, host, config } = module;
  const isSwitched = origin === 'transpiled' && /^(commonjs|node)$/.test(config?.build ?? '');
  if (!isSwitched || !followsNodeRules(module) || host.hasOldCompiler) return false;
  const { form, hasDefault, isModule } = types?.() ?? {};
  return form === 'esm' && hasDefault === true && !isModule;
}

const needsTypes = ({ typed, host, config }: DraftModule): boolean =>
  typed && host.node && (config?.options.noImplicitAny ?? config?.options.strict) === true;

/** `date-fns/locale` has declarations under that name, and none as `date-fns/locale/index.js`. */
export function obstacleInTypes({ project }: DraftGraph, edge: DraftEdge): DiagnosticCode | undefined {
  const { from, target, load, runs } = edge;
  const { specifier = '' } = load;
  const isRespelled = target?.kind === 'outside' && target.specifier !== specifier && !isRelative(specifier);
  if (!runs || load.kind !== 'import' || !isRespelled || isNativeImport(edge) || !needsTypes(from)) return undefined;
  const [old, spelled] = [specifier, target.specifier].map((it) =>
    project.resolver.declarationOf(from.path, it, false),
  );
  if (old === undefined || spelled !== undefined) return undefined;
  const declares = (quote: string): boolean =>
    project.files.textOf(old).includes(`module ${quote}${target.specifier}${quote}`);
  return declares('"') || declares("'") ? undefined : 'types-need-require';
}
