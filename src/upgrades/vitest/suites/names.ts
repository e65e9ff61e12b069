// Translates the parts of Jest's API that Vitest has under another name, or not at all.
import type * as t from '@babel/types';
import {
  dottedName,
  endOf,
  isMember,
  memberName,
  spanOf,
  startOf,
  statementSpan,
} from '../../../analyze/syntax/nodes.js';
import { descendantsOf } from '../../../formats/nodes.js';
import { removalOf } from '../../../integrations/mocks/changes.js';
import { jestCallsIn } from '../../../integrations/tools/test-runners/jest/mocks/calls.js';
import type { Edit } from '../../../model/text.js';
import { insert, replace } from '../../../text/edits.js';
import type { Step, TestFile } from './file.js';

const METHODS: Record<string, string> = {
  dontMock: 'doUnmock',
  deepUnmock: 'unmock',
  unstable_mockModule: 'doMock',
  unstable_unmockModule: 'doUnmock',
  requireActual: 'importActual',
  createMockFromModule: 'importMock',
  genMockFromModule: 'importMock',
  resetModuleRegistry: 'resetModules',
  isolateModulesAsync: 'isolateModules',
  runTimersToTime: 'advanceTimersByTime',
  runAllImmediates: 'runOnlyPendingTimers',
};

const GLOBALS: Record<string, string> = {
  xit: 'it.skip',
  xtest: 'test.skip',
  xdescribe: 'describe.skip',
  fit: 'it.only',
  fdescribe: 'describe.only',
  fail: 'expect.fail',
};

const usesOf = ({ tree }: TestFile, name: string): t.Node[] => (tree.free.get(name) ?? []).map(({ node }) => node);

/** `jest.mock('a').mock('b')` becomes two statements, since `vi.mock` gives nothing back. */
export const unchain: Step = (file) =>
  jestCallsIn(file.tree).flatMap(({ path: { node }, chainEnd }) => {
    const next = file.parentOf(node);
    if (node === chainEnd.node || !isMember(next) || !file.statementOf(chainEnd.node)) return [];
    const gap = { start: endOf(node), end: startOf(next.property) };
    return replace(gap, `${file.style.semicolon}${file.lineBreakAt(chainEnd.node)}jest.`);
  });

/**
 * Removes the import of `@jest/globals`. Its names are global under Vitest, or `../imports.ts` imports them at the end.
 */
