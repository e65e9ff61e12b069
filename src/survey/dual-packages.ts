// Dual packages have separate builds for `require` and `import`. Switching to an import may give other exports, or a
// second copy of the package's classes and state.
import type { LibraryTraits } from '../model/claims.js';
import type { Use } from '../model/facts/index.js';
import type { View } from '../model/graph.js';
import type { Package } from '../model/package.js';
import { bodyOf, isNativeImport, stateOf } from '../model/queries.js';
import type { Resolution } from '../model/resolution.js';
import { groupBy, memoize } from '../support/collections.js';
import { packageNameOf } from '../support/paths.js';
import type { DraftEdge, DraftGraph } from './draft.js';

/** Methods that change a package for all its users, even when called later: `sinon.restore()`, `dayjs.extend(utc)`. */
const ON_STATE = /^(restore|reset|clear|clean|config|use$|set[A-Z]|register|extend$)/;

/** Whether a file assigns to a package, or configures it. */
const changesTarget = ({ from, index }: DraftEdge): boolean =>
  from.facts.effects.units.some(({ events }) =>
    events.some(
      (it) =>
        it.kind === 'touch' &&
        it.load === index &&
        (it.assigns || (it.action === 'command' && (events === bodyOf(from) || ON_STATE.test(it.names[0] ?? '')))),
    ),
  );

/** Tells whether, and how, an import of the ES build can replace a `require` of the CommonJS one. */
export class DualPackages {
  private readonly graph: DraftGraph;
  /** The loads of each dual package, by the key that `stateOf` gives it. */
  private readonly users: Map<string, DraftEdge[]>;
  private readonly isChanged: (state: string) => boolean;
  private readonly declaredBy = memoize(({ manifest, path }: Package): Resolution[] =>
    Object.keys(manifest.dependencies ?? {}).map((name) => this.graph.project.resolver.resolve(path, name)),
  );

  constructor(graph: DraftGraph, edges: DraftEdge[]) {
    this.graph = graph;
    this.users = groupBy(
      edges.filter(({ target }) => target?.path !== target?.importPath),
      stateOf,
    );
    this.isChanged = memoize((state: string) => (this.users.get(state) ?? []).some(changesTarget));
  }

  /** Whether some project file configures the package, so that all files must use the same copy. */
  holdsState(edge: DraftEdge): boolean {
    return this.isChanged(stateOf(edge));
  }

  /**
   * Whether a CommonJS dependency will go on requiring this package and must get the project's copy: it is a peer
   * dependency, or the project configures it or uses it with `instanceof`.
   */
  isSharedWithPackages(edge: DraftEdge): boolean {
    const { dependencies } = this.graph;
    const name = packageNameOf(edge.load.specifier ?? '');
    const others = [...this.declaredBy(edge.from.pkg), ...edge.from.edges.flatMap(({ target }) => target ?? [])];
    return others.some(({ kind, path, importPath }) => {
      if (kind !== 'outside' || !path || path !== importPath || dependencies.formatOf(path) !== 'commonjs')
        return false;
      const manifest = dependencies.manifestAround(path);
      return (
        (manifest.peerDependencies?.[name] !== undefined && dependencies.mayRequire(path)(name)) ||
        (manifest.dependencies?.[name] !== undefined &&
          (this.holdsState(edge) || this.isTestedWithInstanceof(stateOf(edge))))
      );
    });
  }

  /** `value instanceof ObjectId` is false for an object that the other copy of bson made. */
  private readonly isTestedWithInstanceof = memoize((state: string): boolean =>
    (this.users.get(state) ?? []).some(({ from, load: { clause, site } }) => {
      const { name, properties = [] } = site?.declarator ?? {};
      const locals = [name, ...[...properties, ...(clause?.bindings ?? [])].map(({ local }) => local)];
      return [...this.graph.project.files.textOf(from.path).matchAll(/\binstanceof\s+([\w$]+)/g)].some(([, it]) =>
        locals.includes(it),
      );
    }),
  );

  /** Whether the ES build throws as it loads, or brings a second copy of a package that the project has as CommonJS. */
  hasBrokenEsBuild({ from }: DraftEdge, importPath: string): boolean {
    const { dependencies, project } = this.graph;
    const { callsMissingRequire, deepImports } = dependencies.esBuildOf(importPath);
    const isSecondCopy = (name: string): boolean => {
      const { importPath: own } = project.resolver.resolve(from.path, name);
      return (
        project.installed.isDeclared(name, from.pkg) && own !== undefined && dependencies.formatOf(own) === 'commonjs'
      );
    };
    return callsMissingRequire || deepImports.map(packageNameOf).some(isSecondCopy);
  }

