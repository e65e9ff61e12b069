// Gives a `vi.mock` factory a `default` where the code under test now imports one. Node finds no named export in
// jsonwebtoken, so `import { sign }` becomes a default import, which `vi.mock('jsonwebtoken', () => ({ sign }))` lacks.
import type * as t from '@babel/types';
import { analyzeSource } from '../../../../analyze/index.js';
import { spanOf } from '../../../../formats/nodes.js';
import { dotted, nameOfKey, ScriptTree } from '../../../../formats/settings/script-tree.js';
import type { Load } from '../../../../model/facts/index.js';
import type { Module } from '../../../../model/plan.js';
import { loadedBy } from '../../../../model/queries.js';
import type { Edit } from '../../../../model/text.js';
import { memoize } from '../../../../support/collections.js';
import { reachable } from '../../../../support/graphs.js';
import { isRelative } from '../../../../support/paths.js';
import { applyEdits, insert } from '../../../../text/edits.js';
import type { FilesContext } from '../../../types.js';

const MOCKS = /^vi\.(mock|doMock)$/;

const usesVi = ({ facts, status }: Module): boolean =>
  status !== 'data' && status !== 'ignored' && (facts.topLevelNames.includes('vi') || facts.freeNames.includes('vi'));

interface Mock {
  specifier: string;
  /** What the factory returns, if that is one object literal. */
  result: t.ObjectExpression | undefined;
}

function resultOf(factory: t.Node): t.ObjectExpression | undefined {
  const body =
    factory.type === 'ArrowFunctionExpression' || factory.type === 'FunctionExpression' ? factory.body : undefined;
  const last = body?.type === 'BlockStatement' ? body.body.at(-1) : body;
  const value = last?.type === 'ReturnStatement' ? last.argument : last;
  return value?.type === 'ObjectExpression' ? value : undefined;
}

function mocksOfPackages(path: string, text: string): Mock[] {
  const nodes = /\bvi\.(mock|doMock)\(/.test(text) ? ScriptTree.parse(path, text)?.nodes() : [];
  return (nodes ?? []).flatMap((node) => {
    const [name, factory] = node.type === 'CallExpression' && MOCKS.test(dotted(node.callee)) ? node.arguments : [];
    if (name?.type !== 'StringLiteral' || isRelative(name.value) || !factory || factory.type === 'ObjectExpression')
      return [];
    return { specifier: name.value, result: resultOf(factory) };
  });
}

/** Which of a package's exports some loads take. */
function takenBy(loads: Load[], specifier: string): { byDefault: boolean; byName: boolean } {
  const names = loads
    .flatMap((load) => (load.specifier === specifier && load.clause?.bindings) || [])
    .flatMap(({ imported, usedAsValue }) => (usedAsValue ? imported : []));
  return { byDefault: names.includes('default'), byName: names.some((name) => name !== 'default') };
}

const defaultIn = ({ properties }: t.ObjectExpression): t.Node | undefined =>
  properties.find((it) => it.type === 'ObjectProperty' && nameOfKey(it) === 'default');

/** `{ sign }` becomes `{ default: { sign } }`. With `keepsNames`, the members also stay beside the default. */
function editsFor(result: t.ObjectExpression, keepsNames: boolean, { style }: FilesContext): Edit[] {
  const { start, end } = spanOf(result);
  const pad = style.braceSpacing ? ' ' : '';
  if (!keepsNames) return [insert(start, `{${pad}default: `), insert(end, `${pad}}`)];
  return [insert(start, `((mock) => ({${pad}...mock, default: mock${pad}}))(`), insert(end, ')')];
}

/**
 * The files that load a package while a test mocks it. A file that loads none of the project's is taken for a set-up
 * file, whose mocks hold for every suite.
 */
function usersOf(specifier: string, test: Module, { plan }: FilesContext): Module[] {
  const around = test.edges.some(({ to }) => to) ? reachable([test], loadedBy<Module>) : plan.modules.values();
  return [...around].filter(({ edges }) => edges.some(({ to, load }) => !to && load.specifier === specifier));
}

export function giveMocksDefaults(context: FilesContext): void {
  const { plan, draft, report } = context;
  const loadsNow = memoize(({ path }: Module) => analyzeSource(path, draft.textOf(path)).loads);
  const addDefault = (test: Module, { specifier, result }: Mock): Edit[] => {
    const takes = usersOf(specifier, test, context).map((it) => ({
      before: takenBy(it.facts.loads, specifier),
      now: takenBy(loadsNow(it), specifier),
    }));
    if (!takes.some(({ before, now }) => before.byName && !before.byDefault && now.byDefault)) return [];
    // If some file imported the default before, wrapping the mock would change what that file gets.
    const isDefaultInUse = takes.some(({ before }) => before.byDefault);
    const keepsNames = takes.some(({ now }) => now.byName);
    if (result && !isDefaultInUse) return editsFor(result, keepsNames, context);
    if (!result || !defaultIn(result)) report({ code: 'mock-lacks-default', file: test.path, details: [specifier] });
    return [];
  };
  for (const test of [...plan.modules.values()].filter(
    (it) => usesVi(it) && !context.tools.options.movedToVitest?.has(it.path),
  )) {
    const text = draft.textOf(test.path);
    const edits = mocksOfPackages(test.path, text).flatMap((mock) => addDefault(test, mock));
    if (edits.length > 0) draft.write(test.path, applyEdits(text, edits));
  }
}
