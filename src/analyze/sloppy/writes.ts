// Finds writes that fail silently in sloppy mode and throw in an ES module, such as one to a frozen object.
import type * as t from '@babel/types';
import type { Hazard } from '../../model/facts/index.js';
import {
  accessOn,
  callOf,
  callTaking,
  constantValue,
  dottedName,
  isCall,
  isFunctionExpression,
  isMember,
  isNamed,
  isTypeofOperand,
  isWritten,
  keyName,
  memberName,
  startOf,
} from '../syntax/nodes.js';
import { nodesOf, type Binding, type Path, type Tree } from '../syntax/tree.js';
import { isFreezeCall } from '../exports/definition.js';

const READ_ONLY_BUILTINS =
  /^(undefined|NaN|Infinity|process\.(platform|arch|version|versions|pid)|Math\.[A-Z]\w*|Number\.[A-Z]\w*)$/;
const PRIMITIVES = /^(String|Numeric|Boolean|Template)Literal$/;

/** Names that the file defines with a getter alone, or as not writable. */
export function readOnlyNames(tree: Tree): Set<string> {
  const accessors = [...nodesOf(tree, 'ObjectMethod'), ...nodesOf(tree, 'ClassMethod')].map(({ node }) => node);
  const named = (kind: string): (string | undefined)[] =>
    accessors.filter((node) => node.kind === kind).map(({ key, computed }) => keyName(key, computed));
  const setters = new Set(named('set'));
  const names = named('get').filter((name) => !setters.has(name));
  for (const access of (tree.free.get('Object') ?? []).map(accessOn)) {
    const [, key, descriptor] =
      (access && memberName(access.node) === 'defineProperty' && callOf(access)?.node.arguments) || [];
    if (key && descriptor?.type === 'ObjectExpression' && !isWritable(descriptor)) names.push(keyName(key, true));
  }
  return new Set(names.filter((name) => name !== undefined));
}

function isWritable({ properties }: t.ObjectExpression): boolean {
  return properties.some((property) => {
    const name = property.type === 'SpreadElement' ? 'set' : keyName(property.key, property.computed);
    const isOff =
      property.type === 'ObjectProperty' && property.value.type === 'BooleanLiteral' && !property.value.value;
    return name === 'set' || (name === 'writable' && !isOff);
  });
}

/** `node = node[key]` with no `typeof` check may end on a string or a number, where a write to a member fails. */
function walksUnchecked({ name, references }: Binding): boolean {
  const descends = ({ parent }: Path): boolean => {
    const value = parent?.node.type === 'AssignmentExpression' ? parent.node.right : undefined;
    return isMember(value) && value.computed && isNamed(value.object, name);
  };
  const isChecked = (reference: Path): boolean => isTypeofOperand(accessOn(reference) ?? reference);
  return references.some(descends) && !references.some(isChecked);
}

const isInLoop = ({ node, parent }: Path): boolean =>
  /^(For\w*|While|DoWhile)Statement$/.test(node.type) || (parent !== undefined && isInLoop(parent));

/** Whether a write always precedes the freeze: `const user = {}; user.name = name; return Object.freeze(user);` */
const isAlwaysBefore = (write: Path, freeze: Path, { scope: { closure } }: Binding): boolean =>
  write.scope.closure === closure &&
  freeze.scope.closure === closure &&
  startOf(write.node) < startOf(freeze.node) &&
  !isInLoop(freeze);

/** Whether a write to this member of a variable's value fails. */
function refusesWrite(binding: Binding, write: Path, readOnly: Set<string>): boolean {
  const member = memberName(write.node);
  const value = constantValue(binding);
  if (isFreezeCall(value) || PRIMITIVES.test(value?.type ?? '')) return true;
  if (
    binding.references.some(
      (reference) => isFreezeCall(callTaking(reference)?.node) && !isAlwaysBefore(write, reference, binding),
    )
  )
    return true;
  if (member === undefined && walksUnchecked(binding)) return true;
  const isFunction = binding.kind === 'function' || binding.kind === 'class' || isFunctionExpression(value);
  if (isFunction && (member === 'name' || member === 'length')) return true;
  return member !== undefined && readOnly.has(member) && mayHaveAccessors(binding);
}

function mayHaveAccessors(binding: Binding): boolean {
  const value = constantValue(binding);
  const isDefinedOn = (call: t.Node | undefined): boolean =>
    isCall(call) && memberName(call.callee) === 'defineProperty';
  const hasAccessor =
    value?.type === 'ObjectExpression' &&
    value.properties.some((it) => it.type === 'ObjectMethod' && it.kind === 'get');
  const isOwnInstance = value?.type === 'NewExpression' && binding.references.length > 0;
  return (
    hasAccessor ||
    isOwnInstance ||
    isDefinedOn(value) ||
    binding.references.some((it) => isDefinedOn(callTaking(it)?.node))
  );
}

function hasMemberWritten(reference: Path): boolean {
  const access = accessOn(reference);
  return access !== undefined && isWritten(access);
}

/** `delete list.length` and `delete f.prototype`, which cannot be deleted. */
const isFixedDelete = (write: Path | undefined): boolean =>
  write?.parent?.node.type === 'UnaryExpression' && /^(length|prototype)$/.test(memberName(write.node) ?? '');

/** Reports only the writes that the file itself gives reason to think will fail. */
export function checkSilentWrites(tree: Tree): Hazard[] {
  if (tree.top.strict) return [];
  const failing: Path[] = [];
  const readOnly = readOnlyNames(tree);
  const sloppyWrite = (path: Path | undefined): path is Path =>
    path !== undefined && !path.scope.strict && isWritten(path);
  for (const binding of tree.bindings) {
    if (binding.kind === 'own-name') failing.push(...binding.references.filter(sloppyWrite));
    if (!binding.references.some(hasMemberWritten)) continue;
    const writes = binding.references.flatMap((it): Path | [] => accessOn(it) ?? []).filter(sloppyWrite);
    failing.push(...writes.filter(isFixedDelete));
    failing.push(...writes.filter((write) => refusesWrite(binding, write, readOnly)));
  }
  const ownObjects = [
    ...tree.topLevelThis,
    ...(tree.free.get('exports') ?? []),
    ...(tree.free.get('module') ?? []).flatMap((it) => accessOn(it) ?? []),
  ];
  for (const object of readOnly.size > 0
    ? [...ownObjects, ...[...tree.closures.values()].flatMap(({ thisReferences }) => thisReferences)]
    : []) {
    const write = accessOn(object);
    if (sloppyWrite(write) && readOnly.has(memberName(write.node) ?? '')) failing.push(write);
  }
  for (const name of ['undefined', 'NaN', 'Infinity', 'process', 'Math', 'Number']) {
    const writes = (tree.free.get(name) ?? []).map((path): Path => accessOn(path) ?? path).filter(sloppyWrite);
    failing.push(...writes.filter(({ node }) => READ_ONLY_BUILTINS.test(dottedName(node) ?? '')));
  }
  return failing.map(({ node }) => ({ code: 'silent-write', at: startOf(node) }));
}
