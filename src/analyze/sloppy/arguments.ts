import type { Hazard } from '../facts/index.js';
import { accessOn, callTaking, dottedName, endOf, isWritten, memberName, startOf } from '../syntax/nodes.js';
import { lookup, ownerOfThis, type Closure, type Path, type Scope, type Tree } from '../syntax/tree.js';

const hazard = (code: Hazard['code'], { node }: Path): Hazard => ({ code, at: startOf(node) });

function isInLoop(path: Path, closure: Closure): boolean {
  for (let at = path.parent; at && at !== closure.path; at = at.parent)
    if (/^(For|While|DoWhile)/.test(at.node.type)) return true;
  return false;
}

/** Whether this use of `arguments` can reach the entry at `index`. */
function reaches(use: Path, index: number): boolean {
  const name = memberName(accessOn(use)?.node);
  if (name !== undefined) return name === String(index);
  const call = callTaking(use)?.node;
  const from = call?.arguments[1];
  const slices = call && /slice\.call$/.test(dottedName(call.callee) ?? arraySlice(call.callee));
  return !(slices && from?.type === 'NumericLiteral' && from.value > index);
}

const arraySlice = (callee: Path['node']): string =>
  callee.type === 'MemberExpression' ? `${memberName(callee.object)}.${memberName(callee)}` : '';

function functionScope(scope: Scope, closure: Closure): Scope {
  return scope.closure === closure && scope.holdsVars ? scope : functionScope(scope.parent ?? scope, closure);
}

/** Sloppy code links `arguments[i]` to the parameter, so a write to one shows in the other. */
function dependsOnAliasing(use: Path, closure: Closure): boolean {
  const { node } = closure.path;
  if (!('params' in node) || node.params.some(({ type }) => type !== 'Identifier')) return false;
  const access = accessOn(use);
  const mutator = /\.(shift|unshift|splice|reverse|sort)\.(call|apply)$/;
  const callee = callTaking(use)?.node.callee;
  const writesEntry =
    (access && isWritten(access)) || (callee && mutator.test(dottedName(callee) ?? `.${arraySlice(callee)}`));
  return node.params.some((parameter, index) => {
    const name = parameter.type === 'Identifier' ? parameter.name : '';
    const references = lookup(functionScope(use.scope, closure), name)?.references ?? [];
    if (!reaches(use, index)) return false;
    if (writesEntry) return references.length > 0;
    const mayComeFirst = (write: Path): boolean =>
      endOf(write.parent?.node ?? write.node) <= startOf(use.node) ||
      write.scope.closure !== use.scope.closure ||
      isInLoop(use, closure);
    return references.some((reference) => isWritten(reference) && mayComeFirst(reference));
  });
}

/** `f.caller` and `f.arguments`, on a function of the file's own. */
export function checkCallers(tree: Tree): Hazard[] {
  const functions = /\.(caller|arguments)\b/.test(tree.text)
    ? tree.bindings.filter(({ kind }) => kind === 'function' || kind === 'own-name')
    : [];
  const accesses = functions.flatMap(({ references }) => references.flatMap((reference) => accessOn(reference) ?? []));
  return accesses
    .filter(({ node, scope }) => !scope.strict && /^(caller|arguments)$/.test(memberName(node) ?? ''))
    .map((it) => hazard('arguments-callee', it));
}

export function checkArguments(tree: Tree): Hazard[] {
  return (tree.free.get('arguments') ?? []).flatMap((use) => {
    const closure = ownerOfThis(use.scope);
    if (!closure) return [{ ...hazard('module-object', use), details: ['arguments'] }];
    if (closure.strict) return [];
    if (/^calle[er]$/.test(memberName(accessOn(use)?.node) ?? '')) return [hazard('arguments-callee', use)];
    return dependsOnAliasing(use, closure) ? [hazard('arguments-alias', use)] : [];
  });
}
