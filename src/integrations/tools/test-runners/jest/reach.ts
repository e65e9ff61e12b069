// Follows the imports from each config's suites, and tells the planner what Jest needs of the files that they reach.
import { AS_COMMONJS } from '../../../../model/claims.js';
import { ONLY_NAMES, type SurveyedModule } from '../../../../model/graph.js';
import { claimsOn, findingAt, isComputed, isOrphan, loadedBy } from '../../../../model/queries.js';
import { reachable } from '../../../../support/graphs.js';
import type { ReviewContext } from '../../../types.js';
import { canCompileOutput, runAsBuilt } from './built.js';
import { type JestConfig, jestConfigsOf } from './configs.js';
import { entriesOf } from './entries.js';
import { withFoundFiles } from './importing-libraries.js';
import { provideJestObject } from './jest-object.js';
import { planCompiledMocks } from './mocks/compiled.js';
import { planMocks } from './mocks/plan.js';
import { modeOf } from './mode.js';
import { flagBreaksSibling } from './shared-run.js';
import { isCompiled, transformerFor } from './transformers.js';

export function planSuites(context: ReviewContext): void {
  provideGlobals(context);
  for (const config of jestConfigsOf(context.tools)) {
    const entries = entriesOf(config, context.modules);
    const loaded = reachable(entries, loadedBy<SurveyedModule>);
    const mode = modeOf(config, context.project);
    if (mode === 'compiled') keepUncompiled(config, loaded, context);
    keepNamesForTsJest(config, loaded, context);
    if (mode === 'compiled') planCompiledMocks(config, loaded, context);
    if (mode !== 'native') continue;
    // These suites would need `--experimental-vm-modules`, which breaks a ts-jest project of the same `jest` command.
    // They stay CommonJS, unless `alternatives.ts` makes all the projects native, or has this one compiled too.
    if (flagBreaksSibling(config, context.project, context.modules))
      context.claim(
        config.by,
        entries.map(({ path }) => path),
        AS_COMMONJS,
      );
    if (!config.is('>=30.5')) keepJsonInSandbox(loaded, context);
    provideJestObject(config, entries, context);
    planMocks(config, entries, context);
  }
}

/**
 * In a compiled suite, a file that no transformer compiles runs as CommonJS whatever `type` says, so it must stay that.
 */
function keepUncompiled(config: JestConfig, named: Set<SurveyedModule>, context: ReviewContext): void {
  const { claim, modules, traitsOf } = context;
  const loaded = withFoundFiles(withPlugins(named, modules), modules, config, ({ load }) =>
    traitsOf(load.specifier ?? ''),
  );
  const staysUncompiled = ({ output }: SurveyedModule): boolean =>
    output === undefined || !(canCompileOutput(config) || isCompiled(config, output));
  const uncompiled = [
    ...runAsBuilt(loaded).filter(staysUncompiled),
    ...loaded.filter(({ path }) => !isCompiled(config, path)),
  ];
  claim(
    config.by,
    uncompiled.map(({ path }) => path),
    AS_COMMONJS,
  );
  // A forwarder under a plugin's old name would be an ES module that nothing compiles either.
  const plugins = uncompiled.filter(
    (it) => !named.has(it) && claimsOn(it, 'names').some((by) => by.needs === 'forwarder'),
  );
  claim(
    config.by,
    plugins.map(({ path }) => path),
    { kind: 'names', needs: 'file' },
  );
}

/** Adds the files that a `require(process.env.PLUGIN)` in the suites may get: those that one of their files names. */
function withPlugins(loaded: Set<SurveyedModule>, modules: ReviewContext['modules']): SurveyedModule[] {
  const loadsAnything = ({ edges }: SurveyedModule): boolean =>
    edges.some((it) => isComputed(it) && it.load.kind === 'require' && it.load.prefix === '');
  if (![...loaded].some(loadsAnything)) return [...loaded];
  const paths = new Set([...loaded].map(({ path }) => path));
  const plugins = [...modules.values()].filter(
    (it) => isOrphan(it) && claimsOn(it, 'loads').some(({ role, by }) => role === 'plugin' && paths.has(by.file)),
  );
  return [...reachable([...loaded, ...plugins], loadedBy<SurveyedModule>)];
}

/** Before 29.1.4, ts-jest does not compile a `.cts` file, so the files that it compiles must keep their names. */
function keepNamesForTsJest(config: JestConfig, loaded: Set<SurveyedModule>, { tools, claim }: ReviewContext): void {
  if (tools.installed.satisfies('ts-jest', '>=29.1.4', config.pkg)) return;
  const compiled = [...loaded].filter(({ typed, path }) => typed && transformerFor(config, path)?.kind === 'ts-jest');
  claim(
    config.by,
    compiled.map(({ path }) => path),
    { kind: 'names', needs: 'file' },
  );
}

/** Code that fails on an array or object from outside Jest's sandbox: `x instanceof Array`, `toStrictEqual(…)`. */
const SEES_REALM =
  /\binstanceof (Array|Object)\b|\.constructor [!=]==? (Array|Object)\b|[!=]==? Object\.prototype\b(?!\.)|\b(toStrictEqual|deepStrictEqual)\(|\b(toBeInstanceOf|any)\((Array)\)|toBeInstanceOf\(Object\)/;

/**
 * Before 30.5, Jest parses imported JSON outside the test's sandbox, so `data instanceof Array` is false. Where the
 * code could notice, JSON is still required.
 */
function keepJsonInSandbox(loaded: Set<SurveyedModule>, { project, amend }: ReviewContext): void {
  const edges = [...loaded]
    .flatMap((module) => module.edges)
    .filter(({ load, target }) => load.kind === 'require' && /(?<!\bpackage)\.json$/.test(target?.path ?? ''));
  if (edges.length === 0 || ![...loaded].some(({ path }) => SEES_REALM.test(project.files.textOf(path)))) return;
  for (const edge of edges) amend(edge, { needsRequire: findingAt(edge, 'jest-json') });
}

/** Jest answers an import of `@jest/globals` by itself, with names and no default. */
function provideGlobals({ modules, amend }: ReviewContext): void {
  for (const { edges } of modules.values())
    for (const edge of edges)
      if (edge.load.specifier === '@jest/globals') amend(edge, { provided: { view: ONLY_NAMES } });
}
