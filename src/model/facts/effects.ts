// What a file's code may read and change when it runs. `src/plan/effects/` joins these records across files, to tell
// whether a require may move to the top as an import.

/**
 * The name of something that code can read or change. Two pieces of code may swap places unless one writes a channel
 * that the other uses.
 * - `env:NAME`, `global:NAME`: an environment variable or a global. `*` stands for a computed name.
 * - `prototypes`: what any code may depend on, as after `Array.prototype.last = …`.
 * - `cwd`: the working directory.
 * - `order`: output, and whatever else must keep its sequence, such as `console.log()`.
 * - `self`: the file's own top-level variables. The planner calls this `state:PATH`.
 * - `system:zone`, `system:folders`: what `TZ` decides for `Date`, and `HOME` for `os.homedir()`.
 * - `async`, `tick`, `promise`, `exit`, `checks`, `may-throw`, `needs-input`: not state, but traits of the code that
 *   writes them. See `FLAG` in `src/plan/effects/channels.ts`.
 */
export type Channel = string;

/** `call` uses its result, as in `const db = connect()`. `command` drops it, as in `connect();`. */
export type Action = 'read' | 'call' | 'command' | 'write';

/** One use of a module that the file requires or imports, such as `db.connect()` or `config.port`. */
export interface Touch {
  kind: 'touch';
  at: number;
  /** The module's index in `FileFacts.loads`. */
  load: number;
  /** The first two members on the way: `s3` and `bucket` in `config.s3.bucket`. `*` is a computed one. */
  names: string[];
  action: Action;
  /** The members that must not be null: `s3`, for `config.s3.bucket` or `connect(config.s3)`. */
  needs?: string[];
  /** `const { a } = require('./a')`, which copies the member at that moment. A named import would not. */
  destructures?: boolean;
  /**
   * `inherits`: `class A extends Base`, where `Base` does not run yet. `alone`: `const app = create()`, where no method
   * of the result is called on the spot.
   */
  invocation?: 'inherits' | 'alone';
  /** A certain write, as in `config.debug = true`. `register(config);` only might be one. */
  assigns?: boolean;
  /** Changes a collection or a call's result, as `list.push(x)` and `store.get().ready = true` do. */
  mutates?: boolean;
  /** The value is an argument of a function from another file. */
  passedTo?: { load: number; name: string | undefined };
  /** The value is turned into text, as by `job.toString()`. */
  isText?: boolean;
  /** Called with one argument, as the lookup `mongoose.model('User')` is. */
  isUnary?: boolean;
  /** Called with no object as `this`: `run()`, not `job.run()`. */
  plainCall?: boolean;
  /** Happens every time the file loads: not in a function, and under no condition. */
  certain?: boolean;
  /** Only named in an `export { … }`, which reads nothing. */
  reexported?: boolean;
  /**
   * The first argument is a function or class of this file, as in `inherits(Child, Base)`. The call probably changes
   * that argument, and not the module.
   */
  ownArgument?: boolean;
  /** The unit that holds a function passed as an argument. */
  callback?: number;
}

/**
 * One step of a unit: it uses a channel, runs another unit of the file, loads a module, or uses a loaded one. `at` is
 * the offset at which the step completes, so that events sort in the order in which they run.
 */
export type Event =
  | { kind: 'read' | 'write'; at: number; channel: Channel }
  | { kind: 'run'; at: number; unit: number }
  | { kind: 'load'; at: number; load: number }
  | Touch;

/**
 * A piece of code that is taken to run as a whole: the file's body, or the functions of one top-level statement, class
 * member or exported property.
 */
export interface Unit {
  events: Event[];
  /** A getter, which runs when its property is read. */
  accessor?: boolean;
  /** Calls one of its parameters before it returns. */
  callsArgument?: boolean;
  /** Changes the value of one of its parameters. */
  changesArgument?: boolean;
  /** A single function that does not use `this`, so its events are all that a call does. */
  plain?: boolean;
}

/** Ends a key of `EffectFacts.exported` that means calling or constructing the export, and none of its methods. */
export const ITSELF = '()';

export interface EffectFacts {
  /** The body is unit 0, with its events in order. */
  units: Unit[];
  /** The units that each exported name may run. `*` has those of the whole module. */
  exported: Map<string, number[]>;
}
