// The report's types. They are public: the API returns a `Report`, and `--reporter json` prints it.
import type { Rehearsed, Verified } from '../model/checks.js';
import type { Severity } from '../model/diagnostics/message.js';

export type { Rehearsed, Verified };

/** 1: plain ESM. 2: ESM with a `createRequire` bridge. 3: still CommonJS. */
export type Rung = 1 | 2 | 3;

export interface FileReport {
  /** Project-relative, with forward slashes, as the file was named before the run. */
  path: string;
  /** Equal to `path` unless the file is renamed. */
  newPath: string;
  /** Null for what is not a module: configuration, fixtures read as text, classic scripts. */
  rung: Rung | null;
  status: 'changed' | 'created' | 'removed' | 'unchanged';
  /** Ids of the transforms that changed it. */
  transforms: string[];
}

export interface Diagnostic {
  /** Stable; `esmshift explain <code>` describes it. */
  code: string;
  severity: Severity;
  /** The file's name, line and column before the run, counted from 1. */
  file: string;
  line: number;
  column: number;
  title: string;
  reason: string;
  fix: string;
  /** Index in `diagnostics` of the one that forced this one. */
  cause?: number;
}

export interface RootCause {
  /** Index in `diagnostics`. */
  diagnostic: number;
  /** The files that need a bridge or stay CommonJS because of it. */
  files: string[];
}

/** Something that esmshift could not keep working, or could not tell. */
export interface Todo {
  file: string;
  text: string;
  /** A shell command that would fix it. */
  command?: string;
}

/** A piece of work that remains, with all that someone needs who has not seen the run. */
export interface Task {
  /** `before-merge`: something may be broken until it is done. `convert`: it would free files that stay CommonJS. */
  kind: 'before-merge' | 'convert';
  /** The diagnostic's code. */
  code: string;
  title: string;
  /** The place after the migration, unlike a diagnostic's. */
  file: string;
  line: number;
  cause: string;
  recipe: string;
  /** The recipe on a made-up piece of code. */
  example: { before: string; after: string };
  /** A shell command that does the work, or finishes it. */
  command?: string;
  /** A POSIX shell command, for the project's root, that has to succeed once the task is done. */
  doneWhen: string;
}

export interface Counts {
  /** Modules on each rung. */
  esm: number;
  bridged: number;
  commonjs: number;
  /** Files that are edited, renamed or created. */
  changed: number;
  renamed: number;
  errors: number;
  warnings: number;
}

/** Counts of shipped code by rung: the files that the project's entry points, commands and deployments load. */
export interface Shipped {
  plain: number;
  bridged: number;
  commonjs: number;
}

/** One tool, or one kind of code, that keeps shipped files CommonJS. */
export interface Blocker {
  /** Null where the project's own code is the cause. */
  tool: string | null;
  /** The code, title and place of the root cause behind most of these files. */
  code: string;
  title: string;
  file: string;
  line: number;
  /** A file may be listed under more than one blocker. */
  files: string[];
  /** What `--upgrade` would do about it, or else the root cause's own fix. */
  remedy: string;
}

/** One change that `--upgrade` makes to the project's tools, such as replacing nyc with c8. */
export interface Upgraded {
  id: string;
  /** `planned`: in a dry run. `taken-back`: the checks failed with it, or its package was not migrated. */
  status: 'done' | 'planned' | 'taken-back';
  summary: string;
  /** Package names, with their version ranges. */
  added: Record<string, string>;
  removed: string[];
}

/**
 * All that a run has to tell, as plain data. Every reporter prints from this one value, so the formats agree with each
 * other and with the API.
 */
export interface Report {
  /** The version of this format. */
  version: 1;
  /** Whether the changes are on disk. */
  written: boolean;
  /** False when a needed file could not be parsed, or `verify` could not be made to pass. */
  ok: boolean;
  shipped: Shipped;
  /** Those that hold back the most files come first. */
  blockers: Blocker[];
  /** Every source file, and every other file that changes. */
  files: FileReport[];
  diagnostics: Diagnostic[];
  /** Those that hold back the most files come first. */
  rootCauses: RootCause[];
  counts: Counts;
  /** "Before you merge". Empty for a project that esmshift understands. */
  todo: Todo[];
  /** The same items, the errors and the blockers, as tasks to hand on. */
  tasks: Task[];
  nextSteps: string[];
  /** How each converted package was treated. A library's entry points keep what `require()` gives to outside code. */
  packages: { path: string; kind: 'application' | 'library' }[];
  /** Listed in a package.json, but not installed. */
  missingDependencies: string[];
  /** Only with `verify`. */
  verified?: Verified[];
  /** The programs that `--verify` started, before and after. */
  rehearsed?: Rehearsed[];
  /** The time that `--verify` spent in the project's checks, as a multiple of one run of them. */
  runs?: number | undefined;
  /** Only with `--upgrade`. */
  upgrades?: Upgraded[];
}
