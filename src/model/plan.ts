import type { Finding } from './diagnostics/catalog.js';
import type { Value } from './facts/index.js';
import type { Graph, SurveyedEdge, SurveyedModule, SurveyedPackage } from './graph.js';
import type { Package } from './package.js';
import type { Span } from './text.js';

/** The exports that a converted module gets. */
export interface Shape {
  /**
   * `forward`: it re-exports one other module. `spread`: the names of several. `merged`: ES exports that were also put
   * on a `module.exports` value.
   */
  style: 'named' | 'default' | 'forward' | 'spread' | 'merged';
  hasDefault: boolean;
  names: string[];
  /** Somebody reads the value's `name`, which an anonymous function would take from its export. */
  staysNameless?: boolean;
  /** Adds the `"module.exports"` export. */
  requireValue: boolean;
}

/** From the highest rung down. `require` stays a call: through a bridge, or in a CommonJS file. */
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
  /** The first of several loads of a module with effects, so the import must stand here. */
  readonly mustComeHere: boolean;
  /** The imported names that decorator metadata would read before their module has run. */
  readonly metadataHazard: readonly string[];
  /** A `require` that gets an ES module's namespace, and so takes the value from its `default`. */
  readonly unwraps: boolean;
  /** The specifier that an alias becomes. */
  readonly unaliased: string | undefined;
}

/** How a module must stay findable under its old name: through a `forwarder`, or as the `file` itself. */
export type Pin = 'forwarder' | 'file';

/** Statements that must run before the file's later imports, and so move to a module of their own. */
export interface Setup {
  path: string;
  statements: readonly Span[];
  /** The imports that they need, and those of them that the rest does not. */
  imports: readonly Span[];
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
  readonly pin: Pin | undefined;
  readonly inCycle: boolean;
  readonly shape: Shape | undefined;
  readonly setup: Setup | undefined;
  /** What an earlier run added and nothing needs any more: its `"module.exports"` export, or the whole forwarder. */
  readonly isNeedless: 'require-value' | 'file' | undefined;
  readonly newPath: string;
  /** An ES module takes its old name and passes everything on. */
  readonly forwarded: boolean;
  /** A new `.cjs` file beside a library's entry, which gives `require` the old value where a linter or bundler cannot parse `"module.exports"`. */
  readonly commonJsEntry: string | undefined;
}

export interface PackagePlan extends SurveyedPackage {
  /** New entries for its `imports` map. */
  readonly imports: ReadonlyMap<string, string>;
}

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

/** It stays CommonJS for a cause of its own, and not just because its package is left as it is. */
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
  /** Files that a reader would lose under another name. */
  readonly pinned: ReadonlyMap<string, Pin>;
  /** The transform that turns requires into imports does not run, so they will meet the new exports as they are. */
  readonly keepsRequires: boolean;
  /** The user wants whatever can be converted, however little that is. */
  readonly isPartial: boolean;
  /** Keys of blockers that hold nothing back in this plan, which is made only to see what else does. */
  readonly waived?: ReadonlySet<string>;
  readonly ext: 'js' | 'mjs' | undefined;
  readonly aliases: 'imports' | 'relative' | undefined;
}

/** The require that an exported value is, or is a member of. */
export const edgeOf = ({ edges }: Module, value: Value | undefined): Edge | undefined =>
  value?.load === undefined ? undefined : edges[value.load];

export const gainsType = ({ packages }: Plan, pkg: Package): boolean => packages.get(pkg)?.mode === 'type';
