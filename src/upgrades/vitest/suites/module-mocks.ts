// Places module mocks, imports and the variables that mock factories read. Vitest hoists each `vi.mock` above its
// file's imports.
import type * as t from '@babel/types';
import {
  dottedName,
  endOf,
  isCall,
  isMember,
  memberName,
  spanOf,
  startOf,
  statementSpan,
} from '../../../analyze/syntax/nodes.js';
import type { Binding, Tree } from '../../../analyze/syntax/tree.js';
import { descendantsOf } from '../../../formats/nodes.js';
import { removalOf } from '../../../integrations/mocks/changes.js';
import { definesAny } from '../../../integrations/mocks/test-calls.js';
import { isLoadStatement } from '../../../integrations/tools/test-runners/vitest/moved-suites.js';
import type { Edit, Span } from '../../../model/text.js';
import { reachable } from '../../../support/graphs.js';
import { contains, insert, replace } from '../../../text/edits.js';
import { attachedCommentStart, lineTail } from '../../../text/layout.js';
import { quoted } from '../../../text/style.js';
import type { Step, TestFile } from './file.js';

const isAtTop = (file: TestFile, call: t.Node): boolean => {
  const statement = file.statementOf(call);
  return statement !== undefined && file.parentOf(statement) === undefined;
};

/**
 * A `jest.mock` inside a function applies from there on, so it becomes `vi.doMock`. `{ virtual: true }` is dropped, and
 * a `__mocks__` file that Vitest would not find is imported by a factory.
 */
export const placeMocks: Step = (file) =>
  file.viCalls('mock|unmock|doMock').flatMap((call): Edit[] => {
    const [name, factory, options] = call.arguments;
    const distant = name?.type === 'StringLiteral' && !factory ? file.around.distantMocks.get(name.value) : undefined;
    const method = memberName(call.callee);
    return [
      ...(isAtTop(file, call) || method === 'doMock'
        ? []
        : [replace(spanOf(call.callee), method === 'mock' ? 'vi.doMock' : 'vi.doUnmock')]),
      ...(factory && options ? [replace({ start: endOf(factory), end: endOf(options) }, '')] : []),
      ...(name && distant && method !== 'unmock'
        ? [insert(endOf(name), `, () => import(${quoted(distant, file.style)})`)]
        : []),
    ];
  });

/** A statement's span, with its comments. */
function wholeOf(file: TestFile, statement: t.Node, siblings: readonly t.Node[]): Span {
  const previous = siblings[siblings.indexOf(statement) - 1];
  const span = statementSpan(statement, file.text);
  const start = previous ? attachedCommentStart(file.text, endOf(previous), span.start) : span.start;
  return { start, end: lineTail(file.text, span.end) ?? span.end };
}

/** Moves statements to the insertion `to`, in whose text `\0` stands for their code. */
function moving(file: TestFile, statements: t.Node[], siblings: readonly t.Node[], to: Edit): Edit[] {
  const spans = statements.map((it) => wholeOf(file, it, siblings));
  const runs = spans.reduce<Span[]>((all, span) => {
    const last = all.at(-1);
    return last && file.text.slice(last.end, span.start).trim() === ''
      ? [...all.slice(0, -1), { ...last, end: span.end }]
      : [...all, span];
  }, []);
  const code = spans.map(({ start, end }) => file.text.slice(start, end)).join(file.lineBreakAt(siblings[0] as t.Node));
  return spans.length > 0
    ? [{ ...to, text: to.text.replace('\0', () => code) }, ...runs.map((it) => removalOf(file, it))]
    : [];
}

/**
 * babel-jest and ts-jest hoist `jest.mock` to the top of its block. Nothing hoists `vi.doMock`, so this moves it up.
 */
