// The result of planning: what becomes of each file, each load and each package. See `Plan`.
import type { Finding } from './diagnostics/catalog.js';
import type { Value } from './facts/index.js';
import type { Graph, SurveyedEdge, SurveyedModule, SurveyedPackage } from './graph.js';
import type { Package } from './package.js';
import type { Span } from './text.js';

/** The exports that a converted module gets. */
export interface Shape {
  /**
   * - `named`: one export for each member. With `hasDefault`, also an object of them all.
   * - `default`: the old value is the default export, and `names` are exported beside it.
   * - `forward`: `module.exports = require('./a')` becomes a re-export.
   * - `spread`: `{ ...require('./a'), ...require('./b') }` becomes `export *` of each.
   * - `merged`: the file has ES exports already, and also assigns `module.exports`.
   */
  style: 'named' | 'default' | 'forward' | 'spread' | 'merged';
  hasDefault: boolean;
  names: string[];
  /** An importer reads the value's `name`. `export default` would name an anonymous function `default`. */
  staysNameless?: boolean;
  /** Adds `export { value as "module.exports" }`, so that `require` gets the value and not the namespace. */
  requireValue: boolean;
}

/**
 * A load's rung, best first: an import declaration, `await import()`, or a `require` call. That call goes through a
 * bridge, or is in a CommonJS file.
 */
export type How = 'import' | 'await' | 'require';

/** An edge with what was decided for it. */
export interface Edge extends SurveyedEdge {
  readonly from: Module;
  readonly to: Module | undefined;
  readonly candidates: readonly Module[];
  readonly named: readonly Module[];
  readonly how: How;
  /** Why a require got no static import. */
  readonly cause: Finding | undefined;
  /** A lazy require that would close a harmful cycle as an import. */
  readonly staysLazy: boolean;
  /** The file loads this module again later, and loading has effects. So the import must take this first place. */
  readonly mustComeHere: boolean;
  /** The imported names that decorator metadata would read before their module has run. */
  readonly metadataHazard: readonly string[];
  /** A `require` of an ES module that gets `.default` added, since it now returns the namespace. */
  readonly unwraps: boolean;
  /** The specifier that an alias becomes. */
  readonly unaliased: string | undefined;
}

/** A file's old name must go on working: through a `forwarder` of that name, or by the `file` not being renamed. */
export type Pin = 'forwarder' | 'file';

/** Statements that must run before the file's later imports, and so move to a module of their own. */
export interface Setup {
  path: string;
  statements: readonly Span[];
  /** The imports that the statements need. */
  imports: readonly Span[];
  /** Those of `imports` that the rest of the file does not need. */
  onlyThere: readonly Span[];
  /** Their constants that the rest of the file imports. */
  shared: readonly string[];
}

/** A module with what was decided for it. */
export interface Module extends SurveyedModule {
  readonly edges: readonly Edge[];
  readonly importers: readonly Edge[];
  readonly describes: Module | undefined;
  readonly describedBy: Module | undefined;
  readonly format: 'esm' | 'commonjs';
  /** Why it stays CommonJS. */
  readonly cause: Finding | undefined;
  /** Set when something finds the file by its name, and could not follow a rename. */
  readonly pin: Pin | undefined;
  readonly inCycle: boolean;
  readonly shape: Shape | undefined;
  readonly setup: Setup | undefined;
  /** What an earlier run added and can now go: the `"module.exports"` export, or this whole file, a forwarder. */
  readonly isNeedless: 'require-value' | 'file' | undefined;
  readonly newPath: string;
  /** The file is renamed, and a forwarder takes its old name. */
  readonly forwarded: boolean;
  /**
   * A new `.cjs` file beside a library's entry. It gives `require` the old value where a linter or bundler cannot parse
   * the `"module.exports"` export.
   */
  readonly commonJsEntry: string | undefined;
}

export interface PackagePlan extends SurveyedPackage {
  /** New entries for its `imports` map. */
  readonly imports: ReadonlyMap<string, string>;
}

/**
 * Every decision of a migration: each file's format, name and exports, each load's rung, and each package's `type`,
 * with the cause of every step down.
 *
 * These depend on each other across files, so all are made before any text is edited. The transforms then carry the
 * plan out one file at a time, and the report and `esmshift explain` read their reasons from it.
 */
export interface Plan {
  readonly graph: Graph;
  readonly modules: ReadonlyMap<string, Module>;
  readonly packages: ReadonlyMap<Package, PackagePlan>;
  /** Folders that get a package.json which keeps them CommonJS. */
  readonly commonJsFolders: ReadonlySet<string>;
  readonly findings: readonly Finding[];
}

export const isConverted = ({ status, format }: Module): boolean => status === 'open' && format === 'esm';

export const isRenamed = (module: Module | undefined): module is Module =>
  module !== undefined && module.newPath !== module.path;

/** The module stays CommonJS for a cause of its own, and not just because its package is left as it is. */
export const isHeld = ({ format, cause }: Module): boolean =>
  format === 'commonjs' && cause !== undefined && cause.code !== 'little-to-gain' && cause.code !== 'too-many-renames';

/** Whether an edge is a `require` at run time, as every import of a TypeScript file that stays CommonJS is. */
export const isRequired = (edge: Edge): boolean => edge.runs && edge.how === 'require';

/** Whether an edge is, or becomes, an import declaration. */
export const isStatic = (edge: Edge): boolean => edge.runs && edge.how === 'import' && edge.load.kind !== 'dynamic';

/** What an attempt at a plan must respect, besides the graph. */
export interface Constraints {
  /** Files that must stay CommonJS, each with the reason. */
  readonly held: ReadonlyMap<string, Finding>;
  /** Files that a tool no longer found after an earlier attempt renamed them. */
  readonly pinned: ReadonlyMap<string, Pin>;
  /** The `require-to-import` transform is skipped, so the requires must work unchanged with the new exports. */
  readonly keepsRequires: boolean;
  /** The user wants whatever can be converted, however little that is. */
  readonly isPartial: boolean;
  /** Keys of blockers to ignore. Such a plan is made only to see what else keeps files CommonJS. */
  readonly waived?: ReadonlySet<string>;
  readonly ext: 'js' | 'mjs' | undefined;
  readonly aliases: 'imports' | 'relative' | undefined;
}

/** The require that an exported value is, or is a member of. */
export const edgeOf = ({ edges }: Module, value: Value | undefined): Edge | undefined =>
  value?.load === undefined ? undefined : edges[value.load];

export const gainsType = ({ packages }: Plan, pkg: Package): boolean => packages.get(pkg)?.mode === 'type';
