// Questions about a module that the survey, the planner and the integrations all ask.
import { packageNameOf } from '../support/paths.js';
import { builtinName } from './builtins.js';
import type { Claim, Usage } from './claims.js';
import type { DiagnosticCode, Finding } from './diagnostics/catalog.js';
import type { Event, ImportBinding, Member, Use } from './facts/index.js';
import type { SurveyedEdge, SurveyedModule } from './graph.js';

const LOOKS_LIKE_TEST = /(^|\/)(tests?|spec|__tests__)\/|(^|[./_-])(test|spec)\.[cm]?[jt]sx?$/;

export const claimsOn = <Kind extends Usage['kind']>({ claims }: SurveyedModule, kind: Kind): Claim<Kind>[] =>
  claims.filter((claim) => claim.kind === kind) as Claim<Kind>[];

export const hasRole = ({ claims }: SurveyedModule, role: Claim<'loads'>['role']): boolean =>
  claims.some((claim) => claim.kind === 'loads' && claim.role === role);

export const isStarted = ({ claims }: SurveyedModule): boolean => claims.some(({ kind }) => kind === 'starts');

/** Code that we cannot see may require or import it. */
export const isPublic = (module: SurveyedModule): boolean => hasRole(module, 'api');

export const isTest = (module: SurveyedModule): boolean => hasRole(module, 'test');

export const looksLikeTestPath = (path: string): boolean => LOOKS_LIKE_TEST.test(path);

export const looksLikeTest = (module: SurveyedModule): boolean => isTest(module) || looksLikeTestPath(module.path);

/** The claims of tools and of computed requires that load a module for their own use. */
export const loadersOf = (module: SurveyedModule): Claim<'loads'>[] =>
  claimsOn(module, 'loads').filter(({ role, takes }) =>
    // Some runners take their tests from the exports of a file that nothing else loads.
    role === 'test'
      ? takes !== 'nothing' && hasExports(module) && module.importers.length === 0
      : role === 'entry' || role === 'config' || role === 'plugin',
  );

/** The entry of a Rollup bundle that exports one value and no members, as in `module.exports = slug`. */
export const givesLoneDefault = (module: SurveyedModule): boolean =>
  module.facts.exports.form === 'assigned' &&
  module.facts.exports.members.length === 0 &&
  claimsOn(module, 'loads').some(({ takes, takesLoneDefault }) => takes === 'members' && takesLoneDefault);

/** A tool or a computed require loads it. See `loadersOf`. */
export const isLoadedByTool = (module: SurveyedModule): boolean =>
  module.claims.length > 0 && loadersOf(module).length > 0;

/** Whether anything but the project's imports runs it: it is public, started, a test, or loaded by a tool. */
export const isReached = (module: SurveyedModule): boolean =>
  isPublic(module) || isStarted(module) || isTest(module) || isLoadedByTool(module);

/** No other module of the project loads it. */
export const isOrphan = ({ importers, path }: SurveyedModule): boolean =>
  !importers.some(({ runs, from }) => runs && from.path !== path);

export const hasExports = ({ facts }: SurveyedModule): boolean =>
  facts.exports.form !== 'none' || facts.exportEquals !== undefined || facts.esmExports.names.length > 0;

/** The project's modules that an edge may load: its target, or the candidates for a computed specifier. */
export const targetsOf = <Target>({
  to,
  candidates,
}: {
  to: Target | undefined;
  candidates: readonly Target[];
}): readonly Target[] => (to ? [to] : candidates);

/** The modules that a module may load, at any time. */
export function loadedBy<Target>(module: {
  edges: readonly { runs: boolean; to: Target | undefined; candidates: readonly Target[] }[];
}): Target[] {
  return module.edges.flatMap((edge) => (edge.runs ? targetsOf(edge) : []));
}

/** The modules that name a module, also those that only take its types or its path. */
export const importersOf = <From>({ importers }: { importers: readonly { from: From }[] }): From[] =>
  importers.map(({ from }) => from);

/** The modules that may load a module, at any time. */
export const runningImportersOf = <From>({
  importers,
}: {
  importers: readonly { runs: boolean; from: From }[];
}): From[] => importers.flatMap(({ runs, from }) => (runs ? [from] : []));

/** The load always happens, and finishes, while its file loads. */
export const isEager = ({ runs, load }: SurveyedEdge): boolean =>
  runs && load.timing === 'top' && load.kind !== 'dynamic';

