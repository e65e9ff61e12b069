import type { Style } from '../model/text.js';
import { startOf, statementSpan } from './syntax/nodes.js';
import { nodesOf, type Tree } from './syntax/tree.js';

const SAMPLE = 20;
/** A line of code with an object literal, as in `run({ a: 1 })`. Captures the space after the brace, if any. */
const ON_ONE_LINE = /^[ \t]*[\w.][^\n{'"`/]{0,80}[( ]\{( ?)\w+: /m;
const ENDS_IN_SEMICOLON = /^(Expression|Return|Throw)Statement$|^(Variable|Import)Declaration$/;

/** Whether at least half of the items pass a test. Undefined if there are none. */
const most = <Item>(items: Item[], test: (item: Item) => boolean): boolean | undefined =>
  items.length === 0 ? undefined : items.filter(test).length * 2 >= items.length;

/** Detects a file's quotes, semicolons, indentation and so on. What the file gives no sign of is left out. */
export function styleOf(tree: Tree): Partial<Style> {
  const { text } = tree;
  const strings = nodesOf(tree, 'StringLiteral').slice(0, SAMPLE);
  const statements = tree.statements.filter(({ node }) => ENDS_IN_SEMICOLON.test(node.type)).slice(0, SAMPLE);
  const isSingle = most(strings, ({ node }) => text[startOf(node)] === "'");
  const isEnded = most(statements, ({ node }) => text[statementSpan(node, text).end - 1] === ';');
  const newline = text.indexOf('\n');
  const braceGap = (/^(?:const|let|var|import|export) \{( ?)\w/m.exec(text) ?? ON_ONE_LINE.exec(text))?.[1];
  const nameGap = /function \w+( ?)\(/.exec(text)?.[1];
  const style: { [Key in keyof Style]: Style[Key] | undefined } = {
    quote: isSingle === undefined ? undefined : isSingle ? "'" : '"',
    semicolon: isEnded === undefined ? undefined : isEnded ? ';' : '',
    eol: newline === -1 ? undefined : text[newline - 1] === '\r' ? '\r\n' : '\n',
    indent: /^(\t| {2,8})(?=[^\s*])/m.exec(text)?.[1],
    braceSpacing: braceGap === undefined ? undefined : braceGap === ' ',
    spaceAfterName: nameGap === undefined ? undefined : nameGap === ' ',
  };
  return Object.fromEntries(Object.entries(style).filter(([, value]) => value !== undefined));
}
