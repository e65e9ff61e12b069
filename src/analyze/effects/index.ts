// Records the side effects of a file's code. Imports run before everything else, so the plan must know whether a
// require can move above the code before it.
//
// The result is a list of events for each unit of code (units.ts). An event reads or writes a channel, which is shared
// state such as `process.env.PORT` (channels.ts); runs another unit; loads a module; or uses a loaded module, which is
// called a touch (touches.ts). Unit 0 is the code that runs as the file loads.
import { startOf } from '../../formats/nodes.js';
import { isStandardGlobal } from '../../model/builtins.js';
import {
  type EffectFacts,
  type EsmExports,
  ITSELF,
  type Load,
  type Touch,
  type Unit,
} from '../../model/facts/index.js';
import { existing } from '../../support/collections.js';
import { COMMONJS_NAMES } from '../../support/identifiers.js';
import { once } from '../../support/lazily.js';
import type { ExportAnalysis } from '../exports/index.js';
import type { LoadCollector } from '../loads/collector.js';
import {
  bindingOf,
  type Call,
  callTaking,
  dottedName,
  endOf,
  isFunctionExpression,
  isMember,
  isWritten,
  memberName,
} from '../syntax/nodes.js';
import { lazyDepth } from '../syntax/timing.js';
import { type Binding, lookup, nodesOf, type Path, type Tree } from '../syntax/tree.js';
import { type ChannelUse, channelUsesOf, GLOBAL_OBJECTS, isCalled } from './channels.js';
import { Definitions } from './definitions.js';
import { detailsOf, readsStatics, isPlainCall } from './touches.js';
import {
  CHANGED_PARAMETERS,
  changesValue,
  MUTATORS,
  type MemberChain,
  MemberChainFollower,
  memberChainOf,
} from './member-chain.js';
import { Units } from './units.js';

/** Standard globals for which it matters when they are used, unlike `Math` or `JSON`. */
const GLOBALS_WITH_EFFECTS =
  /^(process|console|set(Timeout|Interval|Immediate)|queueMicrotask|Promise|fetch|Date|Intl)$/;

/** Records what a file's body and functions may do, as events that the plan joins across the graph. */
export function analyzeEffects(collector: LoadCollector, exports: ExportAnalysis, esm: EsmExports): EffectFacts {
  return new EffectRecorder(collector, exports).record(esm);
}

/** For a file that never runs. */
export const noEffects = (): EffectFacts => ({ units: [{ events: [] }], exported: new Map() });

const isFunctionOrClass = (owner: Binding | 'exports' | undefined): boolean =>
  typeof owner === 'object' && (owner.kind === 'function' || owner.kind === 'class');

/** Whether a function is passed or returned, as in `app.use(handler)`. Whoever gets it may call it. */
const isHandedOn = (owner: Binding | 'exports', { end, names }: MemberChain): boolean =>
  callTaking(end) !== undefined || (isFunctionOrClass(owner) && end.key !== 'right' && names.length === 0);

function mutates(owner: Binding | 'exports', { action, names, call }: MemberChain): boolean {
  if (action === 'read') return false;
  if (action === 'write' && !(isFunctionOrClass(owner) && call)) return true;
  // `exports.save();` calls a function of the file, where `queue.save();` calls a method of some state.
  const isMethodCommand =
    action === 'command' && names.length > (owner === 'exports' ? 1 : 0) && !isFunctionOrClass(owner);
  return isMethodCommand || MUTATORS.test(names.at(-1) ?? '');
}

/** What a function does to the file's state by using a top-level variable. */
function stateUseOf(owner: Binding | 'exports', chain: MemberChain): 'read' | 'write' | undefined {
  if (mutates(owner, chain)) return 'write';
  return !isFunctionOrClass(owner) || (chain.names.length > 0 && !isCalled(chain)) ? 'read' : undefined;
}

/** The name on the left of `name = value` or `global.name = value`. */
function globalSetTo({ parent, key, scope }: Path): string | undefined {
  const target = key === 'right' && parent?.node.type === 'AssignmentExpression' ? parent.node.left : undefined;
  if (target?.type === 'Identifier') return bindingOf(target, scope) ? undefined : target.name;
  return isMember(target) && GLOBAL_OBJECTS.has(dottedName(target.object) ?? '') ? memberName(target) : undefined;
}

const isParameter = ({ kind }: Binding): boolean => kind === 'param';

/** `function run(task) { task(); }`, but not a call of `task` from a callback that runs later. */
const isCalledByItsFunction = ({ key, scope }: Path): boolean => key === 'callee' && lazyDepth(scope) === 1;

