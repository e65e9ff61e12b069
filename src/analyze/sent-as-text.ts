// Finds functions whose source text is run elsewhere, as in `page.evaluate(job)` or
// `new Worker('(' + job + ')()', { eval: true })`. Their requires cannot become imports, which the text would not
// include.
import type { Span } from '../model/text.js';
import { definitionOf } from './exports/definition.js';
import { accessOn, calleeName, callOf, callTaking, dottedName, memberName, spanOf } from './syntax/nodes.js';
import type { Path, Tree } from './syntax/tree.js';

/**
 * Calls that send a function's text: Playwright's and Puppeteer's `page.evaluate(f)` and the like, WebDriver's
 * `executeScript(f)`, and workerpool's `pool.exec(f)`.
 */
const SENDS_TEXT = /^(evaluate(Handle|OnNewDocument)?|\$\$?eval|execute(Async)?Script|addInitScript|exec)$/;

export function isTurnedIntoText(value: Path): boolean {
  const access = accessOn(value);
  if (access) return memberName(access.node) === 'toString' && callOf(access) !== undefined;
  const [call, parent] = [callTaking(value)?.node, value.parent?.node];
  if (call)
    return (
      dottedName(call.callee) === 'String' ||
      (call.arguments[0] === value.node && SENDS_TEXT.test(calleeName(call) ?? ''))
    );
  return parent?.type === 'TemplateLiteral' || (parent?.type === 'BinaryExpression' && parent.operator === '+');
}

export function functionsSentAsText(tree: Tree): Span[] {
  const written = [...tree.closures.values()].map(({ path }) => path).filter(isTurnedIntoText);
  const named = tree.bindings.flatMap(({ references }) => references.find(isTurnedIntoText) ?? []);
  return [...written, ...named]
    .flatMap(({ node, scope }) => definitionOf(node, tree, scope) ?? [])
    .filter((node) => tree.closures.has(node))
    .map(spanOf);
}
