// Tells in which form a file exports: `members` (`exports.a = …`), `assigned` (one `module.exports = …`), `general`
// (anything else) or `none`.
import type * as t from '@babel/types';
import { RESERVED_IN_MODULES } from '../../support/identifiers.js';
import type { ExportFacts, ExportsReference } from '../../model/facts/index.js';
import { bindingOf, isConstant, isWritten, startOf } from '../syntax/nodes.js';
import { lazyDepth } from '../syntax/timing.js';
import { lookup, type Binding, type Path, type Tree } from '../syntax/tree.js';
import type { AssignmentChain } from './assignments.js';

/** One mention of the exports object. */
export interface ExportsPlace {
  path: Path;
  via: ExportsReference['via'];
}

/** The form of a file's exports, and the statements that make it so. */
export interface Form {
  form: ExportFacts['form'];
  assignment?: AssignmentChain;
  /** `const api = exports` */
  aliasChain?: AssignmentChain;
  /** A variable that always holds the exported value. */
  variable?: Binding;
  /** Statements such as `exports = module.exports`. */
  redundant: AssignmentChain[];
  /** `exports` gets the new value too, as in `exports = module.exports = value`. */
  synced?: boolean;
}

export function findForm(mentions: ExportsPlace[], chains: AssignmentChain[], tree: Tree): Form {
  const viaOf = new Map(
    mentions.map(({ path, via }) => [path.node, path.node.type === 'ThisExpression' ? 'this' : via]),
  );
  const whole = chains.filter(
    ({ targets, alone }) => alone && targets.length > 0 && targets.every((it) => viaOf.has(it)),
  );
  const redundant = whole.filter(({ value, variable }) => viaOf.has(value) && !variable);
  const harmless = new Set(redundant.flatMap(({ targets, value }) => [...targets, value]));
  const rest = mentions.filter(({ path }) => !harmless.has(path.node));
  const writes = rest.filter(({ path }) => isWritten(path));
  if (mentions.length === 0) return { form: 'none', redundant };
  if (writes.length === 0) return { form: 'members', redundant, ...findAlias(rest, chains, tree) };
  const assignment = whole.find(({ targets }) => writes.every(({ path }) => targets.includes(path.node)));
  return (assignment && assignedForm(assignment, redundant, rest, viaOf, tree)) ?? { form: 'general', redundant: [] };
}

/** Undefined if some code still sees the original exports object, as `exports.a` does after `module.exports = {}`. */
function assignedForm(
  assignment: AssignmentChain,
  redundant: AssignmentChain[],
  rest: ExportsPlace[],
  viaOf: Map<t.Node, string>,
  tree: Tree,
): Form | undefined {
  const assigns = (chain: AssignmentChain, via: string): boolean =>
    chain.targets.some((target) => viaOf.get(target) === via);
  if (!assigns(assignment, 'module')) return undefined;
  const next = redundant.find(({ path }) => path.statement === assignment.path.statement + 1);
  const synced = assigns(assignment, 'exports') || (next !== undefined && !assigns(next, 'module'));
  const seesOldObject = ({ path }: ExportsPlace): boolean =>
    viaOf.get(path.node) === 'this' ||
    (viaOf.get(path.node) === 'exports' && !synced) ||
    (lazyDepth(path.scope) === 0 && startOf(path.node) < assignment.statement.end);
  const others = rest.filter(({ path }) => !isWritten(path));
  if (others.some(seesOldObject) || (!synced && redundant.length > 0)) return undefined;
  const variable = bindingOf(assignment.variable ?? assignment.value, tree.top);
  const usable = variable !== undefined && isConstant(variable) && isUnshadowed(variable, others);
  if (assignment.variable && !usable) return undefined;
  return { form: 'assigned', assignment, redundant, synced, variable: usable ? variable : undefined };
}

const isUnshadowed = (binding: Binding, mentions: ExportsPlace[]): boolean =>
  !RESERVED_IN_MODULES.has(binding.name) && mentions.every(({ path }) => lookup(path.scope, binding.name) === binding);

function findAlias(
  mentions: ExportsPlace[],
  chains: AssignmentChain[],
  tree: Tree,
): Pick<Form, 'aliasChain' | 'variable'> {
  const first: t.Node | undefined = mentions.find(({ path }) => lazyDepth(path.scope) === 0)?.path.node;
  const aliasChain = chains.find(({ value, targets, alone }) => value === first && targets.length === 0 && alone);
  const variable = bindingOf(aliasChain?.variable, tree.top);
  return variable && isConstant(variable) && isUnshadowed(variable, mentions) ? { aliasChain, variable } : {};
}

/** Whether every path through a statement assigns `module.exports`. */
export function alwaysAssigns(node: t.Node | null | undefined, isTarget: (node: t.Node) => boolean): boolean {
  switch (node?.type) {
    case 'ExpressionStatement':
      return node.expression.type === 'AssignmentExpression' && isTarget(node.expression.left);
    case 'BlockStatement':
      return node.body.some((statement) => alwaysAssigns(statement, isTarget));
    case 'IfStatement':
      return alwaysAssigns(node.consequent, isTarget) && alwaysAssigns(node.alternate, isTarget);
    case 'TryStatement':
      return alwaysAssigns(node.block, isTarget) && (!node.handler || alwaysAssigns(node.handler.body, isTarget));
    default:
      return node?.type === 'ThrowStatement';
  }
}
