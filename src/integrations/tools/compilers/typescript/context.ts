// Boils the plan down to the questions that the edits of tsconfig files ask, so that those can be tested without one.
import { findFaultyDeclaration } from '../../../../dependencies/declaration-faults.js';
import type { Draft } from '../../../../model/changes.js';
import type { Finding } from '../../../../model/diagnostics/catalog.js';
import type { ProjectFiles } from '../../../../model/files.js';
import type { MigrateOptions } from '../../../../model/options.js';
import { isConverted, type Module, type Plan } from '../../../../model/plan.js';
import { followsNodeRules, hasRole } from '../../../../model/queries.js';
import type { TsConfig, TsConfigs } from '../../../../model/tsconfig.js';
import { memoize } from '../../../../support/collections.js';
import { once } from '../../../../support/lazily.js';
import type { FilesContext } from '../../../types.js';

/** What an edit of tsconfig files works with. */
export interface ConfigContext {
  options: MigrateOptions;
  files: ProjectFiles;
  tsconfigs: TsConfigs;
  draft: Draft;
  report(finding: Finding): void;
  /** Every module specifier that a source file had before the run, in code, types and JSDoc. */
  specifiersOf(path: string): readonly string[];
  /** The names that a source file uses without declaring them, as values or as types. */
  globalsOf(path: string): readonly string[];
  /** Whether the sources that this config compiles are ES modules after the run. */
  becomesEsm(config: TsConfig): boolean;
  /** Whether its package is left as it is, and nobody has asked for a transform by name. */
  isLeftAlone?(config: TsConfig): boolean;
  /** The specifiers in a source file whose types only `node10` resolution finds, each with its declaration file. */
  hiddenTypesOf?(path: string): [specifier: string, declaration: string][];
  /** A dependency's declaration file in which this config's compiler would find an error under Node's rules. */
  faultyLibraryOf?(config: TsConfig): string | undefined;
  /** The name of a tool that needs this config's `baseUrl`. */
  toolNeedingBaseUrl?(config: TsConfig): string | undefined;
  /**
   * Whether ts-node compiles a config such as `jest.config.ts` under this tsconfig, with `module` forced to CommonJS.
   */
  hasModuleForced?(config: TsConfig): boolean;
  /** The name that a file has after the run. */
  newPathOf(path: string): string;
}

function becomesEsm(plan: Plan, config: TsConfig, sources: Module[]): boolean {
  const { packages } = plan;
  // A server's config may also list a browser client's sources. Those do not count while the server stays CommonJS.
  const isForBundlesToo = !isHeldBack(plan, sources);
  if (!config.emits && sources.some(({ host }) => host.onlyBundled)) return false;
  // Only a bundler takes what such a config emits, and CommonJS serves it as before.
  const isBundled = (module: Module): boolean =>
    module.declaration || !(followsNodeRules(module) || module.host.browser);
  if (config.build === 'commonjs' && !config.dual && sources.every(isBundled)) return false;
  return sources.some((module) => {
    const isMigrated = isConverted(module) && (module.host.node || (config.emits && isForBundlesToo));
    return !module.declaration && (isMigrated || (config.dual && packages.get(module.pkg)?.mode === 'type'));
  });
}

/** Whether some of the sources are CommonJS for Node, in a package that is left as it is. */
const isHeldBack = ({ packages }: Plan, sources: Module[]): boolean =>
  sources.some(({ pkg, host, format }) => packages.get(pkg)?.mode === 'kept' && host.node && format === 'commonjs');

export function configContextOf({
  project,
  tools,
  plan,
  packageUses,
  draft,
  selected,
  report,
}: FilesContext): ConfigContext {
  const { files, tsconfigs } = project;
  const { modules } = plan;
  const sourcesOf = memoize((config: TsConfig) => config.sources().flatMap((path) => modules.get(path) ?? []));
  const withTypedSettings = once(
    () =>
      new Set(
        [...modules.values()].flatMap((it) => (it.typed && it.host.compiled && hasRole(it, 'config') ? it.pkg : [])),
      ),
  );
  return {
    options: tools.options,
    files,
    tsconfigs,
    draft,
    report,
    becomesEsm: (config) => selected.has('tsconfig') && becomesEsm(plan, config, sourcesOf(config)),
    isLeftAlone: (config) => !tools.options.only && !selected.has('ts6') && isHeldBack(plan, sourcesOf(config)),
    hasModuleForced: ({ path }) => withTypedSettings().has(project.packages.of(path)),
    toolNeedingBaseUrl: ({ path }) => packageUses.of(project.packages.of(path)).baseUrlTool,
    specifiersOf: (path) =>
      (modules.get(path)?.edges ?? []).flatMap(({ load, unaliased }) =>
        unaliased !== undefined && selected.has('add-extensions') ? [] : (load.specifier ?? []),
      ),
    globalsOf: (path) => modules.get(path)?.facts.freeNames ?? [],
    hiddenTypesOf: (path) =>
      (modules.get(path)?.edges ?? []).flatMap(({ view, load }): [string, string][] =>
        view?.hiddenTypes ? [[load.specifier ?? '', files.relative(view.hiddenTypes)]] : [],
      ),
    faultyLibraryOf(config) {
      const imported = sourcesOf(config).flatMap(({ path, edges }) =>
        edges.flatMap(({ to, load: { specifier, clause } }) =>
          !to && clause && specifier ? (project.resolver.declarationOf(path, specifier, true) ?? []) : [],
        ),
      );
      return findFaultyDeclaration(project, config, imported);
    },
    newPathOf: (path) => (selected.has('package-json') ? modules.get(path)?.newPath : undefined) ?? path,
  };
}
