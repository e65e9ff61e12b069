import type { Finding } from '../model/diagnostics/catalog.js';
import type { Edge, Module } from '../model/plan.js';
import { claimsOn, findingAt, forwardsValue } from '../model/queries.js';
import { packageNameOf } from '../support/paths.js';
import type { CommonJsFolderChoice, Decisions } from './decisions.js';
import { SYNTAX } from './hazards.js';

/** Everything that the user should know of the finished plan: each step down, and what else changes for them. */
export function* findingsOf(
  decisions: Decisions,
  commonJsFolders: Map<string, CommonJsFolderChoice>,
): Generator<Finding> {
  const missing = new Set<string>();
  for (const module of decisions.live) {
    if (module.config?.dual) yield* ofDualSource(module);
    if (decisions.modeOf(module) === 'type' && isMainWithoutMap(module))
      yield { code: 'deep-imports', file: module.pkg.path };
    if (module.status !== 'open') continue;
    yield* ofModule(module);
    for (const edge of module.edges) if (!edge.provided || edge.cause) yield* ofEdge(edge, missing);
    if (module.format === 'esm') yield* ofConverted(module);
  }
  for (const [folder, { reason }] of commonJsFolders)
    if (reason) yield { ...reason, code: 'commonjs-folder', details: [folder] };
}

/** The entry of a library with no `exports` map, whose dependents may have required any file: `lib/util`. */
function isMainWithoutMap(module: Module): boolean {
  const { manifest, path } = module.pkg;
  if (manifest.name === undefined || manifest.exports !== undefined) return false;
  return claimsOn(module, 'loads').some(({ role, by }) => role === 'api' && by.file === path);
}

/** tsc builds this source in both formats. `__dirname`, `require` and JSON would work only in the CommonJS build. */
function* ofDualSource({ facts, edges, path }: Module): Generator<Finding> {
  const required = edges.find(
    ({ load, target, runs, how }) =>
      runs && ((load.kind === 'require' && how === 'require') || target?.path?.endsWith('.json')),
  );
  const oneSided = facts.globals[0] ?? required?.load.span;
  if (oneSided) yield { code: 'dual-source', file: path, at: oneSided.start };
}

/** The tool, if any, that cannot parse a forwarder's `"module.exports"` export. */
function toolFailingOnForwarder(module: Module): string | undefined {
  const { loader, limitedBy } = module.host;
  const lacking = claimsOn(module, 'parses').filter(({ limits }) => limits.stringExports === false);
  if (lacking.length === 0) return limitedBy.stringExports?.name;
  const parser = lacking.find(({ skipsForwarders }) => !skipsForwarders)?.by.tool;
  return parser ?? (loader?.limits.stringExports === false ? loader.name : undefined);
}

function* ofModule(module: Module): Generator<Finding> {
  const { cause, forwarded, path, newPath, host, setup, commonJsEntry } = module;
  if (commonJsEntry)
    yield {
      code: 'commonjs-entry',
      file: path,
      details: [host.limitedBy.stringExports?.name ?? 'A tool', commonJsEntry],
    };
  if (cause) yield cause;
  if (setup) yield { code: 'setup-moved', file: path, at: setup.statements[0]?.start, details: [setup.path] };
  if (forwarded) yield { code: 'forwarder', file: path, details: [newPath] };
  const lacking = forwarded && forwardsValue(module) ? toolFailingOnForwarder(module) : undefined;
  if (lacking) yield { code: 'syntax-needed', file: path, details: [lacking, SYNTAX.stringExports] };
  if (cause && host.browser) yield { code: 'commonjs-in-browser', file: path, cause };
}

function* ofEdge(edge: Edge, missing: Set<string>): Generator<Finding> {
  const { from, load, target, cause, how, metadataHazard } = edge;
  if (cause && how === 'require') yield cause;
  if (target?.otherCase) yield { ...findingAt(edge, 'letter-case'), details: [load.specifier ?? '', target.otherCase] };
  if (from.format !== 'esm') return;
  if (metadataHazard.length > 0) yield findingAt(edge, 'decorator-metadata');
  if (target?.kind === 'missing' && isNewImport(edge)) yield* ofMissing(edge, target.specifier, missing);
}

const isNewImport = ({ runs, how, from, load }: Edge): boolean =>
  runs && how === 'import' && from.host.node && from.origin !== 'native' && load.kind !== 'dynamic';

/** Each missing package is named once. */
function* ofMissing(edge: Edge, specifier: string, missing: Set<string>): Generator<Finding> {
  const name = packageNameOf(specifier);
  if (name.startsWith('.')) yield { ...findingAt(edge, 'import-not-found'), details: [specifier] };
  else if (!missing.has(name)) yield { ...findingAt(edge, 'not-installed'), details: [name] };
  missing.add(name);
}

function* ofConverted({ facts, path, origin }: Module): Generator<Finding> {
  if (facts.traits.generated && facts.traits.commonjs && origin === 'commonjs')
    yield { code: 'generated-file', file: path };
  for (const { statement, hasElse } of facts.guards)
    if (hasElse) yield { code: 'fallback-removed', file: path, at: statement.start };
  const asValue = facts.globals.find(({ kind }) => kind === 'require');
  if (asValue) yield { code: 'require-function', file: path, at: asValue.start };
}
