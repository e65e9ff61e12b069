// Translates the tests and hooks that Vitest would run differently, mostly without any error.
import type * as t from '@babel/types';
import { endOf, isCall, isMember, memberName, spanOf, startOf } from '../../../analyze/syntax/nodes.js';
import { descendantsOf } from '../../../formats/nodes.js';
import { rootName } from '../../../integrations/mocks/test-calls.js';
import type { Edit } from '../../../model/text.js';
import { insert, replace } from '../../../text/edits.js';
import { nextToken } from '../../../text/layout.js';
import type { Step, TestFile } from './file.js';

const TEST = /^(it|test)$/;
const HOOK = /^(before|after)(Each|All)$/;

interface Definition {
  call: t.CallExpression;
  callback: t.Function;
}

function definitionsOf(file: TestFile, kind: RegExp): Definition[] {
  const found = file.calls.flatMap((call) => {
    const name = rootName(call.callee);
    const callback = kind.test(name) ? file.callbackAt(call.arguments[HOOK.test(name) ? 0 : 1]) : undefined;
    return callback ? { call, callback } : [];
  });
  return [...new Map(found.map((it) => [it.callback, it])).values()];
}

const testsAndHooksOf = (file: TestFile): Definition[] => [...definitionsOf(file, TEST), ...definitionsOf(file, HOOK)];

/** How many parameters a row of `it.each` fills, or 0 for a plain test. Undefined if the table is not a literal. */
function rowWidth({ callee }: t.CallExpression): number | undefined {
  if (callee.type === 'TaggedTemplateExpression') return 1;
  if (!isCall(callee)) return 0;
  const [table] = callee.arguments;
  const [row] = table?.type === 'ArrayExpression' ? table.elements : [];
  if (row?.type === 'ArrayExpression') return row.elements.length;
  return row && /Literal$|^ObjectExpression$/.test(row.type) ? 1 : undefined;
}

/** The `done` parameter: one more than the row fills, or one that is named like it where the row is unknown. */
function doneOf({ call, callback: { params } }: Definition): t.Identifier | undefined {
  const [last, width] = [params.at(-1), rowWidth(call)];
  if (last?.type !== 'Identifier' || last.name === 'this') return undefined;
  const count = params.filter((it) => it.type !== 'Identifier' || it.name !== 'this').length;
  return (width === undefined ? count > 1 && /^(done|cb|callback)$/.test(last.name) : count > width) ? last : undefined;
}

function withoutParameter(file: TestFile, { params }: t.Function, last: t.Node): Edit {
  const previous = params.at(-2);
  if (previous) return replace({ start: endOf(previous), end: endOf(last) }, '');
  const hasParentheses = file.text[nextToken(file.text, endOf(last))] !== '=';
  return replace(spanOf(last), hasParentheses ? '' : '()');
}

/** Vitest has no `done`, so `(done) => { … done(); }` becomes `() => new Promise((resolve) => { … resolve(); })`. */
function promised(file: TestFile, callback: t.Function, done: t.Identifier): Edit[] {
  const { style, isTyped } = file;
  const { body } = callback;
  const uses = (file.bindingOf(done)?.references ?? []).map(({ node }) => node);
  const isPlainCall = (use: t.Node): boolean => {
    const call = file.parentOf(use);
    return isCall(call) && call.callee === use && call.arguments.length === 0;
  };
  const unused = (name: string): string =>
    new RegExp(`(?<![.\\w])${name}\\b`).test(file.codeOf(body)) ? `_${name}` : name;
  const [resolve, reject] = [unused('resolve'), unused('reject')];
  const isPlain = uses.every(isPlainCall);
  const head = `new Promise${isTyped ? '<void>' : ''}((${isPlain ? resolve : `${resolve}, ${reject}`}) => `;
  const adapter = `const ${done.name} = (error${isTyped ? '?: unknown' : ''}) => (error ? ${reject}(error) : ${resolve}())${style.semicolon}`;
  const failures = uses.flatMap((it) =>
    memberName(file.parentOf(it)) === 'fail' ? replace(spanOf(file.parentOf(it) as t.Node), reject) : [],
  );
  const inner = isPlain ? uses.map((it) => replace(spanOf(it), resolve)) : failures;
  const parameter = withoutParameter(file, callback, done);
  if (body.type !== 'BlockStatement')
    return [
      parameter,
      ...inner,
      insert(startOf(body), isPlain ? head : `${head}{ ${adapter.replace(/;?$/, ';')} `),
      insert(endOf(body), isPlain ? ')' : `${style.semicolon} })`),
    ];
  const first = isPlain ? '' : file.lineBreakAt(body.body[0] ?? body) + adapter;
  const [open, close] = callback.type === 'ArrowFunctionExpression' ? ['', ''] : ['{ return ', `${style.semicolon} }`];
  return [
    parameter,
    ...inner,
    insert(startOf(body), open + head),
    insert(startOf(body) + 1, first),
    insert(endOf(body), `)${close}`),
  ];
}

