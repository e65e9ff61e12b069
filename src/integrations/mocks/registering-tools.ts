// Translates the tools that register a stub for later requires: quibble, testdouble, mock-require and mockery.
// `td.replace('./db', fake)` becomes `await td.replaceEsm('./db.js', fake)`.
import type * as t from '@babel/types';
import { endOf, isMember, startOf, statementSpan } from '../../analyze/syntax/nodes.js';
import type { Path } from '../../analyze/syntax/tree.js';
import { spanOf } from '../../formats/nodes.js';
import type { SurveyedModule } from '../../model/graph.js';
import type { Plan } from '../../model/plan.js';
import { loadedBy } from '../../model/queries.js';
import type { Resolution } from '../../model/resolution.js';
import type { Edit } from '../../model/text.js';
import { reachable } from '../../support/graphs.js';
import { camelCase } from '../../support/identifiers.js';
import { folderOf, isRelative } from '../../support/paths.js';
import { insert, replace } from '../../text/edits.js';
import { indentAt } from '../../text/layout.js';
import { printMember, printRecord } from '../../text/print.js';
import { quoted } from '../../text/style.js';
import { requireCallOf, type Source } from '../sources.js';
import type { OfferContext } from '../types.js';
import { type Change, changeOf, removalOf } from './changes.js';
import { importedEarly, oneObject } from './choices.js';
import { type Needs, needsOf } from './needs.js';
import { keyOf, keyOfTarget, loadsLeadingTo } from './reach.js';
import { loadsAfterMocks } from './plan.js';
import type { AwaitPlacer } from './await-placer.js';
import { isChangedLater, keysOf, literalOf } from './stubs.js';
import { type ToolCall, ToolUse } from './tool-use.js';
import { edgeNamedBy, specifierFrom, addingMissingNames, type Translation } from './translation.js';

interface RegisteringTool {
  name: string;
  /** The package that has the ES form, and the versions of it that need no `--loader`. */
  successor: [name: string, range: string];
  /** The successor's method that mocks an ES module. */
  method: string;
  /** The old methods that register a stub. The empty name is a call of the package itself: `quibble('./db', fake)`. */
  registers: RegExp;
  /** The methods that stay as they are. */
  keeps?: RegExp;
  /** The methods that become `td.reset()`. */
  resets?: RegExp;
  /** The methods that have no job any more. */
  drops?: RegExp;
}

const TESTDOUBLE: RegisteringTool['successor'] = ['testdouble', '>=3.20'];

const TOOLS: RegisteringTool[] = [
  { name: 'quibble', successor: ['quibble', '>=0.9'], method: 'esm', registers: /^$/, keeps: /^(reset|esm)$/ },
  { name: 'testdouble', successor: TESTDOUBLE, method: 'replaceEsm', registers: /^replace(Cjs)?$/, keeps: /^/ },
  {
    name: 'mock-require',
    successor: TESTDOUBLE,
    method: 'replaceEsm',
    registers: /^$/,
    resets: /^stop(All)?$/,
    drops: /^reRequire$/,
  },
  {
    name: 'mockery',
    successor: TESTDOUBLE,
    method: 'replaceEsm',
    registers: /^registerMock$/,
    resets: /^(deregister(All|Mock)|disable)$/,
    drops: /^(enable|resetCache|warnOn\w+|(de)?registerAllowables?)$/,
  },
];

interface Registration {
  call: ToolCall;
  target: Resolution;
  /** The folder from which `target` was resolved. */
  base: string;
  key: string;
}

export function registeringCallsIn(source: Source, context: OfferContext): Translation[] {
  const { pkg, edges } = source.module;
  const { installed } = context.tools;
  return TOOLS.filter(
    ({ name, successor: [other, range] }) =>
      edges.some(({ load }) => load.mocker?.tool === name && load.mockKind === 'replace') &&
      installed.versionOf(other, pkg) !== undefined &&
      installed.satisfies(other, range, pkg),
  ).map((tool) => new RegisteringTranslation(source, tool, context));
}

function registrationOf(source: Source, call: ToolCall, { name }: RegisteringTool): Registration | undefined {
  const named = edgeNamedBy(source, call);
  const { specifier = '' } = named?.load ?? {};
  // mockery compares the text of a `require`, whichever file has it. So `'./db'` is resolved from that file.
  const edge =
    name === 'mockery' && isRelative(specifier)
      ? [...reachable([source.module], loadedBy<SurveyedModule>)]
          .flatMap(({ edges }) => edges)
          .find(({ load }) => !load.mockKind && load.specifier === specifier)
      : named;
  if (!edge?.target || edge.target.kind === 'missing') return undefined;
  return { call, target: edge.target, base: folderOf(edge.from.path), key: keyOfTarget(edge.target) };
}

