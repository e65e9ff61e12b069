// Finds the uses of `arguments` that behave differently in strict mode.
import { insert } from '../../text/edits.js';
import type { Edit } from '../../model/text.js';
import type { Hazard } from '../../model/facts/index.js';
import { accessOn, bindingOf, callTaking, dottedName, endOf, isWritten, memberName, startOf } from '../syntax/nodes.js';
import { ownerOfThis, type Closure, type Path, type Scope, type Tree } from '../syntax/tree.js';

const hazard = (code: Hazard['code'], { node }: Path): Hazard => ({ code, at: startOf(node) });

function isInLoop(path: Path, closure: Closure): boolean {
  for (let at = path.parent; at && at !== closure.path; at = at.parent)
    if (/^(For|While|DoWhile)/.test(at.node.type)) return true;
  return false;
}

/** Whether this use of `arguments` can see the entry at `index`. `[].slice.call(arguments, 2)` cannot see 0 or 1. */
function reaches(use: Path, index: number): boolean {
  const name = memberName(accessOn(use)?.node);
  if (name !== undefined) return name === String(index);
  const call = callTaking(use)?.node;
  const from = call?.arguments[1];
  const slices = call && /slice\.call$/.test(dottedName(call.callee) ?? arraySlice(call.callee));
  return !(slices && from?.type === 'NumericLiteral' && from.value > index);
}

/** The last two names of a callee that starts with no name: `slice.call`, for `[].slice.call`. */
const arraySlice = (callee: Path['node']): string =>
  callee.type === 'MemberExpression' ? `${memberName(callee.object)}.${memberName(callee)}` : '';

function functionScope(scope: Scope, closure: Closure): Scope {
  return scope.closure === closure && scope.holdsVars ? scope : functionScope(scope.parent ?? scope, closure);
}

/** Whether a use of `arguments` changes its entries. */
function writesEntries(use: Path): boolean {
  const access = accessOn(use);
  const callee = callTaking(use)?.node.callee;
  const mutator = /\.(shift|unshift|splice|reverse|sort)\.(call|apply)$/;
  return (
    (access !== undefined && isWritten(access)) ||
    (callee !== undefined && mutator.test(dottedName(callee) ?? `.${arraySlice(callee)}`))
  );
}

/**
 * In sloppy mode, assigning to a parameter also changes `arguments[i]`. Returns the assignments that this use would
 * have seen, each with its parameter's index. Undefined if repeating them on `arguments` would not be the same.
 */
function aliasedWrites(use: Path, closure: Closure): [Path, number][] | undefined {
  const { node } = closure.path;
  if (!('params' in node) || node.params.some(({ type }) => type !== 'Identifier')) return [];
  const mayComeFirst = (write: Path): boolean =>
    endOf(write.parent?.node ?? write.node) <= startOf(use.node) ||
    write.scope.closure !== use.scope.closure ||
    isInLoop(use, closure);
  const writes: [Path, number][] = [];
  for (const [index, parameter] of node.params.entries()) {
    const references =
      (reaches(use, index) && bindingOf(parameter, functionScope(use.scope, closure))?.references) || [];
    if (writesEntries(use) && references.length > 0) return undefined;
    writes.push(
      ...references.filter((it) => isWritten(it) && mayComeFirst(it)).map((it): [Path, number] => [it, index]),
    );
  }
  // A parameter with no argument passed is not linked. There, `arguments[1]` would show the added assignment.
  const isByIndex = memberName(accessOn(use)?.node) !== undefined;
  const isPlain = ([{ parent, scope }]: [Path, number]): boolean =>
    parent?.node.type === 'AssignmentExpression' && ownerOfThis(scope) === closure;
  return writes.every(isPlain) && !(isByIndex && writes.length > 0) ? writes : undefined;
}

/** `f.caller` and `f.arguments` on one of the file's own functions, which throw in strict mode. */
export function checkCallers(tree: Tree): Hazard[] {
  const functions = /\.(caller|arguments)\b/.test(tree.text)
    ? tree.bindings.filter(({ kind }) => kind === 'function' || kind === 'own-name')
    : [];
  const accesses = functions.flatMap(({ references }) => references.flatMap((reference) => accessOn(reference) ?? []));
  return accesses
    .filter(({ node, scope }) => !scope.strict && /^(caller|arguments)$/.test(memberName(node) ?? ''))
    .map((it) => hazard('arguments-callee', it));
}

/** A fix turns `options = {}` into `arguments[0] = options = {}`. `arguments.callee` has none, and is a hazard. */
export function checkArguments(tree: Tree): { fixes: Edit[]; hazards: Hazard[] } {
  const fixes = new Map<Path, Edit>();
  const hazards = (tree.free.get('arguments') ?? []).flatMap((use): Hazard[] => {
    const closure = ownerOfThis(use.scope);
    if (!closure) return [{ ...hazard('module-object', use), details: ['arguments'] }];
    if (closure.strict) return [];
    if (/^calle[er]$/.test(memberName(accessOn(use)?.node) ?? '')) return [hazard('arguments-callee', use)];
    const writes = aliasedWrites(use, closure);
    for (const [write, index] of writes ?? []) fixes.set(write, insert(startOf(write.node), `arguments[${index}] = `));
    return writes ? [] : [hazard('arguments-alias', use)];
  });
  return { fixes: [...fixes.values()], hazards };
}