export const waitForDone: Step = (file) =>
  testsAndHooksOf(file).flatMap((it) => {
    const done = doneOf(it);
    return done ? promised(file, it.callback, done) : [];
  });

/** Jest gives a test and its hooks one `this`, and Vitest none. So `this.db` becomes `shared.db`. */
export const shareThis: Step = (file) => {
  const uses = testsAndHooksOf(file).flatMap(({ callback }) =>
    callback.type === 'ArrowFunctionExpression' ? [] : (file.tree.closures.get(callback)?.thisReferences ?? []),
  );
  const first = uses[0] && file.tree.statements[Math.min(...uses.map(({ statement }) => statement))];
  if (!first) return [];
  const { semicolon, eol } = file.style;
  const name = file.freeName('shared', 'sharedState');
  return [
    insert(
      startOf(first.node),
      `const ${name}${file.isTyped ? ': Record<string, any>' : ''} = {}${semicolon}${eol}${eol}`,
    ),
    ...uses.map(({ node }) => replace(spanOf(node), name)),
  ];
};

/** Gives `beforeEach(() => mock.mockClear())` a block body. Vitest would call the returned mock as a teardown. */
export const dropHookResults: Step = (file) =>
  definitionsOf(file, /^before(Each|All)$/).flatMap(({ call, callback }) => {
    const { body } = callback;
    if (body.type === 'BlockStatement' || callback !== call.arguments[0] || body.type === 'NewExpression') return [];
    const isSync =
      !/^(Call|Await)Expression$/.test(body.type) ||
      /^vi\.(?!\w+Async)|\.mock[A-Z]\w+\([^]*\)$/.test(file.codeOf(body));
    const isAwaited = isSync || body.type === 'AwaitExpression';
    const arrowEnd = file.text.lastIndexOf('=>', startOf(body)) + 2;
    const margin = file.lineBreakAt(call);
    return [
      ...(isSync || callback.async ? [] : [insert(startOf(callback), 'async ')]),
      replace({ start: arrowEnd, end: startOf(body) }, ` {${margin}${file.style.indent}${isAwaited ? '' : 'await '}`),
      replace({ start: endOf(body), end: endOf(callback) }, `${file.style.semicolon}${margin}}`),
    ];
  });

/** Vitest fails a `describe` without tests, so it becomes `describe.todo`. */
export const markEmptyGroups: Step = (file) =>
  definitionsOf(file, /^describe$/).flatMap(({ call, callback: { body } }) => {
    const hasCalls = descendantsOf(body).some((it) => isCall(it) && !HOOK.test(rootName(it.callee)));
    return call.callee.type === 'Identifier' && !hasCalls ? insert(endOf(call.callee), '.todo') : [];
  });

/** `expect(promise).resolves.toBe(1)` must be awaited, and `toThrow('')` would match only an empty message. */
export const translateMatchers: Step = (file) => {
  const tests = new Set(definitionsOf(file, TEST).map(({ callback }) => callback));
  const waitsFor = (node: t.Node): boolean =>
    isMember(node) && (/^(resolves|rejects)$/.test(memberName(node) ?? '') || waitsFor(node.object));
  const unawaited = file.calls.filter(
    (it) =>
      rootName(it.callee) === 'expect' &&
      waitsFor(it.callee) &&
      file.parentOf(it)?.type === 'ExpressionStatement' &&
      tests.has(file.functionAround(it) as t.Function),
  );
  const owners = new Set(unawaited.map((it) => file.functionAround(it) as t.Function));
  return [
    ...[...owners].flatMap((it) => (it.async ? [] : insert(startOf(it), 'async '))),
    ...unawaited.map((it) => insert(startOf(it), 'await ')),
    ...file
      .methodCalls('toThrow(Error)?')
      .flatMap(({ arguments: [it] }) =>
        it?.type === 'StringLiteral' && it.value === '' ? replace(spanOf(it), '') : [],
      ),
  ];
};

/** Vitest has no `%p` in the title of an `it.each`. `%j` is the nearest. */
export const translateTitles: Step = (file) =>
  file.calls.flatMap(({ callee, arguments: [title] }) =>
    isCall(callee) && memberName(callee.callee) === 'each' && title && file.codeOf(title).includes('%p')
      ? replace(spanOf(title), file.codeOf(title).replaceAll('%p', '%j'))
      : [],
  );
