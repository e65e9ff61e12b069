// What the suites that this run has moved from Jest ask of the plan. A `require` would pass Vitest's mocks by, so each
// becomes an import: where it stands and awaited, if something before it prepares what it gets.
import type * as t from '@babel/types';
import { dottedName, insideCasts, isCall, isMember, startOf } from '../../../../analyze/syntax/nodes.js';
import type { SurveyedEdge, SurveyedModule } from '../../../../model/graph.js';
import { claimsOn, findingAt, loadedBy, runningImportersOf } from '../../../../model/queries.js';
import { keyOf, loadsLeadingTo } from '../../../mocks/reach.js';
import { requireCallOf, sourceOf, type Source } from '../../../sources.js';
import type { ReviewContext } from '../../../types.js';
import { reachable } from '../../../../support/graphs.js';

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
  const quietUntil = firstOther ? startOf(firstOther.node) : Infinity;
  const isPrepared = ({ load }: SurveyedEdge): boolean =>
    /\bvi\./.test(text.slice(quietUntil, Math.max(quietUntil, load.span.start)));
  for (const edge of module.edges.filter(({ load, runs }) => runs && /^(require|import)$/.test(load.kind))) {
    const { timing, kind } = edge.load;
    const mustStay = timing === 'top' ? isPrepared(edge) && edge.target?.kind !== 'builtin' : true;
    // Babel lifted each import above all else.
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
 * A file that is required runs in Node, past the mocks and as a second copy of itself. So a `require` in the code under
 * test that cannot move to the top waits for `import()` where it stands, or failing that moves up all the same.
 */
function planTestedLoads(module: SurveyedModule, leadsToMock: ReadonlySet<SurveyedEdge>, context: ReviewContext): void {
  const { project, packages, amend } = context;
  const edges = module.edges.filter(
    (edge) => edge.load.kind === 'require' && edge.runs && (edge.to || leadsToMock.has(edge)),
  );
  const source = edges.length > 0 ? sourceOf(project, module) : undefined;
  // Whoever requires a file could not wait for it.
  const above = source ? [...reachable([module], runningImportersOf<SurveyedModule>)] : [];
  const mayWaitAtTop =
    packages.get(module.pkg)?.kind === 'application' && module.host.topLevelAwait && !above.some(isRequiredByTool);
  for (const edge of source ? edges : [])
    if (source && canWait(source, edge, mayWaitAtTop)) amend(edge, { waiting: { edits: [], isOnlyWay: true } });
    else if (leadsToMock.has(edge)) amend(edge, { mustBeImport: true });
}

const isRequiredByTool = (module: SurveyedModule): boolean =>
  claimsOn(module, 'loads').some(({ how, by }) => how !== 'import' && by.tool !== 'Vitest');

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
  // Nothing says whether the importers of what it stands in for take the default or names, so it offers both.
  for (const { path } of moved.filter((it) => /(^|\/)__mocks__\//.test(it.path) && it.origin === 'commonjs'))
    for (const takes of ['value', 'names'] as const)
      claim({ tool: 'Vitest', file: path }, [path], { kind: 'loads', role: 'plugin', how: 'import', takes });
}
