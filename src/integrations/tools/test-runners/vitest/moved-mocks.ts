// Finishes the mocks of the suites that `--runner vitest` has moved from Jest, on their new text. Jest's factory gave
// the value for `require`. Vitest's must give the exports that the importers take.
import type * as t from '@babel/types';
import { UseTracker } from '../../../../analyze/loads/use.js';
import { type Call, dottedName, endOf, spanOf, startOf } from '../../../../analyze/syntax/nodes.js';
import type { Path } from '../../../../analyze/syntax/tree.js';
import type { Edge, Module } from '../../../../model/plan.js';
import { loadedBy } from '../../../../model/queries.js';
import type { Edit } from '../../../../model/text.js';
import { reachable } from '../../../../support/graphs.js';
import { applyEdits, insert, replace } from '../../../../text/edits.js';
import { indentAt } from '../../../../text/layout.js';
import { FactoryPrinter, keysOf, resultOf } from '../../../mocks/factories.js';
import { type Needs, needsOf } from '../../../mocks/needs.js';
import { keyOf, loadsLeadingTo } from '../../../mocks/reach.js';
import { parseTree } from '../../../sources.js';
import type { FilesContext } from '../../../types.js';
import { mocksIn, NAMES_A_MODULE } from './moved-suites.js';
import { spiedPackageEdits } from './spied-packages.js';
import { type MovedFile, viCallsIn } from './moved-file.js';

/**
 * The `vi` calls that name a module, each with its edge. The migration adds and removes none, so they pair up in order.
 */
function callsWithEdges({ tree, module }: MovedFile, method: RegExp): [Path<Call>, Edge][] {
  const edges = mocksIn(module).sort((a, b) => a.load.span.start - b.load.span.start);
  const calls = viCallsIn(tree, NAMES_A_MODULE).sort((a, b) => startOf(a.node) - startOf(b.node));
  return calls.flatMap((call, index): [Path<Call>, Edge][] => {
    const edge = calls.length === edges.length ? edges[index] : undefined;
    return edge && method.test(dottedName(call.node.callee) ?? '') ? [[call, edge]] : [];
  });
}

/** Whether what `require` gave for the module is now its default export. */
function hasValueAsDefault(edge: Edge, { loads, module }: MovedFile): boolean {
  const { to } = edge;
  if (to) return to.origin === 'commonjs' && (to.format === 'commonjs' || to.shape?.hasDefault === true);
  const view = edge.view ?? loads.find((it) => keyOf(it) === keyOf(edge))?.view;
  return view?.whole === 'default' && !view.transpiled && !module.typed;
}

/** `await vi.importActual('./a.js')` gets `.default` where that holds what `jest.requireActual` gave. */
function actualEdits(file: MovedFile): Edit[] {
  return callsWithEdges(file, /^vi\.import/).flatMap(([{ parent }, edge]) => {
    if (parent?.node.type !== 'AwaitExpression') return [];
    // A namespace cannot be called.
    if (!hasValueAsDefault(edge, file) && !new UseTracker().value(parent).use.called) return [];
    const { node } = parent;
    return node.extra?.parenthesized
      ? insert(file.tree.text.indexOf(')', endOf(node)) + 1, '.default')
      : [insert(startOf(node), '('), insert(endOf(node), ').default')];
  });
}

/** Vitest throws when code reads a name that the mock lacks. A call of it threw under Jest too, so only reads count. */
function isRead(name: string, { from }: Edge, { context }: MovedFile): boolean {
  const text = context.draft.textOf(from.path).replace(/^import [^]*? from .*$/gm, '');
  return new RegExp(`(?<![\\w$]|new )${name.replaceAll('$', '\\$')}(?![\\w$(<])`).test(text);
}

