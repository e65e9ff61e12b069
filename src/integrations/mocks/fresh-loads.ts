// Loads a module through esmock where a test cleared it from the cache and required it again, or stubbed the exports of
// a module that it imports. `delete require.cache[…]; require('./a')` becomes `await esmock('./a.js')`.
import { type Call, callTaking, endOf, startOf, statementSpan } from '../../analyze/syntax/nodes.js';
import { nodesOf, type Path } from '../../analyze/syntax/tree.js';
import { spanOf } from '../../formats/nodes.js';
import type { SurveyedEdge, SurveyedModule } from '../../model/graph.js';
import type { Plan } from '../../model/plan.js';
import { loadedBy, looksLikeTest } from '../../model/queries.js';
import { reachable } from '../../support/graphs.js';
import { folderOf } from '../../support/paths.js';
import { contains, insert, replace } from '../../text/edits.js';
import { indentAt, lineTail } from '../../text/layout.js';
import { printRecord } from '../../text/print.js';
import { requireCallOf, type Source } from '../sources.js';
import type { OfferContext } from '../types.js';
import { type Change, changeOf, removalOf } from './changes.js';
import { importedEarly } from './choices.js';
import { ESMOCK, freeName, printEsmock, printStubs, type StubCode } from './esmock-calls.js';
import { keyOf, loadsLeadingTo } from './reach.js';
import type { AwaitPlacer } from './await-placer.js';
import { stubbedModulesOf, stubCodeOf, type StubbedModule } from './stubbed-exports.js';
import { ToolUse } from './tool-use.js';
import type { Translation } from './translation.js';

/** Ways to clear a module from the cache: `delete require.cache[require.resolve('./a')]`, `decache('./a')`. */
const CLEARS = /^(require\.cache|decache|clear-module|clear-require)$/;
/** Those that also clear all that the module loads. */
const CLEARS_ALL = /^(decache|clear-module)$/;
/** Tools that clear a module and load it again in one call: `importFresh('./a')`. */
const RELOADS = /^(import-fresh|require-uncached)$/;

/** esmock reloads all that a module imports only if it has a stub in its third argument. This one changes nothing. */
const NO_STUB = "{ 'node:os': {} } /* reloads all that it imports */";

const toolOf = ({ load }: SurveyedEdge): string => load.mocker?.tool ?? '';

export function freshLoadsIn(source: Source, { tools, project }: OfferContext): Translation[] {
  const { module } = source;
  const mockCalls = module.edges.filter(
    (edge) => edge.to && edge.load.mockKind === 'reload' && (CLEARS.test(toolOf(edge)) || RELOADS.test(toolOf(edge))),
  );
  // A module that is written as CommonJS gets one object as its default export, which a test can stub as before.
  const isOneObject = (it: SurveyedModule): boolean =>
    !it.facts.traits.esm && !mockCalls.some((edge) => CLEARS_ALL.test(toolOf(edge)));
  const mayStub = tools.options.verify && !module.host.compiled && module.origin !== 'native';
  const stubbed = mayStub ? stubbedModulesOf(source, (it) => !isOneObject(it)) : [];
  if (!looksLikeTest(module) || mockCalls.length + stubbed.length === 0) return [];
  return [new FreshLoads(source, mockCalls, stubbed, (it) => project.files.textOf(it.path).includes('process.env'))];
}

function statementAround({ tree }: Source, { load }: SurveyedEdge): Path | undefined {
  let at: Path | undefined = nodesOf(tree, 'StringLiteral').find(({ node }) => contains(load.argument, spanOf(node)));
  while (at && !/Statement$|Declaration$/.test(at.node.type)) at = at.parent;
  return at;
}

class FreshLoads implements Translation {
  readonly source: Source;
  readonly tool: string;
  readonly replacement = 'esmock';
  readonly use: ToolUse | undefined;
  readonly calls: Translation['calls'];
  readonly needs = ESMOCK;
  readonly choices: string[];
  private readonly mockCalls: SurveyedEdge[];
  private readonly stubbed: StubbedModule[];
  private readonly keys: Set<string>;
  private readonly readsEnvironment: (module: SurveyedModule) => boolean;

