import type { Span } from '../text.js';

/** `top`: always, while the file loads. `load`: perhaps, while it loads. `lazy`: when a function is called. */
export type Timing = 'top' | 'load' | 'lazy';

/** What a file does with the value of a module. */
export interface Use {
  reads: string[];
  /** Members that are called with the module as `this`. */
  methods: string[];
  /** `*` stands for a computed name. */
  writes: string[];
  /** Called, constructed or extended. */
  called: boolean;
  /** Enumerated, compared or stored: only the real object will do. */
  shared: boolean;
  /** Handed to code that may change it. */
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

/** A declarator that an import clause can stand for, since its variables are never assigned again. */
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
  /** Where else the declared names mean something. `none`: they can move to the top level. */
  clash: 'none' | 'top' | 'inner';
  nested: boolean;
  /** TypeScript: annotated as `typeof import()` of the same module, so an import keeps its type. */
  typedAsModule: boolean;
}

export interface RequireSite {
  /** Goes through a `createRequire` that the file already has. */
  bridged: boolean;
  /** The call with its parentheses, and the same up to a member that is only read. */
  outer: Span;
  member?: { name: string; outer: Span };
  declarator?: Declarator;
  /** The statement, when the value is thrown away. */
  bare?: Span;
  /** The largest statement that does nothing but this load, such as an `if` around it. */
  idle?: Span | undefined;
  /** That statement is the whole body of an `if` or a loop, and cannot just go. */
  isSoleBody: boolean;
  /** The statement, when it only calls one method with no arguments, as in `require('dotenv').config()`. */
  setup?: { method: string; statement: Span };
  /** `reported`: the catch block uses the error. `inspected`: it looks at its code. */
  guard?: 'caught' | 'reported' | 'inspected';
  /** `await` is allowed here, and no caller in this file can tell that it was added. */
  awaitable: 'top' | 'function' | false;
  /** Its function has always waited for something else by then. */
  isAfterAwait: boolean;
  /** Its function first waits in this statement, as in `await server.register(require('./auth'))`. */
  leadsToFirstAwait: boolean;
  /** In a function that the file exports as its value, or hands to a call there, and reached whenever that runs. */
  isInPlugin: boolean;
  /** TypeScript: cast to `typeof import()` of the same module. */
  isTypedAsModule: boolean;
  startsStatement: boolean;
  /** Followed by a member access, a call or the like, so that `await` needs parentheses. */
  isOperand: boolean;
  /** What is done with the value on the spot. */
  invoked?: 'call' | 'new';
  /** The name that the value is given here, if any. */
  hint?: string;
  /** Names that enclosing functions and blocks declare. */
  visible: string[];
}

/** A declaration that only serves to put the specifiers of some loads together. */
export interface PathHelper {
  statement: Span;
  loads: number[];
}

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
  /** The exported name, in a re-export. */
  local: string;
  start: number;
  /** Stands between braces. */
  braced: boolean;
  /** Marked `type`. */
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

/** How a test tool or the module cache takes hold of a module. */
export type MockKind =
  /** Loads it afresh with its own requires replaced: proxyquire, rewire, a deleted cache entry. */
  | 'reload'
  /** The same for everything that it requires, too. */
  | 'reload-all'
  /** Replaces it for whoever requires it: mock-require, a cache entry that is assigned. */
  | 'replace'
  /** Imports it afresh with its own imports replaced: `esmock('./a.js', stubs)`, tap's `t.mockImport`. */
  | 'reimport'
  /** Replaces it for later imports: `quibble.esm('./a.js', stub)`, `td.replaceEsm`, `mock.module` of node:test. */
  | 'mock-import'
  /** Named to a test runner's own module registry. */
  | 'mock'
  /** A key of proxyquire's stubs, relative to the reloaded module. */
  | 'stub';

/** The calls by which a package, or a test runner's global, takes hold of the module that their first argument names. */
export interface LoaderApi {
  /** The package whose value is called, or else a name that is global or imported. */
  root: { package: string } | { name: string };
  /** The name that users know the tool by, if that is not the package's. */
  tool?: string;
  /** The methods that do it, with the empty name for a call of the value itself. Without this, any call does. */
  methods?: RegExp;
  /** With `methods`: they are called on any object, as on the parameter of a test. */
  onAnyObject?: boolean;
  mockKind: MockKind;
  /** The methods after which every `require` goes through the tool, which knows its stubs by their specifiers. */
  hooks?: RegExp;
  /** The same for each of its calls: after `quibble('./a', stub)`, the file's requires pass the cache by. */
  isHook?: boolean;
  /** It finds the calling file on the stack, and fails on the `file:` URL of an ES module. */
  readsCaller?: boolean;
  /** It finds the module as an import would, so the path is written as in one. */
  takesImportPath?: boolean;
  /** Its methods take other things too, as in `td.replace(object, 'name')`. Only a known specifier counts. */
  needsSpecifier?: boolean;
  /** What the keys of a second argument are relative to, if they name modules to replace. */
  stubs?: 'target' | 'caller';
  /** Text in the file which makes the stubs count at any depth. */
  deepWith?: RegExp;
}

/** A place that names another module. */
export interface Load {
  kind: 'require' | 'import' | 'reexport' | 'dynamic' | 'resolve' | 'type' | 'mock-call';
  /** Undefined when it is computed. */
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
  /** For a name that is built from constants: the end of the string that spells its last part, and serves only loads. */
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
