// Translates the tools that load one module with stubs: `proxyquire('./a', stubs)` and tap's `t.mock('./a', stubs)`.
// They become `esmock(…)` or `t.mockImport(…)`.
import type * as t from '@babel/types';
import { type Call, endOf, isMember, memberName, startOf } from '../../analyze/syntax/nodes.js';
import { nodesOf, type Path } from '../../analyze/syntax/tree.js';
import { spanOf } from '../../formats/nodes.js';
import type { SurveyedEdge, SurveyedModule } from '../../model/graph.js';
import type { Edge, Module, Plan } from '../../model/plan.js';
import { usesOf } from '../../model/queries.js';
import type { Resolution } from '../../model/resolution.js';
import type { Edit } from '../../model/text.js';
import { folderOf, inFolder, isRelative } from '../../support/paths.js';
import { insert, replace } from '../../text/edits.js';
import { quoted } from '../../text/style.js';
import type { Source } from '../sources.js';
import type { OfferContext } from '../types.js';
import { type Change, changeOf } from './changes.js';
import { asDefault, asMember, cannotBeCopied, flagsOf, hasFlag, removalOf } from './stub-edits.js';
import { importedEarly, oneObject } from './choices.js';
import { needsOf } from './needs.js';
import { keyOf, keyOfTarget, loadsLeadingTo } from './reach.js';
import type { AwaitPlacer } from './await-placer.js';
import { isChangedLater, keysOf, literalOf, type Stub, stubbedMemberOf, stubsIn } from './stubs.js';
import { type ToolCall, ToolUse } from './tool-use.js';
import { edgeNamedBy, specifierFrom, addingMissingNames, type Translation } from './translation.js';

/** How one call loads its module, and which function takes over. */
export interface Loading {
  tool: string;
  use?: ToolUse;
  /** The real modules are not loaded, so what a stub lacks is undefined, as with proxyquire's `noCallThru()`. */
  isStrict: boolean;
  /** The stubs also apply to the modules that the target loads, as with proxyquire's `'@global': true`. */
  isDeep: boolean;
  /** Where a stub's relative path starts: at the loaded module (proxyquire), or at the test (tap). */
  keysStartAt: 'target' | 'caller';
  by: 'esmock' | 'mockImport';
}

type Resolved = Stub & { target: Resolution };

export function loadingCallsIn(source: Source, context: OfferContext): Translation[] {
  const { pkg, edges } = source.module;
  const has = (name: string, range: string): boolean =>
    context.tools.installed.versionOf(name, pkg) !== undefined && context.tools.installed.satisfies(name, range, pkg);
  const tools = new Set(edges.map(({ load }) => load.mocker?.tool));
  // Before 2.5, esmock needs `--loader`.
  const hasEsmock = has('esmock', '>=2.5');
  const found: [ToolCall, Loading][] = [];
  if (tools.has('proxyquire') && hasEsmock) found.push(...proxyquireCalls(source));
  // `t.mockImport` needs the loader that the `tap` command adds, which `node test/a.js` does not have.
  const hasMockImport = has('tap', '>=18') && context.tools.commandsOf('tap').length > 0;
  if (tools.has('tap') && (hasMockImport || hasEsmock)) found.push(...tapCalls(source, hasMockImport));
  return found.flatMap(([call, loading]) => {
    const edge = edgeNamedBy(source, call);
    return edge?.to && edge.target ? new LoadingTranslation(source, call, edge, edge.to, loading, context) : [];
  });
}

function proxyquireCalls(source: Source): [ToolCall, Loading][] {
  const use = new ToolUse(source, 'proxyquire', /^(noCallThru|callThru|noPreserveCache|preserveCache)$/);
  // With both, the order in which the tests run decides which calls `noCallThru()` holds for.
  if (use.options.has('noCallThru') && use.options.has('callThru')) return [];
  const isStrict = use.options.has('noCallThru');
  return use.calls.map((call) => [
    call,
    { tool: 'proxyquire', use, isStrict, isDeep: false, keysStartAt: 'target', by: 'esmock' },
  ]);
}

function tapCalls({ tree }: Source, hasMockImport: boolean): [ToolCall, Loading][] {
  const calls = nodesOf(tree, 'StringLiteral').flatMap(({ parent, key }) =>
    key === 'arguments' ? (parent as Path<Call>) : [],
  );
  const loading: Loading = {
    tool: 'tap',
    isStrict: true,
    isDeep: true,
    keysStartAt: 'caller',
    by: hasMockImport ? 'mockImport' : 'esmock',
  };
  return calls
    .filter(({ node }) => /^mock(Require)?$/.test(memberName(node.callee) ?? ''))
    .map((path) => [{ path, method: 'mock' }, loading]);
}