  constructor(
    source: Source,
    mockCalls: SurveyedEdge[],
    stubbed: StubbedModule[],
    readsEnvironment: (module: SurveyedModule) => boolean,
  ) {
    [this.source, this.mockCalls, this.stubbed, this.readsEnvironment] = [source, mockCalls, stubbed, readsEnvironment];
    const tool = mockCalls.map(toolOf).find((it) => it !== 'require.cache');
    this.tool = tool ?? (mockCalls.length > 0 ? 'require.cache' : 'Sinon');
    this.use = tool === undefined ? undefined : new ToolUse(source, tool);
    this.calls =
      this.use?.calls.filter(({ path }) => mockCalls.some(({ load }) => contains(spanOf(path.node), load.argument))) ??
      [];
    this.keys = new Set(stubbed.map(({ module }) => module.path));
    this.choices = this.loadsToStubs(source.module).map(importedEarly);
  }

  private loadsToStubs<Test extends SurveyedModule>(test: Test): Test['edges'][number][] {
    const targets = test.edges.flatMap(({ to }) => (to && !looksLikeTest(to) ? to : []));
    return loadsLeadingTo(targets, this.keys).filter((edge) => this.keys.has(keyOf(edge)));
  }

  works(plan: Plan): boolean {
    const planned = (modules: SurveyedModule[]): NonNullable<ReturnType<Plan['modules']['get']>>[] =>
      modules.flatMap(({ path }) => plan.modules.get(path) ?? []);
    const targets = planned([
      ...this.mockCalls.flatMap(({ to }) => to ?? []),
      ...this.esmockLoads().flatMap(({ to }) => to ?? []),
    ]);
    return (
      targets.every(({ format }) => format === 'esm') &&
      loadsLeadingTo(targets, this.keys).every(({ how }) => how !== 'require')
    );
  }

  /** The test's loads that become `esmock(…)`: of a module that it cleared, or that leads to a stubbed one. */
  private esmockLoads(): SurveyedEdge[] {
    const cleared = this.mockCalls.filter((it) => CLEARS.test(toolOf(it)));
    const isCleared = ({ to, load }: SurveyedEdge): boolean =>
      load.kind === 'require' &&
      cleared.some((it) => it.to === to && (load.timing === 'lazy' || it.load.span.start < load.span.start));
    return this.source.module.edges.filter((edge) => {
      const { to, runs, load } = edge;
      if (!to || this.stubbed.some(({ edges }) => edges.includes(edge))) return false;
      if (load.mockKind) return RELOADS.test(toolOf(edge));
      return (
        runs &&
        /^(require|import|dynamic)$/.test(load.kind) &&
        (isCleared(edge) || (!looksLikeTest(to) && this.reachedFrom(to).length > 0))
      );
    });
  }

  /** The stubbed modules that a module loads, directly or further down. */
  private reachedFrom(module: SurveyedModule): StubbedModule[] {
    const loads = loadsLeadingTo([module], this.keys);
    return this.stubbed.filter((it) => it.module !== module && loads.some(({ to }) => to === it.module));
  }

  /** The `esmock(…)` call for a load. `at` is the call that it replaces, or undefined for a new top-level statement. */
  private callFor(edge: SurveyedEdge, at: Path | undefined, plan: Plan | undefined): string | undefined {
    const { source } = this;
    const target = edge.to as SurveyedModule;
    const margin = at ? indentAt(source.text, startOf(at.node)) : '';
    const stubs = this.reachedFrom(target).map((it) => [
      it.edges[0]?.target,
      folderOf(source.path),
      stubCodeOf(source, it, at, margin + source.style.indent),
    ]);
    if (stubs.some((it) => it.includes(undefined))) return undefined;
    const below = [...reachable(loadedBy(target), loadedBy<SurveyedModule>)];
    const clearsAll = this.mockCalls.some((it) => it.to === target && CLEARS_ALL.test(toolOf(it)));
    // Reload further down too if a stub is there, if the test clears a module there, or if `decache` cleared one that
    // reads `process.env`.
    const isDeep =
      loadsLeadingTo([target], this.keys).some(({ from }) => from !== target) ||
      below.some(
        (it) =>
          (clearsAll && this.readsEnvironment(it)) ||
          this.mockCalls.some(({ to }) => to === it && !this.keys.has(it.path)),
      );
    const printed =
      stubs.length > 0 ? [printStubs(source, stubs as StubCode[], margin, plan)] : isDeep ? [NO_STUB] : [];
    return printEsmock(source, edge, isDeep ? ['{}', ...printed] : printed, plan);
  }

