// Tells the planner how the suites that `--runner vitest` has moved from Jest must load their modules. A `require`
// bypasses Vitest's mocks, so each becomes an import. After a `vi` call, or in a function, that is an `await import()`
// in the same place.
import type * as t from '@babel/types';
import { dottedName, insideCasts, isCall, isMember, startOf } from '../../../../analyze/syntax/nodes.js';
import type { SurveyedEdge, SurveyedModule } from '../../../../model/graph.js';
import { claimsOn, findingAt, loadedBy, runningImportersOf } from '../../../../model/queries.js';
import { keyOf, loadsLeadingTo } from '../../../mocks/reach.js';
import { requireCallOf, sourceOf, type Source } from '../../../sources.js';
import type { ReviewContext } from '../../../types.js';
import { reachable } from '../../../../support/graphs.js';

/** The methods of `vi` whose first argument is a specifier. */
export const NAMES_A_MODULE = /^(mock|doMock|unmock|doUnmock|importActual|importMock)$/;

function isLoad(node: t.Node | null | undefined): boolean {
  const inner = node && insideCasts(node);
  return isMember(inner) ? isLoad(inner.object) : isCall(inner) && dottedName(inner.callee) === 'require';
}

/** An import, or a statement that does nothing but `require`. */
export function isLoadStatement(node: t.Node): boolean {
  if (node.type === 'VariableDeclaration') return node.declarations.every(({ init }) => isLoad(init));
  return node.type === 'ExpressionStatement'
    ? isLoad(node.expression)
    : /^(Import|TSImportEquals)Declaration$/.test(node.type);
}

export const mocksIn = <Module extends SurveyedModule>({ edges }: Module): Module['edges'][number][] =>
  edges.filter(({ load }) => load.mocker?.tool === 'Vitest');

function planLoads(module: SurveyedModule, { project, amend }: ReviewContext): void {
  const source = sourceOf(project, module);
  if (!source) return;
  const { text, tree } = source;
  const firstOther = tree.statements.find(({ node }) => !isLoadStatement(node));
  const loadsEnd = firstOther ? startOf(firstOther.node) : Infinity;
  const followsViCall = ({ load }: SurveyedEdge): boolean =>
    /\bvi\./.test(text.slice(loadsEnd, Math.max(loadsEnd, load.span.start)));
  for (const edge of module.edges.filter(({ load, runs }) => runs && /^(require|import)$/.test(load.kind))) {
    const { timing, kind } = edge.load;
    const mustStay = timing === 'top' ? followsViCall(edge) && edge.target?.kind !== 'builtin' : true;
    // In a JavaScript suite, Babel already hoisted each import. TypeScript left them in place.
    if (kind === 'import' && !module.typed) continue;
    if (!canWait(source, edge, true)) amend(edge, { mustBeImport: true });
    else
      amend(edge, {
        waiting: { edits: [], isOnlyWay: true },
        mustStay: mustStay ? findingAt(edge, 'jest-mock') : undefined,
      });
  }
}

/**
 * Under Vitest, a required file runs in Node: without the mocks, and as a second copy. So a `require` in the code under
 * test may become `await import()` in place. If it cannot and it leads to a mock, it becomes a static import.
 */
function planTestedLoads(module: SurveyedModule, leadsToMock: ReadonlySet<SurveyedEdge>, context: ReviewContext): void {
  const { project, packages, amend } = context;
  const edges = module.edges.filter(
    (edge) => edge.load.kind === 'require' && edge.runs && (edge.to || leadsToMock.has(edge)),
  );
  const source = edges.length > 0 ? sourceOf(project, module) : undefined;
  // A file with a top-level `await` cannot be required, and neither can any file that imports it.
  const above = source ? [...reachable([module], runningImportersOf<SurveyedModule>)] : [];
  const mayWaitAtTop =
    packages.get(module.pkg)?.kind === 'application' && module.host.topLevelAwait && !above.some(isRequiredByTool);
  for (const edge of source ? edges : [])
    if (source && canWait(source, edge, mayWaitAtTop)) amend(edge, { waiting: { edits: [], isOnlyWay: true } });
    else if (leadsToMock.has(edge)) amend(edge, { mustBeImport: true });
}

const isRequiredByTool = (module: SurveyedModule): boolean =>
  claimsOn(module, 'loads').some(({ how, by }) => how !== 'import' && by.tool !== 'Vitest');

/** Whether the `require` is in an async function, or at the top level where `atTop` allows an `await`. */
function canWait(source: Source, edge: SurveyedEdge, atTop: boolean): boolean {
  const around = requireCallOf(source, edge)?.scope.closure?.path.node;
  return around ? 'async' in around && around.async === true : atTop;
}

export function planMovedSuites(context: ReviewContext): void {
  const { tools, modules, claim } = context;
  const moved = [...(tools.options.movedToVitest ?? [])].flatMap((path) => modules.get(path) ?? []);
  for (const module of moved.filter(({ origin }) => origin !== 'native')) planLoads(module, context);
  const leadsToMock = new Set(loadsLeadingTo(moved, new Set(moved.flatMap(mocksIn).map(keyOf))));
  for (const module of reachable(moved, loadedBy<SurveyedModule>))
    if (!moved.includes(module)) planTestedLoads(module, leadsToMock, context);
  // Importers may take the default or names from a file in `__mocks__`, so it exports both.
  for (const { path } of moved.filter((it) => /(^|\/)__mocks__\//.test(it.path) && it.origin === 'commonjs'))
    for (const takes of ['value', 'names'] as const)
      claim({ tool: 'Vitest', file: path }, [path], { kind: 'loads', role: 'plugin', how: 'import', takes });
}
