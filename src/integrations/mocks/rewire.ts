// rewire reaches a module's private variables, which no tool can in an ES module. Where it replaces what the module
// requires, esmock does the same. For the rest, the module exports the variable or a function that sets it.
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
import type { AwaitRoom } from './room-for-await.js';
import { isChangedLater } from './stubs.js';
import { rootName } from './test-calls.js';
import { type ToolCall, ToolUse } from './tool-use.js';
import { edgeNamedBy, type Translation } from './translation.js';

/** `m.__get__('name')`, or with a value `m.__set__('name', value)`. */
interface Reach {
  call: Path<Call>;
  name: string;
  value?: t.Node | undefined;
}

export function rewireCallsIn(source: Source, { project }: OfferContext): Translation[] {
  const use = new ToolUse(source, 'rewire');
  const translations = [...groupBy(use.calls, (call) => holderOf(call.path) ?? call)].flatMap(([holder, calls]) => {
    const [edge, ...others] = calls.map((call) => edgeNamedBy(source, call));
    const target = edge?.to && others.every((it) => it?.to === edge.to) ? sourceOf(project, edge.to) : undefined;
    const reaches = reachesOn('references' in holder ? holder.references : [holder.path]);
    return edge && target && reaches ? new Rewiring(source, use, calls, edge, target, reaches) : [];
  });
  const found = translations.flatMap(({ reaches }) => reaches.map(({ call }) => call));
  const isAll = new Set(found).size === (source.text.match(/\.__(get|set|with)__\(/g)?.length ?? 0);
  return isAll && !use.isPassedOn ? translations : [];
}

function holderOf(path: Path): Binding | undefined {
  const parent = path.parent?.node;
  return parent?.type === 'AssignmentExpression' ? bindingOf(parent.left, path.scope) : variableSetTo(path);
}

/** Undefined if one of them names no plain variable. */
function reachesOn(places: Path[]): Reach[] | undefined {
  const reaches = places.flatMap((place): (Reach | undefined)[] => {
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
  return reaches.every((it) => it !== undefined) ? reaches : undefined;
}

const definerOf = ({ scope: { closure } }: Path): string => {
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
  readonly reaches: Reach[];
  private readonly edge: SurveyedEdge;
  private readonly target: Source;
  /** The `__set__` calls that become stubs, by the function that they are in. Empty unless all of them can. */
  private readonly runs: Reach[][];

  constructor(source: Source, use: ToolUse, calls: ToolCall[], edge: SurveyedEdge, target: Source, reaches: Reach[]) {
    [this.source, this.use, this.calls, this.edge, this.target, this.reaches] = [
      source,
      use,
      calls,
      edge,
      target,
      reaches,
    ];
    const runs = [
      ...groupBy(
        reaches.filter(({ value }) => value),
        ({ call }) => call.scope.closure,
      ).values(),
    ];
    this.runs = runs.every((run) => this.isLikeLoadingAgain(run, runs)) ? runs : [];
  }

  private loadOf({ name }: Reach): SurveyedEdge | undefined {
    return this.target.module.edges.find(
      ({ load: { site, timing } }) =>
        timing === 'top' &&
        (site?.declarator?.name === name || site?.declarator?.properties?.some(({ local }) => local === name)),
    );
  }

  /** Loading the module again with stubs is the same, if nothing has used it since it was loaded. */
  private isLikeLoadingAgain(run: Reach[], all: Reach[][]): boolean {
    const [first] = this.calls;
    const holder = first && holderOf(first.path);
    const { closure } = (run[0] as Reach).call.scope;
    const end = endOf((run.at(-1) as Reach).call.node);
    const isPlain = (it: Reach): boolean =>
      it.call.parent?.node.type === 'ExpressionStatement' &&
      it.call.parent.parent === run[0]?.call.parent?.parent &&
      this.loadOf(it) !== undefined &&
      !it.value?.type.endsWith('Literal') &&
      !isChangedLater(it.value as t.Node, it.call.scope);
    const isOurs = ({ node }: Path): boolean =>
      [...run.map(({ call }) => call), ...this.calls.map(({ path }) => path.parent ?? path)].some(
        (it) => startOf(it.node) === startOf(node),
      );
    const early = (holder?.references ?? []).filter(
      (it) =>
        !isOurs(it) && ((it.scope.closure === closure && startOf(it.node) < end) || /^before/.test(definerOf(it))),
    );
    const isWithLoad = this.calls.some(({ path }) => path.scope.closure === closure);
    const isFreshEachTime =
      this.calls.every(({ path }) => definerOf(path) === 'beforeEach') &&
      all.every((it) => !/^before/.test(definerOf((it[0] as Reach).call)));
    return (
      holder !== undefined &&
      run.every(isPlain) &&
      early.length === 0 &&
      (isFreshEachTime || (isWithLoad && all.length === 1 && this.followsLoad(run)))
    );
  }

  /** The stubs can go into the first call only if what they are made of is there by then. */
  private followsLoad(run: Reach[]): boolean {
    const between = this.source.text.slice(
      endOf((this.calls[0] as ToolCall).path.node),
      startOf((run[0] as Reach).call.node),
    );
    const gaps = run
      .slice(1)
      .map((it, index) => this.source.text.slice(endOf((run[index] as Reach).call.node), startOf(it.call.node)));
    return [between, ...gaps].every((it) => /^[\s;]*$/.test(it));
  }

  works(plan: Plan): boolean {
    const target = plan.modules.get(this.target.path);
    const specifiers = this.runs.flat().map((it) => this.loadOf(it)?.load.specifier);
    return (
      target?.format === 'esm' &&
      target.edges.every(({ how, load }) => how !== 'require' || !specifiers.includes(load.specifier))
    );
  }

  private callWith(run: Reach[], at: Path, plan: Plan | undefined): string {
    const { source } = this;
    const margin = indentAt(source.text, startOf(at.node));
    const stubs = [...groupBy(run, (it) => this.loadOf(it) as SurveyedEdge)].flatMap(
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

  changes(room: AwaitRoom, plan: Plan | undefined): Change[] | undefined {
    const { source } = this;
    const runAt = (path: Path): Reach[] =>
      this.runs.find((run) => run[0]?.call.scope.closure === path.scope.closure) ?? [];
    const folded = this.calls.flatMap(({ path }) => runAt(path));
    const without = ({ call }: Reach): Change =>
      changeOf(source, removalOf(source, statementSpan(call.parent?.node ?? call.node, source.text)));
    const loads = this.calls.map(({ path }) =>
      room
        .awaiting(source, path)
        ?.concat(changeOf(source, replace(spanOf(path.node), this.callWith(runAt(path), path, plan)))),
    );
    const again = this.runs
      .filter((run) => !folded.includes(run[0] as Reach))
      .map((run) => {
        const { call } = run.at(-1) as Reach;
        const code = `${holderOf((this.calls[0] as ToolCall).path)?.name} = await ${this.callWith(run, call, plan)}`;
        return room
          .around(source, call)
          ?.concat(changeOf(source, replace(spanOf(call.node), code)), run.slice(0, -1).map(without));
      });
    const others = this.reaches.filter((it) => !this.runs.flat().includes(it)).map((it) => this.throughExport(it));
    const parts = [...loads, ...again, folded.map(without), ...others];
    return parts.every((it) => it !== undefined) ? parts.flat() : undefined;
  }

  private throughExport({ call, name, value }: Reach): Change[] | undefined {
    const isSet = this.reaches.some((it) => it.name === name && it.value);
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