export const liftInBlocks: Step = (file) =>
  file.nodes.flatMap((block) => {
    const body = block.type === 'BlockStatement' ? block.body : [];
    const mocks = body.filter((it) => /^vi\.(un)?mock\(/.test(file.codeOf(it)));
    const first = body.find(
      (it) => !mocks.includes(it) && !definesAny(it) && /\b(require|import)\(/.test(file.codeOf(it)),
    );
    const late = first ? mocks.filter((it) => startOf(it) > startOf(first)) : [];
    return first
      ? moving(file, late, body, insert(wholeOf(file, first, body).start, `\0${file.lineBreakAt(first)}`))
      : [];
  });

const usedIn = ({ tree }: TestFile, node: t.Node): Binding[] =>
  [...(tree.top.bindings?.values() ?? [])].filter(({ references }) =>
    references.some((it) => contains(spanOf(node), spanOf(it.node))),
  );

const statementOf = ({ tree }: TestFile, { declarations: [first] }: Binding): t.Node =>
  tree.statements[first?.statement ?? 0]?.node as t.Node;

/** The top-level statements that a node needs, through the functions that it names too. */
const neededBy = (file: TestFile, nodes: t.Node[]): Set<t.Node> =>
  reachable(
    nodes.flatMap((it) => usedIn(file, it)).map((it) => statementOf(file, it)),
    (statement) => (isLoadStatement(statement) ? [] : usedIn(file, statement).map((it) => statementOf(file, it))),
  );

/** The nodes that run with a statement, leaving out the bodies of its functions. */
const runningIn = (file: TestFile, statement: t.Node): t.Node[] =>
  descendantsOf(statement).filter((it) => !file.functionAround(it));

const isMockMaker = (node: t.Node): boolean =>
  isCall(node) &&
  (/^vi\.(fn|hoisted)$/.test(dottedName(node.callee) ?? '') ||
    (isMember(node.callee) && isMockMaker(node.callee.object)));

/**
 * Whether imports may move above a statement unnoticed, as with `const mockSend = vi.fn()` or a function declaration.
 */
function isInert(file: TestFile, statement: t.Node): boolean {
  if (definesAny(statement) || /^(Function|TS\w+|Empty)(Declaration|Statement)$/.test(statement.type)) return true;
  if (/^vi\.((un)?mock|setConfig)\(/.test(file.codeOf(statement))) return true;
  const acts = (node: t.Node): boolean =>
    isCall(node)
      ? !isMockMaker(node) && !/^(Date|Map|Set|Error|Symbol|RegExp)$/.test(dottedName(node.callee) ?? '')
      : /^(Assignment|Update|Await)Expression$/.test(node.type);
  return /^(Variable|Class)Declaration$/.test(statement.type) && !runningIn(file, statement).some(acts);
}

const valuesOf = (statement: t.Node): t.Node[] | undefined =>
  statement.type === 'VariableDeclaration' && statement.declarations.every(({ init }) => init)
    ? statement.declarations.flatMap(({ init }) => init ?? [])
    : undefined;

/**
 * Moves the requires and imports above the mocks, so that they can become plain imports. A variable that a mock's
 * factory reads is wrapped in `vi.hoisted`. Below the first statement that rules this out, they stay, and become
 * `await import()`.
 */
export const hoist: Step = (file) => {
  const statements = file.tree.statements.map(({ node }) => node);
  const factories = file.viCalls('mock').flatMap(({ arguments: [, factory] }) => factory ?? []);
  const needed = neededBy(file, factories);
  const canBeHoisted = (statement: t.Node): boolean =>
    valuesOf(statement) !== undefined &&
    ![...neededBy(file, [statement])].some(
      (it) =>
        isLoadStatement(it) &&
        runningIn(file, statement).some(
          (node) => file.bindingOf(node) && statementOf(file, file.bindingOf(node) as Binding) === it,
        ),
    );
  const isVariable = (it: t.Node): boolean =>
    needed.has(it) && /^(Variable|Class)Declaration$/.test(it.type) && !isLoadStatement(it);
  const end = statements.findIndex(
    (it) => !isLoadStatement(it) && (!isInert(file, it) || (isVariable(it) && !canBeHoisted(it))),
  );
  const head = end === -1 ? statements : statements.slice(0, end);
  const firstOther = head.findIndex((it) => !isLoadStatement(it));
  const late =
    firstOther === -1 || file.viCalls('mock').length === 0 ? [] : head.slice(firstOther).filter(isLoadStatement);
  const last = late.at(-1);
  if (!last) return [];
  const hoisted = head
    .filter((it) => isVariable(it) && startOf(it) < startOf(last))
    .flatMap((it) => valuesOf(it) ?? []);
  const { eol } = file.style;
  const previous = statements[firstOther - 1];
  const place = previous
    ? insert(lineTail(file.text, endOf(previous)) ?? endOf(previous), `${eol}\0`)
    : insert(headerEnd(file.tree), `\0${eol}${eol}`);
  return [
    ...hoisted.flatMap((it) => [
      insert(startOf(it), `vi.hoisted(() => ${isObject(file, it) ? '(' : ''}`),
      insert(endOf(it), isObject(file, it) ? '))' : ')'),
    ]),
    ...moving(file, late, statements, place),
  ];
};

const isObject = (file: TestFile, value: t.Node): boolean => file.codeOf(value).startsWith('{');

/**
 * Where a new first statement goes: below a licence or a pragma, and above a comment that explains the old first one.
 */
export function headerEnd({ text, statements }: Tree): number {
  const start = startOf(statements[0]?.node as t.Node);
  const attached = attachedCommentStart(text, 0, start);
  return /@\w+|eslint|copyright|licen[cs]e/i.test(text.slice(attached, start)) ? start : attached;
}
