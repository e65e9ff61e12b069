// A callee counts as a known function only where its name really leads there.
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

const BY_GLOBAL =
  /^(Object\.(keys|values|entries|getOwn\w+|hasOwn|create|is\w*)|Reflect\.(ownKeys|has|get)|JSON\.stringify|console\.\w+|String|expect|assert(\.\w+)*)$/;
const CHECKERS = /^(assert|chai|expect|should|power-assert|vitest|@jest\/globals|@hapi\/code|tap|tape)(\/|$)/;

/** Whether a callee is known to leave its arguments as they are. */
export function onlyLooks({ callee }: Call, scope: Scope): boolean {
  const name = dottedName(callee) ?? '';
  if (!/^(Object|Reflect|JSON|console|String|expect|assert|util|inspect|inherits|t)\b/.test(name)) return false;
  const origin = originOf(callee, scope);
  if (origin === 'global') return BY_GLOBAL.test(name);
  // `t.equal(value, …)` in a test. A function's own `t(value)` is anything at all.
  if (origin === 'parameter')
    return /^t\.(assert\.)?(\w*([eE]qual|[sS]ame|[mM]atch)\w*|ok|notOk|is|not|type|true|false|truthy|falsy)$/.test(
      name,
    );
  return origin === 'util' || origin === 'inherits' ? /(inspect|inherits)$/.test(name) : CHECKERS.test(origin);
}

/** `util` in `require('util').inspect` */
function requiredIn(node: t.Node): string | undefined {
  for (let at = node; isMember(at) || isCall(at); at = isMember(at) ? at.object : at.callee) {
    const [specifier] = isCall(at) && isNamed(at.callee, 'require') ? at.arguments : [];
    if (specifier?.type === 'StringLiteral') return specifier.value;
  }
  return undefined;
}
