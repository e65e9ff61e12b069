// What the suites that this run has moved from Jest ask of the plan. A `require` would pass Vitest's mocks by, so each
// becomes an import: where it stands and awaited, if something before it prepares what it gets.
import type * as t from '@babel/types';
import { dottedName, insideCasts, isCall, isMember, startOf } from '../../../analyze/syntax/nodes.js';
import type { SurveyedEdge, SurveyedModule } from '../../../model/graph.js';
import { findingAt } from '../../../model/queries.js';
import { keyOf, loadsLeadingTo } from '../../mocks/reach.js';
import { sourceOf } from '../../sources.js';
import type { ReviewContext } from '../../types.js';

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
  const { text = '', tree } = sourceOf(project, module) ?? {};
  const firstOther = tree?.statements.find(({ node }) => !isLoadStatement(node));
  const quietUntil = firstOther ? startOf(firstOther.node) : Infinity;
  const isPrepared = ({ load }: SurveyedEdge): boolean =>
    /\bvi\./.test(text.slice(quietUntil, Math.max(quietUntil, load.span.start)));
  for (const edge of module.edges.filter(({ load, runs }) => runs && /^(require|import)$/.test(load.kind))) {
    const { timing, site, kind } = edge.load;
    const canWait = timing === 'top' || site?.awaitable === 'function';
    const mustStay = timing === 'top' ? isPrepared(edge) && edge.target?.kind !== 'builtin' : true;
    // Babel lifted each import above all else.
    if (kind === 'import' && !module.typed) continue;
    if (!canWait) amend(edge, { mustBeImport: true });
    else
      amend(edge, {
        waiting: { edits: [], isOnlyWay: true },
        anchor: mustStay ? findingAt(edge, 'jest-mock') : undefined,
      });
  }
}

export function planMovedSuites(context: ReviewContext): void {
  const { tools, modules, amend, claim } = context;
  const moved = [...(tools.options.movedToVitest ?? [])].flatMap((path) => modules.get(path) ?? []);
  for (const module of moved.filter(({ origin }) => origin !== 'native')) planLoads(module, context);
  const mocks = moved.flatMap(mocksIn);
  for (const edge of loadsLeadingTo(moved, new Set(mocks.map(keyOf))))
    if (edge.load.timing !== 'top' && !moved.includes(edge.from)) amend(edge, { mustBeImport: true });
  // Nothing says whether the importers of what it stands in for take the default or names, so it offers both.
  for (const { path } of moved.filter((it) => /(^|\/)__mocks__\//.test(it.path) && it.origin === 'commonjs'))
    for (const takes of ['value', 'names'] as const)
      claim({ tool: 'Vitest', file: path }, [path], { kind: 'loads', role: 'plugin', how: 'import', takes });
}
