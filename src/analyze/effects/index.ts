import type { ExportAnalysis } from '../exports/index.js';
import { ITSELF, type EffectFacts, type EsmExports, type Touch } from '../../model/facts/index.js';
import type { LoadCollector } from '../loads/collector.js';
import { COMMONJS_NAMES } from '../../support/identifiers.js';
import { bindingOf, callOf, callTaking, endOf, isFunctionExpression, memberName } from '../syntax/nodes.js';
import { timingOf } from '../syntax/timing.js';
import { nodesOf, type Binding, type Path, type Tree } from '../syntax/tree.js';
import { ChainFollower, chainOf, type Chain } from './chain.js';
import { GLOBAL_OBJECTS, accessesOf, isStandardGlobal, type Access } from './channels.js';
import { Definitions } from './definitions.js';
import { Units } from './units.js';

const MUTATORS = /^(push|pop|shift|unshift|splice|sort|reverse|fill|set|add|delete|clear)$/;
/** Standard globals whose use can be observed. */
const WATCHED = /^(process|console|set(Timeout|Interval|Immediate)|queueMicrotask|Promise|fetch)$/;

/** Records what a file's body and functions may do, as events that the plan joins across the graph. */
export function analyzeEffects(collector: LoadCollector, exports: ExportAnalysis, esm: EsmExports): EffectFacts {
  return new EffectRecorder(collector, exports).record(esm);
}

class EffectRecorder {
  private readonly units: Units;
  private readonly definitions: Definitions;
  private readonly tree: Tree;
  private readonly collector: LoadCollector;
  private readonly exports: ExportAnalysis;
  /** Top-level variables that only stand for a module or one of its members. */
  private readonly moduleVariables = new Set<Binding>();

  constructor(collector: LoadCollector, exports: ExportAnalysis) {
    this.collector = collector;
    this.exports = exports;
    this.tree = collector.tree;
    this.units = new Units(exports.literal);
    this.definitions = new Definitions(this.units, exports, this.tree);
  }

  record(esm: EsmExports): EffectFacts {
    const { tree, units } = this;
    this.markArgumentCallers();
    this.recordLoads();
    for (const binding of tree.top.bindings?.values() ?? []) {
      if (!this.moduleVariables.has(binding)) this.recordOwn(binding, binding.references);
    }
    this.recordOwn('exports', this.exports.mentions);
    for (const [name, references] of tree.free) if (!COMMONJS_NAMES.has(name)) this.recordGlobal(name, references);
    for (const path of nodesOf(tree, 'ThrowStatement')) {
      for (const channel of units.depthOf(path) === 0 ? ['order', 'exit'] : [])
        this.access(path, ['write', channel], endOf(path.node));
    }
    // The only member accesses that the walk lists are those of `then`.
    const waits = [...nodesOf(tree, 'AwaitExpression'), ...nodesOf(tree, 'MemberExpression')];
    for (const path of waits) this.access(path, ['write', 'promise'], endOf(path.node));
    const exported = this.definitions.exported(esm);
    units.list[0]?.events.sort((a, b) => a.at - b.at);
    return { units: units.list, exported };
  }

  private access(path: Path, [kind, channel]: Access, at: number): void {
    const isQueue = channel === 'tick' || channel === 'promise';
    // Only what is queued while the file loads can change places, and a callback runs later than that.
    if (isQueue && this.units.depthOf(path) > 1) return;
    this.units.add(this.units.running(path), kind + channel, { kind, at, channel });
  }

  private markArgumentCallers(): void {
    for (const { kind, references } of this.tree.bindings) {
      if (kind !== 'param') continue;
      const called = references.find((reference) => callOf(reference) && this.units.depthOf(reference) === 1);
      const unit = called && this.units.list[this.units.around(called)];
      if (unit) unit.callsArgument = true;
    }
  }

  private recordLoads(): void {
    const { loads, paths, importVariables } = this.collector;
    for (const [index, load] of loads.entries()) {
      const path = paths[index];
      // Any module that loads later may meet the stand-in, as any may meet a changed prototype.
      if (path && load.grip === 'replace') this.access(path, ['write', 'prototypes'], load.span.end);
      if (!path || !['require', 'import', 'reexport'].includes(load.kind)) continue;
      this.units.add(this.units.running(path), `load${index}`, { kind: 'load', at: load.span.end, load: index });
      if (load.kind !== 'require') continue;
      const { name, properties } = load.site?.declarator ?? {};
      for (const local of name ? [name] : (properties?.map((it) => it.local) ?? [])) {
        const binding = path.scope === this.tree.top ? this.tree.top.bindings?.get(local) : undefined;
        if (binding && binding !== this.exports.variable) this.moduleVariables.add(binding);
      }
      new ChainFollower((chain) =>
        this.touch(index, chain, chain.end === path || chain.end.node === path.parent?.node),
      ).value(path);
    }
    for (const { binding, load, name } of importVariables) {
      this.moduleVariables.add(binding);
      new ChainFollower((chain) => this.touch(load, chain, false)).variable(binding, name ? [name] : []);
    }
  }

