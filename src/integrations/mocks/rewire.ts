// Translates rewire, which reads and sets a module's private variables. No tool can do that in an ES module. A
// `__set__` of a required module becomes a stub of esmock. For any other variable, the module exports it, or a function
// that gets or sets it.
import type * as t from '@babel/types';
import {
  accessOn,
  bindingOf,
  type Call,
  callOf,
  callTaking,
  endOf,
  memberName,
  startOf,
  statementSpan,
  variableSetTo,
} from '../../analyze/syntax/nodes.js';
import { type Binding, type Path } from '../../analyze/syntax/tree.js';
import { spanOf } from '../../formats/nodes.js';
import type { SurveyedEdge } from '../../model/graph.js';
import type { Plan } from '../../model/plan.js';
import { groupBy } from '../../support/collections.js';
import { folderOf } from '../../support/paths.js';
import { replace } from '../../text/edits.js';
import { indentAt } from '../../text/layout.js';
import { type Source, sourceOf } from '../sources.js';
import type { OfferContext } from '../types.js';
import { type Change, changeOf, removalOf } from './changes.js';
import { ESMOCK, printEsmock, printObject, printStubs, type StubCode } from './esmock-calls.js';
import { exposing } from './private-exports.js';
import type { AwaitPlacer } from './await-placer.js';
import { isChangedLater } from './stubs.js';
import { rootName } from './test-calls.js';
import { type ToolCall, ToolUse } from './tool-use.js';
import { edgeNamedBy, type Translation } from './translation.js';

/** `m.__get__('name')`, or with a value `m.__set__('name', value)`. */
interface PrivateAccess {
  call: Path<Call>;
  name: string;
  value?: t.Node | undefined;
}