export const dropJestGlobals: Step = (file) =>
  file.tree.statements.flatMap(({ node }) => {
    const isLoad = /^(import\b[^]*from |(const|let|var) [^=]*= require\()['"]@jest\/globals['"]\)?;?$/.test(
      file.codeOf(node),
    );
    const isAliased = /\bas\b|:/.test(file.codeOf(node));
    return isLoad && !isAliased ? removalOf(file, statementSpan(node, file.text)) : [];
  });

export const rename: Step = (file) => [
  ...usesOf(file, 'jest').flatMap((node) => {
    const access = file.parentOf(node);
    const method = METHODS[memberName(access) ?? ''];
    const isShorthand = access?.type === 'ObjectProperty' && access.shorthand;
    return [
      replace(spanOf(node), isShorthand ? 'jest: vi' : 'vi'),
      ...(method && isMember(access) ? [replace(spanOf(access.property), method)] : []),
    ];
  }),
  ...Object.entries(GLOBALS).flatMap(([name, next]) => usesOf(file, name).map((it) => replace(spanOf(it), next))),
  ...file.nodes.flatMap((it) =>
    isMember(it) && /^(it|test)(\.\w+)?\.failing$/.test(dottedName(it) ?? '')
      ? replace(spanOf(it.property), 'fails')
      : [],
  ),
  ...file.tree.comments.flatMap((it) => {
    const old = file.text.slice(startOf(it), endOf(it));
    const next = old
      .replace('@jest-environment', '@vitest-environment')
      .replace(/\bjest\.(?=Mock|Spy)(Spy(?=Instance))?/g, (_, spy) => `import('vitest').${spy ? 'Mock' : ''}`);
    return next === old ? [] : replace({ start: startOf(it), end: endOf(it) }, next);
  }),
];

/** Methods that become another expression, given the code of their arguments. An empty string removes the call. */
const REWORDED: Record<string, (args: string[], file: TestFile) => string> = {
  setTimeout: ([ms]) => `vi.setConfig({ testTimeout: ${ms}, hookTimeout: ${ms} })`,
  retryTimes: ([times]) => `vi.setConfig({ retry: ${times} })`,
  now: () => 'Date.now()',
  setMock: ([name, value = '']) => `vi.doMock(${name}, () => ${value.startsWith('{') ? `(${value})` : value})`,
  replaceProperty: ([object, key, value], { style: { quote } }) =>
    `vi.spyOn(${object}, ${key}, ${quote}get${quote}).mockReturnValue(${value})`,
  disableAutomock: () => '',
  autoMockOff: () => '',
};

export const reword: Step = (file) =>
  file.viCalls(Object.keys(REWORDED).join('|')).flatMap((call) => {
    const code = REWORDED[memberName(call.callee) ?? '']?.(
      call.arguments.map((it) => file.codeOf(it)),
      file,
    );
    const statement = file.statementOf(call);
    return code ? replace(spanOf(call), code) : statement ? removalOf(file, statementSpan(statement, file.text)) : [];
  });

/** Jest has a module registry of its own, so `delete require.cache[…]` did nothing there. */
export const dropCacheDeletions: Step = (file) =>
  file.nodes.flatMap((it) =>
    it.type === 'ExpressionStatement' &&
    file.codeOf(it).startsWith('delete require.cache[') &&
    file.parentOf(it)?.type === 'BlockStatement'
      ? removalOf(file, statementSpan(it, file.text))
      : [],
  );

/** `jest.requireMock('./a')` becomes `require('./a')`, which gives the mock where the module is mocked. */
export const requireMocks: Step = (file) =>
  file.viCalls('requireMock').flatMap((call) => {
    const parent = file.parentOf(call);
    const start = startOf(parent?.type === 'AwaitExpression' ? parent : call);
    return replace({ start, end: endOf(call.typeParameters ?? call.callee) }, 'require');
  });

/**
 * Adds what Vitest's types need: `importActual<typeof import('./a')>`, since Jest's `requireActual` gave `any`, and
 * `vi.mocked(api, true)`, since `jest.mocked` is deep by default.
 */
export const keepTypes: Step = (file) => {
  if (!file.isTyped) return [];
  const actuals = file.viCalls('importActual|importMock').flatMap((call): Edit[] => {
    const [name] = call.arguments;
    const isSpread = file.parentOf(file.parentOf(call))?.type === 'SpreadElement';
    return name?.type === 'StringLiteral' && !call.typeParameters && !isSpread
      ? [insert(endOf(call.callee), `<typeof import(${file.codeOf(name)})>`)]
      : [];
  });
  const mocked = file.viCalls('mocked').flatMap((call): Edit[] => {
    const [value, options] = call.arguments;
    if (!value || !options) return value && isUsedDeeply(file, call) ? [insert(endOf(value), ', true')] : [];
    return file.codeOf(options).includes('shallow') ? [replace({ start: endOf(value), end: endOf(options) }, '')] : [];
  });
  return [...actuals, ...mocked];
};

/** `mocked(api).users.list.mockReturnValue(…)`, also through a variable. */
function isUsedDeeply(file: TestFile, call: t.Node): boolean {
  const parent = file.parentOf(call);
  const uses =
    parent?.type === 'VariableDeclarator'
      ? (file.bindingOf(parent.id)?.references ?? []).map(({ node }) => node)
      : [call];
  return uses.some((use) => /^(\s*\.(?!mock)\w+){2,}\s*\.mock/.test(file.text.slice(endOf(use), endOf(use) + 200)));
}

/** `jest.isolateModules(() => { … })` becomes `vi.resetModules()` and the same statements. */
export const inlineIsolation: Step = (file) =>
  file.viCalls('isolateModules').flatMap((call) => {
    const [callback, statement] = [file.callbackAt(call.arguments[0]), file.statementOf(call)];
    if (!callback || callback !== call.arguments[0]) return [];
    const { body } = callback;
    const [first, last] = body.type === 'BlockStatement' ? [body.body[0], body.body.at(-1)] : [];
    const isAwaited = file.parentOf(call)?.type === 'AwaitExpression';
    const returns = descendantsOf(body).some(
      (it) => it.type === 'ReturnStatement' && file.functionAround(it) === callback,
    );
    if (!statement || !first || !last || returns)
      return [
        replace(
          { start: startOf(call), end: startOf(callback) },
          `(vi.resetModules(), ${callback.async && !isAwaited ? 'await ' : ''}(`,
        ),
        insert(endOf(callback), ')()'),
      ];
    const reset = `vi.resetModules()${file.style.semicolon}${file.lineBreakAt(statement)}`;
    const declares = body.type === 'BlockStatement' && body.body.some((it) => it.type.endsWith('Declaration'));
    const inner = file.text
      .slice(startOf(body) + 1, endOf(body) - 1)
      .trim()
      .replaceAll(file.lineBreakAt(first), file.lineBreakAt(statement));
    return replace(statementSpan(statement, file.text), reset + (declares ? file.codeOf(body) : inner));
  });
