// Sums up what code reads and changes as bit sets, so that two pieces of code are quick to compare. Each `Channel` (an
// environment variable, a global, a module's state) gets one bit.
import { isStandardGlobal } from '../../model/builtins.js';
import type { Channel } from '../../model/facts/index.js';

/** The channels that some code reads and writes, as bit sets. The lowest bits are those of `FLAG`. */
export interface Footprint {
  reads: bigint;
  writes: bigint;
}

export const NOTHING: Footprint = { reads: 0n, writes: 0n };

/**
 * Traits of code, kept in `Footprint.writes`. Unlike a channel, two pieces of code may both set one and not conflict.
 */
export const FLAG = {
  /** Queues work for later, as `setTimeout()` and `fetch()` do. Also set with the next two. */
  queued: 1n,
  /** Calls `process.nextTick()`. */
  tick: 2n,
  /** Queues a promise callback, as `.then()` and `await` do. */
  promise: 4n,
  /** Its result, or whether it throws, may depend on when it runs. */
  timed: 8n,
  /** Calls a function that has a `require` in it. */
  lazy: 16n,
  /** Writes some environment variable, or some global. A read by a computed name (`process.env[key]`) may see it. */
  anyEnv: 32n,
  anyGlobal: 64n,
  /** Hands a function to a dependency or a builtin, which may call it later. */
  callback: 128n,
  /** May end the program, as `if (!url) process.exit(1)` does, before later code can fail in a worse way. */
  exits: 256n,
  /**
   * Registers a name, as `mongoose.model('User', schema)` does. Safe to run earlier: a lookup before it would have
   * thrown.
   */
  registers: 512n,
  /** Calls `assert`, or a function with a `throw`, as `validateEnv()` would. */
  checks: 1024n,
  /** Throws if a setting or an argument is missing, as `config.s3.bucket` does. */
  needsInput: 2048n,
} as const;

const ALL_FLAGS = 4095n;
/** The bits on which a write conflicts with a read: every channel, and three of the flags. */
const SEEN_BY_READS = ~ALL_FLAGS | FLAG.anyEnv | FLAG.anyGlobal | FLAG.registers;

export function union(a: Footprint, b: Footprint): Footprint {
  if (b === NOTHING || a === b) return a;
  if (a === NOTHING) return b;
  return { reads: a.reads | b.reads, writes: a.writes | b.writes };
}

/** The footprint of code that reads nothing and sets these bits. */
export const writing = (bits: bigint): Footprint => ({ reads: 0n, writes: bits });

/**
 * Whether `b` must not move before `a`. Either one writes what the other reads or writes, or `a` is a check that would
 * have stopped the program before `b` could fail.
 */
export const conflicts = (a: Footprint, b: Footprint): boolean =>
  ((a.writes & FLAG.exits) !== 0n && (b.writes & FLAG.timed) !== 0n) ||
  ((a.writes & FLAG.checks) !== 0n && (b.writes & FLAG.needsInput) !== 0n) ||
  ((a.writes & b.reads & SEEN_BY_READS) | (a.reads & b.writes & SEEN_BY_READS) | (a.writes & b.writes & ~ALL_FLAGS)) !==
    0n;

/** Whether nothing can tell when the code ran, or whether it ran at all. */
export const isPure = ({ writes }: Footprint): boolean => (writes & ~(FLAG.lazy | FLAG.registers)) === 0n;

const FLAGS_BY_CHANNEL = new Map<Channel, bigint>([
  ['async', FLAG.queued],
  ['tick', FLAG.tick | FLAG.queued],
  ['promise', FLAG.promise | FLAG.queued],
  ['may-throw', FLAG.timed],
  ['needs-input', FLAG.timed | FLAG.needsInput],
  ['checks', FLAG.checks],
  ['exit', FLAG.exits],
]);

/** Gives a bit to each channel that something writes. Reading any other channel is no effect. */
export class Channels {
  private readonly bits = new Map<Channel, bigint>();

  constructor(written: Iterable<Channel>) {
    for (const channel of ['order', 'cwd', 'fs', 'prototypes', 'builtins', 'global:*', ...written])
      this.bit(channel, true);
  }

  bit(channel: Channel, create = false): bigint {
    if (create && !this.bits.has(channel)) this.bits.set(channel, (ALL_FLAGS + 1n) << BigInt(this.bits.size));
    return this.bits.get(channel) ?? 0n;
  }

  write(channel: Channel): Footprint {
    // A write to one variable also sets `anyEnv` or `anyGlobal`.
    const family = channel.startsWith('env:') ? FLAG.anyEnv : channel.startsWith('global:') ? FLAG.anyGlobal : 0n;
    // Each queue runs its callbacks in order, so two pieces of code that add to the same one conflict.
    const queue = channel === 'tick' || channel === 'promise' ? this.bit(channel, true) : 0n;
    const writes = (FLAGS_BY_CHANNEL.get(channel) ?? this.bit(channel, true) | family) | queue;
    // `Object.assign(process.env, settings)` may set the same variable, and the later write wins.
    return { reads: channel.startsWith('env:') ? this.bit('env:*') : 0n, writes };
  }

  read(channel: Channel): Footprint {
    const [family = '', name = ''] = channel.split(':');
    let reads = this.bit(channel);
    if (name === '*') reads |= family === 'env' ? FLAG.anyEnv : FLAG.anyGlobal;
    // A write by a computed name, as dotenv makes, may hit any environment variable, or any global that is not
    // standard.
    const isOwnGlobal = family === 'global' && !isStandardGlobal(name.replace(/\..*/, ''));
    if (family === 'env' || isOwnGlobal) reads |= this.bit(`${family}:*`);
    return reads === 0n ? NOTHING : { reads, writes: isOwnGlobal && this.bit(channel) === 0n ? 0n : FLAG.timed };
  }
}
