// Describes the syntax around a require call. Later stages have no syntax tree, so all that they need to turn the call
// into an import is recorded here.
import type * as t from '@babel/types';
import type { Declarator, PatternProperty, RequireSite } from '../../model/facts/index.js';
import { RESERVED_IN_MODULES } from '../../support/identifiers.js';
import {
  accessOn,
  bindingOf,
  callOf,
  callTaking,
  dottedName,
  endOf,
  isConstant,
  isTested,
  isTypeofOperand,
  isWritten,
  keyName,
  memberName,
  outsideCasts,
  spanOf,
  startOf,
  statementSpan,
  withParentheses,
} from '../syntax/nodes.js';
import { immediateCall, isAlwaysReached } from '../syntax/timing.js';
import { type Binding, type Closure, lookup, type Path, type Tree, visibleNames } from '../syntax/tree.js';
import type { Span } from '../../model/text.js';

export function describeSite(call: Path, specifier: string | undefined, bridged: boolean, tree: Tree): RequireSite {
  const access = accessOn(call);
  const member = memberRead(call);
  const value = member?.path ?? call;
  const invoker = callOf(value)?.node;
  const statement = call.parent?.node.type === 'ExpressionStatement' ? call.parent : undefined;
  return {
    bridged,
    outer: withParentheses(call.node, tree.text),
    member: member && { name: member.name, outer: withParentheses(member.path.node, tree.text) },
    declarator: importableDeclarator(value, specifier, tree),
    bare: statement && statementSpan(statement.node, tree.text),
    idle: loadOnlyStatementAround(member?.name === 'default' ? value : call, tree),
    isSoleBody: statement !== undefined && !isInBlock(statement),
    setup: access && setupCall(access, tree),
    guard: guardOf(call),
    awaitable: awaitableAt(call, tree),
    isAfterAwait: call.scope.closure !== undefined && hasAwaitedBefore(call, call.scope.closure, tree),
    leadsToFirstAwait: leadsToFirstAwait(call),
    isInPlugin: isInPlugin(call),
    isTypedAsModule: isCastToModule(call, specifier),
    startsStatement: startsStatement(call),
    isOperand: ['object', 'callee', 'tag', 'superClass'].includes(call.key),
    invoked: invoker && (invoker.type === 'NewExpression' ? 'new' : 'call'),
    hint: nameGivenTo(value),
    visible: visibleNames(call.scope),
  };
}

