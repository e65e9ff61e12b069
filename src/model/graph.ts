// The result of the survey: the project's modules, the loads between them, and what is known of each. See `Graph`.
import type { Abilities, Claim, LibraryTraits, Loader } from './claims.js';
import type { DiagnosticCode, Finding } from './diagnostics/catalog.js';
import type { Channel, FileFacts, Load } from './facts/index.js';
import type { NodeTarget, Package } from './package.js';
import type { Resolution } from './resolution.js';
import type { Edit } from './text.js';
import type { TsConfig } from './tsconfig.js';

/** What a file's new code may use: only what every runtime, compiler and linter that handles the file supports. */
export interface Host extends Abilities {
  /** False in a bundle or a browser, which have no `createRequire` and no file paths. */
  node: boolean;
  browser: boolean;
  /** A loader other than Node's own that runs it. */
  loader?: Loader;
  /** The tool that took each ability away. */
  limitedBy: Partial<Record<keyof Abilities, Pick<Loader, 'name' | 'code'>>>;
  /** Some loader compiles it to CommonJS, as babel-jest does. */
  compiled?: boolean;
  /** It only ever runs compiled to CommonJS, so `require` and `__dirname` are still there. */
  onlyCompiled?: boolean;
  /** Vitest runs it, and gives the `default` member of a compiled package as the default import. */
  unwrapsDefault?: boolean;
  /** Its bundler finds files without their extensions, whatever the package's type is. */
  isLoose?: boolean;
  /** Nothing but a bundler ever loads it. */
  onlyBundled?: boolean;
  /** TypeScript before 5.8 refuses any import of an ES module, even of a type, from a CommonJS file. */
  refusesEsmImports?: boolean;
  /** It is bundled, but Node runs it too, or its tsconfig builds code for Node and so will check it by Node's rules. */
  isAlsoForNode?: boolean;
  /** TypeScript before 4.7 knows neither `.cts` nor `.mts`, nor what Node gives as a default import. */
  hasOldCompiler?: boolean;
  /** A compiler such as esbuild or swc sees one file at a time, and needs `import { type A }` to know what to drop. */
  needsTypeKeyword?: boolean;
  /** TypeScript that is checked without Node's type declarations. */
  lacksNodeTypes?: boolean;
  /** `@types/node` before 13 declares `module` as one class, and tsc refuses `import { createRequire }` from that. */
  hasOldModuleTypes?: boolean;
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
  /**
   * Whether a name is a value or only a type, following the files that they import. Undefined where that is unclear.
   */
  meaningOf?(name: string): 'value' | 'type' | undefined;
}

/** How an importer gets at what `require` used to give. It decides which form of import is written. */
export interface View {
  /** Which import is the old value: `import a from` or `import * as a from`. */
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
  /** The default export is a factory, and the old value is its result for these arguments, as with yargs. */
  madeWith?: string;
  /** The value also has a member called `default`. */
  hasOwnDefault?: boolean;
  /** Vitest gives that `default` member in place of the whole value. */
  isUnwrapped?: boolean;
  /** A package with no ES build for a bundler to prefer. */
  onlyCommonJs?: boolean;
  /** How the target's declarations export it, for an importer that is type-checked. Few rewrites need to ask. */
  types?(): Typings;
  /** The declaration file, when the package's `exports` map hides it. */
  hiddenTypes?: string;
}

/** The view of a module such as `vitest` or `@jest/globals`, which is trusted to have any name, and has no default. */
export const ONLY_NAMES: View = {
  whole: 'namespace',
  has: (name) => name !== 'default',
  transpiled: false,
  json: false,
};

/** What is known of a load's target that is not a source file of the project: a package, a builtin or JSON. */
export interface Outside {
  /** Why no import can stand for the require. */
  obstacle?: DiagnosticCode;
  traits: LibraryTraits;
  /** What the package changes as its entry loads, or what any of its code may change. See `Channel`. */
  writes(when: 'loading' | 'ever'): readonly Channel[];
  /**
   * `import` reaches another copy than `require`, and the package holds state. All its users must take the same copy.
   */
  splitsState?: boolean;
  /** A JSON file that is sure to load, and to hold the same whenever it does. */
  isFixedData?: boolean;
  /** What a JSON file of the project holds. */
  data?(): unknown;
  /** The import that replaces a set-up call: `dotenv/config` for `require('dotenv').config()`. */
  setupImport?: string;
}

/** How a require can become `await import()` where `await` is not allowed yet, as in a test that is not async. */
export interface Waiting {
  /** The edits that make the functions around it async. Several loads may share them. */
  edits: readonly Edit[];
  /** The load moves out of its function, to just before the top-level statement that starts here. */
  before?: number;
  /** A `require` could not load it at all, so it is awaited whatever that does to the order. */
  isOnlyWay?: boolean;
}

