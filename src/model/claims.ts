// The terms in which integrations tell the planner what a tool or a library does. `Claim` is the main type.
import type { Finding } from './diagnostics/catalog.js';

/** The tool that makes a claim, and the place in the project that shows its use. */
export interface ToolRef {
  /** The tool's name, as reports show it. */
  tool: string;
  /** The script, settings file or source that says so. */
  file: string;
  at?: number;
  /** Tells apart several uses in one file, as the name of a script does in package.json. */
  scope?: string;
}

/** A finding that still lacks its file. */
export type Reason = Omit<Finding, 'file'>;

/** What new code may use where a file runs. Each file starts with what its Node has, and tools only take away. */
export interface Abilities {
  /**
   * What `require` gets from an ES module: the `value` of its `"module.exports"` export (Node), only its `namespace`
   * (bundlers), or an error (`none`: Jest, older Node).
   */
  requireEsm: 'value' | 'namespace' | 'none';
  /** `import.meta`. Without it there is no bridge, and nothing to replace `__dirname`. */
  importMeta: boolean;
  /** `import.meta.url`. */
  url: boolean;
  /** `createRequire`, whose loads a bundler would not follow. */
  bridge: boolean;
  /** `import.meta.dirname` and `import.meta.filename`. */
  dirname: boolean;
  /** `import.meta.main`. */
  main: boolean;
  /** `with { type: 'json' }`. */
  attributes: boolean;
  topLevelAwait: boolean;
  /** `export { x as "module.exports" }`. */
  stringExports: boolean;
  /** `node:` before the name of a builtin. */
  nodePrefix: boolean;
  /** Two import statements for one module, which ESLint's `no-duplicate-imports` forbids. */
  repeatedImports: boolean;
  /** Named imports from CommonJS, wherever Node finds the name. Jest has them from version 27. */
  commonJsNames: boolean;
  /** An import follows a package's `exports` to its ES build. In Jest before 28 it gets what `require` got. */
  exportsMaps: boolean;
}

/** A module loader other than Node's own, such as Jest's. Its limits apply to a file and to all that the file loads. */
export interface Loader {
  name: string;
  limits: Partial<Abilities>;
  /** It compiles ES syntax to CommonJS, as babel-jest does, so an import must mean the same compiled and native. */
  compiles?: boolean;
  /** Its output runs beside CommonJS's own `__dirname`, so the file cannot declare that name. @swc/jest's does. */
  declaresDirname?: boolean;
  /** It bundles the files for a browser, as Cypress does, so Node never runs them. */
  bundles?: boolean;
  /** It finds files as a bundler does. So a test under Jest or Cypress does not show that Node must load a file. */
  resolvesLoosely?: boolean;
  /** The diagnostic for a file that needs more than `limits` allow. */
  code?: Finding['code'];
}

/** A program starts at the file, as with `node server.js` or a `bin` entry. */
export interface Starts {
  kind: 'starts';
  loader?: Loader;
  /** `process.argv[1]` is a wrapper, and this environment variable names the file: pm2's `pm_exec_path`. */
  entryVariable?: string;
}

/** A tool, or code outside the project, loads the file as a module. */
export interface Loads {
  kind: 'loads';
  /**
   * - `api`: a library's entry, used by code that we cannot see.
   * - `entry`: a platform such as Lambda loads it, which makes the package an application.
   * - `alternative`: another file or a mock may take its place, as through the `browser` field of package.json.
   *   Importers must then use the whole value, which both offer.
   * - `hosted`: the tool runs it, but takes nothing from it. Usually another file imports it.
   */
  role: 'api' | 'entry' | 'test' | 'config' | 'plugin' | 'alternative' | 'hosted';
  /** `commonjs`: the tool cannot load an ES module at all. */
  how: 'require' | 'import' | 'either' | 'commonjs';
  /**
   * What the tool uses of the exports.
   * - `value`: all of `module.exports`, as of a config.
   * - `names`: each name that the file exports.
   * - `members`: each member as the export of that name, as gulp takes its tasks. A member called `default` is then the
   *   default export.
   * - A list: these names if the file has them, such as `mochaHooks`. An `entry` must have them.
   */
  takes: 'value' | 'names' | 'members' | readonly string[] | 'nothing';
  /** With `members`: Rollup makes a lone default export the bundle's own value, so one value needs no members. */
  takesLoneDefault?: boolean | undefined;
  /** The tool waits for a top-level `await`, as Mocha does from version 9. */
  awaits?: boolean;
  /** Under Vitest, a test may assign to another module's exports (`clock.now = fake`). Node would throw. */
  replacesExports?: boolean;
  /** Vitest runs imported files itself and leaves required ones to Node. A file that is loaded both ways runs twice. */
  importsCopies?: boolean;
  /** Vitest gives a compiled package's `default` member as the default import. Node gives all of its exports. */
  unwrapsDefault?: boolean;
  /**
   * The entry of an esbuild or ncc bundle. Its own path is then the bundle's, so `require.main === module` can be
   * replaced without a bridge.
   */
  hasBundleName?: boolean;
  /** Each test file gets a process of its own, as under AVA and tap. */
  isAlone?: boolean;
  loader?: Loader;
  /** The platform brings its own Node, as Lambda does, so `engines.node` is left alone. */
  hasOwnNode?: boolean;
  /** With `commonjs`: what the user is told, in place of the tool's name. */
  because?: Reason;
}

