import type * as t from '@babel/types';
import { endOf, startOf } from '../formats/nodes.js';
import type { Load, SetupStatement } from '../model/facts/index.js';
import { existing, groupBy } from '../support/collections.js';
import type { LoadCollector } from './loads/collector.js';
import { isConstant, statementSpan } from './syntax/nodes.js';
import type { Binding } from './syntax/tree.js';

/** A statement that uses one of these would mean something else in another file. */
const BOUND_TO_FILE =
  /\b(this|return|await|arguments|exports|module|__filename|import\.meta\.(url|filename|main)|require\.(main|cache|resolve))\b/;

/**
 * Finds the statements above a require that could move to a module of their own, as `dotenv.config({ path })` can.
 * Imports run before all other code, so such a statement can only stay first by being imported itself.
 */
export function findSetups({ tree, loads, paths }: LoadCollector): SetupStatement[] {
  const last = Math.max(
    -1,
    ...paths
      .filter((_, index) => loads[index]?.timing === 'top' && loads[index].kind !== 'type')
      .slice(-200)
      .map(({ statement }) => statement),
  );
  const loadAt = new Map(
    paths.flatMap(({ statement }, index) => (isWholeStatement(loads[index]) ? [[statement, index] as const] : [])),
  );
  const movable = tree.statements
    .slice(0, Math.max(last, 0))
    .filter(({ node, statement }) => !loadAt.has(statement) && isMovable(node, tree.text));
  if (movable.length === 0) return [];
  const bindings = [...(tree.top.bindings?.values() ?? [])];
  const declaredBy = groupBy(bindings, ({ declarations }) => declarations[0]?.statement);
  const usedBy = groupBy(
    bindings.flatMap((binding) => usersOf(binding).map((statement) => ({ statement, binding }))),
    ({ statement }) => statement,
  );
  const startAt = (index: number): number => startOf(existing(tree.statements[index], 'A statement').node);
  const variablesOf = (statement: number): SetupStatement['declares'] =>
    (declaredBy.get(statement) ?? []).map((it) => ({
      name: it.name,
      isConstant: isConstant(it),
      users: usersOf(it).map(startAt),
    }));
  return movable.map(({ node, statement }) => {
    // The statements that declare the variables which this one uses.
    const declarers = [
      ...new Set(usedBy.get(statement)?.flatMap(({ binding }) => binding.declarations.map((it) => it.statement))),
    ];
    const needs = declarers.flatMap((declarer) => {
      const load = loadAt.get(declarer);
      return load === undefined ? [] : { load, variables: variablesOf(declarer) };
    });
    const uses = declarers.filter((declarer) => declarer !== statement && !loadAt.has(declarer)).map(startAt);
    return { ...statementSpan(node, tree.text), needs, uses, declares: variablesOf(statement) };
  });
}

function isMovable(node: t.Node, text: string): boolean {
  if (!/^(ExpressionStatement|IfStatement|VariableDeclaration)$/.test(node.type)) return false;
  if (node.type === 'VariableDeclaration' && (node.declare || node.kind.endsWith('using'))) return false;
  const code = text.slice(startOf(node), endOf(node));
  return !BOUND_TO_FILE.test(code) && !/\bvar\b/.test(code);
}

const usersOf = ({ references, typeReferences }: Binding): number[] => [
  ...new Set([...references, ...typeReferences].map(({ statement }) => statement)),
];

/** An import, or a top-level `const a = require('a')` that declares nothing else. */
const isWholeStatement = (load: Load | undefined): boolean =>
  load?.kind === 'import' || (load?.site?.declarator?.all.length === 1 && !load.site.declarator.nested);
