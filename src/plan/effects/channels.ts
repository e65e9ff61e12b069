import { isStandardGlobal } from '../../model/builtins.js';
import type { Channel } from '../../model/facts/index.js';

/** What some code observes and changes, as bit sets. */
export interface Footprint {
  reads: bigint;
  writes: bigint;
}

export const NOTHING: Footprint = { reads: 0n, writes: 0n };

/** Marks stand among the writes, but two pieces of code never conflict over them. */
export const FLAG = {
  /** Queues a timer, a tick or a promise callback. */
  queued: 1n,
  tick: 2n,
  promise: 4n,
  /** Its result, or whether it fails, may depend on when it runs. */
  timed: 8n,
  /** Holds a lazy require. */
  lazy: 16n,
  /** Writes some variable of the family. */
  anyEnv: 32n,
  anyGlobal: 64n,
  /** Hands a function to outside code, which may call it later. */
  callback: 128n,
  /** May end the program, which spares it whatever would have gone wrong next. */
  exits: 256n,
  /** Puts something under a name in a package. Only a lookup can tell, and it would have failed before. */
  registers: 512n,
  /** Calls `assert`, or a function with a `throw`, as a check of the settings does. */
  checks: 1024n,
  /** Throws if a setting or an argument is missing, as `config.s3.bucket` does. */
  needsInput: 2048n,
} as const;

const ALL_FLAGS = 4095n;
const SEEN_BY_READS = ~ALL_FLAGS | FLAG.anyEnv | FLAG.anyGlobal | FLAG.registers;

export function union(a: Footprint, b: Footprint): Footprint {
  if (b === NOTHING || a === b) return a;
  if (a === NOTHING) return b;
  return { reads: a.reads | b.reads, writes: a.writes | b.writes };
}

export const marked = (mark: bigint): Footprint => ({ reads: 0n, writes: mark });

/** Whether it matters which of two pieces of code runs first. */
export const conflicts = (a: Footprint, b: Footprint): boolean =>
  ((a.writes & FLAG.exits) !== 0n && (b.writes & FLAG.timed) !== 0n) ||
  ((a.writes & FLAG.checks) !== 0n && (b.writes & FLAG.needsInput) !== 0n) ||
  ((a.writes & b.reads & SEEN_BY_READS) | (a.reads & b.writes & SEEN_BY_READS) | (a.writes & b.writes & ~ALL_FLAGS)) !==
    0n;

/** Whether nothing can tell when, or if, the code ran. */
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
    const family = channel.startsWith('env:') ? FLAG.anyEnv : channel.startsWith('global:') ? FLAG.anyGlobal : 0n;
    // Each queue runs its callbacks in order.
    const queue = channel === 'tick' || channel === 'promise' ? this.bit(channel, true) : 0n;
    return marked((FLAGS_BY_CHANNEL.get(channel) ?? this.bit(channel, true) | family) | queue);
  }

  read(channel: Channel): Footprint {
    const [family = '', name = ''] = channel.split(':');
    let reads = this.bit(channel);
    if (name === '*') reads |= family === 'env' ? FLAG.anyEnv : FLAG.anyGlobal;
    const isOwnGlobal = family === 'global' && !isStandardGlobal(name.replace(/\..*/, ''));
    if (family === 'env' || isOwnGlobal) reads |= this.bit(`${family}:*`);
    return reads === 0n ? NOTHING : { reads, writes: isOwnGlobal && this.bit(channel) === 0n ? 0n : FLAG.timed };
  }
}
