// Resolves checks for CommonJS, such as `typeof module !== 'undefined'`, to the answer that they gave before. In an ES
// module they would give the opposite one.
import type * as t from '@babel/types';
import type { Guard } from '../model/facts/index.js';
import type { Edit } from '../model/text.js';
import { remove, replace } from '../text/edits.js';
import {
  accessOn,
  dottedName,
  endOf,
  isTested,
  isTypeofOperand,
  spanOf,
  startOf,
  withParentheses,
} from './syntax/nodes.js';
import { lookup, type Path, type Scope, type Tree } from './syntax/tree.js';

/** What `typeof` gives in CommonJS, as the file starts. */
const TYPES = new Map([
  ['module', 'object'],
  ['module.exports', 'object'],
  ['exports', 'object'],
  ['require', 'function'],
  ['__dirname', 'string'],
  ['__filename', 'string'],
]);

/** Undefined if the file declares the name itself, as `function (module) {}` does. */
const typeOf = (node: t.Node, scope: Scope | undefined): string | undefined => {
  const name = dottedName(node) ?? '';
  return lookup(scope, name.replace(/\..*/, '')) ? undefined : TYPES.get(name);
};

function typeofValue(node: t.Node, scope?: Scope): string | undefined {
  if (node.type === 'StringLiteral') return node.value;
  const isTypeof = node.type === 'UnaryExpression' && node.operator === 'typeof';
  return isTypeof ? typeOf(node.argument, scope) : undefined;
}

/** The outcome of a test that only asks whether this is CommonJS. */
function truthInCommonJs(node: t.Node, scope?: Scope): boolean | undefined {
  if (node.type === 'LogicalExpression' && node.operator !== '??') {
    const left = truthInCommonJs(node.left, scope);
    return left === undefined || left === (node.operator === '||') ? left : truthInCommonJs(node.right, scope);
  }
  if (node.type === 'UnaryExpression' && node.operator === '!') {
    const truth = truthInCommonJs(node.argument, scope);
    return truth === undefined ? undefined : !truth;
  }
  if (node.type !== 'BinaryExpression') return typeOf(node, scope) ? true : undefined;
  if (!/^[!=]==?$/.test(node.operator) || node.left.type === node.right.type) return undefined;
  const [left, right] = [typeofValue(node.left, scope), typeofValue(node.right, scope)];
  return left && right ? (left === right) === node.operator.startsWith('=') : undefined;
}

const isBlockScoped = (node: t.Statement): boolean =>
  node.type === 'VariableDeclaration' ? node.kind !== 'var' : node.type.endsWith('Declaration');

/** The body of an `if` that is always taken in CommonJS, if it can stand at the top level in place of the `if`. */
function guardedBody(node: t.Statement, text: string): t.Statement[] | undefined {
  if (node.type !== 'IfStatement' || truthInCommonJs(node.test) !== true) return undefined;
  const body = node.consequent.type === 'BlockStatement' ? node.consequent.body : [node.consequent];
  // A `var` in the branch that is dropped would take its variable with it.
  const dropsVariable = node.alternate && /\bvar\b/.test(text.slice(startOf(node.alternate), endOf(node)));
  return body.length === 0 || dropsVariable || body.some(isBlockScoped) ? undefined : body;
}

/** The top-level statements as they run in CommonJS: `if (typeof module !== 'undefined') { … }` gives its body. */
export function openGuards(program: t.Program, text: string): { statements: t.Statement[]; guards: Guard[] } {
  const guards: Guard[] = [];
  const statements = program.body.flatMap((node) => {
    const body = guardedBody(node, text);
    if (!body?.[0]) return [node];
    const span = { start: startOf(body[0]), end: endOf(body.at(-1) ?? body[0]) };
    guards.push({ statement: spanOf(node), body: span, hasElse: node.type === 'IfStatement' && !!node.alternate });
    return body;
  });
  return { statements, guards };
}

/** The largest condition around a `typeof` whose outcome in CommonJS is known. */
function widestTest(path: Path): Path | undefined {
  let widest: Path | undefined;
  for (let at = path.parent; at && truthInCommonJs(at.node, at.scope) !== undefined; at = at.parent) {
    if (at.node.type !== 'LogicalExpression' || isTested(at) || isBoolean(at.node.right)) widest = at;
  }
  return widest;
}

const isBoolean = ({ type }: t.Node): boolean => type === 'BinaryExpression' || type === 'UnaryExpression';

/** Replaces a `typeof` check by its result: `typeof require === 'function' ? a : b` becomes `a`. */
function fold(operator: Path, text: string): Edit[] {
  const test = widestTest(operator);
  if (!test) return [replace(spanOf(operator.node), `'${typeofValue(operator.node)}'`)];
  const truth = truthInCommonJs(test.node, test.scope);
  const around = test.parent?.node;
  if (around?.type === 'LogicalExpression' && test.key === 'left' && around.operator === (truth ? '&&' : '||')) {
    return [remove({ start: startOf(around), end: withParentheses(around.right, text).start })];
  }
  if (around?.type === 'ConditionalExpression' && test.key === 'test') {
    const kept = withParentheses(truth ? around.consequent : around.alternate, text);
    return [remove({ start: startOf(around), end: kept.start }), remove({ start: kept.end, end: endOf(around) })];
  }
  return [replace(spanOf(test.node), String(truth))];
}

export interface EnvironmentTests {
  edits: Edit[];
  /** The offset of a check for `module` or `exports` that picks a module system, as a UMD wrapper does. */
  wrapperAt: number | undefined;
}

function foldableTypeof(reference: Path): Path | undefined {
  const access = accessOn(reference);
  const operand = access && dottedName(access.node) === 'module.exports' ? access : reference;
  if (!isTypeofOperand(operand) || !operand.parent) return undefined;
  // Once the file has assigned its exports, their type is no longer a constant.
  return operand !== access || widestTest(operand.parent)?.node.type === 'LogicalExpression'
    ? operand.parent
    : undefined;
}

/** Replaces the checks that `openGuards` left, such as `typeof require`, by what they gave in CommonJS. */
export function foldEnvironmentTests(tree: Tree): EnvironmentTests {
  const tests: EnvironmentTests = { edits: [], wrapperAt: undefined };
  for (const name of ['module', 'exports', 'require', '__dirname', '__filename']) {
    for (const reference of tree.free.get(name) ?? []) {
      const operator = foldableTypeof(reference);
      if (!operator) continue;
      tests.edits.push(...fold(operator, tree.text));
      // Signs of UMD: the file uses AMD's `define`, checks inside a function, or checks `typeof exports`.
      const picksSystem = tree.free.has('define') || reference.scope.closure || name === 'exports';
      if (picksSystem && (name === 'module' || name === 'exports')) tests.wrapperAt ??= startOf(reference.node);
    }
  }
  return tests;
}
