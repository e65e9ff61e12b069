// ES modules are mocked and reloaded asynchronously. This makes room for the `await`: each function between such a call
// and its test becomes async.
import type * as t from '@babel/types';
import {
  accessOn,
  type Call,
  calleeName,
  callOf,
  callTaking,
  endOf,
  isFunctionExpression,
  isMember,
  memberName,
  startOf,
} from '../../analyze/syntax/nodes.js';
import { startsStatement } from '../../analyze/loads/site.js';
import { originOf } from '../../analyze/syntax/origins.js';
import type { Closure, Path } from '../../analyze/syntax/tree.js';
import { descendantsOf, spanOf } from '../../formats/nodes.js';
import type { Project } from '../../project/index.js';
import { insert, replace } from '../../text/edits.js';
import type { Source } from '../sources.js';
import { GroupRoom } from './async-groups.js';
import { asAsync, failureCallbackOf, letTestWait } from './async-tests.js';
import { type Place, usesOfHelper } from './callers.js';
import { type Change, changeOf } from './changes.js';
import { definesDescribe, definesTest } from './test-calls.js';

/** `assert.throws(() => load())` becomes `await assert.rejects(async () => load())`. */
const FOR_PROMISES = new Map([
  ['throws', 'rejects'],
  ['doesNotThrow', 'doesNotReject'],
]);

/** Joins changes. Undefined if any part is, which means that it could not be made. */
export function allOf(parts: (Change | Change[] | undefined)[]): Change[] | undefined {
  return parts.every((it) => it !== undefined) ? parts.flat() : undefined;
}

/** `load().then(…)` and `await load()` took the result for a promise already, and an async `load` gives the same. */
function isTakenAsPromise(call: Path): boolean {
  const outerCall = callTaking(call)?.node;
  if (outerCall) return /^(rejects|doesNotReject|resolves)$/.test(calleeName(outerCall) ?? '');
  return (
    call.parent?.node.type === 'AwaitExpression' ||
    /^(then|catch|finally)$/.test(memberName(accessOn(call)?.node) ?? '')
  );
}

