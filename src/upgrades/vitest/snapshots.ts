// Translates stored snapshots to Vitest's keys (`a > b 1` for `a b 1`) and its form of an error. They are not recorded
// again, since that would accept any value that has changed.
import type * as t from '@babel/types';
import { endOf, isCall, memberName, spanOf, startOf } from '../../analyze/syntax/nodes.js';
import { descendantsOf } from '../../formats/nodes.js';
import { definesDescribe, definesTest, rootName } from '../../integrations/mocks/test-calls.js';
import { escapeRegExp } from '../../support/identifiers.js';
import { replace } from '../../text/edits.js';
import type { Step, TestFile } from './suites/file.js';

const HEADER = '// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html';
const ENTRY = /^exports\[`((?:[^`\\]|\\.)*)`\] = `((?:[^`\\]|\\[^])*)`;/gm;
/** `%s` or `$name` in the title of an `it.each`. */
const PLACEHOLDER = /(%[sdifjop#$]|\$[\w.]+)/;

/** A piece of a title: fixed text, or a placeholder such as `$name`. */
type Piece = { text: string } | { isQuoted: boolean };

function piecesOf(call: t.CallExpression): Piece[] {
  const [title] = call.arguments;
  const isTable = call.callee.type !== 'Identifier' && call.callee.type !== 'MemberExpression';
  const texts =
    title?.type === 'StringLiteral'
      ? [title.value]
      : title?.type === 'TemplateLiteral'
        ? title.quasis.map(({ value }) => value.cooked ?? '')
        : ['', ''];
  const split = (text: string): Piece[] =>
    (isTable ? text.split(PLACEHOLDER) : [text]).map((it, index) =>
      index % 2 === 1 ? { isQuoted: it.startsWith('$') } : { text: it },
    );
  return texts.flatMap((text, index) => [...(index > 0 ? [{ isQuoted: false }] : []), ...split(text)]);
}

/** The titles from the outermost `describe` down to each test. */
function titlesIn(file: TestFile): { titles: Piece[][]; test: t.Node }[] {
  const tests = file.calls.filter(
    (it) => definesTest(it) && /^(it|test)$/.test(rootName(it.callee)) && it.arguments.length > 1,
  );
  return tests.map((test) => {
    const groups = file
      .ancestorsOf(test)
      .filter((it): it is t.CallExpression => it.type === 'CallExpression' && definesDescribe(it));
    return { titles: [...groups.slice().reverse(), test].map(piecesOf), test };
  });
}

/** Jest stores a thrown error as `"message"`, and Vitest as `[Error: message]`. */
const errorOf = (value: string): string => value.replace(/^(\s*)"([^]*)"(\s*)$/, '$1[Error: $2]$3');

/** Vitest 3 and 4 put quotes round a string that fills `$name` in a title. */
const filled = (value: string, isQuoted: boolean): string =>
  isQuoted && !/^(-?[\d.]+|true|false|null|undefined)$/.test(value) ? `'${value}'` : value;

/** Jest joins titles with spaces, so the key is matched against each test's titles to find where ` > ` belongs. */
function translateEntry(key: string, value: string, file: TestFile, quotesNames: boolean): [string, string] {
  const fixedLength = (titles: Piece[][]): number =>
    titles.flat().reduce((sum, it) => sum + ('text' in it ? it.text.length : 0), 0);
  for (const { titles, test } of titlesIn(file).sort((a, b) => fixedLength(b.titles) - fixedLength(a.titles))) {
    const patterns = titles.map((pieces) =>
      pieces
        .map((it) => ('text' in it ? escapeRegExp(it.text.replace(/[`\\]|\$(?=\{)/g, '\\$&')) : '([^]+?)'))
        .join(''),
    );
    const matchers = descendantsOf(test).filter(
      (it): it is t.CallExpression => isCall(it) && /^to\w+Snapshot$/.test(memberName(it.callee) ?? ''),
    );
    const hasHint = matchers.some(
      (it) =>
        !/Inline/.test(memberName(it.callee) ?? '') && it.arguments.some(({ type }) => type !== 'ObjectExpression'),
    );
    const match = new RegExp(`^${patterns.join(' ')}${hasHint ? '(?:: (?<hint>.+?))?' : ''} (?<count>\\d+)$`).exec(key);
    if (!match) continue;
    const [values, { hint, count } = {}] = [match.slice(1), match.groups];
    const names = titles.map((pieces) =>
      pieces
        .map((it) =>
          'text' in it
            ? it.text.replace(/[`\\]|\$(?=\{)/g, '\\$&')
            : filled(values.shift() ?? '', quotesNames && it.isQuoted),
        )
        .join(''),
    );
    const matcher = matchers.slice().sort((a, b) => endOf(a) - endOf(b))[Math.min(Number(count), matchers.length) - 1];
    const isError = memberName(matcher?.callee)?.includes('Error') === true;
    return [`${[...names, ...(hint ? [hint] : [])].join(' > ')} ${count}`, isError ? errorOf(value) : value];
  }
  return [key, value];
}

/** `quotesNames`: whether this Vitest quotes the strings in titles, as `filled` describes. */
export function translateSnapshots(text: string, file: TestFile, quotesNames: boolean): string {
  return text.replace(/^\/\/ Jest Snapshot v1.*/, HEADER).replace(ENTRY, (_, key: string, value: string) => {
    const [newKey, newValue] = translateEntry(key, value, file, quotesNames);
    return `exports[\`${newKey}\`] = \`${newValue}\`;`;
  });
}

export const translateInlineErrors: Step = (file) =>
  file
    .methodCalls('toThrowErrorMatchingInlineSnapshot')
    .flatMap(({ arguments: [value] }) =>
      value ? replace(spanOf(value), `\`${errorOf(file.text.slice(startOf(value) + 1, endOf(value) - 1))}\``) : [],
    );
