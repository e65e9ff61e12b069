// Mock functions and spies that Vitest would call or reset in another way.
import type * as t from '@babel/types';
import {
  dottedName,
  endOf,
  insideCasts,
  isCall,
  isMember,
  keyName,
  memberName,
  spanOf,
  startOf,
} from '../../../analyze/syntax/nodes.js';
import { definesAny, definesTest, rootName } from '../../../integrations/mocks/test-calls.js';
import type { Edit } from '../../../model/text.js';
import { insert, replace } from '../../../text/edits.js';
import { printMember } from '../../../text/print.js';
import { quoted } from '../../../text/style.js';
import type { Step, TestFile } from './file.js';
import type { Binding } from '../../../analyze/syntax/tree.js';

const isViCall = (node: t.Node, method: string): node is t.CallExpression =>
  isCall(node) && dottedName(node.callee) === `vi.${method}`;

/** `Bucket` for `Bucket.mockClear().mockImplementation(…)`, `vi.mocked(Bucket)` and `vi.spyOn(aws, 'Bucket')`. */
function nameBefore(node: t.Node): string | undefined {
  const inner = insideCasts(node);
  if (!isCall(inner)) return inner.type === 'Identifier' ? inner.name : memberName(inner);
  const [first, second] = inner.arguments;
  if (isViCall(inner, 'mocked')) return first && nameBefore(first);
  if (isViCall(inner, 'spyOn')) return second?.type === 'StringLiteral' ? second.value : undefined;
  return isMember(inner.callee) && memberName(inner.callee)?.startsWith('mock')
    ? nameBefore(inner.callee.object)
    : undefined;
}

/** The names under which a value is kept: `{ Bucket: value }`, `const mockBucket = value` and wherever that goes. */
function namesGiven(file: TestFile, value: t.Node, depth = 0): string[] {
  const parent = file.parentOf(value);
  if (parent?.type === 'ObjectProperty') return [keyName(parent.key, parent.computed) ?? ''];
  if (parent?.type === 'AssignmentExpression') return [nameBefore(parent.left) ?? ''];
  const binding = parent?.type === 'VariableDeclarator' ? file.bindingOf(parent.id) : undefined;
  if (binding) return namesOfVariable(file, binding, depth);
  return parent && givesSameMock(parent, value) ? namesGiven(file, parent, depth) : [];
}

function namesOfVariable(file: TestFile, { name, references }: Binding, depth: number): string[] {
  const handedOn = depth < 2 ? references.filter(({ node }) => !isMember(file.parentOf(node))) : [];
  return [name, ...handedOn.flatMap(({ node }) => namesGiven(file, node, depth + 1))];
}

/** `mock.mockName('a')`, `mock as any` and `Object.assign(mock, statics)`. */
const givesSameMock = (outer: t.Node, mock: t.Node): boolean =>
  isMember(outer) ||
  insideCasts(outer) === mock ||
  (isCall(outer) && (outer.callee === mock || dottedName(outer.callee) === 'Object.assign'));

/** The factory of `vi.mock('./bucket', () => vi.fn(…))` gives the class itself. */
function isModuleValue(file: TestFile, call: t.Node): boolean {
  const factory = file.functionAround(call);
  const mock = file.parentOf(factory);
  const [name] = mock && (isViCall(mock, 'mock') || isViCall(mock, 'doMock')) ? mock.arguments : [];
  const names = namesGiven(file, call);
  return (
    name?.type === 'StringLiteral' &&
    names.every((it) => it === 'default') &&
    file.around.isModuleConstructed(name.value)
  );
}

function isConstructor(file: TestFile, call: t.CallExpression): boolean {
  const own = isViCall(call, 'fn') ? undefined : nameBefore(call);
  const variable = own === undefined ? undefined : file.tree.bindings.find(({ name }) => name === own);
  const kept = variable?.declarations.flatMap(({ node }) => namesGiven(file, node)) ?? [];
  return [own ?? '', ...kept, ...namesGiven(file, call)].some(file.around.isConstructed) || isModuleValue(file, call);
}

function asFunction(file: TestFile, arrow: t.ArrowFunctionExpression): Edit[] {
  const { body } = arrow;
  const arrowAt = file.text.lastIndexOf('=>', startOf(body));
  const parameters = file.text.slice(startOf(arrow), arrowAt).trim();
  const head = `function ${/^[(<]/.test(parameters) ? parameters : `(${parameters})`} `;
  const opening = replace(
    { start: startOf(arrow), end: startOf(body) },
    body.type === 'BlockStatement' ? head : `${head}{ return `,
  );
  return body.type === 'BlockStatement'
    ? [opening]
    : [opening, replace({ start: endOf(body), end: endOf(arrow) }, `${file.style.semicolon} }`)];
}

/**
 * Under Vitest, `new` throws on a mock whose body is an arrow function or `mockReturnValue`. Those become `function`s.
 */
export const allowNew: Step = (file) => [
  ...[...file.viCalls('fn'), ...file.methodCalls('mockImplementation(Once)?')].flatMap((call) => {
    const body = call.arguments[0] && insideCasts(call.arguments[0]);
    return body?.type === 'ArrowFunctionExpression' && !body.async && isConstructor(file, call)
      ? asFunction(file, body)
      : [];
  }),
  ...file.methodCalls('mockReturnValue(Once)?').flatMap((call) => {
    const [value] = call.arguments;
    if (!value || !isConstructor(file, call)) return [];
    return [
      replace(spanOf(call.callee.property), file.codeOf(call.callee.property).replace('ReturnValue', 'Implementation')),
      insert(startOf(value), `function () { return `),
      insert(endOf(value), `${file.style.semicolon} }`),
    ];
  }),
];

