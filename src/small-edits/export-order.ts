// Keeps the order of `Object.values(steps)` for `import * as steps`, and for `steps = require('../dist/steps')`. Compiled
// to CommonJS, the exports came in the order of the source, while an ES namespace sorts them by name. The edit lists
// them in their old order.
import type * as t from '@babel/types';
import { accessOn, callTaking, dottedName, memberName, spanOf, startOf } from '../analyze/syntax/nodes.js';
import type { Path } from '../analyze/syntax/tree.js';
import { editsIn, holdersOf, type Source, sourceOf } from '../integrations/sources.js';
import type { OfferContext } from '../integrations/types.js';
import type { Alternative, SmallEdit } from '../model/approach.js';
import type { SurveyedEdge, SurveyedModule } from '../model/graph.js';
import { isConverted, type Plan } from '../model/plan.js';
import type { Project } from '../project/index.js';
import { replace } from '../text/edits.js';
import { printMember, printRecord } from '../text/print.js';

/** Uses of the list for which its order does not matter, as in `Object.keys(steps).length`. */
const IGNORES_ORDER = /^(length|includes|every|some|sort|toSorted)$/;

/**
 * `for (name in steps)` or `Object.keys(steps)` and the like, unless a `Set` or `Object.fromEntries` takes the list.
 */
function isListedInOrder(namespace: Path): boolean {
  const call = callTaking(namespace);
  if (!call) return namespace.key === 'right' && namespace.parent?.node.type === 'ForInStatement';
  const taker = dottedName((callTaking(call) ?? call).node.callee) ?? '';
  return (
    /^Object\.(keys|values|entries)$/.test(dottedName(call.node.callee) ?? '') &&
    !IGNORES_ORDER.test(memberName(accessOn(call)?.node) ?? '') &&
    !/^(Set|Object\.fromEntries)$/.test(taker)
  );
}

const functionNameOf = ({ node }: { node: t.Node }): string[] =>
  node.type === 'ExportNamedDeclaration' && node.declaration?.type === 'FunctionDeclaration' && node.declaration.id
    ? [node.declaration.id.name]
    : [];

/**
 * The order in which tsc sets a module's exports: its own, with functions last from TypeScript 5.5, and then those of
 * each `export *`.
 */
function compiledOrderOf(project: Project, module: SurveyedModule, seen = new Set<SurveyedModule>()): string[] {
  if (seen.has(module)) return [];
  seen.add(module);
  const { names, types } = module.facts.esmExports;
  const isTypeOfOther = (name: string): boolean =>
    module.edges.some(({ to, load }) =>
      load.clause?.bindings.some((it) => it.local === name && to?.facts.esmExports.types.includes(it.imported)),
    );
  const own = names.filter((name) => name !== 'default' && !types.includes(name) && !isTypeOfOther(name));
  const putsFunctionsLast = project.installed.satisfies('typescript', '>=5.5', module.pkg);
  const last = putsFunctionsLast ? (sourceOf(project, module)?.tree.statements.flatMap(functionNameOf) ?? []) : [];
  const stars = module.edges.flatMap(({ to, load, runs }) =>
    runs && load.clause?.star && to ? compiledOrderOf(project, to, seen) : [],
  );
  return [...new Set([...own.filter((name) => !last.includes(name)), ...last, ...stars])];
}

/** The expressions that are the whole of a compiled module's exports, and will be an ES namespace. */
function namespacesOf(source: Source, edge: SurveyedEdge, plan: Plan): Path[] {
  const { load, to } = edge;
  const target = to?.origin === 'transpiled' ? plan.modules.get(to.path) : undefined;
  const isWhole =
    load.kind === 'import'
      ? load.clause?.bindings.some(({ imported }) => imported === '*')
      : load.kind === 'require' && target && isConverted(target);
  return target && isWhole ? holdersOf(source, edge).flatMap(({ path, member }) => (member ? [] : path)) : [];
}

function keepOrderIn(source: Source, { project, plan }: OfferContext): SmallEdit[] {
  const { module, text, style } = source;
  const edits = module.edges.flatMap((edge) => {
    const listed = namespacesOf(source, edge, plan).filter(isListedInOrder);
    const names = listed.length > 0 && edge.to ? compiledOrderOf(project, edge.to) : [];
    if (names.join() === names.slice().sort().join()) return [];
    return listed.map(({ node }) => {
      const namespace = text.slice(startOf(node), spanOf(node).end);
      const order = printRecord(
        names.map((name) => [name, printMember(namespace, name, style)]),
        style,
      );
      return replace(spanOf(node), `Object.assign(${order}, ${namespace})`);
    });
  });
  return edits[0]
    ? [{ edits: editsIn(source, edits), finding: { code: 'export-order-kept', file: source.path, at: edits[0].start } }]
    : [];
}

export function keepExportOrder(context: OfferContext): Alternative[] {
  const { project, plan } = context;
  const candidates = [...plan.modules.values()].filter(
    (it) =>
      isConverted(it) &&
      it.edges.some(({ to }) => to?.origin === 'transpiled') &&
      it.host.node &&
      /\bObject\.(keys|values|entries)\(|\bin \w+\)/.test(project.files.textOf(it.path)),
  );
  const smallEdits = candidates.flatMap((it) => sourceOf(project, it) ?? []).flatMap((it) => keepOrderIn(it, context));
  return [{ id: 'export-order', smallEdits, keepsBehavior: true }];
}
