import type { Abilities, Claim, LibraryTraits, Loader } from './claims.js';
import type { DiagnosticCode, Finding } from './diagnostics/catalog.js';
import type { Channel, FileFacts, Load } from './facts/index.js';
import type { NodeTarget, Package } from './package.js';
import type { Resolution } from './resolution.js';
import type { Edit } from './text.js';
import type { TsConfig } from './tsconfig.js';

/** What the places where a file runs have to offer, taken together. */
export interface Host extends Abilities {
  /** False in a bundle or a browser, which have no `createRequire` and no file paths. */
  node: boolean;
  browser: boolean;
  /** A loader other than Node's own that runs it. */
  loader?: Loader;
  /** The tool that took each ability away. */
  limitedBy: Partial<Record<keyof Abilities, Pick<Loader, 'name' | 'code'>>>;
  /** Some loader compiles it to CommonJS. */
  compiled?: boolean;
  /** Nothing else runs it, so `require` and `__dirname` are still there. */
  onlyCompiled?: boolean;
  /** Some runner of it takes the `default` member of a compiled package for the default import. */
  unwrapsDefault?: boolean;
  /** Its bundler finds files without their extensions, whatever the package's type is. */
  isLoose?: boolean;
  /** Nothing but a bundler ever loads it. */
  onlyBundled?: boolean;
  /** Its compiler refuses any import of an ES module, even of a type, from a CommonJS file. */
  refusesEsmImports?: boolean;
  /** It is bundled, but Node runs it too, or its tsconfig builds code for Node and so will check it by Node's rules. */
  isAlsoForNode?: boolean;
  /** Its compiler knows neither `.cts` nor `.mts`, nor what Node gives as a default import. */
  hasOldCompiler?: boolean;
  /** Some compiler sees one TypeScript file at a time, and `type` before a name tells it what to drop. */
  needsTypeKeyword?: boolean;
  /** TypeScript that is checked without Node's type declarations. */
  lacksNodeTypes?: boolean;
}

/** What a package's declaration file says. */
export interface Typings {
  /** `equals`: with `export =`. `esm`: with ES syntax. */
  form: 'none' | 'equals' | 'esm';
  hasDefault: boolean;
  /** Another name under which the default export is exported. */
  defaultAs?: string;
  /** They describe an ES module, so their default export is what an import gets. */
  isModule?: boolean;
  /** Exported names that are only types, those that are values, and those that are both. */
  types: string[];
  values: string[];
  classes: string[];
  /** What they, with the files that they take in, make of a name. Undefined where that is not plain. */
  meaningOf?(name: string): 'value' | 'type' | undefined;
}

/** How an importer gets at what `require` used to give. */
export interface View {
  whole: 'default' | 'namespace';
  /** The name under which the whole value is exported, where that is not `default`. */
  wholeName?: string;
  /** Whether a named import gives the same as the member did. */
  has(name: string): boolean;
  /** Whether a member is replaced after loading, so that a copy of it would go stale. */
  changes?(name: string): boolean;
  /** The old value had `__esModule`, so compiled default imports took its `default` member. */
  transpiled: boolean;
  json: boolean;
  /** The default export is a factory, and the old value is what it gives for these arguments. */
  madeWith?: string;
  /** The value also has a member called `default`. */
  hasOwnDefault?: boolean;
  /** A test runner gives its `default` member in place of the whole. */
  isUnwrapped?: boolean;
  /** A package with no ES build for a bundler to prefer. */
  onlyCommonJs?: boolean;
  /** How the target's declarations export it, for an importer that is type-checked. Few rewrites need to ask. */
  types?(): Typings;
  /** The declaration file, when the package's `exports` map hides it. */
  hiddenTypes?: string;
}

/** A module that a tool provides, which has any name that is asked for and no default. */
export const ONLY_NAMES: View = {
  whole: 'namespace',
  has: (name) => name !== 'default',
  transpiled: false,
  json: false,
};

/** What is known of a load's target where that is no source file of the project. */
export interface Outside {
  /** Why no import can stand for the require. */
  obstacle?: DiagnosticCode;
  traits: LibraryTraits;
  /** The channels that the package's entry writes as it loads, and those that any of its code writes. */
  writes(when: 'loading' | 'ever'): readonly Channel[];
  /** `import` reaches another copy than `require`, and the package holds state: all users must take the same one. */
  splitsState?: boolean;
  /** A JSON file that is sure to load, and to hold the same whenever it does. */
  isFixedData?: boolean;
  /** What a JSON file of the project holds. */
  data?(): unknown;
  /** The import that does what a set-up call on it did. */
  setupImport?: string;
}

/** How a load can come to wait for `import()` where the code has no room for an `await`. */
export interface Waiting {
  /** They make the functions around it async. Several loads may share them. */
  edits: readonly Edit[];
  /** The start of the top-level statement before which it is loaded instead. */
  before?: number;
  /** A `require` could not load it at all. */
  isOnlyWay?: boolean;
}

