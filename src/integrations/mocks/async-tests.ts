// Lets the callback of one test or hook use `await`.
import type * as t from '@babel/types';
import { accessOn, bindingOf, callOf, callTaking, endOf, memberName, startOf } from '../../analyze/syntax/nodes.js';
import type { Binding, Closure, Path } from '../../analyze/syntax/tree.js';
import { insert } from '../../text/edits.js';
import type { Source } from '../sources.js';
import { type Change, changeOf, wrapping } from './changes.js';

const CALLBACK_NAME = /^(done|cb|callback|next|end)$/;

const loads = ({ module }: Source, pattern: RegExp): boolean =>
  module.edges.some(({ load }) => pattern.test(load.specifier ?? ''));

function parametersOf({ tree }: Source, { path }: Closure): Binding[] {
  const { params } = path.node as t.Function;
  return tree.bindings.filter(({ declarations: [name] }) => params.some((it) => it === name?.node));
}

/**
 * Whether a tape or tap test ends after its function returns, by `t.end()` in a callback or by its `t.plan(2)`. It must
 * not become async then, since these runners end a test when its promise settles.
 */
function endsLater({ references }: Binding, closure: Closure): boolean {
  const methodOf = (path: Path): string | undefined => memberName(accessOn(path)?.node);
  const isEndedAtOnce = references.some((it) => {
    const call = callOf(accessOn(it) ?? it);
    return /^(end|done)$/.test(methodOf(it) ?? '') && it.scope.closure === closure && call !== undefined;
  });
  const isAssertedLater = (it: Path): boolean =>
    it.scope.closure !== closure || callTaking(it) !== undefined || callTaking(accessOn(it) ?? it) !== undefined;
  return !isEndedAtOnce && references.some(isAssertedLater);
}

/** If a test ends through a callback, the function that takes its error: `done`, tape's `t.end` or tap's `t.threw`. */
export function failureCallbackOf(source: Source, closure: Closure): string | undefined {
  const parameters = parametersOf(source, closure);
  const done = parameters.find(
    ({ name, references }) => CALLBACK_NAME.test(name) || references.some((it) => callOf(it)),
  );
  if (done) return done.name;
  const [context] = parameters;
  const isTapeLike = context?.references.some((it) => /^(end|plan|done)$/.test(memberName(accessOn(it)?.node) ?? ''));
  const mayBe = isTapeLike || loads(source, /^(tape|tap)$/);
  if (!context || !mayBe || loads(source, /^(ava|node:test)$/) || !endsLater(context, closure)) return undefined;
  return `${context.name}.${loads(source, /^tap$/) ? 'threw' : 'end'}`;
}

export const asAsync = (source: Source, { node }: Path): Change => changeOf(source, insert(startOf(node), 'async '));

/**
 * Makes a test async. Mocha, Jest and node:test refuse one that both takes `done` and returns a promise, so its body is
 * wrapped instead: `(async () => { … })().catch(done)`.
 */
export function letTestWait(source: Source, closure: Closure): Change | undefined {
  const fail = failureCallbackOf(source, closure);
  if (fail === undefined) return asAsync(source, closure.path);
  const { body } = closure.path.node as t.Function;
  const [first, last] = body.type === 'BlockStatement' ? [body.body[0], body.body.at(-1)] : [];
  if (!first || !last || bindingOf(body, closure.path.scope)) return undefined;
  const span = { start: startOf(first), end: endOf(last) };
  return changeOf(
    source,
    ...wrapping(source, span, ['(async () => {'], `})().catch(${fail})${source.style.semicolon}`),
  );
}
