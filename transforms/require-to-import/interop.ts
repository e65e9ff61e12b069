// Decides how each name of an existing import keeps its value. tsc, Babel and bundlers have their own rules for
// importing CommonJS (`esModuleInterop`, `__esModule`), while Node gives `module.exports` as the default import.
import type { ImportBinding } from '../../src/model/facts/index.js';
import type { Typings, View } from '../../src/model/graph.js';
import { type Edge, isConverted, type Module } from '../../src/model/plan.js';
import { followsNodeRules, needsObject } from '../../src/model/queries.js';
import { isReadByMetadata } from '../../src/model/typed-names.js';
import { formatLetterOf } from '../../src/support/paths.js';

/** How one imported name gets the value that it had before. */
export type Route =
  /** The import works as it is written. */
  | { by: 'itself' }
  /** It is the whole module, and needs another form: `import * as x` becomes `import x`, or the other way round. */
  | { by: 'whole' }
  /** It is read from the whole module: `const { name } = pkg`. */
  | { by: 'member'; name: string }
  /** The default export also has a name: `import Client from 'pkg'` becomes `import { Client } from 'pkg'`. */
  | { by: 'other-name'; name: string }
  /** It is the whole module, with a cast: the package's declarations wrongly put the value under `default`. */
  | { by: 'cast' }
  /**
   * `pkg.default ?? pkg`: Node does not unwrap the `default` of a compiled module, while compilers and some bundlers
   * do.
   */
  | { by: 'either' };

const ITSELF: Route = { by: 'itself' };
const WHOLE: Route = { by: 'whole' };
const DEFAULT_MEMBER: Route = { by: 'member', name: 'default' };

/** The package's declarations are an ES module's, and have no default export. */
export const lacksDefaultType = ({ types }: View): boolean => types?.().form === 'esm' && !types().hasDefault;

/** Whether a name from a package is a class or another value, and not only a type. Decorator metadata would read it. */
export function isValueToo({ types, has }: View, name: string): boolean {
  const typings = types?.();
  if (!typings || typings.types.includes(name)) return false;
  return typings.classes.includes(name) || (!has(name) && typings.meaningOf?.(name) === 'value');
}

/** The compiler drops the import, so only the type checker sees it. */
const isOnlyChecked = (edge: Edge, binding: ImportBinding): boolean => !edge.runs && !isReadByMetadata(edge, binding);

export function routeFor(edge: Edge, view: View, binding: ImportBinding, gainsType: boolean): Route {
  const { from, to } = edge;
  const { imported } = binding;
  if (imported === '=') return from.declaration && !to ? ITSELF : WHOLE;
  if (imported === 'default' && bundlersDiffer(edge, view, gainsType)) return { by: 'either' };
  if (from.origin === 'native') return imported === 'default' && wasCompiledExports(to, view) ? WHOLE : ITSELF;
  if (isUpToBundler(edge) || (from.host.onlyCompiled && view.transpiled && imported !== 'default')) return ITSELF;
  if (imported === '*') return namespaceRoute(view, binding);
  return imported === 'default' ? defaultRoute(edge, view, binding) : namedRoute(edge, view, binding);
}

const isUpToBundler = ({ from, to }: Edge): boolean => !followsNodeRules(from) && !from.host.browser && !to?.shape;

/** Under `"type": "module"`, webpack and esbuild follow Node's rule for a default import of CommonJS. Others do not. */
function bundlersDiffer({ from, load }: Edge, { onlyCommonJs, transpiled }: View, gainsType: boolean): boolean {
  const isBundledScript = !from.host.node && !from.typed && gainsType && !formatLetterOf(from.path);
  return isBundledScript && load.kind === 'import' && onlyCommonJs === true && transpiled;
}

/**
 * The target used to be compiled to CommonJS, so Node gave its exports object as the default. That is now the
 * namespace.
 */
const wasCompiledExports = (to: Module | undefined, view: View): boolean =>
  to?.origin === 'transpiled' && isConverted(to) && view.whole === 'namespace' && !to.declaration && !to.shape;

/** `import * as x` of CommonJS can stay if the code only reads members that Node's lexer finds. */
function namespaceRoute(view: View, { use, usedAsValue }: ImportBinding): Route {
  if (view.whole === 'namespace') return ITSELF;
  const needsValue = use.called || use.shared || use.escapes || use.forwarded || use.writes.length > 0;
  const hasMember = (name: string): boolean => view.has(name) || (name === 'default' && !view.transpiled && !view.json);
  const isEnough = usedAsValue
    ? !needsValue && use.reads.every(hasMember)
    : !view.json && view.types?.().form !== 'equals';
  return isEnough && !(view.types?.().form === 'equals' && use.called) ? ITSELF : WHOLE;
}

function defaultRoute(edge: Edge, view: View, binding: ImportBinding): Route {
  if (view.whole === 'namespace') return view.transpiled || view.has('default') ? ITSELF : WHOLE;
  if (hasRealDefault(edge)) return ITSELF;
  // With `export =` in its types and `default` in its code, a package offers the same value both ways.
  if (view.transpiled && view.types?.().form === 'equals') return ITSELF;
  if (view.transpiled) return transpiledDefault(edge, view, binding);
  if (edge.from.host.hasOldCompiler && edge.from.config?.esModuleInterop !== false) return ITSELF;
  return view.types ? routeByTypes(edge, view, view.types()) : ITSELF;
}

