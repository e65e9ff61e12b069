// Traces a name back to where it comes from, so that a file's own `join` or `assert` is not mistaken for Node's.
import type * as t from '@babel/types';
import { builtinName } from '../../model/builtins.js';
import { bindingOf, type Call, dottedName, isCall, isMember, isNamed } from './nodes.js';
import type { Binding, Scope } from './tree.js';

const rootOf = (node: t.Node): t.Node =>
  isMember(node) ? rootOf(node.object) : isCall(node) ? rootOf(node.callee) : node;

/** Where the first name of an expression comes from: a module's specifier, `global`, `parameter` or `local`. */
export function originOf(node: t.Node, scope: Scope, depth = 0): string {
  const required = requiredIn(node);
  if (required !== undefined) return builtinName(required);
  const binding = bindingOf(rootOf(node), scope);
  if (!binding) return 'global';
  if (binding.kind === 'param') return 'parameter';
  const source = sourceOf(binding);
  if (source?.type === 'StringLiteral' && binding.kind === 'import') return builtinName(source.value);
  return source && depth < 4 && (isMember(source) || isCall(source) || source.type === 'Identifier')
    ? originOf(source, binding.scope, depth + 1)
    : 'local';
}

/** The specifier that a variable is imported from, or the expression that initializes it. */
function sourceOf({ declarations: [name] }: Binding): t.Node | null | undefined {
  for (let at = name?.parent; at; at = at.parent) {
    const { node } = at;
    if (node.type === 'ImportDeclaration') return node.source;
    if (node.type === 'TSImportEqualsDeclaration')
      return 'expression' in node.moduleReference ? node.moduleReference.expression : undefined;
    if (node.type === 'VariableDeclarator') return node.init;
    if (!/Pattern$|Property$|Specifier$/.test(node.type)) return undefined;
  }
  return undefined;
}

const NON_MUTATING_GLOBALS =
  /^(Object\.(keys|values|entries|getOwn\w+|hasOwn|create|is\w*)|Reflect\.(ownKeys|has|get)|JSON\.stringify|console\.\w+|String|expect|assert(\.\w+)*)$/;
const ASSERTION_LIBRARIES =
  /^(assert|chai|expect|should|power-assert|vitest|@jest\/globals|@hapi\/code|tap|tape)(\/|$)/;

/** Whether a call is known not to change its arguments: `Object.keys(a)`, `console.log(a)`, `expect(a)`. */
export function leavesArgumentsAlone({ callee }: Call, scope: Scope): boolean {
  const name = dottedName(callee) ?? '';
  if (!/^(Object|Reflect|JSON|console|String|expect|assert|util|inspect|inherits|t)\b/.test(name)) return false;
  const origin = originOf(callee, scope);
  if (origin === 'global') return NON_MUTATING_GLOBALS.test(name);
  // `t.equal(value, …)` in a test of tap, tape, AVA or node:test. A bare `t(value)` could be any function.
  if (origin === 'parameter')
    return /^t\.(assert\.)?(\w*([eE]qual|[sS]ame|[mM]atch)\w*|ok|notOk|is|not|type|true|false|truthy|falsy)$/.test(
      name,
    );
  return origin === 'util' || origin === 'inherits'
    ? /(inspect|inherits)$/.test(name)
    : ASSERTION_LIBRARIES.test(origin);
}

/** `util` in `require('util').inspect` */
function requiredIn(node: t.Node): string | undefined {
  for (let at = node; isMember(at) || isCall(at); at = isMember(at) ? at.object : at.callee) {
    const [specifier] = isCall(at) && isNamed(at.callee, 'require') ? at.arguments : [];
    if (specifier?.type === 'StringLiteral') return specifier.value;
  }
  return undefined;
}