  changes(room: AwaitPlacer, plan: Plan | undefined): Change[] | undefined {
    const esmockLoads = this.esmockLoads();
    const imports = esmockLoads.filter(({ load }) => load.kind === 'import');
    const lines = [
      ...this.stubbed.map((it) => this.copyOf(it, plan)),
      ...imports.map((it) => this.declarationOf(it, plan)),
    ];
    const parts = [
      ...this.mockCalls.filter((it) => CLEARS.test(toolOf(it))).map((it) => this.withoutStatement(it)),
      ...this.stubbed.map((it) => this.loadsOfCopy(it)),
      ...esmockLoads.map((it) => (imports.includes(it) ? this.withoutImport(it) : this.inPlace(it, room, plan))),
      lines.includes(undefined) ? undefined : this.belowImports(lines.flatMap((it) => it ?? [])),
    ];
    return !this.use?.isPassedOn && parts.every((it) => it !== undefined) ? parts.flat() : undefined;
  }

  /** Removes the statement that clears the cache. */
  private withoutStatement(edge: SurveyedEdge): Change[] | undefined {
    const { source } = this;
    const statement = statementAround(source, edge);
    const isAlone =
      statement?.node.type === 'ExpressionStatement' && /^(BlockStatement)?$/.test(statement.parent?.node.type ?? '');
    if (!isAlone) return undefined;
    const gone = this.emptiedHook(statement.parent) ?? statement;
    return [changeOf(source, removalOf(source, statementSpan(gone.node, source.text)))];
  }

  /** The `beforeEach(…)` around a block that does nothing but clear the cache. */
  private emptiedHook(block: Path | undefined): Path | undefined {
    if (block?.node.type !== 'BlockStatement' || !block.parent) return undefined;
    const clearing = this.mockCalls.filter((it) => CLEARS.test(toolOf(it)));
    const isEmptied = block.node.body.every(
      (it) => it.type === 'ExpressionStatement' && clearing.some(({ load }) => contains(spanOf(it), load.argument)),
    );
    const hook = isEmptied ? callTaking(block.parent)?.parent : undefined;
    const isHook =
      hook?.node.type === 'ExpressionStatement' && /^(before|after)/.test(this.source.text.slice(startOf(hook.node)));
    return isHook ? hook : undefined;
  }

  private inPlace(edge: SurveyedEdge, room: AwaitPlacer, plan: Plan | undefined): Change[] | undefined {
    const { source } = this;
    const literal = nodesOf(source.tree, 'StringLiteral').find(({ node }) =>
      contains(edge.load.argument, spanOf(node)),
    );
    const call: Path<Call> | undefined = requireCallOf(source, edge) ?? (literal && callTaking(literal));
    const code = call && this.callFor(edge, call, plan);
    const waiting = call && (edge.load.kind === 'dynamic' ? [] : room.awaiting(source, call));
    return call && code && waiting ? [...waiting, changeOf(source, replace(spanOf(call.node), code))] : undefined;
  }

  private realName({ variable }: StubbedModule): string {
    return freeName(this.source, `real${variable.charAt(0).toUpperCase()}${variable.slice(1)}`);
  }

  /** Declares the copy that the test writes to: `import * as realRates from …` and `const rates = { ...realRates }`. */
  private copyOf(stubbed: StubbedModule, plan: Plan | undefined): string | undefined {
    const { style, text, module } = this.source;
    const [edge] = stubbed.edges as [SurveyedEdge];
    const pad = style.braceSpacing ? ' ' : '';
    const specifier = text.slice(edge.load.argument.start, edge.load.argument.end);
    const isLoadedPlainly = this.reachedFrom(stubbed.module).length === 0;
    const call = isLoadedPlainly ? undefined : this.callFor(edge, undefined, plan);
    if (!isLoadedPlainly && !call) return undefined;
    const real = this.realName(stubbed);
    const load = module.facts.traits.esm
      ? `import * as ${real} from ${specifier}`
      : `const ${real} = require(${specifier})`;
    const isUntyped = module.typed && !stubbed.edges.some(({ load: { kind } }) => kind === 'import');
    const copy = `const ${stubbed.variable}${isUntyped ? ': any' : ''} = {${pad}...${call ? `(await ${call})` : real}${pad}}${style.semicolon}`;
    return call ? copy : `${load}${style.semicolon}\n${copy}`;
  }

