// Finds a file's `require` and `require.resolve` calls.
import type * as t from '@babel/types';
import { accessOn, callOf, calleeName, constantValue, isCall, memberName } from '../syntax/nodes.js';
import type { Path, Tree } from '../syntax/tree.js';
import type { LoadCollector } from './collector.js';
import { describeSite } from './site.js';
import { UseTracker } from './use.js';

const isCreateRequire = (node: t.Node | undefined): boolean => isCall(node) && calleeName(node) === 'createRequire';

export interface RequireReference {
  path: Path;
  /** It comes from a `createRequire` in the file, not from CommonJS. */
  bridged: boolean;
}

/** Every mention of the require function: the one CommonJS gives, or one that the file made with `createRequire`. */
export function requireReferences(tree: Tree): RequireReference[] {
  // `var require` only reassigns the function that CommonJS gives, most likely to a wrapper of it.
  const declared = tree.top.bindings?.get('require');
  const wrapped =
    declared?.kind === 'var' && !isCreateRequire(constantValue(declared)) ? declared.references : undefined;
  const own = (wrapped ?? tree.free.get('require') ?? []).map((path) => ({ path, bridged: false }));
  const throughModule = (tree.free.get('module') ?? [])
    .flatMap((path) => accessOn(path) ?? [])
    .filter((access) => memberName(access.node) === 'require' && callOf(access))
    .map((path) => ({ path, bridged: false }));
  if (!tree.top.bindings?.has('createRequire')) return [...own, ...throughModule];
  const made = [...tree.top.bindings.values()].filter((binding) => isCreateRequire(constantValue(binding)));
  const inline = tree.top.bindings.get('createRequire')?.references.flatMap((path) => callOf(path) ?? []) ?? [];
  const bridges = [...made.flatMap(({ references }) => references), ...inline.filter(({ key }) => key !== 'init')];
  return [...own, ...throughModule, ...bridges.map((path) => ({ path, bridged: true }))];
}

function soleArgument(call: ReturnType<typeof callOf>): t.Node | undefined {
  const only = call?.node.type === 'CallExpression' && call.node.arguments.length === 1 && call.node.arguments[0];
  return only && only.type !== 'SpreadElement' ? only : undefined;
}

/** Adds require calls and `require.resolve` calls. Returns the references that are neither. */
export function collectRequires(references: RequireReference[], collector: LoadCollector): RequireReference[] {
  return references.filter(({ path, bridged }) => {
    const access = accessOn(path);
    const resolves = access !== undefined && memberName(access.node) === 'resolve';
    const call = callOf(resolves ? access : path);
    const argument = resolves ? call?.node.arguments[0] : soleArgument(call);
    if (!call || !argument) return true;
    const load = collector.add(resolves ? 'resolve' : 'require', call, argument);
    load.site = describeSite(call, load.specifier, bridged, collector.tree);
    if (!resolves) load.use = new UseTracker().value(call).use;
    return false;
  });
}
