// The places where a file names another module, and what it does with each. `Load`, at the end, is the main type.
import type { Span } from '../text.js';

/** `top`: always, while the file loads. `load`: perhaps, while it loads. `lazy`: when a function is called. */
export type Timing = 'top' | 'load' | 'lazy';

/** What a file does with the value of a module. */
export interface Use {
  reads: string[];
  /** Members that are called with the module as `this`, as in `db.connect()`. */
  methods: string[];
  /** Members that are assigned, or stubbed as in `sinon.stub(db, 'find')`. `*` stands for a computed name. */
  writes: string[];
  /** Called, constructed or extended. */
  called: boolean;
  /** Enumerated, compared or stored: only the real object will do. */
  shared: boolean;
  /** Passed to code that may change it, as in `register(db)`. */
  escapes: boolean;
  /** Becomes this file's own `module.exports`. */
  forwarded: boolean;
}

export interface PatternProperty {
  key: string;
  local: string;
  /** Between the key and the local name; empty for a shorthand. */
  colon: Span;
}

/**
 * `a = require('a')` or `{ b } = require('a')` in a declaration. An import can replace it, since its variables are
 * never assigned again.
 */
export interface Declarator {
  declaration: Span;
  keyword: string;
  /** Every declarator of the declaration, and this one's place among them. */
  all: Span[];
  index: number;
  /** The name or pattern, without its type. */
  target: Span;
  name?: string;
  properties?: PatternProperty[];
  /**
   * Whether its names are taken outside their block: by a `top`-level variable, or by an `inner` one or a global. With
   * `none`, they can move to the top level as they are.
   */
  clash: 'none' | 'top' | 'inner';
  /** The declaration is inside a block or a function. */
  nested: boolean;
  /** TypeScript: annotated as `typeof import()` of the same module, so an import keeps its type. */
  typedAsModule: boolean;
}

/** The syntax around one `require()` call. */
export interface RequireSite {
  /** Goes through a `createRequire` that the file already has. */
  bridged: boolean;
  /** The call, with any parentheses around it. */
  outer: Span;
  /** `require('a').b`, where `b` is only read. */
  member?: { name: string; outer: Span };
  declarator?: Declarator;
  /** The statement, when the value is thrown away: `require('./polyfills');`. */
  bare?: Span;
  /** The largest statement that does nothing but this load, such as `if (debug) require('./a');`. */
  idle?: Span | undefined;
  /** That statement is the whole body of an `if` or a loop, and cannot just go. */
  isSoleBody: boolean;
  /** The statement, when it only calls one method with no arguments, as in `require('dotenv').config()`. */
  setup?: { method: string; statement: Span };
  /**
   * The call is in a `try`. Its `catch` ignores the error (`caught`), uses it (`reported`), or looks at `error.code`
   * (`inspected`).
   */
  guard?: 'caught' | 'reported' | 'inspected';
  /** `await` is allowed here, and no caller in this file can tell that it was added. */
  awaitable: 'top' | 'function' | false;
  /** An `await` in the same function has always run before this call. */
  isAfterAwait: boolean;
  /** The function's first `await` is in this statement, as in `await server.register(require('./auth'))`. */
  leadsToFirstAwait: boolean;
  /**
   * Always runs when the file's exported function does: `module.exports = (app) => { app.use(require('cors')()); }`.
   * That function may be wrapped in a call, such as Fastify's `fp(…)`.
   */
  isInPlugin: boolean;
  /** TypeScript: cast to `typeof import()` of the same module. */
  isTypedAsModule: boolean;
  startsStatement: boolean;
  /** Followed by a member access, a call or the like, so that `await` needs parentheses. */
  isOperand: boolean;
  /** What is done with the value on the spot. */
  invoked?: 'call' | 'new';
  /** The property that is given the value, as `db` in `{ db: require('./pg') }`. It suggests a name for the import. */
  hint?: string;
  /** Names that enclosing functions and blocks declare. */
  visible: string[];
}

/**
 * A declaration that only serves to build specifiers, as `path` does for `require(path.join(__dirname, 'db'))`. It can
 * go once those loads are imports.
 */
export interface PathHelper {
  statement: Span;
  loads: number[];
}

/** A use of an imported name in a TypeScript type. */
export interface TypeReference extends Span {
  /** With type arguments or a member, so that a plain alias cannot stand for it. */
  complex: boolean;
  /** The end of the whole type, with its arguments. */
  typeEnd: number;
  /** After `typeof`, where it names the value. */
  query: boolean;
  /** The type of a decorated member, which `emitDecoratorMetadata` reads while the class is defined. */
  decorated: boolean;
}