  /** Removes the test's own loads of a stubbed module, or points them at the copy. */
  private loadsOfCopy({ edges, declared, variable }: StubbedModule): Change[] | undefined {
    const { source } = this;
    const changes = edges.map((edge) => {
      const { load } = edge;
      if (edge === declared)
        return load.site?.declarator?.all[1]
          ? undefined
          : changeOf(source, removalOf(source, load.site?.declarator?.declaration ?? load.span));
      return load.kind === 'require' ? changeOf(source, replace(load.span, variable)) : undefined;
    });
    return changes.every((it) => it !== undefined) ? changes : undefined;
  }

  /** Removes an import that esmock replaces. Names that were used only as types stay, in an `import type`. */
  private withoutImport({ load: { clause, span, argument } }: SurveyedEdge): Change[] | undefined {
    const { source } = this;
    const types =
      clause?.bindings.filter(({ usedAsValue, typeReferences }) => !usedAsValue && typeReferences.length > 0) ?? [];
    if (types.some(({ braced }) => !braced)) return undefined;
    const list = printRecord(
      types.map(({ imported, local }) => [imported, local]),
      source.style,
    ).replaceAll(': ', ' as ');
    return [
      changeOf(
        source,
        types.length > 0
          ? replace({ start: span.start, end: argument.start }, `import type ${list} from `)
          : removalOf(source, span),
      ),
    ];
  }

  /** `import { total } from './cart'` becomes `const { total } = await esmock('./cart.js', …)`. */
  private declarationOf(edge: SurveyedEdge, plan: Plan | undefined): string | undefined {
    const { style } = this.source;
    const values = edge.load.clause?.bindings.filter(({ usedAsValue }) => usedAsValue) ?? [];
    const [whole] = values.filter(({ imported }) => /^[*=]$/.test(imported));
    const call = this.callFor(edge, undefined, plan);
    if (!call || (whole && (values.length > 1 || whole.typeReferences.some(({ query }) => !query)))) return undefined;
    const pattern =
      whole?.local ??
      printRecord(
        values.map(({ imported, local }) => [imported, local]),
        style,
      );
    // A class is a type too.
    const classes = values.filter((it) => it !== whole && it.typeReferences.some(({ query }) => !query));
    const types = classes.map(({ local }) => `\ntype ${local} = InstanceType<typeof ${local}>${style.semicolon}`);
    return `${values.length > 0 ? `const ${pattern} = ` : ''}await ${call}${style.semicolon}${types.join('')}`;
  }

  /**
   * Inserts lines below the last import, or else above the first load that needs them. Their own imports come first.
   */
  private belowImports(code: string[]): Change[] {
    const { source } = this;
    const { tree, text, style } = source;
    const lines = code.flatMap((it) => it.split(/\r?\n/));
    if (lines.length === 0) return [];
    const [loads, rest] = [
      lines.filter((it) => it.startsWith('import ')),
      lines.filter((it) => !it.startsWith('import ')),
    ];
    const lastImport = tree.statements.findLast(({ node }) =>
      /^(ImportDeclaration|TSImportEqualsDeclaration)$/.test(node.type),
    )?.node;
    const firstLoad = Math.min(
      ...[...this.esmockLoads(), ...this.stubbed.flatMap(({ edges }) => edges)].map(({ load }) => load.span.start),
    );
    const next = lastImport
      ? tree.statements.find(({ node }) => startOf(node) >= endOf(lastImport))
      : tree.statements.find(({ node }) => endOf(node) > firstLoad);
    const previous = tree.statements[tree.statements.indexOf(next as Path) - 1]?.node;
    // At the start of the line below, where no removed import overlaps it.
    const at = previous ? text.indexOf('\n', lineTail(text, endOf(previous)) ?? endOf(previous)) + 1 : 0;
    const block = [...loads, ...(lastImport ? [''] : []), ...rest].map((it) => it + style.eol).join('');
    return [{ ...changeOf(source, insert(at, block)), waitsAtTop: rest.some((it) => it.includes('await ')) }];
  }
}