/**
 * A body that does nothing. In TypeScript, `() => {}` only fits a method that returns nothing, as those of `console`
 * do.
 */
const emptyBody = ({ isTyped }: TestFile, owner: string): string =>
  isTyped && !/\bconsole\b/.test(owner) ? '() => undefined as never' : '() => {}';

/** Under Jest, `mockImplementation()` without an argument makes a spy do nothing. Vitest would call the real method. */
export const fillEmptyBodies: Step = (file) =>
  file
    .methodCalls('mockImplementation(Once)?')
    .flatMap((call) =>
      call.arguments.length === 0 ? insert(endOf(call) - 1, emptyBody(file, file.codeOf(call))) : [],
    );

/** The name of the nearest test or hook around a node, such as `it` or `beforeEach`. */
const hookAround = (file: TestFile, node: t.Node): string | undefined =>
  file.ancestorsOf(node).flatMap((it) => (isCall(it) && definesTest(it) ? rootName(it.callee) : []))[0];

/**
 * The spied methods, such as `fs.writeFileSync`, that stay spied after a reset: not restored, and not renewed in
 * `beforeEach`.
 */
function lastingSpies(file: TestFile, reset: t.Node | undefined): string[] {
  const isRestored =
    file.around.always.restoresMocks ||
    file.viCalls('restoreAllMocks').some((it) => /Each$/.test(hookAround(file, it) ?? ''));
  const spies = file.viCalls('spyOn').flatMap((call) => {
    const [object, key, accessor] = call.arguments;
    const name = object && dottedName(object);
    const isVisible =
      name !== undefined && !file.tree.bindings.some((it) => it.name === name.split('.')[0] && it.scope.parent);
    const isRenewed =
      hookAround(file, call) === 'beforeEach' &&
      !(reset && hookAround(file, reset) !== 'afterEach' && startOf(reset) > startOf(call));
    return isVisible && !isRenewed && !accessor && key?.type === 'StringLiteral'
      ? printMember(name, key.value, file.style)
      : [];
  });
  return isRestored || file.methodCalls('mockRestore').length >= spies.length ? [] : [...new Set(spies)];
}

function emptySpiesLoop(file: TestFile, spies: string[], margin: string): string {
  const { indent, semicolon } = file.style;
  return `for (const spy of [${spies.join(', ')}]) {${margin}${indent}if (vi.isMockFunction(spy)) spy.mockImplementation(${emptyBody(file, '')})${semicolon}${margin}}`;
}

/**
 * After a reset, Jest's mocks return `undefined`. Vitest's go back to their first body, and a spy calls the real
 * method. So `vi.fn(body)` becomes `vi.fn().mockImplementation(body)`, and spies get an empty body after each reset.
 */
export const keepResets: Step = (file) => {
  const { eol, indent, semicolon } = file.style;
  const [all, single] = [file.viCalls('resetAllMocks'), file.methodCalls('mockReset')];
  const resetsAll = all.length > 0 || file.around.always.resetsMocks;
  const isSpy = (call: t.CallExpression): boolean =>
    /spy/i.test(file.codeOf(call)) ||
    file.viCalls('spyOn').some((it) => [nameBefore(it), ...namesGiven(file, it)].includes(nameBefore(call)));
  const isReset = (call: t.CallExpression): boolean =>
    resetsAll || single.some((it) => namesGiven(file, call).includes(nameBefore(it) ?? ''));
  const bodies = file
    .viCalls('fn')
    .filter((it) => it.arguments.length > 0 && isReset(it) && !/^(it|test)$/.test(hookAround(file, it) ?? ''));
  const afterResets = all.flatMap((call) => {
    const [statement, spies] = [file.statementOf(call), lastingSpies(file, call)];
    const margin = file.lineBreakAt(call);
    return statement && spies.length > 0 ? insert(endOf(statement), margin + emptySpiesLoop(file, spies, margin)) : [];
  });
  const [first, spies] = [file.tree.statements.find(({ node }) => definesAny(node)), lastingSpies(file, undefined)];
  const beforeTests =
    first && file.around.always.resetsMocks && spies.length > 0
      ? [
          insert(
            startOf(first.node),
            `beforeEach(() => {${eol}${indent}${emptySpiesLoop(file, spies, eol + indent)}${eol}})${semicolon}${eol}${eol}`,
          ),
        ]
      : [];
  return [
    ...bodies.map((it) => insert(endOf(it.typeParameters ?? it.callee), '().mockImplementation')),
    ...single
      .filter((it) => isSpy(it) && !isMember(file.parentOf(it)))
      .map((it) => insert(endOf(it), `.mockImplementation(${emptyBody(file, file.codeOf(it))})`)),
    ...afterResets,
    ...beforeTests,
  ];
};

/**
 * `(config as any).debug = true` worked on ts-jest's compiled `import * as config`. A namespace needs `vi.spyOn` for
 * that.
 */
export const spyForAssignments: Step = (file) =>
  file.nodes.flatMap((node) => {
    if (node.type !== 'AssignmentExpression' || node.operator !== '=') return [];
    const left = insideCasts(node.left);
    const [object, key] = isMember(left) ? [insideCasts(left.object), memberName(left)] : [];
    const declaration = file.bindingOf(object)?.declarations[0];
    const isNamespace =
      declaration !== undefined && file.parentOf(declaration.node)?.type === 'ImportNamespaceSpecifier';
    if (!isNamespace || !object || key === undefined) return [];
    const words = [file.codeOf(object), ...[key, 'get'].map((it) => quoted(it, file.style))];
    const start = file.statementOf(node) ?? node;
    return [
      replace({ start: startOf(start), end: startOf(node.right) }, `vi.spyOn(${words.join(', ')}).mockReturnValue(`),
      insert(endOf(node.right), file.isTyped ? ' as never)' : ')'),
    ];
  });
