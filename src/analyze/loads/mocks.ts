// Finds where a file mocks or reloads modules, or patches Node's loader. None of that works on static imports. Each
// mocking tool's integration describes its calls as a `LoaderApi`.
import type * as t from '@babel/types';
import type { Load, LoaderApi, Traits } from '../../model/facts/index.js';
import { itemAt } from '../../support/collections.js';
import { isInPackage } from '../../support/paths.js';
import {
  accessOn,
  bindingOf,
  type Call,
  callOf,
  constantValue,
  endOf,
  isWritten,
  keyName,
  memberName,
  startOf,
  variableSetTo,
} from '../syntax/nodes.js';
import { lazyDepth } from '../syntax/timing.js';
import { findInCode, type Path } from '../syntax/tree.js';
import type { LoadCollector } from './collector.js';
import { useOfImportCall } from './use.js';

/** `parent.require(name)` on a module object, however that is reached, and `Module._load(name)`. */
const LOADS_AS_ANOTHER_MODULE = /\b(?!module\b)\w+\.require\(|\b_load\(/;

/**
 * How a hand-written `require` patch picks what to stub: `{ './mail': stub }`, `id === './mail'` or
 * `id.endsWith('/mail')`.
 */
const STUB_KEY = /['"](\.\.?\/[^'"\n]+)['"]\s*:|(?:[=!]==?\s*|\b(?:endsWith|includes)\()['"]([^'"\n]*\/[^'"\n]+)['"]/g;

const toolOf = ({ tool, root }: LoaderApi): string => tool ?? ('package' in root ? root.package : root.name);

/** Adds a load for each module that a tool such as proxyquire, or a write to `require.cache`, replaces or reloads. */
export class MockFinder {
  /** Set if the file changes how other requires behave, as `Module._load = …` or `mockery.enable()` does. */
  hook: Traits['hook'];
  private readonly collector: LoadCollector;

  constructor(collector: LoadCollector) {
    this.collector = collector;
  }

  /** Whether a file that changes the loader also loads what its callers name. */
  get loadsForOthers(): boolean {
    return this.hook !== undefined && findInCode(this.collector.tree, LOADS_AS_ANOTHER_MODULE) !== undefined;
  }

  findTools(apis: readonly LoaderApi[]): void {
    const { loads, paths } = this.collector;
    const specifiers = loads.map(({ specifier }) => specifier);
    for (const [index, specifier] of specifiers.entries()) {
      const path = (specifier === 'module' || specifier === 'node:module') && paths[index];
      if (path && loads[index]?.kind === 'require') this.followModuleBuiltin(path);
    }
    const isLoaded = ({ root }: LoaderApi): boolean =>
      'name' in root || specifiers.some((it) => isInPackage(it, root.package));
    for (const api of apis.filter(isLoaded)) this.findCalls(api);
  }

  private findCalls(api: LoaderApi): void {
    const roots = this.rootsOf(api);
    if (api.onAnyObject && roots.length > 0) this.findMethodCalls(api);
    else for (const root of roots) this.followApi(root, api, undefined);
    if ((api.hooks ?? api.isHook) && roots.length > 0)
      this.hook?.keys?.push(
        ...this.collector.loads.flatMap(({ mockKind, specifier }) => (mockKind && specifier) || []),
      );
  }

  /** Notes that the file interferes with modules that it does not name. A hook that runs as the file loads wins. */
  noteHook({ node, scope }: Path, tool?: string): void {
    const whileLoading = lazyDepth(scope) === 0;
    if (this.hook && (!whileLoading || this.hook.whileLoading)) return;
    const keys = [...this.collector.tree.text.matchAll(STUB_KEY)].flatMap(([, key, compared]) => key ?? compared ?? []);
    this.hook = { at: startOf(node), whileLoading, keys, tool };
  }

  /** `delete require.cache[id]` reloads a module, and `require.cache[id] = …` replaces it. */
  followCache(cache: Path): void {
    const entry = accessOn(cache);
    if (!entry) return this.noteHook(cache);
    if ((!isWritten(entry) && !isWritten(accessOn(entry) ?? entry)) || this.isRestored(entry)) return;
    const { collector } = this;
    const key = entry.node.property;
    const index = collector.indexOf.get(constantValue(bindingOf(key, cache.scope)) ?? key);
    const load = itemAt(collector.loads, index) ?? collector.add('mock-call', entry, key);
    if (load.specifier === undefined) this.noteHook(cache);
    load.mockKind = entry.parent?.node.type === 'UnaryExpression' ? 'reload' : 'replace';
    load.mocker = { tool: 'require.cache', readsCaller: false };
  }

  /** `require.cache[id] = saved`, after `const saved = require.cache[id]`, puts the real module back and mocks nothing. */
  private isRestored({ node, parent, key, scope }: Path): boolean {
    const value = parent?.node.type === 'AssignmentExpression' && key === 'left' ? parent.node.right : undefined;
    const saved = value && constantValue(bindingOf(value, scope));
    const textOf = (it: t.Node): string => this.collector.tree.text.slice(startOf(it), endOf(it));
    return saved !== undefined && textOf(saved) === textOf(node);
  }

  /** The expressions that stand for the tool: its global, such as `jest`, or each require and imported name of it. */
  private rootsOf({ root }: LoaderApi): Path[] {
    const { loads, paths, tree, importVariables } = this.collector;
    if ('name' in root) return tree.free.get(root.name) ?? tree.top.bindings?.get(root.name)?.references ?? [];
    const isTool = (index: number): boolean => isInPackage(loads[index]?.specifier, root.package);
    const required = paths.filter((_, index) => isTool(index) && loads[index]?.kind === 'require');
    return [...required, ...importVariables.flatMap(({ load, binding }) => (isTool(load) ? binding.references : []))];
  }

  /** Follows chains such as `proxyquire.noCallThru().load('./a')` and `jest.mock('./a').mock('./b')`. */
  private followApi(path: Path, api: LoaderApi, method: string | undefined): void {
    const [call, access] = [callOf(path), accessOn(path)];
    if (call && call.node.arguments.length > 0) {
      if (api.methods?.test(method ?? '') === false) return;
      this.addMock(call, api);
      if ('name' in api.root) this.followApi(call, api, undefined);
    } else if (access) this.followMember(access, api);
    else if (call) this.followApi(call, api, undefined);
    else if (!api.methods || ('package' in api.root && method === undefined))
      for (const it of variableSetTo(path)?.references ?? []) this.followApi(it, api, undefined);
  }

  private followMember(access: Path, api: LoaderApi): void {
    const method = memberName(access.node);
    if (api.hooks?.test(method ?? '')) this.noteHook(access, toolOf(api));
    this.followApi(access, api, method);
  }

  /** For methods of a test's parameter, such as tap's `t.mockRequire('./a')`, which no import leads to. */
  private findMethodCalls(api: LoaderApi): void {
    for (const { parent, key } of this.collector.tree.nodes.get('StringLiteral') ?? []) {
      const call = key === 'arguments' ? (parent as Path<Call>) : undefined;
      if (call && api.methods?.test(memberName(call.node.callee) ?? '')) this.addMock(call, api);
    }
  }

  /**
   * Looks for patches to `require('module')`, such as `Module._load = …`, and for uses of its cache or search paths.
   */
  private followModuleBuiltin(path: Path): void {
    const access = accessOn(path);
    if (access && isWritten(access)) this.noteHook(access);
    else if (access && /^(_cache|_initPaths|globalPaths)$/.test(memberName(access.node) ?? '')) this.noteHook(access);
    else if (access) this.followModuleBuiltin(access);
    else for (const reference of variableSetTo(path)?.references ?? []) this.followModuleBuiltin(reference);
  }

  private addMock(call: Path<Call>, api: LoaderApi): void {
    const { collector } = this;
    const [target, ...more] = call.node.arguments;
    if (!target || target.type === 'ObjectExpression') return;
    if (api.needsSpecifier && !collector.isSpecifier(target, call)) return;
    const load = itemAt(collector.loads, collector.indexOf.get(target)) ?? collector.add('mock-call', call, target);
    load.mockKind = api.mockKind;
    load.mocker = {
      tool: toolOf(api),
      readsCaller: api.readsCaller === true,
      takesImportPath: api.takesImportPath === true,
    };
    if (api.isHook) this.noteHook(call, toolOf(api));
    if (api.mockKind === 'reimport') load.use = useOfImportCall(call, collector.tree);
    if (api.stubs) for (const stubs of more) this.readStubs(call, stubs, load, api);
  }

  /** The second argument of `proxyquire('./a', { './db': stub })`. With `'@global': true`, stubs apply at any depth. */
  private readStubs(call: Path<Call>, argument: t.Node, load: Load, api: LoaderApi): void {
    const { collector } = this;
    const stubs = constantValue(bindingOf(argument, call.scope)) ?? argument;
    if (stubs.type !== 'ObjectExpression') return;
    if (api.deepWith?.test(collector.tree.text)) load.mockKind = 'reload-all';
    this.addStubs(call, stubs, api.stubs === 'target' ? collector.loads.indexOf(load) : undefined);
  }

  private addStubs(call: Path<Call>, stubs: t.ObjectExpression, relativeTo: number | undefined): void {
    for (const property of stubs.properties) {
      if (property.type !== 'ObjectProperty' || !keyName(property.key, property.computed)?.startsWith('.')) continue;
      if (this.collector.claimed.has(property.key)) continue;
      const stub = this.collector.add('mock-call', { ...call, node: property }, property.key);
      Object.assign(stub, { mockKind: 'stub', relativeTo });
    }
  }
}
