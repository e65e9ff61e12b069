import type { Finding } from '../model/diagnostics/catalog.js';
import { packageNameOf } from '../support/paths.js';
import { scriptsOf } from '../project/packages.js';
import type { Graph } from './graph.js';
import type { Edge, Module } from './model.js';

/** Everything that the user should know of the finished plan: each step down, and what else changes for them. */
export function* findingsOf(graph: Graph): Generator<Finding> {
  const missing = new Set<string>();
  for (const module of graph.live()) {
    const [oneSided] = module.config?.dual
      ? [
          ...module.facts.globals,
          ...module.edges
            .filter(({ load, target, runs }) => runs && (load.kind === 'require' || target?.path?.endsWith('.json')))
            .map(({ load }) => load.span),
        ]
      : [];
    if (oneSided) yield { code: 'dual-source', file: module.path, at: oneSided.start };
    if (module.status !== 'open') continue;
    if (module.cause) yield module.cause;
    if (module.forwarded) yield { code: 'forwarder', file: module.path, details: [module.newPath] };
    if (module.cause && module.host.browser)
      yield { code: 'commonjs-in-browser', file: module.path, cause: module.cause };
    for (const edge of module.edges) if (!edge.provided || edge.cause) yield* ofEdge(edge, missing);
    if (module.format === 'esm') yield* ofConverted(module);
  }
  for (const [pkg, { mode }] of graph.packages) {
    if (mode !== 'type') continue;
    const isPublished = pkg.manifest.name !== undefined && !pkg.manifest.private && pkg.manifest.exports === undefined;
    const hasEntry = isPublished && graph.at(graph.project.resolver.sourceAt(pkg.folder))?.exposure.public;
    if (hasEntry) yield { code: 'deep-imports', file: pkg.path };
    if (scriptsOf(pkg).some(([, script]) => /\b(nyc|istanbul)\b/.test(script)))
      yield { code: 'coverage-tool', file: pkg.path };
  }
}

function* ofEdge(
  { from, load, target, cause, how, runs, metadataHazard }: Edge,
  missing: Set<string>,
): Generator<Finding> {
  const place = { file: from.path, at: load.span.start };
  if (cause && how === 'require') yield cause;
  if (target?.otherCase) yield { ...place, code: 'letter-case', details: [load.specifier ?? '', target.otherCase] };
  if (from.format !== 'esm' || target?.kind !== 'missing') {
    if (metadataHazard && from.format === 'esm')
      yield { ...place, code: 'decorator-metadata', details: [load.specifier ?? ''] };
    return;
  }
  const name = packageNameOf(target.specifier);
  if (
    !runs ||
    how !== 'import' ||
    !from.host.node ||
    from.origin === 'native' ||
    load.kind === 'dynamic' ||
    missing.has(name)
  )
    return;
  if (!name.startsWith('.')) missing.add(name);
  yield {
    ...place,
    code: name.startsWith('.') ? 'import-not-found' : 'not-installed',
    details: [name.startsWith('.') ? target.specifier : name],
  };
}

function* ofConverted({ facts, path, origin }: Module): Generator<Finding> {
  if (facts.traits.generated && facts.traits.commonjs && origin === 'commonjs')
    yield { code: 'generated-file', file: path };
  for (const { statement, hasElse } of facts.guards)
    if (hasElse) yield { code: 'fallback-removed', file: path, at: statement.start };
  const asValue = facts.globals.find(({ kind }) => kind === 'require');
  if (asValue) yield { code: 'require-function', file: path, at: asValue.start };
}
