import type { ImportBinding } from '../../src/model/facts/index.js';
import type { Edge, View } from '../../src/plan/index.js';
import { markOf } from '../../src/support/paths.js';

/** How a binding of an existing import gets what it had before. */
export type Route =
  | { by: 'itself' }
  /** It is the whole value, and needs the other kind of import for that. */
  | { by: 'whole' }
  | { by: 'member'; name: string }
  /** The whole value, which its declarations wrongly put under `default`. */
  | { by: 'cast' }
  /** Bundlers differ on whether a default import in a `"type": "module"` package is unwrapped. */
  | { by: 'either' };

const ITSELF: Route = { by: 'itself' };

export function routeFor(edge: Edge, view: View, binding: ImportBinding): Route {
  const { from, to } = edge;
  if (binding.imported === '=') return from.declaration && !to ? ITSELF : { by: 'whole' };
  const isBundledScript = !from.host.node && !from.typed && from.pkg.manifest.type !== 'module' && !markOf(from.path);
  if (
    isBundledScript &&
    binding.imported === 'default' &&
    edge.load.kind === 'import' &&
    view.onlyCommonJs &&
    view.transpiled
  )
    return { by: 'either' };
  if (from.origin === 'native') {
    // Node gave the exports object of a compiled file as its default.
    const wasWhole =
      binding.imported === 'default' &&
      to?.origin === 'transpiled' &&
      to.format === 'esm' &&
      view.whole === 'namespace';
    return wasWhole && to.status === 'open' && !to.declaration && !to.shape ? { by: 'whole' } : ITSELF;
  }
  if (!from.host.node && !from.host.browser && !to?.shape) return ITSELF;
  if (binding.imported === '*') return namespaceRoute(view, binding);
  return binding.imported === 'default' ? defaultRoute(edge, view) : namedRoute(edge, view, binding);
}

function namespaceRoute(view: View, { use, usedAsValue }: ImportBinding): Route {
  if (view.whole === 'namespace') return ITSELF;
  const needsValue = use.called || use.shared || use.escapes || use.forwarded || use.writes.length > 0;
  const hasMember = (name: string): boolean => view.has(name) || (name === 'default' && !view.transpiled && !view.json);
  const isEnough = usedAsValue
    ? !needsValue && use.reads.every(hasMember)
    : !view.json && view.types?.form !== 'equals';
  return isEnough && !(view.types?.form === 'equals' && use.called) ? ITSELF : { by: 'whole' };
}

function defaultRoute({ from, to, target }: Edge, view: View): Route {
  if (view.whole === 'namespace') return view.transpiled || view.has('default') ? ITSELF : { by: 'whole' };
  if (to?.declaration || (to && to.format === 'esm' && !to.facts.exports.transpiled)) return ITSELF;
  const { form, hasDefault, isModule } = view.types ?? {};
  // With `export =` in its types and `default` in its code, a package offers the same value both ways.
  if (view.transpiled) return form === 'equals' ? ITSELF : { by: 'member', name: 'default' };
  if (form !== 'esm' || !hasDefault || isModule) return ITSELF;
  return from.config?.esModuleInterop === false && target?.importPath === target?.path
    ? { by: 'member', name: 'default' }
    : { by: 'cast' };
}

function namedRoute({ to, load }: Edge, view: View, { imported, usedAsValue, use }: ImportBinding): Route {
  if (view.has(imported) || (view.whole === 'namespace' && to)) return ITSELF;
  const member: Route = { by: 'member', name: imported };
  if (to?.facts.exportEquals && to.format === 'esm') return member;
  // A name that is only passed on may be a type, which the compiler drops.
  const isOnlyPassedOn =
    load.kind === 'reexport' || (use.shared && !use.called && !use.escapes && use.reads.length === 0);
  const looksLikeType = /^[A-Z][a-z]|^I[A-Z]/.test(imported) && (view.transpiled || view.whole === 'namespace');
  const isType =
    (to?.describedBy ?? to)?.facts.esmExports.types.includes(imported) || view.types?.types.includes(imported);
  return !usedAsValue || (isOnlyPassedOn && (isType || looksLikeType)) ? ITSELF : member;
}

/** The values that `export *` of a CommonJS module gave and Node does not see. */
export function missedByStar({ from, to }: Edge, view: View): string[] {
  if (from.origin !== 'transpiled' || from.declaration || !from.host.node || view.whole !== 'default') return [];
  const imported = from.importers
    .flatMap(({ load }) => load.clause?.bindings ?? [])
    .filter(({ usedAsValue }) => usedAsValue)
    .map(({ imported: name }) => name);
  const isElsewhere = (name: string): boolean =>
    from.facts.esmExports.names.includes(name) ||
    from.edges.some(({ load, view: other }) => load.clause?.star && other?.has(name));
  const declared = to?.facts.exports.members.map(({ name }) => name) ?? view.types?.values ?? [];
  return [...new Set(declared.length > 0 ? declared : imported)].filter(
    (name) => !/^(default|\*|=)$/.test(name) && !isElsewhere(name),
  );
}
