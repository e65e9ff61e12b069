// Finds functions that rely on sloppy mode's `this`: in a plain call `f()` it is the global object, not undefined.
import type { Hazard } from '../../model/facts/index.js';
import { replace } from '../../text/edits.js';
import type { Edit } from '../../model/text.js';
import {
  accessOn,
  bindingOf,
  callOf,
  callTaking,
  calleeName,
  dottedName,
  isNamed,
  keyName,
  memberName,
  spanOf,
  startOf,
  variableSetTo,
} from '../syntax/nodes.js';
import { isCalledAtOnce } from '../syntax/timing.js';
import { lookup, type Closure, type Path, type Tree } from '../syntax/tree.js';

/** `this instanceof X` is false for the global object and for undefined alike. */
const isInstanceTest = ({ parent, key }: Path): boolean =>
  key === 'left' && parent?.node.type === 'BinaryExpression' && parent.node.operator === 'instanceof';

/** `f.apply(this, arguments)` only hands `this` on; a sloppy callee would get the global object by itself. */
function isHandedOn(path: Path): boolean {
  const call = callTaking(path)?.node;
  return call?.arguments[0] === path.node && /^(call|apply|bind)$/.test(calleeName(call) ?? '');
}

/** Whether a plain call of the function would go differently in strict mode. */
export const needsSloppyThis = ({ strict, thisReferences }: Closure): boolean =>
  !strict && !thisReferences.some(isInstanceTest) && !thisReferences.every(isHandedOn);

/** Whether this use of a function calls it with no object as `this`. */
function isPlainCall(path: Path): boolean {
  const call = callOf(path);
  if (call) return call.node.type !== 'NewExpression';
  // `list.forEach(f)` passes no `this`, but `list.forEach(f, self)` and jQuery's `items.each(f)` do.
  const taker = callTaking(path)?.node;
  if (taker)
    return (
      isCalledAtOnce(path) &&
      taker.arguments.length === 1 &&
      memberName(taker.callee) !== undefined &&
      calleeName(taker) !== 'each'
    );
  return isCalledWithoutThis(path);
}

/** `f.call()`, `f.call(null)` and `f.apply(undefined, list)`. */
function isCalledWithoutThis(path: Path): boolean {
  const access = accessOn(path);
  const explicit = access && /^(call|apply)$/.test(memberName(access.node) ?? '') ? callOf(access)?.node : undefined;
  const [first] = explicit?.arguments ?? [];
  return explicit !== undefined && (!first || first.type === 'NullLiteral' || isNamed(first, 'undefined'));
}

/**
 * `String.prototype.shout = f` or `f.call('a')`. Sloppy mode wraps the primitive in an object; strict mode does not.
 */
function isCalledOnPrimitive(path: Path): boolean {
  const assignment = path.parent?.node;
  const target = assignment?.type === 'AssignmentExpression' ? dottedName(assignment.left) : undefined;
  const owner = /^(String|Number|Boolean)\.prototype\./.exec(target ?? '')?.[1];
  if (owner && !lookup(path.scope, owner)) return true;
  const access = accessOn(path);
  const [first] =
    (access && /^(call|apply)$/.test(memberName(access.node) ?? '') && callOf(access)?.node.arguments) || [];
  return /^(String|Numeric|Boolean)Literal$/.test(first?.type ?? '');
}

function usesOf({ path }: Closure): Path[] {
  const binding = path.node.type === 'FunctionDeclaration' ? bindingOf(path.node.id, path.scope) : variableSetTo(path);
  return binding?.references ?? [path];
}

/**
 * If a function is only ever called without an object, its `this` becomes `globalThis`. If only sometimes, it is a
 * hazard.
 */
export function checkThis(tree: Tree): { fixes: Edit[]; hazards: Hazard[] } {
  const fixes: Edit[] = [];
  const hazards: Hazard[] = [];
  for (const closure of tree.closures.values()) {
    const [first] = closure.thisReferences;
    if (!first || !needsSloppyThis(closure)) continue;
    const uses = usesOf(closure);
    if (uses.length > 0 && uses.every(isPlainCall)) {
      fixes.push(...closure.thisReferences.map(({ node }) => replace(spanOf(node), 'globalThis')));
    } else if (uses.some((use) => isPlainCall(use) || isCalledOnPrimitive(use))) {
      hazards.push({ code: 'sloppy-this', at: startOf(first.node) });
    }
  }
  return { fixes, hazards };
}

/** The names under which sloppy functions that use `this` are put on objects; the empty name is `module.exports`. */
export function sloppyMethods(tree: Tree): string[] {
  return [...tree.closures.values()]
    .filter(needsSloppyThis)
    .flatMap(usesOf)
    .flatMap(({ node, parent }) => {
      const holder = node.type === 'ObjectMethod' ? node : parent?.node;
      if (holder?.type === 'ObjectMethod' || holder?.type === 'ObjectProperty')
        return keyName(holder.key, holder.computed) ?? [];
      if (holder?.type !== 'AssignmentExpression') return [];
      return dottedName(holder.left) === 'module.exports' ? '' : (memberName(holder.left) ?? []);
    });
}