export function rewireCallsIn(source: Source, { project }: OfferContext): Translation[] {
  const use = new ToolUse(source, 'rewire');
  const translations = [...groupBy(use.calls, (call) => holderOf(call.path) ?? call)].flatMap(([holder, calls]) => {
    const [edge, ...others] = calls.map((call) => edgeNamedBy(source, call));
    const target = edge?.to && others.every((it) => it?.to === edge.to) ? sourceOf(project, edge.to) : undefined;
    const accesses = privateAccessesOn('references' in holder ? holder.references : [holder.path]);
    return edge && target && accesses ? new Rewiring(source, use, calls, edge, target, accesses) : [];
  });
  const found = translations.flatMap(({ accesses }) => accesses.map(({ call }) => call));
  // Every `__get__`, `__set__` and `__with__` in the file must have been understood.
  const isAll = new Set(found).size === (source.text.match(/\.__(get|set|with)__\(/g)?.length ?? 0);
  return isAll && !use.isPassedOn ? translations : [];
}

/** The variable `m` in `const m = rewire('./a')` or `m = rewire('./a')`. */
function holderOf(path: Path): Binding | undefined {
  const parent = path.parent?.node;
  return parent?.type === 'AssignmentExpression' ? bindingOf(parent.left, path.scope) : variableSetTo(path);
}

/** Undefined if one is a `__with__`, or does not name its variable by a string literal. */
function privateAccessesOn(places: Path[]): PrivateAccess[] | undefined {
  const accesses = places.flatMap((place): (PrivateAccess | undefined)[] => {
    const access = accessOn(place);
    const [method, call] = [memberName(access?.node) ?? '', access && callOf(access)];
    if (!/^__(get|set|with)__$/.test(method)) return [];
    const [name, value] = call?.node.arguments ?? [];
    return [
      call && name?.type === 'StringLiteral' && method === (value ? '__set__' : '__get__')
        ? { call, name: name.value, value }
        : undefined,
    ];
  });
  return accesses.every((it) => it !== undefined) ? accesses : undefined;
}

/** `it` or `beforeEach`, for a place directly in the callback of such a call. */
const testOrHookName = ({ scope: { closure } }: Path): string => {
  const call = closure && callTaking(closure.path);
  return call ? rootName(call.node.callee) : '';
};

class Rewiring implements Translation {
  readonly source: Source;
  readonly tool = 'rewire';
  readonly replacement = 'esmock';
  readonly use: ToolUse;
  readonly calls: readonly ToolCall[];
  readonly needs = ESMOCK;
  readonly choices = [];
  readonly accesses: PrivateAccess[];
  private readonly edge: SurveyedEdge;
  private readonly target: Source;
  /**
   * The `__set__` calls that become stubs, in one batch for each function that has some. Empty unless all of them can.
   */
  private readonly batches: PrivateAccess[][];

  constructor(
    source: Source,
    use: ToolUse,
    calls: ToolCall[],
    edge: SurveyedEdge,
    target: Source,
    accesses: PrivateAccess[],
  ) {
    [this.source, this.use, this.calls, this.edge, this.target, this.accesses] = [
      source,
      use,
      calls,
      edge,
      target,
      accesses,
    ];
    const batches = [
      ...groupBy(
        accesses.filter(({ value }) => value),
        ({ call }) => call.scope.closure,
      ).values(),
    ];
    this.batches = batches.every((batch) => this.isLikeLoadingAgain(batch, batches)) ? batches : [];
  }

  /** For `__set__('db', fake)`: the module's own `const db = require('./db')`. */
  private loadOf({ name }: PrivateAccess): SurveyedEdge | undefined {
    return this.target.module.edges.find(
      ({ load: { site, timing } }) =>
        timing === 'top' &&
        (site?.declarator?.name === name || site?.declarator?.properties?.some(({ local }) => local === name)),
    );
  }

  /**
   * Whether a batch of `__set__` calls does the same as loading the module again with those stubs. It does if nothing
   * has used the module since it was loaded.
   */
  private isLikeLoadingAgain(batch: PrivateAccess[], all: PrivateAccess[][]): boolean {
    const [first] = this.calls;
    const holder = first && holderOf(first.path);
    const { closure } = (batch[0] as PrivateAccess).call.scope;
    const end = endOf((batch.at(-1) as PrivateAccess).call.node);
    const isPlain = (it: PrivateAccess): boolean =>
      it.call.parent?.node.type === 'ExpressionStatement' &&
      it.call.parent.parent === batch[0]?.call.parent?.parent &&
      this.loadOf(it) !== undefined &&
      !it.value?.type.endsWith('Literal') &&
      !isChangedLater(it.value as t.Node, it.call.scope);
    const isOurs = ({ node }: Path): boolean =>
      [...batch.map(({ call }) => call), ...this.calls.map(({ path }) => path.parent ?? path)].some(
        (it) => startOf(it.node) === startOf(node),
      );
    const early = (holder?.references ?? []).filter(
      (it) =>
        !isOurs(it) && ((it.scope.closure === closure && startOf(it.node) < end) || /^before/.test(testOrHookName(it))),
    );
    const isWithLoad = this.calls.some(({ path }) => path.scope.closure === closure);
    const isFreshEachTime =
      this.calls.every(({ path }) => testOrHookName(path) === 'beforeEach') &&
      all.every((it) => !/^before/.test(testOrHookName((it[0] as PrivateAccess).call)));
    return (
      holder !== undefined &&
      batch.every(isPlain) &&
      early.length === 0 &&
      (isFreshEachTime || (isWithLoad && all.length === 1 && this.followsLoad(batch)))
    );
  }

  /** Whether the `__set__` calls directly follow `rewire(…)`. A statement in between might create what a stub needs. */
  private followsLoad(batch: PrivateAccess[]): boolean {
    const between = this.source.text.slice(
      endOf((this.calls[0] as ToolCall).path.node),
      startOf((batch[0] as PrivateAccess).call.node),
    );
    const gaps = batch
      .slice(1)
      .map((it, index) =>
        this.source.text.slice(endOf((batch[index] as PrivateAccess).call.node), startOf(it.call.node)),
      );
    return [between, ...gaps].every((it) => /^[\s;]*$/.test(it));
  }

  works(plan: Plan): boolean {
    const target = plan.modules.get(this.target.path);
    const specifiers = this.batches.flat().map((it) => this.loadOf(it)?.load.specifier);
    return (
      target?.format === 'esm' &&
      target.edges.every(({ how, load }) => how !== 'require' || !specifiers.includes(load.specifier))
    );
  }

  /** The `esmock('./a.js', stubs)` that stands for a batch. */
  private callWith(batch: PrivateAccess[], at: Path, plan: Plan | undefined): string {
    const { source } = this;
    const margin = indentAt(source.text, startOf(at.node));
    const stubs = [...groupBy(batch, (it) => this.loadOf(it) as SurveyedEdge)].flatMap(
      ([{ target, load }, own]): StubCode[] => {
        const codes = own.map(({ name, value }) => {
          const key =
            load.site?.member?.name ?? load.site?.declarator?.properties?.find(({ local }) => local === name)?.key;
          const code = source.text.slice(startOf(value as t.Node), endOf(value as t.Node));
          return { key, code: key === undefined || key === code ? code : `${key}: ${code}` };
        });
        const code =
          codes[0]?.key === undefined
            ? codes.at(-1)?.code
            : printObject(
                source,
                codes.map((it) => it.code),
                margin + source.style.indent,
              );
        return target && code ? [[target, folderOf(this.target.path), code]] : [];
      },
    );
    return printEsmock(source, this.edge, stubs.length > 0 ? [printStubs(source, stubs, margin, plan)] : [], plan);
  }

  changes(room: AwaitPlacer, plan: Plan | undefined): Change[] | undefined {
    const { source } = this;
    const batchAt = (path: Path): PrivateAccess[] =>
      this.batches.find((batch) => batch[0]?.call.scope.closure === path.scope.closure) ?? [];
    const folded = this.calls.flatMap(({ path }) => batchAt(path));
    const without = ({ call }: PrivateAccess): Change =>
      changeOf(source, removalOf(source, statementSpan(call.parent?.node ?? call.node, source.text)));
    const loads = this.calls.map(({ path }) =>
      room
        .awaiting(source, path)
        ?.concat(changeOf(source, replace(spanOf(path.node), this.callWith(batchAt(path), path, plan)))),
    );
    const again = this.batches
      .filter((batch) => !folded.includes(batch[0] as PrivateAccess))
      .map((batch) => {
        const { call } = batch.at(-1) as PrivateAccess;
        const code = `${holderOf((this.calls[0] as ToolCall).path)?.name} = await ${this.callWith(batch, call, plan)}`;
        return room
          .around(source, call)
          ?.concat(changeOf(source, replace(spanOf(call.node), code)), batch.slice(0, -1).map(without));
      });
    const others = this.accesses.filter((it) => !this.batches.flat().includes(it)).map((it) => this.throughExport(it));
    const parts = [...loads, ...again, folded.map(without), ...others];
    return parts.every((it) => it !== undefined) ? parts.flat() : undefined;
  }

  /** `m.__get__('cache')` becomes `m.cache` or `m.getCache()`, and `m.__set__('cache', x)` becomes `m.setCache(x)`. */
  private throughExport({ call, name, value }: PrivateAccess): Change[] | undefined {
    const isSet = this.accesses.some((it) => it.name === name && it.value);
    const exposed = exposing(this.target, name, value ? 'set' : isSet ? 'get' : 'value');
    const { callee } = call.node;
    if (!exposed || callee.type !== 'MemberExpression') return undefined;
    const span = { start: startOf(callee.property), end: value ? startOf(value) : endOf(call.node) };
    return [
      ...exposed.changes,
      changeOf(this.source, replace(span, exposed.name + (value ? '(' : exposed.isCall ? '()' : ''))),
    ];
  }
}