/** Whatever runs the file needs it to stay CommonJS. */
export const AS_COMMONJS: Loads = { kind: 'loads', role: 'hosted', how: 'commonjs', takes: 'nothing' };

/** A compiler that hooks `require`, as `@babel/register` and ts-node do, sees no ES module. */
export const REQUIRE_HOOK: Loader = { name: 'a require hook', limits: { requireEsm: 'none' } };

/** A tool finds the file by its name, so a rename to `.cjs` or `.mjs` could lose it. */
export interface Names {
  kind: 'names';
  /**
   * What keeps it findable: an `edit` of the text that names it, a `forwarder` under the old name, or only the `file`
   * itself, not renamed.
   */
  needs: 'edit' | 'forwarder' | 'file';
  /**
   * The folder that the tool lists to find it, such as `migrations`, or whose files it copies one by one. A new file
   * there would be picked up, or left behind.
   */
  listedIn?: string;
  /** The tool ignores entries that are not scripts, so a package.json may be put in that folder. */
  skipsOthers?: boolean;
  /** Specifiers must go on naming it without an extension, so that React Native can pick `a.ios.js` for `./a`. */
  withoutExtension?: boolean;
}

/** A linter or compiler reads the file's text. Unlike a loader's limits, these do not spread to what it imports. */
export interface Parses {
  kind: 'parses';
  limits: Partial<Abilities>;
  /** The tool can be told to ignore a forwarder, and its integration does so. Prettier's does. */
  skipsForwarders?: boolean;
  /** The tool, such as Babel, has so far compiled the file's ES syntax to CommonJS. */
  compiles?: boolean;
}

/** A tool replaces members of a builtin at run time, as nock does in `http`. A named import would not see that. */
export interface Patches {
  kind: 'patches';
  builtin: string;
}

/** The file is copied, served or read, and not loaded as a module. */
export interface ReadsAsData {
  kind: 'data';
}

/** Two files that must keep the same extension: a module, and its manual mock in Jest's `__mocks__`. */
export interface Pairs {
  kind: 'pairs';
}

/** A loader gives CommonJS files a variable that an ES module must fetch itself, as Jest does with `jest`. */
export interface Provides {
  kind: 'provides';
  name: string;
  /** The module that exports it, such as `@jest/globals`. Without one, it is a member of `import.meta`. */
  from?: string;
}

/** What a tool does with a file: a claim without its `by` and `files`. */
export type Usage = (Starts | Loads | Names | Parses | Patches | ReadsAsData | Pairs | Provides) & {
  /** Only the file's name suggests it, so it is dropped if the project's own code loads the file. */
  isGuess?: boolean;
};

/**
 * What one tool does with some files, such as "Mocha imports these tests" or "Docker copies this file by name".
 *
 * Node is not the only program that reads a project, and each of the others has its own rules for formats and names.
 * Integrations, and the survey for what package.json says, state those rules as claims. The planner sees only the
 * claims and never asks which tool made one, so a new tool needs no change to the planner.
 */
export type Claim<Kind extends Usage['kind'] = Usage['kind']> = Extract<Usage, { kind: Kind }> & {
  by: ToolRef;
  files: readonly string[];
};

/** What loading a dependency, or calling into it, is known to do beyond what its code shows. */
export interface LibraryTraits {
  /** It makes `require` compile what is loaded after it, as `@babel/register` does. */
  compiles?: boolean;
  /** It makes `require` resolve path aliases, as module-alias does, and has no job once those are rewritten. */
  resolvesAliases?: boolean;
  /** It patches what later requires give, as OpenTelemetry and dd-trace do. */
  instruments?: boolean;
  /** Members whose calls have no effect, such as `express.Router()`. The empty name is a call of the value itself. */
  defines?: RegExp;
  /** Members that register a name, as `mongoose.model('User', schema)` does, and look it up when given only that. */
  registers?: RegExp;
  /**
   * `require('yargs')` gives an instance, where `import` gives a factory to call with `arguments`. `lacks` matches code
   * that needs the required instance, such as `.commandDir(`.
   */
  instance?: { arguments: string; lacks: RegExp };
  /** The default export of its ES build is what `require` gives, and its methods need it as `this`: sinon, tap. */
  isItsDefault?: boolean;
  /**
   * Whether it requires the files under a path that it is given. Overrides the guess from the library's code: Umzug
   * does, swagger-jsdoc does not.
   */
  requiresFolders?: boolean;
  importsByType?: ImportsByType;
  /** Loading it reads nothing that other code sets, so it may load at any time. dotenv acts only when called. */
  readsNothingAtLoad?: boolean;
  /** A call fills `process.env`, as `dotenv.config()` does. */
  fillsEnv?: boolean;
  /** A call without arguments, and the import that does the same: `.config()` and `import 'dotenv/config'`. */
  setup?: { method: string; specifier: string };
}

/**
 * A library that finds files of the project by itself, as Knex finds migrations. It imports them under
 * `"type": "module"`, and requires them otherwise.
 */
export interface ImportsByType {
  name: string;
  /** Matches code that makes it do so, such as `knex.migrate.latest()`. */
  use: RegExp;
  /** Matches the paths that it usually finds. */
  finds: RegExp;
  /** The library's internal module that picks `import` or `require`, and code for one that always requires. */
  chooser?: { request: RegExp; replacement: string };
}
