import type { Finding } from './diagnostics/catalog.js';

/** Who reads a file, and where that is written down. */
export interface ToolRef {
  /** The tool's name, as reports show it. */
  tool: string;
  /** The script, settings file or source that says so. */
  file: string;
  at?: number;
  /** Tells apart several readers in one file, as the name of a script does. */
  scope?: string;
}

/** A finding that still lacks its file. */
export type Reason = Omit<Finding, 'file'>;

/** What new code may use where a file runs. A reader can only take these away. */
export interface Abilities {
  /** What `require` gets from an ES module: the value that it chooses, only its namespace, or an error. */
  requireEsm: 'value' | 'namespace' | 'none';
  /** Without it there is no bridge and no `__dirname`. */
  importMeta: boolean;
  /** `import.meta.url`. */
  url: boolean;
  /** `createRequire`, whose loads a bundler would not follow. */
  bridge: boolean;
  /** `import.meta.dirname` and `import.meta.filename`. */
  dirname: boolean;
  /** `import.meta.main`. */
  main: boolean;
  attributes: boolean;
  topLevelAwait: boolean;
  /** `export { x as "module.exports" }`. */
  stringExports: boolean;
  /** `node:` before the name of a builtin. */
  nodePrefix: boolean;
  /** Two import statements for one module. */
  repeatedImports: boolean;
  /** Named imports from CommonJS, wherever Node finds the name. */
  commonJsNames: boolean;
  /** An import follows a package's `exports` to its ES build. Without this it gets what `require` got. */
  exportsMaps: boolean;
}

/** A module loader other than Node's own. It runs a file with all that the file loads. */
export interface Loader {
  name: string;
  limits: Partial<Abilities>;
  /** It compiles ES syntax to CommonJS, so an import must mean the same compiled and native. */
  compiles?: boolean;
  /** Compiled code runs beside CommonJS's `__dirname`, and so cannot declare one. */
  declaresDirname?: boolean;
  /** It bundles them for a browser, so Node never runs them. */
  bundles?: boolean;
  /** It finds files as a bundler does, so running a file does not show that Node must be able to. */
  resolvesLoosely?: boolean;
  /** What the user is told of a file that needs more than it has. */
  code?: Finding['code'];
}

/** A program starts at the file. */
export interface Starts {
  kind: 'starts';
  loader?: Loader;
  /** A wrapper is the first argument of the process, and this environment variable names the file. */
  entryVariable?: string;
}

export interface Loads {
  kind: 'loads';
  /**
   * `api`: code that we cannot see. `entry`: a platform, which makes the package an application. `alternative`: a
   * bundler may put another file in its place, so both must offer the same. `hosted`: the reader runs it only because
   * another file imports it.
   */
  role: 'api' | 'entry' | 'test' | 'config' | 'plugin' | 'alternative' | 'hosted';
  /** `commonjs`: it cannot load an ES module at all. */
  how: 'require' | 'import' | 'either' | 'commonjs';
  /**
   * The whole value, each name that the file exports, these names if it has them (an `entry` must), or nothing. `members`: each member as the
   * export of its name, so that a member called `default` is the default export.
   */
  takes: 'value' | 'names' | 'members' | readonly string[] | 'nothing';
  /** With `members`: Rollup makes a lone default export the bundle's own value, so a file with one value needs no members. */
  takesLoneDefault?: boolean | undefined;
  /** It waits for a top-level `await`. */
  awaits?: boolean;
  /** Its loader lets the file replace what another one exports. */
  replacesExports?: boolean;
  /** Its loader runs the project's files that are imported, and leaves those that are required to Node. One file may so run twice. */
  importsCopies?: boolean;
  /** Its loader gives the `default` member of a compiled package as the default import, where Node gives all the exports. */
  unwrapsDefault?: boolean;
  /** It is the entry of a bundle and has that bundle's file name, so it can tell without a bridge whether it was started. */
  hasBundleName?: boolean;
  /** Each file gets a process of its own. */
  isAlone?: boolean;
  loader?: Loader;
  /** The platform brings its own Node, so `engines.node` is left alone. */
  hasOwnNode?: boolean;
  /** With `commonjs`: what the user is told, in place of the tool's name. */
  because?: Reason;
}