/** For a default import of a CommonJS module that sets `__esModule`, which used to give its `default` member. */
function transpiledDefault({ from, load }: Edge, view: View, { use }: ImportBinding): Route {
  // The declarations have no `default`, so the code was typed as if it had imported the whole module.
  if (lacksDefaultType(view))
    return !needsObject(use) && use.reads.every((name) => view.has(name)) ? ITSELF : { by: 'either' };
  const otherName = view.types?.().defaultAs;
  if (otherName !== undefined && view.has(otherName)) return { by: 'other-name', name: otherName };
  const mayBeUnwrapped = from.host.compiled || view.isUnwrapped || from.host.isAlsoForNode;
  return mayBeUnwrapped && load.kind === 'import' ? { by: 'either' } : DEFAULT_MEMBER;
}

/** For a package whose declarations say `export default`, while its code says `module.exports =`. */
function routeByTypes({ from, target }: Edge, view: View, { form, hasDefault, isModule, defaultAs }: Typings): Route {
  if (form !== 'esm' || !hasDefault || isModule) return ITSELF;
  if (defaultAs !== undefined && view.has(defaultAs)) return { by: 'other-name', name: defaultAs };
  if (view.hasOwnDefault) return DEFAULT_MEMBER;
  return from.config?.esModuleInterop === false && target?.importPath === target?.path
    ? DEFAULT_MEMBER
    : { by: 'cast' };
}

function namedRoute(edge: Edge, view: View, binding: ImportBinding): Route {
  const { imported, usedAsValue, use } = binding;
  const { to, load } = edge;
  if (isOnlyChecked(edge, binding) || view.has(imported) || (view.whole === 'namespace' && to)) return ITSELF;
  const member: Route = { by: 'member', name: imported };
  if (to?.facts.exportEquals && to.format === 'esm') return member;
  // A name that is only re-exported may be a type, which the compiler drops.
  const isOnlyPassedOn =
    load.kind === 'reexport' || (use.shared && !use.called && !use.escapes && use.reads.length === 0);
  return !usedAsValue || (isOnlyPassedOn && mayBeType(edge, view, imported)) ? ITSELF : member;
}

function mayBeType({ to }: Edge, { types, transpiled, whole }: View, name: string): boolean {
  if ((to?.describedBy ?? to)?.facts.esmExports.types.includes(name) || types?.().types.includes(name)) return true;
  // Without a declaration to go by, a name such as `Options` or `IOptions` that Node does not find is taken for a type.
  return /^[A-Z][a-z]|^I[A-Z]/.test(name) && (transpiled || whole === 'namespace');
}

const declaredValuesOf = ({ to, view }: Edge): string[] =>
  to?.facts.exports.members.map(({ name }) => name) ?? view?.types?.().values ?? [];

/** Node's lexer finds every export that tsc or Babel writes, also through their own `export *`. */
const mayHideNames = ({ load, to, view }: Edge): boolean =>
  load.clause?.star === true && view?.whole === 'default' && to?.origin !== 'transpiled';

/** The values that a compiled `export *` of a CommonJS module passed on, less those that Node's lexer finds. */
export function missedByStar(edge: Edge): string[] {
  const { from } = edge;
  if (from.origin !== 'transpiled' || from.declaration || !followsNodeRules(from) || !mayHideNames(edge)) return [];
  const stars = from.edges.filter(mayHideNames);
  const imported = from.importers
    .flatMap(({ load }) => load.clause?.bindings ?? [])
    .filter(({ usedAsValue }) => usedAsValue)
    .map(({ imported: name }) => name);
  const isElsewhere = (name: string): boolean =>
    from.facts.esmExports.names.includes(name) ||
    from.edges.some(({ load, view: other }) => load.clause?.star && other?.has(name));
  // With `export * from 'a'; export * from 'b';`, tsc gave a name that both have to `a`. A name that only an importer
  // asks for is taken from the one package that has no types. If both have none, there is no telling which has it.
  const taken = new Set(stars.filter((it) => it.index < edge.index).flatMap(declaredValuesOf));
  const [declared, unknown] = [declaredValuesOf(edge), stars.filter((it) => declaredValuesOf(it).length === 0)];
  const known = new Set(stars.flatMap(declaredValuesOf));
  const guessed = unknown.length === 1 ? imported.filter((name) => !known.has(name)) : [];
  return [...new Set(declared.length > 0 ? declared : guessed)].filter(
    (name) => !/^(default|\*|=)$/.test(name) && !taken.has(name) && !isElsewhere(name),
  );
}

/**
 * The default import means the same as before: the target is an ES module or a declaration file of the project, or it
 * is a package and the importer's tsconfig was emitting ES modules already.
 */
const hasRealDefault = ({ from, to }: Edge): boolean =>
  to
    ? to.declaration || (to.format === 'esm' && !to.facts.exports.transpiled)
    : from.typed && from.config?.build === 'esm';