class LoadingTranslation implements Translation {
  readonly source: Source;
  readonly tool: string;
  readonly replacement: string;
  readonly use: ToolUse | undefined;
  readonly calls: readonly ToolCall[];
  readonly needs: Translation['needs'];
  readonly choices: string[] = [];
  private readonly call: Path<Call>;
  private readonly edge: SurveyedEdge;
  private readonly loading: Loading;
  private readonly stubs: Resolved[];
  private readonly keys: Set<string>;
  /** The folder in which the stubs' keys start. */
  private readonly base: string;
  private readonly isVerified: boolean;

  constructor(
    source: Source,
    call: ToolCall,
    edge: SurveyedEdge,
    target: SurveyedModule,
    loading: Loading,
    { project, tools }: OfferContext,
  ) {
    [this.source, this.call, this.calls, this.edge] = [source, call.path, [call], edge];
    [this.tool, this.use] = [loading.tool, loading.use];
    this.replacement = loading.by === 'esmock' ? 'esmock' : '`t.mockImport`';
    this.needs = loading.by === 'esmock' ? { name: 'esmock', specifier: 'esmock' } : undefined;
    this.isVerified = Boolean(tools.options.verify);
    const isFromTarget = loading.keysStartAt === 'target';
    this.base = folderOf(isFromTarget ? inFolder(folderOf(source.path), edge.target?.specifier ?? '') : source.path);
    const resolve = (stub: Stub): Resolved => ({
      ...stub,
      target: project.resolver.resolve(isFromTarget ? target.path : source.path, stub.name),
    });
    const { stubs, candidates } = stubsIn(project, source, call.path.node.arguments[1], call.path.scope);
    const own = new Set(target.edges.map(keyOf));
    this.stubs = [...stubs.map(resolve), ...candidates.map(resolve).filter((it) => own.has(keyOfTarget(it.target)))];
    this.keys = new Set(this.stubs.map((it) => keyOfTarget(it.target, it.name)));
    const isGlobal = stubs.some((it) => hasFlag(it, /global/i));
    const isFurtherDown = loadsLeadingTo([target], this.keys).some(({ from }) => from !== target);
    const isStrict = loading.isStrict || stubs.some((it) => hasFlag(it, /noCallThru/));
    this.loading = { ...loading, isStrict, isDeep: (loading.isDeep || isGlobal) && isFurtherDown };
    if (this.isVerified)
      this.choices.push(
        ...this.loadsIn(target)
          .filter((it) => this.keys.has(keyOf(it)))
          .map(importedEarly),
      );
    for (const {
      value,
      scope,
      target: { path },
    } of this.stubs)
      if (value && path && isChangedLater(value, scope)) this.choices.push(oneObject(path));
  }

  private loadsIn<Target extends SurveyedModule>(target: Target): Target['edges'][number][] {
    return this.loading.isDeep
      ? loadsLeadingTo([target], this.keys)
      : target.edges.filter((it) => it.runs && this.keys.has(keyOf(it)));
  }

  private targetIn(plan: Plan | undefined): Module | undefined {
    return plan?.modules.get(this.edge.to?.path ?? '');
  }

  works(plan: Plan): boolean {
    const target = this.targetIn(plan);
    if (target?.format !== 'esm') return false;
    const loads = this.loadsIn(target);
    // A stub that matches no import may be meant for a computed `require(name)`, which an ES mock would miss.
    const isUnmatched = [...this.keys].some((key) => !loads.some((it) => keyOf(it) === key));
    const isComputed = target.edges.some(
      ({ load, how, runs }) => runs && how === 'require' && load.specifier === undefined,
    );
    return loads.every(({ how }) => how !== 'require') && !(isUnmatched && isComputed);
  }

  changes(room: AwaitPlacer, plan: Plan | undefined): Change[] | undefined {
    const target = this.targetIn(plan);
    const stubs = this.stubs.map((stub) => this.stubChanges(stub, target, plan));
    // `t.mockImport` gives the namespace, where esmock gives the default export with the names on it.
    const member = this.loading.by === 'mockImport' && target?.shape?.hasDefault ? '.default' : '';
    const waiting = stubs.includes(undefined) ? undefined : room.awaiting(this.source, this.call, member);
    return (
      waiting && [...waiting, changeOf(this.source, ...this.callEdits(target)), ...stubs.flatMap((it) => it ?? [])]
    );
  }