/** One load of a file, with what its specifier resolves to. */
export interface SurveyedEdge {
  readonly from: SurveyedModule;
  readonly load: Load;
  /** The load's index in the file's facts. */
  readonly index: number;
  readonly target: Resolution | undefined;
  /** The target, if it is a source file of the project. */
  readonly to: SurveyedModule | undefined;
  /** For a computed specifier: the files that it may name. */
  readonly candidates: readonly SurveyedModule[];
  /** The candidates whose whole path is in the file, as in `['./a', './b'].map((it) => require(it))`. */
  readonly named: readonly SurveyedModule[];
  /** It can load nothing but its `candidates`. */
  readonly isClosed: boolean;
  /** False for what loads nothing: types, `require.resolve`, imports that the compiler drops. */
  readonly runs: boolean;
  readonly outside: Outside | undefined;
  readonly view: View | undefined;
  /** Why it must go through `require`, as a hook or a cleared cache would miss an import. */
  readonly needsRequire: Finding | undefined;
  /** A test replaces its target with esmock, which sees only imports. So even a lazy require must become one. */
  readonly mustBeImport: boolean;
  /** Why it cannot move to the top: something before it, such as `jest.mock()`, changes what it gets. */
  readonly mustStay: Finding | undefined;
  /** How it can be awaited. On a mock call, it says that the call has a form for ES modules. */
  readonly waiting: Waiting | undefined;
  /** Whether a test's mock takes the target's place, as after `jest.mock('./db', factory)`. */
  readonly standIn: 'always' | 'sometimes' | undefined;
  /**
   * An integration or the survey says how to import it, as for `@jest/globals` or a package in a browser. `importMap`
   * holds bare names and the absolute paths that they mean.
   */
  readonly provided: { view?: View; specifier?: string; importMap?: Map<string, string> } | undefined;
}

/**
 * - `open`: being migrated.
 * - `follows`: keeps its format, and is edited only where it names a file that is renamed.
 * - `ignored`: never edited.
 * - `data`: not a module at all, as with a fixture that is read as text.
 */
export type Status = 'open' | 'follows' | 'ignored' | 'data';

/** One source file in the graph. */
export interface SurveyedModule {
  readonly path: string;
  readonly facts: FileFacts;
  readonly pkg: Package;
  readonly config: TsConfig | undefined;
  /** The file that a compiler makes of it. */
  readonly output: string | undefined;
  /** TypeScript. With `declaration`, a `.d.ts` file. */
  readonly typed: boolean;
  readonly declaration: boolean;
  /** How it ran before: as CommonJS, as ES syntax that a compiler turned into CommonJS, or as an ES module. */
  readonly origin: 'commonjs' | 'transpiled' | 'native';
  readonly status: Status;
  /** The project's entries, commands or deployments reach it. Tests, configs, scripts and examples are not shipped. */
  readonly isShipped: boolean;
  readonly edges: readonly SurveyedEdge[];
  readonly importers: readonly SurveyedEdge[];
  /** What tools and outside code do with it. */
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
  /** Set when the path is a folder, or only the start of a name in one, as in `'./jobs/' + name`. */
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
  /** A tool such as ts-node runs its TypeScript without a build, so an `imports` map must not point at the output. */
  readonly runsInPlace: boolean;
  /** A platform with its own Node runs it, such as Lambda. */
  readonly hasOwnNode: boolean;
}

/** A folder in which `.js` must go on meaning CommonJS. */
export interface CommonJsFolder {
  pkg: Package;
  folder: string;
  /** The file that needs it, if the user is to be told. */
  reason?: Omit<Finding, 'code'>;
}

/**
 * All that the planner knows of a project: each file's facts, what each of its loads resolves to, and what the tools
 * claim about it.
 *
 * The survey does the reading and resolving once, and puts the results here. The graph holds no decisions and is never
 * changed, so the runner can plan again on the same graph after a check fails.
 */
export interface Graph {
  readonly modules: ReadonlyMap<string, SurveyedModule>;
  readonly packages: ReadonlyMap<Package, SurveyedPackage>;
  /** The paths of the modules, sorted, and those of all files. */
  readonly sources: readonly string[];
  readonly paths: ReadonlySet<string>;
  readonly commonJsFolders: readonly CommonJsFolder[];
  /** The files behind each pattern of an `exports` map, such as `"./lib/*"`. */
  readonly patterns: readonly (readonly string[])[];
  readonly pathReferences: readonly PathReference[];
  /** Undeclared names that more than one file uses. */
  readonly sharedGlobals: ReadonlySet<string>;
  readonly findings: readonly Finding[];
  /** The packages that some tool cannot work with under `"type": "module"`, each with the reasons. */
  readonly bans: ReadonlyMap<Package, readonly Finding[]>;
  /**
   * The named exports that Node's lexer finds in a CommonJS module. `inherited` adds those of modules it re-exports.
   */
  detectedNames(path: string, options: { inherited: boolean }): readonly string[];
}
