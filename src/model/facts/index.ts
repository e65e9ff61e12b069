// What `src/analyze/` learns from one source file. `FileFacts`, at the end, holds it all.
import type { DiagnosticCode } from '../diagnostics/catalog.js';
import type { Style, Edit, Span } from '../text.js';
import type { EffectFacts } from './effects.js';
import type { EsmExports, ExportEquals, ExportFacts } from './exports.js';
import type { Load, PathHelper } from './loads.js';

export * from './effects.js';
export type * from './exports.js';
export type * from './loads.js';

/** Code that has no exact form in an ES module, such as a UMD wrapper. It keeps its file CommonJS. */
export interface Hazard {
  code: DiagnosticCode;
  at: number;
  details?: string[];
}

/** A use of what only CommonJS defines, other than a require call or the exports. */
export interface GlobalSite extends Span {
  /**
   * - `main`, `not-main`: `require.main === module`, and its opposite.
   * - `require`: the function itself is needed, as in `require.cache` or `names.map(require)`.
   * - `needless`: the `require.main &&` before such a comparison, which can just go.
   */
  kind: 'dirname' | 'filename' | 'main' | 'not-main' | 'require' | 'needless';
  /** The key of a shorthand property. */
  shorthand?: string;
}

/** A path in the code, written out or built as in `path.join(__dirname, 'worker.js')`. A rename may break it. */
export interface NamedPath {
  /** Relative to the file's folder or, with `startsAtOwnFolder` false, perhaps to the working directory. */
  path: string;
  startsAtOwnFolder: boolean;
  /** The rest of the path is computed, as in `'./jobs/' + name`. */
  open: boolean;
  /** The known folders at the end of an open path, as `/routes` in `path.join(__dirname, part, 'routes')`. */
  tail?: string;
  /** A listed folder whose start is not known, as in `readdirSync(path.join(base, 'jobs'))`. */
  hasUnknownBase?: boolean;
  /** The result of a `require.resolve`, whose specifier is updated after a rename like any other. */
  resolved?: boolean;
  /** `new Worker('./a.js')` in a browser. `type: 'module'` must be added at `optionsAt`. */
  worker?: { optionsAt: number; hasOptions: boolean };
  /** The code writes a `.js` file here, and either has CommonJS in a string or requires what it wrote. */
  makesCommonJs?: boolean;
  /** Passed to a call while the file loads, as in `router.mapDir(__dirname)`. */
  isPassedAtLoad?: boolean;
  role: 'read' | 'write' | 'list' | 'start' | 'other';
  at: number;
  /** The offset just past the file's name, if the source has that name in a string. */
  nameEnd?: number;
}

/** Offsets at which a file assumes its own extension. They must change if it becomes `.cjs` or `.mjs`. */
export interface OwnName {
  /** The `js` of `path.basename(__filename, '.js')`. */
  extensions: number[];
  /** The `3` of `__filename.slice(0, -3)`. */
  lengths: number[];
  /** The `js` of `name !== 'index.js'`, by which it skips itself in its folder. */
  inListing: number[];
}

/** A top-level test for CommonJS, such as `if (typeof module !== 'undefined') { … }`. It has always been true. */
export interface Guard {
  statement: Span;
  body: Span;
  hasElse: boolean;
}

/** Code that works only in sloppy mode. An ES module is always strict. */
export interface SloppyFacts {
  /** Edits that make such code strict and keep its meaning, as for the octal literal `0755`. */
  fixes: Edit[];
  /** Variables named by a word that modules reserve, such as `package`. */
  reserved: { name: string; sites: (Span & { shorthand: boolean })[] }[];
  /** Assignments to undeclared names. `isScratch`: each function assigns the name before it reads it. */
  implicitGlobals: { name: string; isScratch: boolean; sites: (Span & { shorthand: boolean })[] }[];
}

/**
 * A top-level statement such as `dotenv.config({ path })`, which has a load after it and would mean the same in another
 * file. It can move to a module of its own, and so still run before the later imports.
 */
export interface SetupStatement extends Span {
  /** The loads whose variables it uses. */
  needs: { load: number; variables: TopLevelVariable[] }[];
  /** The starts of the other statements whose variables it uses. */
  uses: number[];
  declares: TopLevelVariable[];
}

export interface TopLevelVariable {
  name: string;
  isConstant: boolean;
  /** The starts of the statements that use it. */
  users: number[];
}