  private callEdits(target: Module | undefined): Edit[] {
    const { source, loading, edge } = this;
    const {
      callee,
      arguments: [name, stubs],
    } = this.call.node;
    const path =
      name?.type === 'StringLiteral' && edge.target
        ? [replace(spanOf(name), quoted(edge.target.specifier, source.style))]
        : [];
    if (loading.by === 'mockImport')
      return [replace(spanOf(isMember(callee) ? callee.property : callee), 'mockImport'), ...path];
    // Without `.p`, esmock forgets its stubs once the module has loaded.
    const importsLater = target?.edges.some(
      ({ how, load }) => how === 'await' || (load.kind === 'dynamic' && how === 'import'),
    );
    const isStrict = loading.isStrict && this.stubs.length > 0;
    const call = replace(spanOf(callee), `esmock${isStrict ? '.strict' : ''}${importsLater ? '.p' : ''}`);
    // Stubs for any depth are esmock's third argument.
    return [call, ...path, ...(loading.isDeep && stubs ? [insert(startOf(stubs), '{}, ')] : [])];
  }

  private stubChanges(stub: Resolved, target: Module | undefined, plan: Plan | undefined): Change[] | undefined {
    const { source, key, name, property, value } = stub;
    const isStubbed = (edge: SurveyedEdge): boolean => keyOf(edge) === keyOfTarget(stub.target, name);
    if (name === '') return undefined;
    if (stub.target.kind === 'missing') return this.edge.to?.edges.some(isStubbed) ? undefined : this.withoutStub(stub);
    const specifier = specifierFrom(this.source.path, this.base, stub.target, plan);
    const literal = quoted(specifier, source.style);
    const keySpan = property?.computed
      ? { start: startOf(property), end: source.text.indexOf(']', endOf(key)) + 1 }
      : spanOf(key);
    const renamed =
      specifier === name ? [] : [{ ...changeOf(source, replace(keySpan, literal)), key: `key ${startOf(key)}` }];
    const edits = value ? this.valueEdits(stub, value, target ? this.loadsIn(target).filter(isStubbed) : []) : [];
    return edits && [...renamed, ...edits.map((edit) => changeOf(source, edit))];
  }

  /** esmock refuses a key that names no module, which proxyquire ignores unless the code requires it. */
  private withoutStub({ source, name, property }: Stub): Change[] | undefined {
    const isInCall = this.call.node.arguments.some(
      (it) => it.type === 'ObjectExpression' && it.properties.some((own) => own === property),
    );
    // A key such as `timeout` may be an option of a test helper that only flows into the stubs, so it stays.
    if (!isRelative(name) && !isInCall) return [];
    return property && [changeOf(source, ...removalOf(source, property))];
  }

  /** The one member that a stub stands for, if it is not meant as the whole module. */
  private memberMeantBy({ property, scope }: Stub, value: t.Node, loads: Edge[]): string | undefined {
    const isWhole = this.loading.isStrict || property?.shorthand || loads.flatMap(usesOf).some(({ called }) => called);
    return isWhole ? undefined : stubbedMemberOf(value, scope);
  }

  private valueEdits(stub: Stub, value: t.Node, loads: Edge[]): Edit[] | undefined {
    const { source, scope } = stub;
    const needs = needsOf(loads);
    const known = keysOf(literalOf(value, scope));
    // proxyquire takes `null` to mean that the module is not installed.
    if (value.type === 'NullLiteral' || this.losesRealMembers(stub, loads, known)) return undefined;
    const member = this.memberMeantBy(stub, value, loads);
    if (member !== undefined) return asMember(source, value, member);
    const needsIdentity = cannotBeCopied(value, scope, known);
    // As the default export, the stub loses the real module's other members. Only `--verify` would notice if that
    // matters.
    if (needsIdentity && !this.loading.isStrict && !this.isVerified) return undefined;
    const missing = this.loading.isStrict ? needs.names.filter((name) => !known.includes(name)) : [];
    const edits =
      needsIdentity || value.type.endsWith('Literal')
        ? asDefault(source, value, needs)
        : addingMissingNames(source, value, missing);
    const key = edits.length > 0 && stub.property?.shorthand ? [insert(startOf(value), `${stub.name}: `)] : [];
    return [...flagsOf(stub).flatMap((it) => removalOf(source, it)), ...key, ...edits];
  }

  /**
   * esmock is strict for all stubs of a call or for none, where `'@noCallThru'` is for one stub. This tells whether
   * another stub of the call relies on members of its real module.
   */
  private losesRealMembers(stub: Stub, loads: Edge[], known: string[]): boolean {
    const isForAll = this.use?.options.has('noCallThru') !== false;
    if (!this.loading.isStrict || isForAll || hasFlag(stub, /noCallThru/)) return false;
    return loads.flatMap(usesOf).some(({ reads }) => reads.some((name) => !known.includes(name)));
  }
}