/** A condition with no calls, such as `process.env.NODE_ENV !== 'test'`. */
const SIMPLE_CONDITION = /^[\w$.!=&|\s'"-]+$/;

/** Whether the parent does nothing but run this node, perhaps under a simple condition. */
function isOnlyPartOf({ parent, key }: Path, { text }: Tree): boolean {
  const isSimple = (test: t.Node): boolean =>
    SIMPLE_CONDITION.test(text.slice(startOf(test), endOf(test))) && test.type !== 'AssignmentExpression';
  switch (parent?.node.type) {
    case 'LogicalExpression':
      return key === 'right' && isSimple(parent.node.left);
    case 'BlockStatement':
      return parent.node.body.length === 1 && parent.key === 'consequent';
    case 'IfStatement':
      return key === 'consequent' && !parent.node.alternate && isSimple(parent.node.test);
    default:
      return parent?.node.type === 'ExpressionStatement';
  }
}

/**
 * `debug && require('./a');` and `if (debug) require('./a');` have nothing left to do once the require is an import.
 */
function loadOnlyStatementAround(path: Path, tree: Tree): Span | undefined {
  const outer = path.parent && isOnlyPartOf(path, tree) ? loadOnlyStatementAround(path.parent, tree) : undefined;
  const isStatement = /^(Expression|If)Statement$/.test(path.node.type) && isInBlock(path);
  return outer ?? (isStatement ? statementSpan(path.node, tree.text) : undefined);
}

/**
 * `module.exports = function (app) { app.use(require('cors')()); }`, also inside fastify-plugin's `fp(…)` or the like.
 */
function isInPlugin(call: Path): boolean {
  const { closure } = call.scope;
  if (!closure || closure.parent || !isAlwaysReached(closure, call)) return false;
  const { parent } = callTaking(closure.path) ?? closure.path;
  return (
    parent?.node.type === 'AssignmentExpression' &&
    dottedName(parent.node.left) === 'module.exports' &&
    'params' in closure.path.node &&
    closure.path.node.params.length > 0
  );
}

/** hapi's `await server.register(require('./plugin'))`: the function first pauses in this statement anyway. */
function leadsToFirstAwait(call: Path): boolean {
  let statement = call;
  while (statement.parent && statement.parent.node.type !== 'BlockStatement') statement = statement.parent;
  const { node } = statement;
  const at = call.scope.closure?.firstAwait ?? -1;
  return startOf(node) <= at && at < endOf(node) && !/^(If|For|While|Switch|Try)/.test(node.type);
}

/** `require('a') as typeof import('a')` */
function isCastToModule(call: Path, specifier: string | undefined): boolean {
  const cast = outsideCasts(call).node;
  const type = cast.type === 'TSAsExpression' || cast.type === 'TSTypeAssertion' ? cast.typeAnnotation : undefined;
  return (
    type?.type === 'TSTypeQuery' &&
    type.exprName.type === 'TSImportType' &&
    !type.exprName.qualifier &&
    type.exprName.argument.value === specifier
  );
}

/** `require('a').b`, where `b` is neither assigned nor called as a method. */
function memberRead(call: Path): { path: Path; name: string } | undefined {
  const path = accessOn(call);
  const name = path && path === call.parent ? memberName(path.node) : undefined;
  if (!path || name === undefined || isWritten(path)) return undefined;
  return path.key === 'tag' || callOf(path)?.node.type.endsWith('CallExpression') ? undefined : { path, name };
}

const isInBlock = ({ parent }: Path): boolean => !parent || parent.node.type === 'BlockStatement';

/** A top-level `require('dotenv').config();`: one method, no arguments, and an unused result. */
function setupCall(access: Path, tree: Tree): RequireSite['setup'] {
  const [call, method] = [callOf(access), memberName(access.node)];
  const statement = call?.node.arguments.length === 0 ? statementDropping(call) : undefined;
  if (!method || !statement || statement.parent) return undefined;
  return { method, statement: statementSpan(statement.node, tree.text) };
}

/** The statement of a call whose result nothing reads, as in `const dotenv = require('dotenv').config()`. */
function statementDropping({ parent, scope }: Path): Path | undefined {
  if (parent?.node.type === 'ExpressionStatement') return parent;
  const binding = parent?.node.type === 'VariableDeclarator' ? bindingOf(parent.node.id, scope) : undefined;
  const declaration = parent?.parent;
  const isAlone = declaration?.node.type === 'VariableDeclaration' && declaration.node.declarations.length === 1;
  return isAlone && binding?.references.length === 0 && binding.typeReferences.length === 0 ? declaration : undefined;
}

/** Whether an expression opens its statement. Without semicolons, a `(` put there would continue the line before. */
export function startsStatement(path: Path): boolean {
  let at: Path | undefined = path;
  while (at && at.node.type !== 'ExpressionStatement' && at.node.start === path.node.start) at = at.parent;
  return at?.node.type === 'ExpressionStatement' && at.node.start === path.node.start && isInBlock(at);
}

/** `db`, in `{ db: require('./a') }` and `app.db = require('./a')`. A hint for naming the import. */
function nameGivenTo({ parent, key }: Path): string | undefined {
  const node = parent?.node;
  if (node?.type === 'ObjectProperty' && key === 'value') return keyName(node.key, node.computed);
  if (node?.type === 'AssignmentExpression') return node.left.type === 'Identifier' ? undefined : memberName(node.left);
  return undefined;
}

/** What a `catch` around the require does with the error: ignores it, uses it, or looks at its `code`. */
function guardOf(path: Path): RequireSite['guard'] {
  for (let at = path; at.parent; at = at.parent) {
    const { node } = at.parent;
    if (node.type !== 'TryStatement' || at.key !== 'block' || !node.handler) continue;
    const { param, body } = node.handler;
    if (!param) return 'caught';
    if (param.type !== 'Identifier' || containsName(body, 'code')) return 'inspected';
    return containsName(body, param.name) ? 'reported' : 'caught';
  }
  return undefined;
}

function containsName(node: object, name: string): boolean {
  if ('type' in node && node.type === 'Identifier') return 'name' in node && node.name === name;
  return Object.values(node).some((child) => typeof child === 'object' && child !== null && containsName(child, name));
}

/** Whether an `await import()` can stand here: at the top level, or in an async function whose callers cannot tell. */
function awaitableAt(path: Path, tree: Tree): RequireSite['awaitable'] {
  const { closure } = path.scope;
  for (let at: Path | undefined = path; at && at !== closure?.path; at = at.parent) {
    if (at.key === 'params' || at.node.type === 'TSModuleBlock') return false;
  }
  if (!closure) return 'top';
  if (!('async' in closure.path.node) || !closure.path.node.async) return false;
  return hasAwaitedBefore(path, closure, tree) || isAlwaysWaitedFor(closure, tree) ? 'function' : false;
}

/** Whether an `await` always runs before this place, so that the function has already returned to its caller. */
function hasAwaitedBefore(path: Path, closure: Closure, tree: Tree): boolean {
  if (closure.firstAwait === undefined || closure.firstAwait > startOf(path.node)) return false;
  return (tree.nodes.get('AwaitExpression') ?? []).some((wait) => {
    if (wait.scope.closure !== closure || endOf(wait.node) > startOf(path.node)) return false;
    let at = wait;
    while (at.parent && at.parent.node.type !== 'BlockStatement') {
      if (/^(If|Conditional|Logical|For|While|Switch)/.test(at.parent.node.type) && at.key !== 'test') return false;
      at = at.parent;
    }
    return at.parent !== undefined && endOf(at.parent.node) >= endOf(path.node);
  });
}

/** Whether every caller awaits the function at once, or has nothing left to do. */
function isAlwaysWaitedFor({ path }: Closure, tree: Tree): boolean {
  const isWaitedFor = (call: Path | undefined): boolean =>
    call !== undefined &&
    (call.parent?.node.type === 'AwaitExpression' || (!call.scope.closure && isLastToRun(call.statement, tree)));
  if (immediateCall(path)) return isWaitedFor(immediateCall(path));
  const id = path.node.type === 'FunctionDeclaration' ? path.node.id : (path.parent?.node as t.VariableDeclarator)?.id;
  const references = bindingOf(id, path.scope)?.references ?? [];
  const isExported = path.key === 'declaration' || path.parent?.parent?.key === 'declaration';
  return !isExported && references.length > 0 && references.every((reference) => isWaitedFor(callOf(reference)));
}

const isLastToRun = (index: number, { statements }: Tree): boolean =>
  statements.slice(index + 1).every(({ node }) => node.type === 'FunctionDeclaration');

/** The properties of `{ a, b: c }`. Undefined for what an import cannot express: a default, a rest or nesting. */
function patternProperties(pattern: t.ObjectPattern): PatternProperty[] | undefined {
  const properties: PatternProperty[] = [];
  for (const property of pattern.properties) {
    if (property.type !== 'ObjectProperty' || property.computed) return undefined;
    const { key, value, shorthand } = property;
    if (key.type === 'NumericLiteral' || value.type !== 'Identifier') return undefined;
    const colon = { start: endOf(key), end: shorthand ? endOf(key) : startOf(value) };
    properties.push({ key: keyName(key, false) ?? '', local: value.name, colon });
  }
  return properties.length > 0 ? properties : undefined;
}

/** Whether the names are already in use further out, which matters if they move to the top level as imports. */
function clashOf(bindings: Binding[], tree: Tree): Declarator['clash'] {
  const others = bindings.map(({ scope, name }) => lookup(scope.parent, name));
  if (others.some((other) => other?.scope.parent) || bindings.some(({ name }) => tree.free.has(name))) return 'inner';
  return others.some(Boolean) ? 'top' : 'none';
}

/** A `var` is undefined until its declaration runs, which code before it, or outside its block, may rely on. */
function isSeenUnset(binding: Binding, declaration: Path): boolean {
  const block = declaration.parent?.node;
  if (binding.kind !== 'var') return false;
  if (!block)
    return binding.references.some(
      (it) =>
        startOf(it.node) < startOf(declaration.node) && (!it.scope.closure || isTested(it) || isTypeofOperand(it)),
    );
  return binding.references.some(({ node }) => startOf(node) < startOf(declaration.node) || endOf(node) > endOf(block));
}

/** The variables that a declarator makes, if an import could make each. */
function constantBindings(
  id: t.Node,
  properties: PatternProperty[] | undefined,
  declaration: Path,
): Binding[] | undefined {
  const names = id.type === 'Identifier' ? [id.name] : properties?.map(({ local }) => local);
  const bindings = names?.flatMap((name) => lookup(declaration.scope, name) ?? []) ?? [];
  if (bindings.length !== names?.length || names.some((name) => RESERVED_IN_MODULES.has(name))) return undefined;
  return bindings.every((binding) => isConstant(binding) && !isSeenUnset(binding, declaration)) ? bindings : undefined;
}

/** Describes `const a = require('a')` or `const { a } = require('a')`, if an import can declare the same variables. */
function importableDeclarator(value: Path, specifier: string | undefined, tree: Tree): Declarator | undefined {
  if (value.parent?.node.type !== 'VariableDeclarator' || value.key !== 'init') return undefined;
  const declaration = value.parent.parent;
  if (declaration?.node.type !== 'VariableDeclaration' || !isInBlock(declaration)) return undefined;
  const { id } = value.parent.node;
  if (id.type !== 'Identifier' && id.type !== 'ObjectPattern') return undefined;
  const properties = id.type === 'ObjectPattern' ? patternProperties(id) : undefined;
  const bindings = constantBindings(id, properties, declaration);
  if (!bindings) return undefined;
  const annotation = id.typeAnnotation ? tree.text.slice(startOf(id.typeAnnotation), endOf(id.typeAnnotation)) : '';
  const typedAsModule = annotation.replace(/[\s'"]/g, '') === `:typeofimport(${specifier})`;
  if (annotation && !typedAsModule) return undefined;
  return {
    declaration: statementSpan(declaration.node, tree.text),
    keyword: declaration.node.kind,
    all: declaration.node.declarations.map(spanOf),
    index: declaration.node.declarations.indexOf(value.parent.node),
    target: { start: startOf(id), end: endOf(id) - annotation.length },
    name: id.type === 'Identifier' ? id.name : undefined,
    properties,
    clash: clashOf(bindings, tree),
    nested: declaration.parent !== undefined,
    typedAsModule,
  };
}