export interface SurveyedEdge {
  readonly from: SurveyedModule;
  readonly load: Load;
  /** The load's index in the file's facts. */
  readonly index: number;
  readonly target: Resolution | undefined;
  readonly to: SurveyedModule | undefined;
  /** For a computed specifier: the files that it may name. */
  readonly candidates: readonly SurveyedModule[];
  /** Those of `candidates` that the file names in full. */
  readonly named: readonly SurveyedModule[];
  /** It can load nothing but its `candidates`. */
  readonly isClosed: boolean;
  /** False for what loads nothing: types, `require.resolve`, imports that the compiler drops. */
  readonly runs: boolean;
  readonly outside: Outside | undefined;
  readonly view: View | undefined;
  /** Why it must go through `require`, as a hook or a cleared cache would miss an import. */
  readonly needsRequire: Finding | undefined;
  /** A test replaces its target with esmock, which sees only imports. So it becomes one even if it is a lazy require. */
  readonly mustBeImport: boolean;
  /** Why it must happen where it stands: something before it changes what it gets. */
  readonly mustStay: Finding | undefined;
  /** On a mock, it says that the mock also has a form for an ES module. */
  readonly waiting: Waiting | undefined;
  /** Whether a test's own value stands in for the target. */
  readonly standIn: 'always' | 'sometimes' | undefined;
  /** The host has its own way to this module. `importMap` holds bare names and the absolute paths that they mean. */
  readonly provided: { view?: View; specifier?: string; importMap?: Map<string, string> } | undefined;
}

/** `open`: being migrated. `follows`: only follows renames. `ignored`: never edited. `data`: not a module at all. */
export type Status = 'open' | 'follows' | 'ignored' | 'data';

export interface SurveyedModule {
  readonly path: string;
  readonly facts: FileFacts;
  readonly pkg: Package;
  readonly config: TsConfig | undefined;
  /** The file that a compiler makes of it. */
  readonly output: string | undefined;
  readonly typed: boolean;
  readonly declaration: boolean;
  /** How it ran before: as CommonJS, as ES syntax that a compiler turned into CommonJS, or as an ES module. */
  readonly origin: 'commonjs' | 'transpiled' | 'native';
  readonly status: Status;
  /** The project's entries, commands or deployments reach it. Tests, settings, scripts, examples and docs are not shipped. */
  readonly isShipped: boolean;
  readonly edges: readonly SurveyedEdge[];
  readonly importers: readonly SurveyedEdge[];
  /** Who reaches it, other than through the edges of the graph. */
  readonly claims: readonly Claim[];
  readonly host: Host;
  /** The script that a declaration file describes, and the other way round. */
  readonly describes: SurveyedModule | undefined;
  readonly describedBy: SurveyedModule | undefined;
}

/** A path in the code, with the source files that it may mean. */
export interface PathReference {
  by: SurveyedModule;
  mention: FileFacts['mentions'][number];
  modules: readonly SurveyedModule[];
  /** Set when it names a folder, or the start of names in one. */
  folder?: string;
}

export interface SurveyedPackage {
  /**
   * `type`: gets `"type": "module"`. `module`: has it already. `mjs`: converted files are renamed instead.
   * `kept`: stays as it is.
   */
  readonly mode: 'type' | 'module' | 'mjs' | 'kept';
  readonly node: NodeTarget;
  /** Code that we cannot see uses a library's entries. An application has no such callers. */
  readonly kind: 'library' | 'application';
  /** Some tool runs its TypeScript where it lies, so an `imports` map that points at the output would miss. */
  readonly runsInPlace: boolean;
  /** A platform with its own Node runs it. */
  readonly hasOwnNode: boolean;
}

/** A folder in which `.js` must go on meaning CommonJS. */
export interface CommonJsFolder {
  pkg: Package;
  folder: string;
  /** The file that needs it, if the user is to be told. */
  reason?: Omit<Finding, 'code'>;
}

/** All that the planner knows of a project. It is frozen, and one serves every attempt at a plan. */
export interface Graph {
  readonly modules: ReadonlyMap<string, SurveyedModule>;
  readonly packages: ReadonlyMap<Package, SurveyedPackage>;
  /** The paths of the modules, sorted, and those of all files. */
  readonly sources: readonly string[];
  readonly paths: ReadonlySet<string>;
  readonly commonJsFolders: readonly CommonJsFolder[];
  /** The files behind each pattern of an `exports` map. */
  readonly patterns: readonly (readonly string[])[];
  readonly pathReferences: readonly PathReference[];
  /** Undeclared names that more than one file uses. */
  readonly sharedGlobals: ReadonlySet<string>;
  readonly findings: readonly Finding[];
  /** The packages that some tool cannot work with under `"type": "module"`, each with the reasons. */
  readonly bans: ReadonlyMap<Package, readonly Finding[]>;
  /** The names that Node finds in a module as CommonJS, those of what it passes on included. */
  detectedNames(path: string, options: { inherited: boolean }): readonly string[];
}