export const usesOf = ({ load }: SurveyedEdge): Use[] => load.clause?.bindings.map(({ use }) => use) ?? [load.use];

/** Whether a use needs the exported value itself, so that named imports of its members will not do. */
export const needsObject = ({ called, shared, escapes, writes, forwarded }: Use): boolean =>
  called || shared || escapes || forwarded || writes.length > 0;

export function findingAt({ from, load }: SurveyedEdge, code: DiagnosticCode, cause?: Finding): Finding {
  return { code, file: from.path, at: load.span.start, details: [load.specifier ?? ''], cause };
}

const membersByName = new WeakMap<object, Map<string, Member>>();

/** The last definition of a name among a module's CommonJS exports. */
export function memberOf({ facts: { exports } }: SurveyedModule, name: string): Member | undefined {
  let members = membersByName.get(exports);
  if (!members) membersByName.set(exports, (members = new Map(exports.members.map((it) => [it.name, it]))));
  return members.get(name);
}

/** What a module's body does as it loads, in order. */
export const bodyOf = ({ facts }: SurveyedModule): Event[] => facts.effects.units[0]?.events ?? [];

/**
 * Names the state of an edge's target, as a `Channel`: `state:lib/db.js` for a file, `state:/knex` for a package or a
 * builtin. It also serves as a key for "the same module".
 */
export function stateOf({ target, load }: SurveyedEdge): string {
  if (target?.kind === 'builtin') return `state:/${builtinName(target.specifier)}`;
  const isFile = target?.kind === 'project' || (target?.namesFile && target.specifier.startsWith('.'));
  return isFile ? `state:${target.path}` : `state:/${packageNameOf(load.specifier ?? '')}`;
}

/** The load was a real ES import already, and not one that a compiler turned into `require`. */
export const isNativeImport = ({ from, load }: SurveyedEdge): boolean =>
  from.origin === 'native' && load.kind !== 'require' && load.clause?.bindings[0]?.imported !== '=';

/**
 * `import(name)` with a computed name, which tsc has been compiling to `require`. That found names without an
 * extension, and a real import would not.
 */
export const isComputedCompiledImport = ({ load, target, from }: SurveyedEdge): boolean =>
  load.kind === 'dynamic' &&
  !target &&
  !load.prefix?.startsWith('.') &&
  from.typed &&
  from.config?.build === 'commonjs' &&
  !from.config.dual &&
  from.origin === 'transpiled';

/** Node's rules for specifiers apply to it, when it runs or when it is compiled. */
export const followsNodeRules = ({ host }: SurveyedModule): boolean => host.node || host.isAlsoForNode === true;

/**
 * Whether a module's forwarder gets the `"module.exports"` export. It goes without only for a test that nothing
 * imports, when some tool could not parse that syntax.
 */
export function forwardsValue(module: SurveyedModule): boolean {
  const isOnlyTest = isTest(module) && claimsOn(module, 'loads').every(({ role }) => role === 'test');
  return module.host.stringExports || !isOnlyTest || module.importers.length > 0;
}

/**
 * `import * as request` that is called, or a package's that is passed on, as in `connectStore(session)`. Both need the
 * value itself, which a namespace is only without `esModuleInterop`.
 */
export function calledNamespaceOf({ load, view }: SurveyedEdge): ImportBinding | undefined {
  const [binding, other] = load.kind === 'import' ? (load.clause?.bindings ?? []) : [];
  if (binding?.imported !== '*' || other) return undefined;
  return binding.use.called || (binding.use.escapes && view?.types?.().form === 'equals') ? binding : undefined;
}

/** `export default Pool; module.exports = Pool;`: the assignment only repeats the file's one ES export. */
export const repeatsDefault = ({ facts: { exports, esmExports } }: SurveyedModule): boolean =>
  esmExports.names.length === 1 && exports.references.every(({ via }) => via === 'alias');

/** The file exports values both by `export` and by `module.exports`. Exported types do not count. */
export const hasMixedExports = ({ facts: { exports, esmExports } }: SurveyedModule): boolean =>
  exports.form !== 'none' && esmExports.names.length > esmExports.types.length;

/** A load whose name is built at run time, as in `require('./jobs/' + name)`. */
export const isComputed = ({ load, runs }: SurveyedEdge): boolean => runs && load.specifier === undefined;

/** Whether a file uses `require` as a value, as in `names.map(require)`. */
export const passesRequireOn = ({ facts }: SurveyedModule): boolean =>
  facts.globals.some(({ kind }) => kind === 'require');
