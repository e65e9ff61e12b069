/**
 * Something that code can observe or change:
 * `env:NAME`, `global:NAME` (either with `*`), `prototypes`, `cwd`, `order` (output and whatever else must keep
 * its sequence), `self` (the file's own state), `system:zone` and `system:folders` (what `TZ` and `HOME` decide), and the
 * marks `async`, `tick`, `promise`, `exit`, `checks`, `may-throw` and `needs-input`.
 */
export type Channel = string;

/** `command`: a call made for its effect, as a statement. */
export type Action = 'read' | 'call' | 'command' | 'write';

export interface Touch {
  kind: 'touch';
  at: number;
  load: number;
  /** The members that lead from the module to what is touched. */
  names: string[];
  action: Action;
  /** The members that must not be null: `s3`, for `config.s3.bucket` or `connect(config.s3)`. */
  needs?: string[];
  /** Takes the value apart while the file loads, where a named import would not. */
  destructures?: boolean;
  /** `inherits`: it is a superclass, and nothing runs yet. `alone`: it runs, but no method of its result is called. */
  invocation?: 'inherits' | 'alone';
  /** A write that is spelled out, not just a call that might make one. */
  assigns?: boolean;
  /** It calls a method such as `push`, or changes what the call gives. */
  mutates?: boolean;
  /** The value is an argument of a function from another file. */
  passedTo?: { load: number; name: string | undefined };
  /** It is turned into text, as by `job.toString()`. */
  isText?: boolean;
  /** It is called with one argument. */
  isUnary?: boolean;
  /** Called with no object as `this`. */
  plainCall?: boolean;
  /** It happens every time the file loads. */
  certain?: boolean;
  /** Only named in an `export { … }`, which reads nothing. */
  reexported?: boolean;
  /** The first argument is one of this file's own functions or objects, which the callee probably changes. */
  ownArgument?: boolean;
  /** The unit that holds a function passed as an argument. */
  callback?: number;
}

/** `at` is the offset at which the operation completes, so that events sort in the order in which they run. */
export type Event =
  | { kind: 'read' | 'write'; at: number; channel: Channel }
  | { kind: 'run'; at: number; unit: number }
  | { kind: 'load'; at: number; load: number }
  | Touch;

/** Code that runs together: the file's body, or the functions of one top-level statement or exported property. */
export interface Unit {
  events: Event[];
  /** Runs when its property is read. */
  accessor?: boolean;
  /** Calls one of its parameters before it returns. */
  callsArgument?: boolean;
  /** Changes the value of one of its parameters. */
  changesArgument?: boolean;
  /** It is one plain function, so its events are all that a call does. */
  plain?: boolean;
}

/** Among the members of a function or class, stands for calling or constructing it. */
export const ITSELF = '()';

export interface EffectFacts {
  /** The body is unit 0, with its events in order. */
  units: Unit[];
  /** The units behind each exported name; under `*`, behind the module as a whole. */
  exported: Map<string, number[]>;
}
