// Checks whether a test's own helper, such as `function load() { return require('./app'); }`, can be made async.
import type * as t from '@babel/types';
import {
  bindingOf,
  endOf,
  isCall,
  isConstant,
  isMember,
  isNamed,
  startOf,
  variableSetTo,
} from '../../../../../analyze/syntax/nodes.js';
import { type Closure, lookup, type Path, type Scope, type Tree } from '../../../../../analyze/syntax/tree.js';
import { spanOf } from '../../../../../formats/nodes.js';
import type { Edit } from '../../../../../model/text.js';
import { contains, insert } from '../../../../../text/edits.js';

/** Every mention of a function that has one name and keeps it. */
export function usesOfHelper({ path }: Closure): Path[] | undefined {
  const { node, scope } = path;
  const binding = node.type === 'FunctionDeclaration' && node.id ? lookup(scope, node.id.name) : variableSetTo(path);
  return binding && isConstant(binding) && binding.references.length > 0 ? binding.references : undefined;
}

const isLoad = (node: t.Node | null | undefined): boolean =>
  isMember(node) ? isLoad(node.object) : isCall(node) && isNamed(node.callee, 'require');

/** Whether a value is taken to be no promise: nothing, an object literal, or what a `require` gave. */
function isPlainValue(node: t.Node | null | undefined, scope: Scope | undefined): boolean {
  if (!node || node.type === 'ObjectExpression' || isLoad(node)) return true;
  let declarator: Path | undefined = scope && bindingOf(node, scope)?.declarations[0];
  while (declarator && declarator.node.type !== 'VariableDeclarator') declarator = declarator.parent;
  return declarator?.node.type === 'VariableDeclarator' && isLoad(declarator.node.init);
}

/**
 * Whether a helper may return a promise already. Awaiting its call would then change the test: supertest's
 * `return request(app).get('/')` would send the request early.
 */
export function mayGivePromise(closure: Closure, { text, closures, free }: Tree): boolean {
  const { body } = closure.path.node as t.Function;
  const scope = free.get('require')?.find((it) => it.scope.closure === closure)?.scope;
  if (body.type !== 'BlockStatement') return !isPlainValue(body, scope);
  const inner = [...closures.values()].filter(({ parent }) => parent === closure).map(({ path }) => spanOf(path.node));
  const last = body.body.at(-1);
  const early = text.slice(startOf(body), last?.type === 'ReturnStatement' ? startOf(last) : endOf(body));
  const returnsEarly = [...early.matchAll(/\breturn\b/g)]
    .map(({ index }) => startOf(body) + index)
    .some((at) => !inner.some((span) => contains(span, { start: at, end: at })));
  return returnsEarly || (last?.type === 'ReturnStatement' && !isPlainValue(last.argument, scope));
}

/** `load()` becomes `await load()`, and `load().app` becomes `(await load()).app`. */
export function awaiting({ node, key }: Path, { text }: Tree): Edit[] {
  const [start, end] = [startOf(node), endOf(node)];
  if (key !== 'object' && key !== 'callee' && key !== 'tag') return [insert(start, 'await ')];
  // Without a semicolon before it, the parenthesis would call the line above.
  const needsGuard = /[\w)\]'"`] *\r?\n\s*$/.test(text.slice(Math.max(0, start - 200), start));
  return [insert(start, `${needsGuard ? ';' : ''}(await `), insert(end, ')')];
}
