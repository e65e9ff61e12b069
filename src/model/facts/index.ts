import type { DiagnosticCode } from '../diagnostics/catalog.js';
import type { Style, Edit, Span } from '../text.js';
import type { EffectFacts } from './effects.js';
import type { EsmExports, ExportEquals, ExportFacts } from './exports.js';
import type { Load, PathHelper } from './loads.js';

export * from './effects.js';
export type * from './exports.js';
export type * from './loads.js';

/** Something that has no exact form in an ES module. */
export interface Hazard {
  code: DiagnosticCode;
  at: number;
  details?: string[];
}

/** A use of what only CommonJS defines, other than a require call or the exports. */
export interface GlobalSite extends Span {
  /** `require`: the function itself is needed, as in `require.cache` or `names.map(require)`. */
  kind: 'dirname' | 'filename' | 'main' | 'not-main' | 'require' | 'needless';
  /** The key of a shorthand property. */
  shorthand?: string;
}

/** A path that the code builds or spells out. */
export interface NamedPath {
  /** Relative to the file's folder or, with `startsAtOwnFolder` false, perhaps to the working directory. */
  path: string;
  startsAtOwnFolder: boolean;
  /** More follows that is not known. */
  open: boolean;
  /** The known folders at the end of an open path, as `/routes` in `path.join(__dirname, part, 'routes')`. */
  tail?: string;
  /** It is listed, and starts at a folder that is not known, as in `path.join(base, 'jobs')`. */
  hasUnknownBase?: boolean;
  /** It is the result of a `require.resolve`, whose specifier follows renames by itself. */
  resolved?: boolean;
  /** It starts a web worker that is not yet a module; the option that says so goes at `optionsAt`. */
  worker?: { optionsAt: number; hasOptions: boolean };
  /** It is written, ends in `.js`, and the file holds CommonJS as text to put in it, or requires what it wrote. */
  makesCommonJs?: boolean;
  /** It is handed to a call while the file loads. */
  isPassedAtLoad?: boolean;
  role: 'read' | 'write' | 'list' | 'start' | 'other';
  at: number;
  /** The offset just past the file's name in the source, where the source spells it. */
  nameEnd?: number;
}

/** Offsets at which a file spells its own extension. */
export interface OwnName {
  /** The `js` of `path.basename(__filename, '.js')`. */
  extensions: number[];
  /** The `3` of `__filename.slice(0, -3)`. */
  lengths: number[];
  /** The `js` of `name !== 'index.js'`, by which it skips itself in its folder. */
  inListing: number[];
}

/** A top-level `if` that tests for CommonJS, and so is always taken. */
export interface Guard {
  statement: Span;
  body: Span;
  hasElse: boolean;
}

export interface SloppyFacts {
  /** Exact replacements: octal literals and the like. */
  mends: Edit[];
  /** Variables named by a word that modules reserve. */
  reserved: { name: string; sites: (Span & { shorthand: boolean })[] }[];
  /** Assignments to undeclared names. Scratch: every function that uses the name has first assigned it. */
  implicitGlobals: { name: string; isScratch: boolean; sites: (Span & { shorthand: boolean })[] }[];
}

/** A top-level statement that would mean the same in another file, with a load somewhere after it. */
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

/** What an earlier run may have added, in the form in which it writes that. */
export interface Leftovers {
  /** `const require = createRequire(import.meta.url)`, how often it is used, and its import if that serves nothing else. */
  bridge?: { statement: Span; uses: number; import?: Span };
  /** `export { value as 'module.exports' }`, for the value that is also the default export. */
  requireValue?: Span;
  /** The file only passes on another, under that one's old name. */
  isForwarder?: boolean;
}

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
  /** Asks who required it, or which module is the main one. */
  readsParent: boolean;
  readsMain: boolean;
  /** Where it changes how requires work, or clears cache entries that it does not name. */
  hook?: {
    at: number;
    whileLoading: boolean;
    /** The mocking tool that does it. */
    tool?: string | undefined;
    /** The specifiers that the file has as keys or compares with, as it does to find a stub. */
    keys?: string[];
  };
  /** It requires through another module's `require`, or through the loader itself. */
  loadsForOthers?: boolean;
  /** What it does with the `.js` of directory entries: picks them by it, or only cuts it off. */
  extensionUse?: 'filters' | 'strips';
  generated: boolean;
  /** Returns a function that writes to its `this`. */
  makesMethods?: boolean;
  /** The offset of an `// esmshift-keep` comment. */
  keepAt?: number;
}

/** All that later stages know of a source file. Plain data, so that it can cross threads. */
export interface FileFacts {
  /** Why the file was not understood. Its loads are then only a guess from the text. */
  failure?: Hazard;
  traits: Traits;
  /** Only what the file itself shows. */
  style: Partial<Style>;
  /** Top-level statements, with guards opened. */
  statements: Span[];
  directives: Span[];
  guards: Guard[];
  /** Tests for CommonJS elsewhere, each with what is left of it. */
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
  /** Functions that the file turns into text, to be run elsewhere. */
  sentAsText: Span[];
  setups: SetupStatement[];
  pathHelpers: PathHelper[];
  leftovers: Leftovers;
  /** `assert` keywords of import assertions, and `module` keywords that mean `namespace`. */
  assertKeywords: Span[];
  moduleKeywords: Span[];
  /** What `.cts` and `.mts` files must write differently: `<T>value` and `<T>() => {}`. */
  angleBracketMends: Edit[];
  /** `declare const require` and the like. */
  ambientCommonJs: Span[];
  /** TypeScript syntax that emits code, and so cannot just be stripped. */
  unerasable: { at: number; what: string }[];
  /** Literals that span lines, whose indentation is content. Listed only where code may be dedented. */
  multilineLiterals: Span[];
}

export const FORWARDER_NOTE = '// Keeps the old name for what finds this file by it.';

export const noEsmExports = (): EsmExports => ({ names: [], types: [], enums: [], locals: [], listed: [] });
