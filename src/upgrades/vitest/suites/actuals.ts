// In `jest.mock('moment', () => () => jest.requireActual('moment')('2020-01-10'))`, the inner function cannot wait for
// `vi.importActual`. The factory can, so it loads the real module first.
import type * as t from '@babel/types';
import { endOf, isFunctionExpression, spanOf, startOf } from '../../../analyze/syntax/nodes.js';
import type { Edit } from '../../../model/text.js';
import { groupBy } from '../../../support/collections.js';
import { contains, insert, replace } from '../../../text/edits.js';
import type { Callback, Step, TestFile } from './file.js';

/** The calls of `vi.importActual` in a factory that nothing awaits, by the name of their module. */
function unawaitedIn(file: TestFile, factory: Callback): t.CallExpression[][] {
  const calls = file
    .viCalls('importActual')
    .filter((it) => contains(spanOf(factory), spanOf(it)) && file.parentOf(it)?.type !== 'AwaitExpression')
    .filter((it) => it.arguments[0]?.type === 'StringLiteral');
  return [...groupBy(calls, (it) => file.codeOf(it.arguments[0] ?? it)).values()];
}

/** Puts statements first in a factory. `calls` are being replaced, so their lines are not indented. */
function prepend(file: TestFile, factory: Callback, statements: string[], calls: t.Node[]): Edit[] {
  const { body } = factory;
  const outer = file.lineBreakAt(factory);
  const inner = outer + file.style.indent;
  const code = statements.map((it) => inner + it + file.style.semicolon).join('');
  if (body.type === 'BlockStatement') return [insert(startOf(body) + 1, code)];
  const start = typeof body.extra?.parenStart === 'number' ? body.extra.parenStart : startOf(body);
  // A template literal's lines are part of its value.
  const lines = file.codeOf(body).includes('`') ? [] : [...file.codeOf(body).matchAll(/\n(?!\r?\n)/g)];
  const starts = lines.map(({ index }) => startOf(body) + index + 1);
  return [
    replace({ start, end: startOf(body) }, `{${code}${inner}return `),
    ...starts
      .filter((at) => !calls.some((it) => startOf(it) < at && at < endOf(it)))
      .map((at) => insert(at, file.style.indent)),
    replace({ start: endOf(body), end: endOf(factory) }, `${file.style.semicolon}${outer}}`),
  ];
}

export const liftActuals: Step = (file) =>
  file.viCalls('mock|doMock').flatMap(({ arguments: [, factory] }): Edit[] => {
    const groups = isFunctionExpression(factory) ? unawaitedIn(file, factory) : [];
    if (!isFunctionExpression(factory) || groups.length === 0) return [];
    const lifted = groups.map((calls, index) => ({
      calls,
      name: file.freeName(index ? `actual${index + 1}` : 'actual'),
    }));
    const statements = lifted.map(
      ({ calls: [first = factory], name }) => `const ${name} = await ${file.codeOf(first)}`,
    );
    return [
      ...(factory.async ? [] : [insert(startOf(factory), 'async ')]),
      ...prepend(file, factory, statements, groups.flat()),
      ...lifted.flatMap(({ calls, name }) => calls.map((it) => replace(spanOf(it), name))),
    ];
  });