/** Tells apart the touches of one member, so that only true repeats are dropped. */
const detailsKey = ({
  action,
  invocation,
  plainCall,
  isUnary,
  assigns,
  mutates,
  passedTo,
  needs,
  isText,
}: Touch): string =>
  ` ${needs?.join()} ${isText} ${action} ${invocation} ${plainCall} ${isUnary} ${assigns} ${mutates} ${passedTo?.load} ${passedTo?.name}`;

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
    tree.bindings.filter(isParameter).forEach(this.recordParameter, this);
    this.recordLoads();
    for (const binding of tree.top.bindings?.values() ?? []) {
      if (!this.moduleVariables.has(binding)) this.recordOwn(binding, binding.references);
    }
    this.recordOwn('exports', this.exports.mentions);
    for (const [name, references] of tree.free) if (!COMMONJS_NAMES.has(name)) this.recordGlobal(name, references);
    // A `throw` while the file loads may end the program. One in a function is taken for a check of its input.
    for (const path of nodesOf(tree, 'ThrowStatement')) {
      for (const channel of lazyDepth(path.scope) === 0 ? ['order', 'exit'] : ['checks'])
        this.access(path, ['write', channel], endOf(path.node));
    }
    // The only member accesses that the walk lists are those of `then`.
    const waits = [...nodesOf(tree, 'AwaitExpression'), ...nodesOf(tree, 'MemberExpression')];
    for (const path of waits) this.access(path, ['write', 'promise'], endOf(path.node));
    const exported = this.definitions.exported(esm);
    units.list[0]?.events.sort((a, b) => a.at - b.at);
    return { units: units.list, exported };
  }

  private access(path: Path, [kind, channel]: ChannelUse, at: number): void {
    const isQueue = channel === 'tick' || channel === 'promise';
    // Only what is queued while the file loads can change its order. Code in a nested callback runs later than that.
    if (isQueue && lazyDepth(path.scope) > 1) return;
    // A `process.exit()` after an `await` cannot keep other files from loading: they have loaded by then.
    if (channel === 'exit' && (path.scope.closure?.firstAwait ?? Infinity) < startOf(path.node)) return;
    this.units.add(this.units.running(path), kind + channel, { kind, at, channel });
  }

  /** Notes whether a function changes or calls this parameter. */
  private recordParameter({ references, declarations: [name] }: Binding): void {
    const changed = references.find(changesValue);
    if (changed && name) CHANGED_PARAMETERS.add(name.node);
    if (changed) this.setFlags(changed, { changesArgument: true });
    const called = references.find(isCalledByItsFunction);
    if (called) this.setFlags(called, { callsArgument: true });
  }

  private setFlags(path: Path, flags: Partial<Unit>): void {
    Object.assign(existing(this.units.list[this.units.around(path)], 'A unit'), flags);
  }

  private recordLoads(): void {
    const { loads, paths, importVariables } = this.collector;
    for (const [index, load] of loads.entries()) {
      const path = paths[index];
      // `mock('./db', fake)` of mock-require can affect any module that loads later. So can a changed prototype, whose
      // channel is reused here.
      if (path && load.mockKind === 'replace') this.access(path, ['write', 'prototypes'], load.span.end);
      if (!path || !['require', 'import', 'reexport'].includes(load.kind)) continue;
      this.units.add(this.units.running(path), `load${index}`, { kind: 'load', at: load.span.end, load: index });
      if (load.kind === 'require' && !load.site?.bare) this.followRequire(load, index, path);
    }
    for (const { binding, load, name } of importVariables) {
      this.moduleVariables.add(binding);
      new MemberChainFollower((chain) => this.touch(load, chain, false)).variable(binding, name ? [name] : []);
    }
  }

  private followRequire({ site }: Load, index: number, path: Path): void {
    const { top } = this.tree;
    const { name, properties = [] } = site?.declarator ?? {};
    for (const local of path.scope !== top ? [] : name ? [name] : properties.map((it) => it.local)) {
      const binding = top.bindings?.get(local);
      if (binding && binding !== this.exports.variable) this.moduleVariables.add(binding);
    }
    new MemberChainFollower((chain) =>
      this.touch(index, chain, chain.end === path || chain.end.node === path.parent?.node),
    ).value(path);
    // After `db = require('./db')` or `global.db = require('./db')`, this file's `db.open()` uses that module.
    const uses = (this.tree.free.get(globalSetTo(path) ?? '') ?? []).filter((it) => !isWritten(it));
    for (const use of uses) new MemberChainFollower((chain) => this.touch(index, chain, false)).value(use);
  }

  /** `atTheRequire`: the chain ends on the require itself, as in `const { a } = require('a')`. */
  private touch(load: number, chain: MemberChain, atTheRequire: boolean): void {
    const { units } = this;
    const { end, names, action, at, invocation } = chain;
    const unit = units.running(end);
    const key = `${load} ${names[0]} ${names.length > 1}`;
    const plain: Touch = { kind: 'touch', at, load, names: names.slice(0, 2), action, invocation };
    if (invocation === 'inherits' && end.parent) this.inherit(end.parent, unit, key, plain);
    const destructures = chain.stored && atTheRequire;
    const touch = this.withDetails(plain, chain, destructures);
    if (!destructures || names.length > 0) units.add(unit, unit === 0 ? key : key + detailsKey(touch), touch);
    // After `const client = db.connect()` at the top level, a later use of `client` may call into `db`.
    if (unit === 0 && action !== 'command' && !(destructures && this.collector.loads[load]?.site?.declarator))
      units.add(units.around(end), `${key}call`, { kind: 'touch', at, load, names: touch.names, action: 'call' });
  }

  /** A superclass runs when its subclass is constructed, but its static members may be read at once. */
  private inherit(subclass: Path, unit: number, key: string, touch: Touch): void {
    const { units } = this;
    units.add(units.of(subclass.node), key, { ...touch, invocation: 'alone' });
    if (readsStatics(subclass, this.tree))
      units.add(unit, `${key}statics`, {
        ...touch,
        names: [...touch.names, '*'],
        action: 'read',
        invocation: undefined,
      });
  }

  private withDetails(touch: Touch, chain: MemberChain, destructures: boolean): Touch {
    const { end, call } = chain;
    Object.assign(touch, detailsOf(chain, destructures));
    const taker = chain.action === 'read' ? callTaking(end) : undefined;
    const receiver = taker && this.receiverOf(taker);
    if (receiver) touch.passedTo = receiver;
    if (!call) return touch;
    if (isPlainCall(chain, call)) touch.plainCall = true;
    if (call.arguments.length === 1) touch.isUnary = true;
    if (isFunctionOrClass(bindingOf(call.arguments[0], end.scope))) touch.ownArgument = true;
    if (call.arguments.some(isFunctionExpression)) touch.callback = this.units.around(end);
    return touch;
  }

  /** The module, and its member, that a call goes to: `./db` and `save` for `db.save(user)`. */
  private receiverOf({ node: { callee }, scope }: Path<Call>): Touch['passedTo'] {
    const owner = isMember(callee) ? callee.object : callee;
    // `require('./db').save(user)`
    const load = this.collector.indexOf.get(owner);
    if (load !== undefined) return { load, name: memberName(callee) };
    const binding = bindingOf(owner, scope);
    const imported = binding && this.importedBy().get(binding);
    return imported && { load: imported.load, name: imported.name ?? memberName(callee) };
  }

  private readonly importedBy = once((): Map<Binding, { load: number; name?: string }> => {
    const { loads, paths, importVariables } = this.collector;
    const required = loads.flatMap(({ site, specifier }, load) => {
      const { name, properties = [] } = (specifier?.startsWith('.') && site?.declarator) || {};
      const locals = name ? [{ local: name, key: site?.member?.name }] : properties;
      return locals.flatMap(({ local, key }) =>
        [lookup(paths[load]?.scope, local) ?? []].flat().map((binding) => ({ binding, load, name: key })),
      );
    });
    return new Map([...required, ...importVariables].map((it) => [it.binding, it]));
  });

  /** Records the uses of one of the file's own top-level names, or of its exports. */
  private recordOwn(owner: Binding | 'exports', references: Path[]): void {
    for (const reference of references) {
      const chain = memberChainOf(reference);
      const unit = this.units.running(chain.end);
      const kind = unit === 0 ? undefined : stateUseOf(owner, chain);
      if (kind) this.access(chain.end, [kind, 'self'], chain.at);
      if (chain.action !== 'write' || chain.call) this.recordRuns(owner, chain, unit);
    }
  }

  /** Records which of the file's own units a use of one of its names may run. */
  private recordRuns(owner: Binding | 'exports', chain: MemberChain, unit: number): void {
    const { units, definitions } = this;
    const { end, names, call, at, invocation } = chain;
    const target = definitions.unitFor(owner, names[0]);
    if (isCalled(chain) || units.list[target]?.accessor || (unit !== 0 && isHandedOn(owner, chain))) {
      const isItself = names.length === 0 && invocation !== undefined;
      units.run(this.callerOf(chain, unit), isItself ? definitions.unitFor(owner, ITSELF) : target, at);
    }
    if (unit !== 0) return;
    units.run(units.around(end), target, at);
    if (isCalled(chain) && call?.arguments.length && this.callsArgument(target)) units.run(0, units.around(end), at);
  }

  /** A superclass runs when its subclass is constructed, not when that is defined. */
  private callerOf({ invocation, end }: MemberChain, unit: number): number {
    return invocation === 'inherits' && end.parent && unit === 0 ? this.units.of(end.parent.node) : unit;
  }

  private callsArgument(index: number): boolean {
    const unit = this.units.list[index];
    const parts = unit?.events.flatMap((event) => (event.kind === 'run' ? (this.units.list[event.unit] ?? []) : []));
    return [unit, ...(parts ?? [])].some((part) => part?.callsArgument);
  }

  private recordGlobal(name: string, references: Path[]): void {
    const record = (chain: MemberChain): void => {
      for (const access of channelUsesOf(name, chain)) this.access(chain.end, access, chain.at);
    };
    if (name === 'arguments' || name === 'undefined') return;
    if (name === 'process' || GLOBAL_OBJECTS.has(name)) {
      const follower = new MemberChainFollower(record);
      for (const reference of references) follower.value(reference);
      return;
    }
    const isEffectFree = isStandardGlobal(name) && !GLOBALS_WITH_EFFECTS.test(name);
    for (const reference of references) {
      const chain = memberChainOf(reference);
      if (!isEffectFree || chain.action === 'write' || lazyDepth(reference.scope) === 0) record(chain);
    }
  }
}