/** The `fake` of `const fake = td.replace(…)` or `fake = td.replace(…)`, if that is a whole statement. */
function receiverOf({ parent }: Path): string | undefined {
  const node = parent?.node;
  const holder = parent?.parent?.node;
  if (node?.type === 'AssignmentExpression' && holder?.type === 'ExpressionStatement')
    return node.left.type === 'Identifier' ? node.left.name : undefined;
  const isAlone = holder?.type === 'VariableDeclaration' && holder.declarations.length === 1;
  return node?.type === 'VariableDeclarator' && node.id.type === 'Identifier' && isAlone ? node.id.name : undefined;
}

class RegisteringTranslation implements Translation {
  readonly source: Source;
  readonly tool: string;
  readonly replacement: string;
  readonly use: ToolUse;
  readonly calls: readonly ToolCall[];
  readonly needs: Translation['needs'];
  readonly choices: string[] = [];
  private readonly api: RegisteringTool;
  private readonly registrations: (Registration | undefined)[];
  private readonly keys: Set<string>;

  constructor(source: Source, api: RegisteringTool, { tools }: OfferContext) {
    [this.source, this.api, this.tool] = [source, api, api.name];
    const isOwn = api.successor[0] === api.name;
    this.replacement = `\`${api.name === 'quibble' ? 'quibble' : 'td'}.${api.method}\``;
    this.needs = isOwn ? undefined : { name: 'td', specifier: 'testdouble' };
    this.use = new ToolUse(source, api.name);
    this.calls = this.use.calls;
    const registering = this.calls.filter(
      (call) => api.registers.test(call.method) && (edgeNamedBy(source, call) || !api.keeps?.test(call.method)),
    );
    this.registrations = registering.map((call) => registrationOf(source, call, api));
    this.keys = new Set(this.registrations.flatMap((it) => it?.key ?? []));
    const stubbed = this.loadsIn(source.module).filter((it) => it.from !== source.module && this.keys.has(keyOf(it)));
    if (tools.options.verify) this.choices.push(...stubbed.map(importedEarly));
    for (const {
      call: { path },
      key,
    } of this.registrations.flatMap((it) => it ?? []))
      if (path.node.arguments[1] && isChangedLater(path.node.arguments[1], path.scope))
        this.choices.push(oneObject(key));
  }

  /** mock-require's `reRequire('./a')` loads a module too. */
  private loadsIn<Test extends SurveyedModule>(test: Test): Test['edges'][number][] {
    const reloaded = test.edges.flatMap(({ load, to }) =>
      load.mockKind === 'replace' && to && !this.keys.has(to.path) ? to : [],
    );
    return loadsLeadingTo([test, ...reloaded], this.keys);
  }

  works(plan: Plan): boolean {
    const test = plan.modules.get(this.source.path);
    if (!test || test.edges.some(({ mustStay, how }) => mustStay && how !== 'await')) return false;
    const loads = this.loadsIn(test);
    // A stub that no file of the project loads is meant for a dependency, whose `require` no ES mock reaches.
    const isForOthers = [...this.keys].some((key) => !loads.some((it) => keyOf(it) === key));
    const inner = [...reachable(loadedBy(test), loadedBy<SurveyedModule>)].flatMap(({ edges }) => edges);
    const hasOthers = inner.some(
      (it) => it.runs && (!it.target || (it.target.kind === 'outside' && !this.keys.has(keyOf(it)))),
    );
    return loads.every(({ how }) => how !== 'require') && !(isForOthers && hasOthers);
  }

  changes(room: AwaitPlacer, plan: Plan | undefined): Change[] | undefined {
    const { source } = this;
    const test = plan?.modules.get(source.path);
    const loads = test ? this.loadsIn(test) : [];
    const registered = new Set(this.registrations.map((it) => it?.call));
    const parts = [
      ...this.registrations.map(
        (it) => it && this.register(it, needsOf(loads.filter((edge) => keyOf(edge) === it.key)), room),
      ),
      ...this.calls.filter((call) => !registered.has(call)).map((call) => this.other(call, room)),
      ...loadsAfterMocks(source.module, this.keys, true).map((edge) => {
        const call = requireCallOf(source, edge);
        return call && room.around(source, call);
      }),
    ];
    return !this.use.isPassedOn && parts.every((it) => it !== undefined) ? parts.flat() : undefined;
  }

  /** Translates a call that registers nothing, such as `mockery.enable()` or `mock.stopAll()`. */
  private other({ path, method }: ToolCall, room: AwaitPlacer): Change[] | undefined {
    const { source, api } = this;
    const statement = path.parent?.node.type === 'ExpressionStatement' ? path.parent.node : undefined;
    if (api.keeps?.test(method)) return [];
    if (api.resets?.test(method))
      return this.removesAll(path) ? [changeOf(source, replace(spanOf(path.node), 'td.reset()'))] : undefined;
    if (!api.drops?.test(method)) return undefined;
    if (statement) return [changeOf(source, removalOf(source, statementSpan(statement, source.text)))];
    // After `td.replaceEsm`, each import is a fresh one.
    const around = method === 'reRequire' ? room.around(source, path) : undefined;
    return around && [...around, changeOf(source, replace(spanOf(path.node.callee), 'require'))];
  }

