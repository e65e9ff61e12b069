// An ES module is always in strict mode. This folder finds the sloppy-mode code that would fail or change there.
import { isStandardGlobal, READ_ONLY_GLOBALS } from '../../model/builtins.js';
import type { Hazard, SloppyFacts } from '../../model/facts/index.js';
import type { Edit } from '../../model/text.js';
import { COMMONJS_NAMES, RESERVED_IN_MODULES } from '../../support/identifiers.js';
import { replace } from '../../text/edits.js';
import { callOf, endOf, isShorthand, isWritten, spanOf, startOf } from '../syntax/nodes.js';
import type { SyntaxProblem } from '../syntax/parse.js';
import { type Binding, lookup, nodesOf, type Path, type Tree } from '../syntax/tree.js';
import { checkArguments, checkCallers } from './arguments.js';
import { checkThis } from './this.js';
import { checkSilentWrites } from './writes.js';

/** Babel's codes for the errors that are fixed here: octals, and variables named `eval` or `arguments`. */
const FIXED_PROBLEMS = /^Strict(OctalLiteral|NumericEscape|EvalArgumentsBinding)$/;

const siteOf = (path: Path): { start: number; end: number; shorthand: boolean } => ({
  ...spanOf(path.node),
  shorthand: isShorthand(path),
});

/** `0755` becomes `0o755`, and `'\033'` becomes `'\x1b'`. */
function octalFixes(tree: Tree): Edit[] {
  const numbers = nodesOf(tree, 'NumericLiteral').map(({ node }) => {
    const digits = tree.text.slice(startOf(node), endOf(node)).replace(/^0+(?=\d)/, '');
    return replace(spanOf(node), /^[0-7]+$/.test(digits) && digits !== '0' ? `0o${digits}` : digits);
  });
  const escapes = nodesOf(tree, 'StringLiteral').flatMap(({ node }) => {
    const source = tree.text.slice(startOf(node), endOf(node));
    const fixed = source.replace(/\\(?:0(?!\d)|([0-3][0-7]{0,2}|[4-7][0-7]?)|([89])|[^])/g, fixEscape);
    return fixed === source ? [] : [replace(spanOf(node), fixed)];
  });
  return [...numbers, ...escapes];
}

function fixEscape(escape: string, octal: string | undefined, digit: string | undefined): string {
  return octal ? `\\x${Number.parseInt(octal, 8).toString(16).padStart(2, '0')}` : (digit ?? escape);
}

function hazardOf({ at, reason, message }: SyntaxProblem, tree: Tree): Hazard {
  if (reason === 'IllegalReturn') return { code: 'top-level-return', at };
  if (reason === 'StrictWith') return { code: 'with-statement', at };
  const word = /^\w+/.exec(tree.text.slice(at, at + 100))?.[0] ?? '';
  if (reason === 'VarRedeclaration') return { code: 'duplicate-function', at, details: [word] };
  return { code: 'sloppy-syntax', at, details: [message] };
}

/** `if (a) { function f() {} } f();` works only in sloppy mode, where `f` is visible outside its block. */
function escapesItsBlock({ name, kind, scope, declarations }: Binding, tree: Tree): boolean {
  if (kind !== 'function' || scope.holdsVars || scope.strict) return false;
  const outer = lookup(scope.parent, name);
  if (outer && outer.scope.closure === scope.closure && ['let', 'const', 'class', 'param'].includes(outer.kind))
    return false;
  const around = scope.closure?.path.node;
  const isInside = ({ node }: Path): boolean =>
    !around || (startOf(node) >= startOf(around) && endOf(node) <= endOf(around));
  return declarations.length > 1 || (outer?.references ?? tree.free.get(name) ?? []).some(isInside);
}

/** Whether the same function assigns the name before this use, as `for (i = 0; …)` with a forgotten `var` does. */
function isAssignedFirst({ node, scope }: Path, writes: Path[]): boolean {
  return writes.some(({ node: target, scope: { closure }, parent }) => {
    const isLoopVariable = [parent, parent?.parent].some((it) => it?.node.type.startsWith('For'));
    const isPlain = isLoopVariable || (parent?.node.type === 'AssignmentExpression' && parent.node.operator === '=');
    return (
      isPlain &&
      closure === scope.closure &&
      startOf(target) <= startOf(node) &&
      (closure !== undefined || isLoopVariable)
    );
  });
}

/** Assignments to undeclared names, such as `count = 0`. They create a global in sloppy mode, and throw in strict. */
function implicitGlobals(tree: Tree): SloppyFacts['implicitGlobals'] {
  return [...tree.free].flatMap(([name, references]) => {
    if (COMMONJS_NAMES.has(name) || name === 'arguments' || (isStandardGlobal(name) && !READ_ONLY_GLOBALS.test(name)))
      return [];
    const writes = references.filter((path) => !path.scope.strict && isWritten(path));
    const isScratch = references.every((path) => isAssignedFirst(path, writes));
    return writes.length > 0 ? [{ name, isScratch, sites: writes.map(siteOf) }] : [];
  });
}

/** Returns edits for what has an exact equivalent in strict mode, and hazards for the rest. */
export function analyzeSloppy(tree: Tree, problems: SyntaxProblem[]): { facts: SloppyFacts; hazards: Hazard[] } {
  const { fixes, hazards } = checkArguments(tree);
  const facts: SloppyFacts = { fixes, reserved: [], implicitGlobals: [] };
  for (const path of tree.free.get('eval') ?? []) {
    if (callOf(path)) hazards.push({ code: 'direct-eval', at: startOf(path.node) });
  }
  if (problems.length > 0) {
    facts.fixes.push(...octalFixes(tree));
    facts.reserved = tree.bindings
      .filter(({ name }) => RESERVED_IN_MODULES.has(name))
      .map(({ name, declarations, references }) => ({ name, sites: [...declarations, ...references].map(siteOf) }));
    const labels = nodesOf(tree, 'Identifier').map(({ node }) => replace(spanOf(node), `${node.name}_`));
    facts.fixes.push(...labels);
    const renamed = new Set([...labels, ...facts.reserved.flatMap(({ sites }) => sites)].map(({ start }) => start));
    // A variable named `await` makes Babel report other errors too, which its rename also fixes.
    const isAboutAwait = ({ message }: SyntaxProblem): boolean =>
      facts.reserved.some(({ name }) => name === 'await') && !/'with'|return/.test(message);
    const rest = problems.filter(
      (problem) => !FIXED_PROBLEMS.test(problem.reason) && !renamed.has(problem.at) && !isAboutAwait(problem),
    );
    hazards.push(...rest.map((problem) => hazardOf(problem, tree)));
  }
  if (tree.top.strict) return { facts, hazards };
  const plainCalls = checkThis(tree);
  facts.fixes.push(...plainCalls.fixes);
  facts.implicitGlobals = implicitGlobals(tree);
  for (const { name, declarations } of tree.bindings.filter((binding) => escapesItsBlock(binding, tree))) {
    hazards.push({ code: 'block-function', at: declarations[0]?.node.start ?? 0, details: [name] });
  }
  return { facts, hazards: [...hazards, ...plainCalls.hazards, ...checkSilentWrites(tree), ...checkCallers(tree)] };
}
