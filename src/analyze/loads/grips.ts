import type * as t from '@babel/types';
import type { Grip, Traits } from '../../model/facts/index.js';
import {
  accessOn,
  bindingOf,
  callOf,
  constantValue,
  isWritten,
  keyName,
  memberName,
  startOf,
  variableSetTo,
  type Call,
} from '../syntax/nodes.js';
import { lazyDepth } from '../syntax/timing.js';
import type { Path } from '../syntax/tree.js';
import type { LoadCollector } from './collector.js';

/** Packages that work on the CommonJS loader, by what their first argument names. */
const LOADER_TOOLS = new Map<string, Grip>([
  ['proxyquire', 'reload'],
  ['rewire', 'reload'],
  ['import-fresh', 'reload'],
  ['clear-module', 'reload'],
  ['clear-require', 'reload'],
  ['decache', 'reload'],
  ['require-uncached', 'reload'],
  ['require-inject', 'reload'],
  ['sandboxed-module', 'reload'],
  ['mock-require', 'replace'],
  ['mockery', 'replace'],
  ['rewiremock', 'replace'],
]);

const JEST_GRIPS = /^(mock|doMock|unmock|dontMock|setMock|requireActual|requireMock|(create|gen)MockFromModule)$/;
const JEST_REGISTRY = /^(resetModules|resetModuleRegistry|isolateModules(Async)?|enableAutomock)$/;
const TAP_GRIPS = /^(mock|mockRequire)$/;

/** Finds where a file takes hold of modules through a test tool or the cache. */
export class GripFinder {
  hook: Traits['hook'];
  jestMockAt: number | undefined;
  private readonly collector: LoadCollector;

  constructor(collector: LoadCollector) {
    this.collector = collector;
  }

  findTools(): void {
    const { loads, paths, tree } = this.collector;
    for (const [index, { kind, specifier }] of loads.slice().entries()) {
      const [grip, path] = [LOADER_TOOLS.get(specifier ?? ''), paths[index]];
      if (kind !== 'require' || !path) continue;
      if (grip) this.followTool(path, grip);
      if (specifier === 'module' || specifier === 'node:module') this.followModuleBuiltin(path);
    }
    const jest = tree.free.get('jest') ?? tree.top.bindings?.get('jest')?.references ?? [];
    for (const reference of jest) this.followJest(reference);
    if (loads.some(({ specifier }) => specifier === 'tap')) this.findTapMocks();
  }

  /** The file interferes with modules that it does not name. */
  noteHook({ node, scope }: Path): void {
    const whileLoading = lazyDepth(scope) === 0;
    if (!this.hook || (whileLoading && !this.hook.whileLoading)) this.hook = { at: startOf(node), whileLoading };
  }

  /** `require.cache`, from the access on. */
  followCache(cache: Path): void {
    const entry = accessOn(cache);
    const field = entry && accessOn(entry);
    if (entry && !isWritten(entry) && !(field && isWritten(field))) return;
    const key = entry?.node.property;
    const index = this.collector.indexOf.get((constantValue(bindingOf(key, cache.scope)) ?? key) as t.Node);
    const load = this.collector.loads[index ?? -1] ?? (entry && key && this.collector.add('grip', entry, key));
    if (load?.specifier === undefined) this.noteHook(cache);
    if (load) load.grip = entry?.parent?.node.type === 'UnaryExpression' ? 'reload' : 'replace';
  }

  private followTool(path: Path, grip: Grip): void {
    const next = accessOn(path) ?? callOf(path);
    const call = callOf(path);
    if (call && call.node.arguments.length > 0) return this.grip(call, grip);
    if (next) return this.followTool(next, grip);
    for (const reference of variableSetTo(path)?.references ?? []) this.followTool(reference, grip);
  }

  private followJest(path: Path): void {
    const access = accessOn(path);
    const [call, name] = [access && callOf(access), memberName(access?.node) ?? ''];
    if (JEST_REGISTRY.test(name) || JEST_GRIPS.test(name)) this.jestMockAt ??= startOf(path.node);
    if (call && JEST_GRIPS.test(name)) {
      this.grip(call, 'jest');
      this.followJest(call);
    }
  }

  private findTapMocks(): void {
    for (const { parent, key } of this.collector.tree.nodes.get('StringLiteral') ?? []) {
      const call = key === 'arguments' ? (parent as Path<Call>) : undefined;
      if (!call || !TAP_GRIPS.test(memberName(call.node.callee) ?? '')) continue;
      this.grip(call, 'reload');
    }
  }

  private followModuleBuiltin(path: Path): void {
    const access = accessOn(path);
    if (access && isWritten(access)) this.noteHook(access);
    else if (access && /^(_cache|_initPaths|globalPaths)$/.test(memberName(access.node) ?? '')) this.noteHook(access);
    else if (access) this.followModuleBuiltin(access);
    else for (const reference of variableSetTo(path)?.references ?? []) this.followModuleBuiltin(reference);
  }

  private grip(call: Path<Call>, grip: Grip): void {
    const [target, second] = call.node.arguments;
    if (!target || target.type === 'ObjectExpression') return;
    const resolved = this.collector.loads[this.collector.indexOf.get(target) ?? -1];
    const load = resolved ?? this.collector.add('grip', call, target);
    load.grip = grip;
    const stubs = constantValue(bindingOf(second, call.scope)) ?? second;
    if (grip !== 'reload' || stubs?.type !== 'ObjectExpression') return;
    // These tools replace a module at any depth, not only for the one that is loaded.
    const isTap = TAP_GRIPS.test(memberName(call.node.callee) ?? '');
    if (isTap || /@(runtimeG|g)lobal/.test(this.collector.tree.text)) load.grip = 'reload-all';
    const relativeTo = isTap ? undefined : this.collector.loads.indexOf(load);
    for (const property of stubs.properties) {
      if (property.type !== 'ObjectProperty' || !keyName(property.key, property.computed)?.startsWith('.')) continue;
      if (this.collector.claimed.has(property.key)) continue;
      const stub = this.collector.add('grip', { ...call, node: property }, property.key);
      Object.assign(stub, { grip: 'stub', relativeTo });
    }
  }
}
