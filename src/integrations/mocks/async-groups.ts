// Most runners do not wait for the body of a `describe` (a "group"). What needs an `await` there moves into a `before`
// hook, or above the `describe`.
import type * as t from '@babel/types';
import { callTaking, endOf, startOf, statementSpan } from '../../analyze/syntax/nodes.js';
import type { Binding, Closure, Path } from '../../analyze/syntax/tree.js';
import { spanOf } from '../../formats/nodes.js';
import { claimsOn } from '../../model/queries.js';
import type { Edit, Span } from '../../model/text.js';
import { contains, insert, remove } from '../../text/edits.js';
import type { Source } from '../sources.js';
import { type Change, changeOf, wrapping } from './changes.js';
import { definesAny, isInDescribesOnly, rootName, statementIn } from './test-calls.js';

const isWithin =
  (span: Span) =>
  (path: Path): boolean =>
    contains(span, spanOf(path.node));

/** The variables that some statements of a function's body declare. */
export const declaredIn = ({ tree }: Source, closure: Closure | undefined, span: Span): Binding[] =>
  tree.bindings.filter(({ scope, declarations }) => scope.closure === closure && declarations.some(isWithin(span)));

/** From a statement to the last one that uses its variables while the `describe` runs. */
function withDependents(source: Source, closure: Closure, first: t.Node): Span {
  const span = spanOf(first);
  for (let end = -1; end !== span.end;) {
    end = span.end;
    const early = declaredIn(source, closure, span).flatMap(({ references }) =>
      references.filter((it) => isInDescribesOnly(it.scope.closure)),
    );
    span.end = Math.max(end, ...early.map((it) => endOf(statementIn(closure, it)?.node ?? it.node)));
  }
  return span;
}

/** The runner's name for the hook that runs once before a group's tests. Mocha's `suite` goes with `suiteSetup`. */
function hookName({ module }: Source, { path }: Closure): string {
  const callee = callTaking(path)?.node.callee;
  if (callee && rootName(callee) === 'suite') return 'suiteSetup';
  return claimsOn(module, 'loads').some(({ by }) => /^(Jasmine|Jest|Vitest)$/.test(by.tool)) ? 'beforeAll' : 'before';
}

/** `const { a } = load();` becomes `({ a } = load());`. */
function asAssignment({ text, style }: Source, node: t.VariableDeclaration): Edit[] | undefined {
  const [first, last] = [node.declarations[0], node.declarations.at(-1)];
  if (
    !first ||
    !last ||
    node.declarations.some(({ id, init }) => !init || ('typeAnnotation' in id && id.typeAnnotation))
  )
    return undefined;
  const keyword = remove({ start: startOf(node), end: startOf(first) });
  if (first.id.type === 'Identifier') return [keyword];
  const isAfterStatement = !style.semicolon && !/\{\s*$/.test(text.slice(0, startOf(node)));
  return [{ ...keyword, text: isAfterStatement ? ';(' : '(' }, insert(endOf(last), ')')];
}

/** `const a = load();` becomes `let a; before(async () => { a = load(); });`. */
function intoHook(source: Source, closure: Closure, span: Span): Change | undefined {
  const { body } = closure.path.node as t.Function;
  const statements = body.type === 'BlockStatement' ? body.body.filter((it) => contains(span, spanOf(it))) : [];
  const edits = statements.map((it) =>
    it.type === 'VariableDeclaration'
      ? asAssignment(source, it)
      : it.type === 'ExpressionStatement' && !definesAny(it)
        ? []
        : undefined,
  );
  const variables = declaredIn(source, closure, span);
  // A hook that stands higher up runs before the new one.
  const isUsedAbove = variables.some(({ references }) => references.some(({ node }) => startOf(node) < span.start));
  if (isUsedAbove || !edits.every((it) => it !== undefined)) return undefined;
  const { semicolon } = source.style;
  const names = variables.map(({ name }) => name + (source.module.typed ? ': any' : ''));
  const opening = [
    ...(names.length > 0 ? [`let ${names.join(', ')}${semicolon}`] : []),
    `${hookName(source, closure)}(async () => {`,
  ];
  const [head, ...rest] = wrapping(source, span, opening, `})${semicolon}`);
  return head && changeOf(source, head, ...edits.flat(), ...rest);
}

/** Moves a statement to the top level, unless it needs a variable of its `describe`, or a name would clash there. */
function aboveGroup(source: Source, closure: Closure, statement: t.Node): Change | undefined {
  const { tree, text } = source;
  const span = statementSpan(statement, text);
  const isOuter = ({ scope, declarations }: Binding): boolean =>
    scope.closure !== undefined && !declarations.some(isWithin(span));
  const needsInner = tree.bindings.some((it) => isOuter(it) && it.references.some(isWithin(span)));
  const isShared = (own: Binding): boolean =>
    tree.free.has(own.name) ||
    tree.bindings.some((it) => it !== own && it.name === own.name && isInDescribesOnly(it.scope.closure));
  if (needsInner || !isInDescribesOnly(closure) || declaredIn(source, closure, span).some(isShared)) return undefined;
  return { source, key: `lift ${span.start}`, edits: [], lifts: span, waitsAtTop: true };
}

/** Makes room for an `await` in the body of a `describe`. */
export class GroupRoom {
  /** The statements that have been given to a hook. */
  private readonly hooks: { span: Span; change: Change }[] = [];

  letWait(source: Source, closure: Closure, path: Path): Change | undefined {
    const statement = statementIn(closure, path)?.node;
    if (!statement || definesAny(statement)) return undefined;
    const span = withDependents(source, closure, statement);
    const met = this.hooks.find(
      (it) => it.change.source.path === source.path && it.span.start < span.end && span.start < it.span.end,
    );
    if (met) return contains(met.span, span) ? met.change : undefined;
    const change = intoHook(source, closure, span);
    if (change) this.hooks.push({ span, change });
    return change ?? aboveGroup(source, closure, statement);
  }
}
