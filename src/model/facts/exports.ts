// How a file builds its exports, in enough detail to write them as ES exports.
import type { Span } from '../text.js';

/**
 * What can be read from a value without a TypeError, to tell whether `config.s3.bucket` may throw.
 * - `all`: a function, a class, an array or a primitive. Code that uses it is trusted to know its members.
 * - `unknown`: not null, but any member may be missing.
 * - `maybe-null`: the value itself may be missing.
 * - A map: the members of an object literal.
 */
export type Contents = 'all' | 'unknown' | 'maybe-null' | Map<string, Contents>;

/** An expression that is exported. */
export interface Value extends Span {
  kind: 'identifier' | 'function' | 'class' | 'object' | 'other';
  /** The identifier, or the function's or class's own name. */
  name?: string;
  /** Where a name goes in an anonymous function or class. */
  nameAt?: number;
  /** The value is a top-level variable that is not assigned again after this point. */
  settled?: boolean;
  /** Where `export` goes to export that variable alone. */
  declaredAt?: number;
  usesThis?: boolean;
  /** The function that the value is, or that its variable holds. */
  code?: Span | undefined;
  contents?: Contents;
  /** The value is the result of a call, as in `exports.add = makeHandler()`. */
  made?: boolean;
  /** For `require('./a')` or `require('./a').b`: the index of that require in `FileFacts.loads`. */
  load?: number;
}

/** One exported name: a top-level `exports.x = …`, or a property of `module.exports = { … }`. */
export interface Member {
  name: string;
  /** The statement or property. The names of `exports.a = exports.b = …` share it. */
  span: Span;
  form: 'statement' | 'declarator' | 'property' | 'method';
  value: Value;
  /** For `const x = exports.x = …`: the variable, and the text that assigns the export. */
  variable?: { name: string; alone: boolean; targets: Span[] };
  method?: { async: boolean; generator: boolean; keyEnd: number };
  /** The file reads `exports.x` where a local variable is also called `x`, so plain `x` cannot replace it. */
  shadowed?: boolean;
}

/** A mention of `exports`, `module.exports`, the top-level `this` or a variable that stands for them. */
export interface ExportsReference extends Span {
  via: 'exports' | 'module' | 'alias';
  /** The member that is read, with the whole access. */
  read?: { name: string; span: Span };
  /** `{ exports }`. */
  shorthand?: boolean;
  assigned?: boolean;
}

/** The one top-level statement that gives the module its value. */
export interface Assignment {
  statement: Span;
  value: Value;
  /** For `const app = module.exports = …`: the text around the value that assigns the exports. */
  targets?: Span[];
  /** `exports` is given the value too, as in `exports = module.exports = Pool`. */
  synced: boolean;
  /** The variable that the statement declares. */
  variable?: string;
  /** The requires of `{ ...require('a'), ...require('b') }`, when the value holds nothing else. */
  spreads?: number[];
}

/** A read of `exports.name` in a file that has ES exports. It worked because the file was compiled to CommonJS. */
export interface SelfRead extends Span {
  name: string;
  /** The variable that can replace it at that place, if there is one. */
  local: string | undefined;
  /** A member access follows, as in `exports.name.length`. TypeScript did not check that one on `exports`. */
  isFollowed: boolean;
  startsStatement: boolean;
}

export interface ExportFacts {
  /**
   * - `members`: `exports.x = …` fills the original object, or the file mentions it and leaves it empty.
   * - `assigned`: one top-level `module.exports = …` replaces that object.
   * - `general`: anything else, such as an assignment inside an `if`.
   */
  form: 'none' | 'members' | 'assigned' | 'general';
  assignment?: Assignment;
  /** `const api = { … }`, when `api` is what gets assigned. */
  literalDeclaration?: { statement: Span; literal: Span };
  /** `var name = exports`. */
  alias?: { name: string; statement: Span };
  /** Statements such as `exports = module.exports`, which say nothing once there is one variable. */
  redundant: Span[];
  /** Has `var exports`. */
  redeclares: boolean;
  members: Member[];
  /** Mentions outside `assignment`, `alias` and `redundant`. */
  references: ExportsReference[];
  /** Set when every mention of the CommonJS exports is such a read, so that they export nothing. */
  selfReads?: SelfRead[];
  /** `members` lists all the exports, and each is set once before it is read. So each could be a named export. */
  isRecord: boolean;
  /** Names that change, or are computed, after the module has loaded; `*` for any. */
  unsettled: string[];
  /** Its functions read `exports.x`, and so would see a stub that a test puts there. */
  readsItself: boolean;
  /** Members that the module itself calls as methods. */
  selfMethods: string[];
  /** In the general form: the file also uses `exports`, which may then differ from `module.exports`. */
  split: boolean;
  /** In the general form: every branch assigns `module.exports`. */
  alwaysAssigned: boolean;
  /** The names that functions and blocks around the references declare, which a new variable must avoid. */
  visible: string[];
  /** Sets `__esModule`, as the output of Babel and tsc does. */
  transpiled: boolean;
  /** Exported functions that rely on the `this` of sloppy mode. The empty name is the whole value. */
  sloppyThis: string[];
  /** Exports that are made by `Object.freeze()`. The empty name is the whole value. */
  frozen: string[];
  /** Names that the file defines as not writable, on whatever object. */
  readOnly: string[];
}

/** `export = value`, in TypeScript. */
export interface ExportEquals {
  statement: Span;
  value: Value;
  /** What the namespace of that name declares, for importers that took these by name. */
  members: { name: string; isValue: boolean }[];
}

export interface EsmExports {
  names: string[];
  /** Those that exist only as types. */
  types: string[];
  enums: string[];
  /** For each name that the file declares itself. */
  contents?: Map<string, Contents>;
  /** The entries of `export { … }` lists that have no `type` keyword. */
  listed: { name: string; at: number }[];
  /** Exported names by the local variable behind them. */
  locals: [exported: string, local: string][];
}