  /** testdouble can only remove all mocks. So `mock.stop('a')` is translated only if its block removes the others too. */
  private removesAll(call: ToolCall['path']): boolean {
    const beside = this.calls.filter(
      ({ path, method }) => this.api.resets?.test(method) && path.parent?.parent?.node === call.parent?.parent?.node,
    );
    return beside.some(({ path }) => path.node.arguments.length === 0) || beside.length >= this.keys.size;
  }

  private calleeOf({ callee }: ToolCall['path']['node']): string {
    const object = isMember(callee) ? callee.object : callee;
    return `${this.needs?.name ?? this.source.text.slice(startOf(object), endOf(object))}.${this.api.method}`;
  }

  private register(
    { call: { path }, target, base }: Registration,
    needs: Needs,
    room: AwaitPlacer,
  ): Change[] | undefined {
    const { source } = this;
    const { node } = path;
    const [name, stub] = node.arguments;
    const head = `${this.calleeOf(node)}(${quoted(specifierFrom(source.path, base, target), source.style)}`;
    // mock-require's `mock('fs', 'path')` replaces one module with another, which is not translated.
    if (!name || (stub?.type === 'StringLiteral' && this.needs)) return undefined;
    const isUsed = path.parent?.node.type !== 'ExpressionStatement' && path.key !== 'body';
    if (!stub) {
      const waiting = room.awaiting(source, path, isUsed && needs.hasDefault ? '.default' : '');
      return waiting && [...waiting, changeOf(source, replace({ start: startOf(node), end: endOf(name) }, head))];
    }
    return this.registerStub(
      path,
      stub,
      head,
      needs,
      target,
      room,
      isUsed ? undefined : this.argumentEdits(stub, path, needs),
    );
  }

  /** `inPlace` are the edits of the stub, if it can stay in the call. */
  private registerStub(
    path: ToolCall['path'],
    stub: t.Node,
    head: string,
    needs: Needs,
    target: Resolution,
    room: AwaitPlacer,
    inPlace: Edit[] | undefined,
  ): Change[] | undefined {
    const { source } = this;
    const opening = { start: startOf(path.node), end: startOf(stub) };
    const waiting = inPlace ? room.awaiting(source, path) : room.around(source, path);
    const edits = inPlace
      ? [replace(opening, `${head}, `), ...inPlace]
      : this.throughVariable(path, stub, head, needs, target);
    return waiting && edits && [...waiting, changeOf(source, ...edits)];
  }

  /**
   * `quibble.esm` and `td.replaceEsm` take the named exports and the default export as two arguments. Undefined if a
   * stub that is no variable would have to be written twice.
   */
  private argumentEdits(stub: t.Node, { scope }: Path, needs: Needs): Edit[] | undefined {
    const { hasDefault, hasNamespace, names } = needs;
    if (stub.type === 'Identifier')
      return [replace(spanOf(stub), this.argumentsFor(stub.name, needs, keysOf(literalOf(stub, scope))))];
    if (!hasNamespace && names.length === 0) return [insert(startOf(stub), '{}, ')];
    const known = keysOf(literalOf(stub, scope));
    return hasDefault
      ? undefined
      : addingMissingNames(
          this.source,
          stub,
          names.filter((it) => !known.includes(it)),
        );
  }

  private argumentsFor(variable: string, { hasDefault, hasNamespace, names }: Needs, known: string[]): string {
    const { style } = this.source;
    const isWhole = hasNamespace || (names.length > 0 && names.every((it) => known.includes(it)));
    const named = isWhole
      ? variable
      : printRecord(
          names.map((it) => [it, printMember(variable, it, style)]),
          style,
        );
    return hasDefault || named === '{}' ? `${named}, ${variable}` : named;
  }

  /** `fake = td.replace('./a', stub)` becomes `fake = stub; await td.replaceEsm('./a.js', fake)`. */
  private throughVariable(
    path: ToolCall['path'],
    stub: t.Node,
    head: string,
    needs: Needs,
    target: Resolution,
  ): Edit[] | undefined {
    const { text, style } = this.source;
    const receiver = receiverOf(path);
    if (receiver === undefined && path.parent?.node.type !== 'ExpressionStatement') return undefined;
    const stem = `${camelCase(target.specifier.replace(/(\/index)?\.\w+$/, '').replace(/.*[/:]/, ''))}Stub`;
    const variable = receiver ?? (new RegExp(`\\b${stem}\\b`).test(text) ? `${stem}ForImport` : stem);
    const call = `await ${head}, ${this.argumentsFor(variable, needs, keysOf(literalOf(stub, path.scope)))})`;
    return [
      replace({ start: startOf(path.node), end: startOf(stub) }, receiver ? '' : `const ${variable} = `),
      replace(
        { start: endOf(stub), end: endOf(path.node) },
        style.semicolon + style.eol + indentAt(text, startOf(path.node)) + call,
      ),
    ];
  }
}