  /** Whether the file reads members of what `require` gave, as in `require('yargs').argv`. */
  takesMembers(edge: DraftEdge): boolean {
    return !isNativeImport(edge) && demandOf(edge, false).reads.length > 0;
  }

  /**
   * For yargs, `require` gives a ready parser and `import` a factory, so the importer calls
   * `yargs(process.argv.slice(2))`. That is the same only if no other load shares the parser.
   */
  instanceView(
    edge: DraftEdge,
    { arguments: madeWith, lacks }: NonNullable<LibraryTraits['instance']>,
  ): View | 'dual-package' {
    const isShared = (this.users.get(stateOf(edge)) ?? []).some((it) => it !== edge && this.takesMembers(it));
    const isCalledToo = demandOf(edge, false).whole.some(({ called }) => called);
    const isInReach = edge.load.kind !== 'reexport' && edge.load.kind !== 'dynamic' && edge.load.timing === 'top';
    if (isShared || isCalledToo || !isInReach || lacks.test(this.graph.project.files.textOf(edge.from.path)))
      return 'dual-package';
    return { whole: 'default', has: () => false, transpiled: false, json: false, madeWith };
  }

  /** The names that an import can take. If a loader ignores `exports`, as Jest 27 does, both builds must have them. */
  namesOf({ from: { host } }: DraftEdge, file: string, importPath: string): Pick<Set<string>, 'has'> {
    const { dependencies } = this.graph;
    const { names } = dependencies.surfaceOf(importPath);
    if (host.exportsMaps || dependencies.formatOf(file) !== 'commonjs') return names;
    const isInBoth = (name: string): boolean =>
      name === 'default'
        ? !dependencies.isTranspiled(file)
        : host.commonJsNames && dependencies.surfaceOf(file).names.has(name);
    return { has: (name) => names.has(name) && isInBoth(name) };
  }

  /**
   * How the ES build gives what the file used of the CommonJS one: by its namespace, as its `default`, or not at all.
   */
  viewOf(edge: DraftEdge, file: string, importPath: string): View | 'default' | undefined {
    const { dependencies } = this.graph;
    const imported = dependencies.surfaceOf(importPath);
    if (imported.needsBundler) return undefined;
    const required = dependencies.surfaceOf(file);
    const transpiled = dependencies.isTranspiled(file);
    const { whole, reads } = demandOf(edge, transpiled);
    const lacksMember = !imported.imports.includes(file) && reads.some(dependencies.addsMember(file));
    const names = this.namesOf(edge, file, importPath);
    const has = (name: string): boolean => names.has(name) && !(name === 'default' && lacksMember);
    const needsValue = whole.some((use) => use.called || use.writes.length > 0);
    const isPassedOn = whole.some((use) => use.shared || use.escapes || use.forwarded);
    const defaultIsValue = has('default') && (!transpiled || (needsValue && required.replacesExports));
    if (reads.every(has) && !needsValue && !(isPassedOn && defaultIsValue)) {
      const lacksSome = isPassedOn && [...required.names].some((name) => name !== '__esModule' && !has(name));
      return lacksSome ? undefined : { whole: 'namespace', has, transpiled, json: false };
    }
    const isOnlyNamed = (name: string): boolean => has(name) && !dependencies.showsMemberOfDefault(importPath)(name);
    return defaultIsValue && (dependencies.wraps(importPath, file) || defaultHasMembers(edge, whole, isOnlyNamed))
      ? 'default'
      : undefined;
  }
}

/** The uses of the whole value, and every name that is read. */
function demandOf({ load: { clause, use } }: DraftEdge, transpiled: boolean): { whole: Use[]; reads: string[] } {
  const isWhole = (name: string): boolean => name === '*' || name === '=' || (name === 'default' && !transpiled);
  const whole = clause?.bindings.filter(({ imported }) => isWhole(imported)).map((it) => it.use) ?? [use];
  const named = clause?.bindings.filter((it) => it.usedAsValue && !/^(\*|=|default)$/.test(it.imported)) ?? [];
  return { whole, reads: [...whole.flatMap((it) => it.reads), ...named.map((it) => it.imported)] };
}

/**
 * Whether the default export can be trusted to have the members that the file reads, as in `lib.parse()`. If the ES
 * build exports `parse` by name, its default may lack it.
 */
const defaultHasMembers = ({ load }: DraftEdge, whole: Use[], isOnlyNamed: (name: string) => boolean): boolean =>
  load.site?.declarator?.properties !== undefined || !whole.some((use) => use.reads.some(isOnlyNamed));
