import type { Channel } from '../../model/facts/index.js';
import { isTypeofOperand } from '../syntax/nodes.js';
import type { Chain } from './chain.js';

export type Access = [kind: 'read' | 'write', channel: Channel];

export const GLOBAL_OBJECTS = new Set(['global', 'globalThis', 'window', 'self']);
const TIMERS = new Set(['setTimeout', 'setInterval', 'setImmediate', 'fetch']);
const HARMLESS_PROCESS_CALLS = /^(hrtime|uptime|memoryUsage|cpuUsage|get\w+|binding|version|versions|platform)$/;

export const isStandardGlobal = (name: string): boolean => name in globalThis;

function processAccesses({ names: [member = '*', key = '*', ...rest], action, stored }: Chain): Access[] {
  const isCall = action === 'call' || action === 'command';
  if (member === 'env') {
    if (stored && key === '*') return [];
    return [[action === 'write' && rest.length === 0 ? 'write' : 'read', `env:${key}`]];
  }
  if (member === 'cwd' && isCall) return [['read', 'cwd']];
  if (/^(exit|abort)$/.test(member) && isCall)
    return [
      ['write', 'order'],
      ['write', 'exit'],
    ];
  if (member === 'chdir') return [['write', 'cwd']];
  if (member === 'nextTick' && isCall) return [['write', 'tick']];
  const channel = `global:process.${member}`;
  if (member === 'argv' || member === 'execArgv') {
    return [[action === 'write' || /^(push|pop|shift|unshift|splice)$/.test(key) ? 'write' : 'read', channel]];
  }
  if (action === 'write') return [['write', channel]];
  const read: Access = ['read', channel];
  return isCall && !HARMLESS_PROCESS_CALLS.test(member) ? [read, ['write', 'order']] : [read];
}

/** What one use of an undeclared name observes and changes. */
export function accessesOf(name: string, chain: Chain): Access[] {
  const [first, ...rest] = chain.names;
  if (GLOBAL_OBJECTS.has(name) && first !== undefined) {
    const accesses = accessesOf(first, { ...chain, names: rest });
    const isSafe =
      name.startsWith('global') && rest.length === 0 && chain.action !== 'call' && chain.action !== 'command';
    return isSafe ? accesses.filter(([, channel]) => channel !== 'may-throw') : [...accesses, ['write', 'may-throw']];
  }
  if (GLOBAL_OBJECTS.has(name)) return chain.action === 'write' ? [['write', 'global:*']] : [];
  if (name === 'process' && first !== undefined) return processAccesses(chain);
  const standard = isStandardGlobal(name);
  const isDefinite = !chain.call || /^(assign|set|define)/.test(calleeMember(chain));
  if (chain.action === 'write' && (isDefinite || !standard)) {
    return [['write', standard && first === 'prototype' ? 'prototypes' : `global:${name}`]];
  }
  const read: Access = ['read', `global:${name}`];
  if (chain.action === 'read' || chain.action === 'write') {
    return standard || isTypeofOperand(chain.end) ? [read] : [read, ['write', 'may-throw']];
  }
  if (name === 'console') return [read, ['write', 'order']];
  if (name === 'queueMicrotask' || (name === 'Promise' && chain.action === 'command')) return [['write', 'promise']];
  if (!standard && chain.action === 'call') return [read, ['write', 'may-throw']];
  return TIMERS.has(name) || !standard ? [read, ['write', 'order'], ['write', 'async']] : [read];
}

function calleeMember({ call }: Chain): string {
  const callee = call?.callee;
  return callee?.type === 'MemberExpression' && callee.property.type === 'Identifier' ? callee.property.name : '';
}