/** Whatever runs the file needs it to stay CommonJS. */
export const AS_COMMONJS: Loads = { kind: 'loads', role: 'hosted', how: 'commonjs', takes: 'nothing' };

/** A compiler that hooks `require`, as `@babel/register` and ts-node do, sees no ES module. */
export const REQUIRE_HOOK: Loader = { name: 'a require hook', limits: { requireEsm: 'none' } };

/** The file is found by its name. */
export interface Names {
  kind: 'names';
  /** What keeps it findable under another format: an `edit` of the text that names it, a `forwarder`, or only the `file`. */
  needs: 'edit' | 'forwarder' | 'file';
  /** The folder whose entries are listed, or picked one by one, to find it. A new file there would not go unnoticed. */
  listedIn?: string;
  /** The lister passes over what is no script, so a package.json may stand in that folder. */
  skipsOthers?: boolean;
  /** A specifier must go on naming it without an extension. */
  withoutExtension?: boolean;
}

/** A linter or compiler reads the file's text. Unlike a loader's limits, these do not spread to what it imports. */
export interface Parses {
  kind: 'parses';
  limits: Partial<Abilities>;
  /** It can be told to pass over a forwarder, and its integration does so. */
  skipsForwarders?: boolean;
  /** Its ES syntax has so far been compiled to CommonJS. */
  compiles?: boolean;
}

/** Something replaces members of a builtin while the program runs, which a named import would not see. */
export interface Patches {
  kind: 'patches';
  builtin: string;
}

/** The file is copied, served or read, and not loaded as a module. */
export interface ReadsAsData {
  kind: 'data';
}

/** One of the files stands in for the other, and is found by having the same extension. */
export interface Pairs {
  kind: 'pairs';
}

/** Its loader gives CommonJS a variable that an ES module must fetch. */
export interface Provides {
  kind: 'provides';
  name: string;
  /** The module that exports it. Without one, it is a member of `import.meta`. */
  from?: string;
}

export type Usage = (Starts | Loads | Names | Parses | Patches | ReadsAsData | Pairs | Provides) & {
  /** Only the file's name suggests it, so it is dropped if the project's own code loads the file. */
  isGuess?: boolean;
};

/** What one reader does with some files. This is all that the planner knows of any tool. */
export type Claim<Kind extends Usage['kind'] = Usage['kind']> = Extract<Usage, { kind: Kind }> & {
  by: ToolRef;
  files: readonly string[];
};

/** What loading a dependency, or calling into it, is known to do beyond what its code shows. */
export interface LibraryTraits {
  /** It makes `require` compile what is loaded after it. */
  compiles?: boolean;
  /** It makes `require` resolve path aliases, and has no job once those are rewritten. */
  resolvesAliases?: boolean;
  /** Loading or calling it changes what later requires give. */
  instruments?: boolean;
  /** Calls of these members, or with the empty name of the value itself, only define something. */
  defines?: RegExp;
  /** Calls of these members define something under a name, and look the name up when given nothing else. */
  registers?: RegExp;
  /** `require` gives an instance where `import` gives its factory. An imported one `lacks` what this text shows a use of. */
  instance?: { arguments: string; lacks: RegExp };
  /** Where its ES build has a default, that is the value which `require` gives, and its methods need it as `this`. */
  isItsDefault?: boolean;
  /** Whether it requires the files under a path that it is given, where the code near its entry misleads. */
  requiresFolders?: boolean;
  importsByType?: ImportsByType;
  /** Loading it looks at nothing that other code sets. */
  loadsAlike?: boolean;
  /** A call fills `process.env`. */
  fillsEnv?: boolean;
  /** A call without arguments, and the import that the package offers for the same. */
  setup?: { method: string; specifier: string };
}

/** A library that finds files of the project by itself. Under `"type": "module"` it imports them, and else requires them. */
export interface ImportsByType {
  name: string;
  /** Code that makes it do so, and the paths that it usually finds. */
  use: RegExp;
  finds: RegExp;
  /** Its own module that makes the choice: how the library names that, and code for one that always requires. */
  chooser?: { request: RegExp; replacement: string };
}