/** Code that an earlier run of esmshift may have added, and that this run removes if nothing needs it any more. */
export interface Leftovers {
  /** `const require = createRequire(import.meta.url)`, its number of uses, and its import if only it needs that. */
  bridge?: { statement: Span; uses: number; import?: Span };
  /** `export { value as 'module.exports' }`, for the value that is also the default export. */
  requireValue?: Span;
  /** The file is a forwarder: it has another file's old name, and only re-exports that file. */
  isForwarder?: boolean;
}

/** Facts about the file as a whole. */
export interface Traits {
  /** Has `import`, `export` or `import.meta`. */
  esm: boolean;
  /** Uses a CommonJS name, `import x = require()` or `export =`. */
  commonjs: boolean;
  /** JSX or Flow in JavaScript, which Node cannot run. */
  needsCompiler: boolean;
  jsx: boolean;
  strict: boolean;
  topLevelAwait: boolean;
  /** Uses `module.parent`, which an import leaves undefined. */
  readsParent: boolean;
  /** Uses `require.main` for more than asking whether this file was started. */
  readsMain: boolean;
  /** The file changes how `require` works, as `Module._load = …` does, or clears cache entries by computed names. */
  hook?: {
    at: number;
    whileLoading: boolean;
    /** The mocking tool that does it. */
    tool?: string | undefined;
    /** The specifiers by which the file looks up its stubs, as in `{ './mail': stub }` or `id === './mail'`. */
    keys?: string[];
  };
  /** With `hook`: it loads on behalf of another module, as in `parent.require(name)` or `Module._load(name)`. */
  loadsForOthers?: boolean;
  /** For a file that lists folders: it picks entries with `name.endsWith('.js')`, or only cuts the `.js` off. */
  extensionUse?: 'filters' | 'strips';
  /** A comment at the top says that a tool wrote the file, as `@generated` does. */
  generated: boolean;
  /** Has a function that returns a method: `return function () { this.count++; }`. */
  returnsMethods?: boolean;
  /** The offset of an `// esmshift-keep` comment. */
  keepAt?: number;
}

/**
 * All that later stages know of one source file: its loads, its exports, what its code does, and the offsets at which
 * to edit it.
 *
 * Each file is parsed once, and its syntax tree is then dropped. So a transform that needs to know something new needs
 * a new fact here. The facts come from the file's own text, never from other files, and are plain data, so that worker
 * threads can produce them.
 */
export interface FileFacts {
  /** Why the file was not understood. Its loads are then only a guess from the text. */
  failure?: Hazard;
  traits: Traits;
  /** Only those points of style of which the file has an example. */
  style: Partial<Style>;
  /** The top-level statements, with each of `guards` replaced by its body. */
  statements: Span[];
  /** Each `'use strict'` at the top of the file. */
  directives: Span[];
  guards: Guard[];
  /** Edits that replace the other tests for CommonJS, such as `typeof require === 'function'`, with their result. */
  foldedTests: Edit[];
  topLevelNames: string[];
  innerNames: string[];
  freeNames: string[];
  /** Properties of `global`, `globalThis` and `window` that the file names. */
  globalProperties: string[];
  loads: Load[];
  exports: ExportFacts;
  exportEquals?: ExportEquals;
  esmExports: EsmExports;
  globals: GlobalSite[];
  hazards: Hazard[];
  sloppy: SloppyFacts;
  effects: EffectFacts;
  mentions: NamedPath[];
  ownName: OwnName;
  /** Functions that the file turns into text to be run elsewhere, as in a worker. That text sees no imports. */
  sentAsText: Span[];
  setups: SetupStatement[];
  pathHelpers: PathHelper[];
  leftovers: Leftovers;
  /** `assert` keywords of import assertions, and `module` keywords that mean `namespace`. */
  assertKeywords: Span[];
  moduleKeywords: Span[];
  /** Edits for `<T>value` and `<T>() => {}`, which `.cts` and `.mts` files must write differently. */
  angleBracketFixes: Edit[];
  /** `declare const require` and the like. */
  ambientCommonJs: Span[];
  /** TypeScript syntax that emits code, such as `enum`, and so cannot just be stripped. */
  unerasable: { at: number; what: string }[];
  /** Literals that span lines, whose indentation is content. Listed only where code may be dedented. */
  multilineLiterals: Span[];
}

/** The first line of a forwarder, by which a later run recognizes it. */
export const FORWARDER_NOTE = '// Keeps the old name for what finds this file by it.';

export const noEsmExports = (): EsmExports => ({ names: [], types: [], enums: [], locals: [], listed: [] });