  private touch(
    load: number,
    { end, names, action, call, at, stored, invocation }: Chain,
    atTheRequire: boolean,
  ): void {
    const { units } = this;
    const unit = units.running(end);
    const key = `${load} ${names[0]} ${names.length > 1}`;
    const touch: Touch = { kind: 'touch', at, load, names: names.slice(0, 2), action, invocation };
    if (invocation === 'inherits' && end.parent)
      units.add(units.of(end.parent.node), key, { ...touch, invocation: 'alone' });
    if (stored && atTheRequire) touch.destructures = true;
    if (action === 'write' && (!call || memberName(call.callee)?.match(/^(assign|define|stub|spy)/)))
      touch.assigns = true;
    if (
      !/^(call|apply)$/.test(memberName(end.node) ?? '') &&
      (end.node.type === 'Identifier' || names.length === 0) &&
      call?.callee === end.node &&
      call.type !== 'NewExpression'
    )
      touch.plainCall = true;
    if (unit === 0 && timingOf(end) === 'top') touch.certain = true;
    if (end.key === 'specifiers') touch.reexported = true;
    const first = bindingOf(call?.arguments[0], end.scope);
    if (first?.kind === 'function' || first?.kind === 'class') touch.ownArgument = true;
    if (call?.arguments.some(isFunctionExpression)) touch.callback = units.around(end);
    if (!touch.destructures || names.length > 0)
      units.add(unit, key + action + invocation + touch.plainCall + touch.assigns, touch);
    // What is made from a module while loading may call into it later.
    if (
      unit === 0 &&
      action !== 'command' &&
      !(stored && atTheRequire && this.collector.loads[load]?.site?.declarator)
    ) {
      units.add(units.around(end), `${key}call`, { kind: 'touch', at, load, names: touch.names, action: 'call' });
    }
  }

  private recordOwn(owner: Binding | 'exports', references: Path[]): void {
    const { units, definitions } = this;
    const isCode = owner !== 'exports' && (owner.kind === 'function' || owner.kind === 'class');
    const chains = references.map((reference) => chainOf(reference));
    const mutates = ({ action, names, call }: Chain): boolean =>
      (action === 'write' && !(isCode && call)) ||
      (action !== 'read' && names.length > 0 && MUTATORS.test(names.at(-1) ?? '')) ||
      (action === 'command' && names.length > (owner === 'exports' ? 1 : 0) && !isCode);
    for (const chain of chains) {
      const { end, action, names, call, at, invocation } = chain;
      const unit = units.running(end);
      const isCalled = action === 'call' || action === 'command';
      if (unit !== 0 && mutates(chain)) this.access(end, ['write', 'self'], at);
      else if (unit !== 0 && (!isCode || (names.length > 0 && !isCalled))) this.access(end, ['read', 'self'], at);
      if (action === 'write' && !call) continue;
      const target = definitions.unitFor(owner, names[0]);
      const isGetter = units.list[target]?.accessor;
      const isItself = names.length === 0 && invocation !== undefined;
      const from = invocation === 'inherits' && end.parent && unit === 0 ? units.of(end.parent.node) : unit;
      if (
        isCalled ||
        isGetter ||
        (unit !== 0 && callTaking(end)) ||
        (unit !== 0 && isCode && end.key !== 'right' && names.length === 0)
      ) {
        units.run(from, isItself ? definitions.unitFor(owner, ITSELF) : target, at);
      }
      if (unit !== 0) continue;
      units.run(units.around(end), target, at);
      if (isCalled && call?.arguments.length && this.callsArgument(target)) units.run(0, units.around(end), at);
    }
  }

  private callsArgument(index: number): boolean {
    const unit = this.units.list[index];
    const parts = unit?.events.flatMap((event) => (event.kind === 'run' ? (this.units.list[event.unit] ?? []) : []));
    return [unit, ...(parts ?? [])].some((part) => part?.callsArgument);
  }

  private recordGlobal(name: string, references: Path[]): void {
    const record = (chain: Chain): void => {
      for (const access of accessesOf(name, chain)) this.access(chain.end, access, chain.at);
    };
    if (name === 'arguments' || name === 'undefined') return;
    if (name === 'process' || GLOBAL_OBJECTS.has(name)) {
      const follower = new ChainFollower(record);
      for (const reference of references) follower.value(reference);
      return;
    }
    const isQuiet = isStandardGlobal(name) && !WATCHED.test(name);
    for (const reference of references) {
      const chain = chainOf(reference);
      if (!isQuiet || chain.action === 'write' || this.units.depthOf(reference) === 0) record(chain);
    }
  }
}
