// Makes functions of a Jest test file async, so that a `require` in them can become `await import()`.
import type * as t from '@babel/types';
import {
  type Call,
  callOf,
  callTaking,
  isCall,
  isFunctionExpression,
  startOf,
} from '../../../../../analyze/syntax/nodes.js';
import type { Closure, Path } from '../../../../../analyze/syntax/tree.js';
import type { Load } from '../../../../../model/facts/index.js';
import type { Waiting } from '../../../../../model/graph.js';
import type { Edit } from '../../../../../model/text.js';
import { insert } from '../../../../../text/edits.js';
import { statementOf, type TestFile } from './calls.js';
import { awaiting, mayGivePromise, usesOfHelper } from './loading-helpers.js';
import { rootName, isInDescribesOnly } from '../../../../mocks/test-calls.js';

const WAITED_FOR = /^([fx]?it|x?test|(before|after)(Each|All))$/;

/** Jest waits for the promise of a test or a hook, unless that takes a `done` callback. */
function isWaitedFor({ params, generator }: t.Function, { callee }: Call): boolean {
  const last = params.at(-1);
  // The parameters of `test.each(table)('name', (a, b) => …)` are values, unless the last is named like a callback.
  const isTable = isCall(callee) || callee.type === 'TaggedTemplateExpression';
  const takesDone =
    last !== undefined && (!isTable || (last.type === 'Identifier' && /^(done|cb|callback)$/.test(last.name)));
  return WAITED_FOR.test(rootName(callee)) && !takesDone && !generator;
}

export class WaitFinder {
  private readonly file: TestFile;
  private readonly mayIsolate: boolean;
  private readonly requires: Map<number, Path>;

  /** `mayIsolate`: this Jest has `isolateModulesAsync`. */
  constructor(file: TestFile, mayIsolate: boolean) {
    this.file = file;
    this.mayIsolate = mayIsolate;
    const calls = (file.tree.free.get('require') ?? []).flatMap((it) => callOf(it) ?? []);
    this.requires = new Map(calls.map((call) => [startOf(call.node), call]));
  }

  /**
   * How a `require` in a function can be awaited: by making functions async, or by moving above its `describe`.
   * `mayMove`: nothing changes what a require gives while the bodies of `describe` run.
   */
  waitingFor({ span }: Load, mayMove: boolean): Waiting | undefined {
    const path = this.requires.get(span.start);
    const closure = path?.scope.closure;
    if (!path || !closure) return undefined;
    const edits = this.editsFor(closure);
    if (edits) return { edits };
    const statement = this.file.tree.statements[path.statement];
    return mayMove && statement && isInDescribesOnly(closure) && isUnconditional(path)
      ? { edits: [], before: startOf(statement.node) }
      : undefined;
  }

  /** `within`: the helpers through which the search came, since one may call itself. */
  private editsFor(closure: Closure, within: readonly Closure[] = []): Edit[] | undefined {
    const { path, parent } = closure;
    const { node } = path;
    const outerCall = callTaking(path);
    if (!outerCall) return within.includes(closure) ? undefined : this.editsForHelper(closure, [...within, closure]);
    if (!isFunctionExpression(node)) return undefined;
    const own = node.async ? [] : [insert(startOf(node), 'async ')];
    if (isWaitedFor(node, outerCall.node)) return own;
    // `jest.isolateModules(() => …)` becomes `await jest.isolateModulesAsync(async () => …)`.
    const isolation = this.file.calls.find((it) => it.path.node === outerCall.node && it.method === 'isolateModules');
    const outer =
      isolation && this.mayIsolate && statementOf(isolation) && parent ? this.editsFor(parent, within) : undefined;
    return (
      isolation &&
      outer && [...outer, insert(startOf(outerCall.node), 'await '), insert(isolation.nameEnd, 'Async'), ...own]
    );
  }

  /** `function load() { jest.resetModules(); return require('./app'); }` can wait if each of its callers can. */
  private editsForHelper(closure: Closure, within: readonly Closure[]): Edit[] | undefined {
    const node = closure.path.node as t.Function;
    const uses = usesOfHelper(closure);
    if (!uses || node.generator) return undefined;
    if (node.async) return uses.every((use) => callOf(use)) ? [] : undefined;
    if (mayGivePromise(closure, this.file.tree)) return undefined;
    const edits = uses.map((use) => this.editsForUse(use, node, within));
    return edits.every((it) => it !== undefined) ? [insert(startOf(node), 'async '), ...edits.flat()] : undefined;
  }

  private editsForUse(use: Path, helper: t.Function, within: readonly Closure[]): Edit[] | undefined {
    const [call, outerCall] = [callOf(use), callTaking(use)];
    if (outerCall) return isWaitedFor(helper, outerCall.node) ? [] : undefined;
    const outer = call?.node.type === 'CallExpression' && use.scope.closure && this.editsFor(use.scope.closure, within);
    return call && outer ? [...outer, ...awaiting(call, this.file.tree)] : undefined;
  }
}

const isUnconditional = ({ node, parent }: Path): boolean =>
  !/^(If|Try|Conditional|Logical|Switch)/.test(node.type) && (!parent || isUnconditional(parent));