/** `await load()`, or with a `member` such as `.default`, `(await load()).default`. */
export function awaitBefore(source: Source, call: Path, member = ''): Change {
  const [start, end] = [startOf(call.node), endOf(call.node)];
  if (member === '' && !/^(object|callee|tag|superClass)$/.test(call.key))
    return changeOf(source, insert(start, 'await '));
  // Without a semicolon before it, the parenthesis would call the line above.
  const needsGuard =
    startsStatement(call) &&
    !/[;{]\s*$/.test(source.text.slice(Math.max(0, start - 200), start)) &&
    !source.style.semicolon;
  return changeOf(source, insert(start, `${needsGuard ? ';' : ''}(await `), insert(end, `)${member}`));
}

/**
 * Finds the changes that allow an `await` at some place. It walks outwards, through callbacks and the callers of
 * helpers, until it meets a test, a hook, an async function or the top level.
 */
export class AwaitPlacer {
  private readonly project: Project;
  private readonly groups = new GroupRoom();
  /** The helpers through which a search has come, since one may call itself. */
  private readonly entered = new Set<Closure>();

  constructor(project: Project) {
    this.project = project;
  }

  /** Waits for a call that now gives a promise. Undefined if some caller cannot wait. */
  awaiting(source: Source, call: Path, member = ''): Change[] | undefined {
    const isResult = member === '' && (call.parent?.node.type === 'ReturnStatement' || call.key === 'body');
    return allOf([this.around(source, call), isResult ? [] : awaitBefore(source, call, member)]);
  }

  /**
   * The changes that allow an `await` at a place, without the `await` itself. Undefined if there are none that would.
   */
  around(source: Source, path: Path): Change[] | undefined {
    const { closure } = path.scope;
    if (!closure) return [{ source, key: 'top', edits: [], waitsAtTop: true }];
    const { node } = closure.path;
    const isPlain =
      isFunctionExpression(node) ||
      node.type === 'FunctionDeclaration' ||
      (node.type === 'ObjectMethod' && node.kind === 'method');
    if (!isPlain || node.generator || startOf(path.node) < startOf(node.body)) return undefined;
    if (node.async) return [];
    const outerCall = callTaking(closure.path);
    return outerCall ? this.inCallback(source, closure, outerCall, path) : this.inHelper(source, closure);
  }

  /** For a function that is an argument of `outerCall`. Only some callees are known to cope with an async one. */
  protected inCallback(source: Source, closure: Closure, outerCall: Path<Call>, path: Path): Change[] | undefined {
    const name = calleeName(outerCall.node) ?? '';
    const origin = originOf(outerCall.node.callee, outerCall.scope);
    if (definesTest(outerCall.node)) return allOf([letTestWait(source, closure)]);
    // Only node:test waits for a `describe`.
    if (definesDescribe(outerCall.node) && origin !== 'test')
      return allOf([this.groups.letWait(source, closure, path)]);
    if (definesDescribe(outerCall.node) || /^(then|catch|finally)$/.test(name)) return [asAsync(source, closure.path)];
    if (name === 'forEach') return allOf([asLoop(source, closure, outerCall), this.around(source, outerCall)]);
    const forPromises = origin.startsWith('assert') ? FOR_PROMISES.get(name) : undefined;
    const { callee } = outerCall.node;
    if (!forPromises || !isMember(callee)) return undefined;
    const renamed = changeOf(source, replace(spanOf(callee.property), forPromises));
    return allOf([renamed, asAsync(source, closure.path), this.awaiting(source, outerCall)]);
  }

  /** Makes a named function async, and awaits each of its calls. */
  private inHelper(source: Source, closure: Closure): Change[] | undefined {
    const uses = this.entered.has(closure) ? undefined : usesOfHelper(this.project, source, closure);
    const { returnType } = closure.path.node as t.Function;
    if (!uses) return undefined;
    this.entered.add(closure);
    const takesDone = failureCallbackOf(source, closure) !== undefined;
    const callers = allOf(uses.map((use) => this.atUse(use, takesDone)));
    this.entered.delete(closure);
    const type = returnType?.type === 'TSTypeAnnotation' ? returnType.typeAnnotation : undefined;
    const promised = type ? changeOf(source, insert(startOf(type), 'Promise<'), insert(endOf(type), '>')) : [];
    return allOf([asAsync(source, closure.path), promised, callers]);
  }

  private atUse({ source, path }: Place, takesDone: boolean): Change[] | undefined {
    const [call, outerCall] = [callOf(path), callTaking(path)];
    if (outerCall) return definesTest(outerCall.node) && !takesDone ? [] : undefined;
    if (call?.node.type !== 'CallExpression') return undefined;
    return isTakenAsPromise(call) ? [] : this.awaiting(source, call);
  }
}

/** `cases.forEach((it) => { … });` becomes `for (const it of cases) { … }`, in which each turn can wait. */
function asLoop(source: Source, { path }: Closure, outerCall: Path<Call>): Change | undefined {
  const { params, body } = path.node as t.Function;
  const { callee } = outerCall.node;
  const statement = outerCall.parent?.node;
  const [parameter, second] = params;
  const isSimple = body.type === 'BlockStatement' && !second && !body.body.some(returns);
  if (!parameter || !isSimple || !isMember(callee) || statement?.type !== 'ExpressionStatement') return undefined;
  const head = `for (const ${source.text.slice(startOf(parameter), endOf(parameter))} of `;
  return changeOf(
    source,
    insert(startOf(statement), head),
    replace({ start: endOf(callee.object), end: startOf(body) }, ') '),
    replace({ start: endOf(body), end: endOf(statement) }, ''),
  );
}

/** Whether a statement has a `return` outside the functions in it. */
function returns(statement: t.Node): boolean {
  const nodes = descendantsOf(statement);
  const functions = nodes.filter((it) => 'params' in it && 'body' in it);
  return nodes.some(
    (it) =>
      it.type === 'ReturnStatement' && !functions.some((fn) => startOf(fn) < startOf(it) && endOf(it) <= endOf(fn)),
  );
}