/** The exports that a mock must have. `keys` are those of the factory's object literal, if it returns one. */
function needsIn(file: MovedFile, mock: Edge, keys: readonly string[] | undefined): Needs {
  const importers = file.loads.filter((it) => keyOf(it) === keyOf(mock));
  const needs = needsOf(importers.filter(({ view, load }) => view && load.kind !== 'dynamic'));
  const taken = importers.flatMap((edge) => {
    const { clause, use } = edge.load;
    const names =
      clause?.bindings.flatMap((it) => (it.usedAsValue ? (it.imported === '*' ? it.use.reads : it.imported) : [])) ??
      use.reads;
    const isByName = clause ? true : edge.view?.whole === 'namespace' || needs.names.some((it) => names.includes(it));
    return isByName
      ? names.filter((it) => /^(?!default$)[\w$]+$/.test(it) && edge.view?.has(it) !== false && isRead(it, edge, file))
      : [];
  });
  // `() => ({ __esModule: true, default: fn })` has the shape of a namespace already.
  const hasOwnDefault =
    keys?.some((it) => it === 'default' || it === '__esModule') === true &&
    importers.every(({ from }) => from.origin !== 'commonjs' || keys.includes('__esModule'));
  const hasDefault = needs.hasDefault && !hasOwnDefault;
  if (!keys && !hasDefault) return { hasDefault, hasNamespace: true, names: [] };
  return hasDefault ? needs : { hasDefault, hasNamespace: needs.hasNamespace, names: [...new Set(taken)] };
}

/** `vi.mock('./db.js', () => import('./fake-db.js'))` gives a namespace already. */
const isRedirect = (factory: t.Node): boolean =>
  factory.type === 'ArrowFunctionExpression' && factory.body.type === 'ImportExpression';

function factoryEdits(file: MovedFile): Edit[] {
  const { tree, style } = file;
  const textOf = (start: number, end: number): string => tree.text.slice(start, end);
  return callsWithEdges(file, /^vi\.(mock|doMock)$/).flatMap(([{ node }, edge]) => {
    const [, factory] = node.arguments;
    if (!factory || isRedirect(factory)) return [];
    const result = resultOf(factory, tree);
    const keys = result?.type === 'ObjectExpression' ? keysOf(result) : undefined;
    const needs = needsIn(file, edge, keys);
    if (!needs.hasDefault && needs.names.every((it) => keys?.includes(it))) return [];
    const printer = new FactoryPrinter(needs, style, indentAt(tree.text, startOf(node)));
    return replace(spanOf(factory), printer.ofFactory(factory, result, textOf));
  });
}

/** Reports a mock that a remaining `require` or CommonJS file bypasses: Vitest mocks only imports. */
function reportEscapes({ module, context: { report } }: MovedFile, starts: Module[]): void {
  for (const mock of mocksIn(module)) {
    const escape = loadsLeadingTo(starts, new Set([keyOf(mock)])).find(
      ({ how, from }) => how === 'require' || from.format === 'commonjs',
    );
    if (escape)
      report({
        code: 'mock-escapes',
        file: module.path,
        details: [mock.load.specifier ?? 'a module', escape.from.newPath],
      });
  }
}

export function translateMovedMocks(context: FilesContext): void {
  const { tools, plan, draft } = context;
  const moved = [...(tools.options.movedToVitest ?? [])].flatMap((path) => plan.modules.get(path) ?? []);
  for (const module of moved) {
    // The mocks of a set-up file or a helper hold for each suite.
    const starts =
      module.claims.some((it) => it.kind === 'loads' && it.role === 'test') && module.importers.length === 0
        ? [module]
        : moved;
    const loads = [...reachable(starts, loadedBy<Module>)].flatMap(({ edges }) =>
      edges.filter((it) => it.runs && !it.load.mockKind && it.how !== 'require'),
    );
    const style = { ...context.style, ...module.facts.style };
    for (const step of module.origin === 'native'
      ? [spiedPackageEdits]
      : [actualEdits, factoryEdits, spiedPackageEdits]) {
      const tree = /\bvi\./.test(draft.textOf(module.path))
        ? parseTree(module.path, draft.textOf(module.path))
        : undefined;
      if (!tree) break;
      const file = { module, tree, style, loads, context };
      draft.write(module.path, applyEdits(tree.text, step(file)));
      if (step === spiedPackageEdits) reportEscapes(file, starts);
    }
  }
}
