import type { Span } from '../text.js';

/**
 * What can be read from a value without a TypeError. `all`: it is code or a literal, which those who use it know.
 * `unknown`: it is there, but any member may be missing. A map has the members of an object literal.
 */
export type Contents = 'all' | 'unknown' | 'maybe-null' | Map<string, Contents>;

/** An expression that is exported. */
export interface Value extends Span {
  kind: 'identifier' | 'function' | 'class' | 'object' | 'other';
  /** The identifier, or the function's or class's own name. */
  name?: string;
  /** Where a name goes in an anonymous function or class. */
  nameAt?: number;
  /** A top-level variable that has its final value by now. */
  settled?: boolean;
  /** Where `export` goes to export that variable alone. */
  declaredAt?: number;
  usesThis?: boolean;
  /** The function that it is, or that its variable holds. */
  code?: Span | undefined;
  contents?: Contents;
  /** The result of a call. */
  made?: boolean;
  /** Index of the require that is this value, or whose member is. */
  load?: number;
}

/** One name of a record: a top-level `exports.x = …`, or a property of the exported literal. */
export interface Member {
  name: string;
  /** The statement or property. Names of one chain share it. */
  span: Span;
  form: 'statement' | 'declarator' | 'property' | 'method';
  value: Value;
  /** For `const x = exports.x = …`: the variable, and the text that assigns the export. */
  variable?: { name: string; alone: boolean; targets: Span };
  method?: { async: boolean; generator: boolean; keyEnd: number };
  /** Some `exports.x` stands where a local variable is also called x. */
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
  /** The chain of targets before the value, when the statement declares a variable. */
  targets?: Span;
  /** `exports` is given the value too. */
  synced: boolean;
  /** The variable that the statement declares. */
  variable?: string;
  /** The requires of `{ ...require('a'), ...require('b') }`, when the value holds nothing else. */
  spreads?: number[];
}

/** `exports.name`, in a file that has ES exports. */
export interface SelfRead extends Span {
  name: string;
  /** The variable that means the same there. */
  local: string | undefined;
  /** By a member access, which the compiler did not check on `exports`. */
  isFollowed: boolean;
  startsStatement: boolean;
}

export interface ExportFacts {
  /**
   * `members`: the first `exports` object is filled, or left empty. `assigned`: one statement replaces it.
   * `general`: anything else.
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
  /** Set where these are all the mentions, which then export nothing. */
  selfReads?: SelfRead[];
  /** The members are all there is, and each is set once before it is read. */
  isRecord: boolean;
  /** Names that change, or are computed, after the module has loaded; `*` for any. */
  unsettled: string[];
  /** Its functions read the members, and so would see one that was replaced from outside. */
  readsItself: boolean;
  /** Members that the module itself calls as methods. */
  selfMethods: string[];
  /** In the general form: `exports` and `module.exports` may differ; every path assigns `module.exports`. */
  split: boolean;
  alwaysAssigned: boolean;
  /** Names that are declared around the references. */
  visible: string[];
  /** Sets `__esModule`. */
  transpiled: boolean;
  /** Sloppy functions that use `this`, and frozen objects, by exported name; the empty name is the whole value. */
  sloppyThis: string[];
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
  /** The entries of `export { … }` lists that are not marked `type`. */
  listed: { name: string; at: number }[];
  /** Exported names by the local variable behind them. */
  locals: [exported: string, local: string][];
}