export interface ImportBinding {
  /** A name, `default`, `*` for a namespace, or `=` for `import x = require()`. */
  imported: string;
  /** The local name. In a re-export, the exported name. */
  local: string;
  start: number;
  /** Stands between braces. */
  braced: boolean;
  /** Has the `type` keyword. */
  typeOnly: boolean;
  usedAsValue: boolean;
  typeReferences: TypeReference[];
  /** Where a named import is used as a value. Undefined if one such place cannot hold a member access. */
  references?: (Span & { shorthand: boolean })[];
  use: Use;
}

export interface ImportClause {
  bindings: ImportBinding[];
  typeOnly: boolean;
  /** `export * from`. */
  star: boolean;
  /** `export import x = require()`. */
  exported: boolean;
}

/** What a mocking tool, or a write to `require.cache`, does to a module. */
export type MockKind =
  /** Loads it afresh with its own requires replaced: proxyquire, rewire, a deleted cache entry. */
  | 'reload'
  /** The same for everything that it requires, too: proxyquire with `'@global': true`, tap's `t.mockRequire`. */
  | 'reload-all'
  /** Replaces it for whoever requires it: mock-require, a cache entry that is assigned. */
  | 'replace'
  /** Imports it afresh with its own imports replaced: `esmock('./a.js', stubs)`, tap's `t.mockImport`. */
  | 'reimport'
  /** Replaces it for later imports: `quibble.esm('./a.js', stub)`, `td.replaceEsm`, `mock.module` of node:test. */
  | 'mock-import'
  /** Named to a test runner that has its own module registry: `jest.mock('./a')`. */
  | 'mock'
  /** A key of proxyquire's stubs, relative to the reloaded module. */
  | 'stub';

/**
 * Describes the calls by which a tool mocks or reloads a module, such as `proxyquire('./a', stubs)`. Integrations
 * supply these, so that the analysis need not know the tools.
 */
export interface LoaderApi {
  /** The package whose value is called, or else a name that is global or imported, such as `jest`. */
  root: { package: string } | { name: string };
  /** The name that users know the tool by, if that is not the package's. */
  tool?: string;
  /** The methods that mock, with the empty name for a call of the value itself. Without this, any call does. */
  methods?: RegExp;
  /** With `methods`: they count on any object, as on the `t` of tap's `t.mockRequire('./a')`. */
  onAnyObject?: boolean;
  mockKind: MockKind;
  /** The methods after which every `require` goes through the tool, such as `mockery.enable()`. */
  hooks?: RegExp;
  /** Every mocking call has that effect: after `quibble('./a', stub)`, the file's requires bypass the cache. */
  isHook?: boolean;
  /** The tool finds the calling file on the stack, as quibble does, and fails on the `file:` URL of an ES module. */
  readsCaller?: boolean;
  /** The tool resolves the specifier as an import would, so the specifier needs its extension. */
  takesImportPath?: boolean;
  /** Its methods take other things too, as in `td.replace(object, 'name')`. Only a known specifier counts. */
  needsSpecifier?: boolean;
  /**
   * The keys of a second argument name modules to replace. They are relative to the `target` that is loaded
   * (proxyquire) or to the `caller` (esmock).
   */
  stubs?: 'target' | 'caller';
  /** Text in the file which makes the stubs count at any depth, such as proxyquire's `@global`. */
  deepWith?: RegExp;
}

/**
 * A place that names another module: a require, an import, a re-export, `import()`, `require.resolve`, a type or a
 * mock.
 */
export interface Load {
  kind: 'require' | 'import' | 'reexport' | 'dynamic' | 'resolve' | 'type' | 'mock-call';
  /** Undefined when it is computed, as in `require('./locales/' + lang)`. */
  specifier: string | undefined;
  /** The known start and end of a computed specifier. */
  prefix?: string;
  suffix?: string;
  /** The known folders just before the file's name, where what leads to them is computed too. */
  folders?: string;
  /** The expression that gives the specifier. */
  argument: Span;
  /** Whether `argument` is one string literal. */
  literal: boolean;
  /** For a specifier that is built from constants: the end of the string with its last part, if only loads use that. */
  nameEnd?: number | undefined;
  span: Span;
  timing: Timing;
  use: Use;
  site?: RequireSite;
  clause?: ImportClause;
  hasAttributes?: boolean;
  mockKind?: MockKind;
  /** The tool whose call this is. */
  mocker?: { tool: string; readsCaller: boolean; takesImportPath?: boolean };
  /** For a stub: the index of the load that it is relative to. */
  relativeTo?: number;
}
