import { endOf, startOf } from '../formats/nodes.js';
import type { Load, SetupStatement } from '../model/facts/index.js';
import { existing, groupBy } from '../support/collections.js';
import type { LoadCollector } from './loads/collector.js';
import { statementSpan } from './syntax/nodes.js';
import type { Binding } from './syntax/tree.js';

/** With one of these, a statement means something else in another file. */
const BOUND_TO_FILE =
  /\b(this|return|await|arguments|exports|module|__filename|import\.meta\.(url|filename|main)|require\.(main|cache|resolve))\b/;

/** The statements that could run from a module of their own, as `dotenv.config({ path })` can. */
export function findSetups({ tree, loads, paths }: LoadCollector): SetupStatement[] {
  const last = Math.max(
    -1,
    ...paths
      .filter((_, index) => loads[index]?.timing === 'top' && loads[index].kind !== 'type')
      .slice(-200)
      .map(({ statement }) => statement),
  );
  const candidates = tree.statements
    .slice(0, Math.max(last, 0))
    .filter(({ node }) => node.type === 'ExpressionStatement' || node.type === 'IfStatement');
  const movable = candidates.filter(
    ({ node }) =>
      !BOUND_TO_FILE.test(tree.text.slice(startOf(node), endOf(node))) &&
      !/\bvar\b/.test(tree.text.slice(startOf(node), endOf(node))),
  );
  if (movable.length === 0) return [];
  const bindings = [...(tree.top.bindings?.values() ?? [])];
  const declaredBy = groupBy(bindings, ({ declarations }) => declarations[0]?.statement);
  const usedBy = groupBy(
    bindings.flatMap((binding) => usersOf(binding).map((statement) => ({ statement, binding }))),
    ({ statement }) => statement,
  );
  const loadAt = new Map(
    paths.flatMap(({ statement }, index) => (isWholeStatement(loads[index]) ? [[statement, index] as const] : [])),
  );
  const startAt = (index: number): number => startOf(existing(tree.statements[index], 'A statement').node);
  return movable.flatMap(({ node, statement }) => {
    const homes = [...new Set(usedBy.get(statement)?.map(({ binding }) => binding.declarations[0]?.statement))];
    const needs = homes.flatMap((home) => {
      const load = loadAt.get(home ?? -1);
      return load === undefined
        ? []
        : {
            load,
            users: (declaredBy.get(home) ?? []).map((it): [string, number[]] => [it.name, usersOf(it).map(startAt)]),
          };
    });
    return needs.length === homes.length ? { ...statementSpan(node, tree.text), needs } : [];
  });
}

const usersOf = ({ references, typeReferences }: Binding): number[] => [
  ...new Set([...references, ...typeReferences].map(({ statement }) => statement)),
];

const isWholeStatement = (load: Load | undefined): boolean =>
  load?.kind === 'import' || (load?.site?.declarator?.all.length === 1 && !load.site.declarator.nested);
