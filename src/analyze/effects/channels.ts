// Says what a use of a global reads and writes. A channel is a name for shared state, such as `env:PORT` or `cwd`: two
// pieces of code must keep their order if one writes a channel that the other uses. model/facts/effects.ts lists them.
import { isStandardGlobal } from '../../model/builtins.js';
import type { Channel } from '../../model/facts/index.js';
import { callTaking, dottedName, isTypeofOperand } from '../syntax/nodes.js';
import { membersNeededBy, type MemberChain, withNames } from './member-chain.js';

export type ChannelUse = [kind: 'read' | 'write', channel: Channel];

export const GLOBAL_OBJECTS = new Set(['global', 'globalThis', 'window', 'self']);
/** Globals that start work which ends later. */
const TIMERS = new Set(['setTimeout', 'setInterval', 'setImmediate', 'fetch']);
const HARMLESS_PROCESS_CALLS = /^(hrtime|uptime|memoryUsage|cpuUsage|get\w+|binding|version|versions|platform)$/;

export const isCalled = ({ action }: MemberChain): boolean => action === 'call' || action === 'command';

/** The effects of `process.cwd()`, `process.exit()` and so on. */
const BY_PROCESS_CALL = new Map<string, ChannelUse[]>([
  ['cwd', [['read', 'cwd']]],
  ['chdir', [['write', 'cwd']]],
  [
    'loadEnvFile',
    [
      ['read', 'cwd'],
      ['write', 'env:*'],
      ['write', 'may-throw'],
    ],
  ],
  ['nextTick', [['write', 'tick']]],
  ...['exit', 'abort'].map((name): [string, ChannelUse[]] => [
    name,
    [
      ['write', 'order'],
      ['write', 'exit'],
    ],
  ]),
]);

/** Environment variables that Node itself reads, as `new Date()` does `TZ` and `os.homedir()` does `HOME`. */
const SYSTEM_VARIABLES: [RegExp, Channel][] = [
  [/^TZ$/, 'system:zone'],
  [/^(HOME|USERPROFILE|TMPDIR|TE?MP)$/, 'system:folders'],
];

function envUses({ names: [, key = '*', deeper], action, stored, end }: MemberChain): ChannelUse[] {
  // `const env = process.env` reads no variable yet. The uses of `env` are followed on their own.
  if (stored && key === '*') return [];
  if (action === 'write' && deeper === undefined) {
    const system = SYSTEM_VARIABLES.find(([names]) => names.test(key))?.[1];
    return [['write', `env:${key}`], ...(system ? [['write', system] satisfies ChannelUse] : [])];
  }
  const use: ChannelUse = ['read', `env:${key}`];
  // `process.env.TOKEN.trim()` and `new URL(process.env.API)` fail where the variable is not set.
  return deeper !== undefined || callTaking(end) ? [use, ['write', 'needs-input']] : [use];
}

function processUses(member: string, chain: MemberChain): ChannelUse[] {
  if (member === 'env') return envUses(chain);
  const known = isCalled(chain) || member === 'chdir' ? BY_PROCESS_CALL.get(member) : undefined;
  if (known) return known;
  const channel = `global:process.${member}`;
  const isList = member === 'argv' || member === 'execArgv';
  if (chain.action === 'write' || (isList && /^(push|pop|shift|unshift|splice)$/.test(String(chain.names[1]))))
    return [['write', channel]];
  const read: ChannelUse = ['read', channel];
  // `process.argv[2].trim()` and `path.resolve(process.argv[2])` fail without that argument.
  const [, index] = membersNeededBy(chain);
  if (isList && index !== undefined && !Object.hasOwn(Array.prototype, index)) return [read, ['write', 'needs-input']];
  return isCalled(chain) && !isList && !HARMLESS_PROCESS_CALLS.test(member) ? [read, ['write', 'order']] : [read];
}

/** Like the bare name, except that `global.cache` cannot throw, and that `window` or `self` may not exist. */
function usesThroughGlobalObject(name: string, chain: MemberChain): ChannelUse[] {
  const [first, ...rest] = chain.names;
  if (first === undefined) return chain.action === 'write' ? [['write', 'global:*']] : [];
  const uses = channelUsesOf(first, withNames(chain, rest));
  const isSafe = name.startsWith('global') && rest.length === 0 && !isCalled(chain);
  return isSafe ? uses.filter(([, channel]) => channel !== 'may-throw') : [...uses, ['write', 'may-throw']];
}

/** An unknown global that is called as a statement, as in `track();`, is assumed to print and to start async work. */
function usesOfCall(name: string, { action, names }: MemberChain, read: ChannelUse): ChannelUse[] {
  const standard = isStandardGlobal(name);
  if (name === 'console') return [read, ['write', 'order']];
  if (name === 'Intl' || (name === 'Date' && names[0] !== 'now')) return [read, ['read', 'system:zone']];
  if (name === 'queueMicrotask' || (name === 'Promise' && action === 'command')) return [['write', 'promise']];
  if (!standard && action === 'call') return [read, ['write', 'may-throw']];
  return TIMERS.has(name) || !standard ? [read, ['write', 'order'], ['write', 'async']] : [read];
}

/** What one use of an undeclared name observes and changes. */
export function channelUsesOf(name: string, chain: MemberChain): ChannelUse[] {
  const [first] = chain.names;
  if (GLOBAL_OBJECTS.has(name)) return usesThroughGlobalObject(name, chain);
  if (name === 'process' && first !== undefined) return processUses(first, chain);
  const read: ChannelUse = ['read', `global:${name}`];
  if (isCalled(chain)) return usesOfCall(name, chain, read);
  const standard = isStandardGlobal(name);
  // `Object.assign(Array.prototype, …)` changes a standard global. `serializers.set(Map, …)` only uses one as a key.
  const isDefinite = !chain.call || /^(Object|Reflect)\.(assign|set|define)/.test(dottedName(chain.call.callee) ?? '');

  if (chain.action === 'write' && (isDefinite || !standard))
    return [['write', standard && first === 'prototype' ? 'prototypes' : `global:${name}`]];
  return standard || isTypeofOperand(chain.end) ? [read] : [read, ['write', 'may-throw']];
}
