// Tells the planner what mocks need where Jest goes on compiling to CommonJS. The calls stay as they are, and only
// files that were written as CommonJS need any care.
import { endOf, startOf } from '../../../../../analyze/syntax/nodes.js';
import { AS_COMMONJS } from '../../../../../model/claims.js';
import type { Finding } from '../../../../../model/diagnostics/catalog.js';
import type { SurveyedModule } from '../../../../../model/graph.js';
import { findingAt } from '../../../../../model/queries.js';
import { mockReacher } from '../../../../mocks/reach.js';
import type { ReviewContext } from '../../../../types.js';
import type { JestConfig } from '../configs.js';
import { factoryOf, isAtTop, type JestCall, mayMock, readTestFile, type TestFile } from './calls.js';
import { manualMockOf, type Mock, MockingFile, rootMocksOf } from './suite.js';

const hasCommonJsExports = ({ facts }: SurveyedModule): boolean =>
  facts.exports.form !== 'none' || facts.exportEquals !== undefined;

export function planCompiledMocks(config: JestConfig, loaded: Set<SurveyedModule>, context: ReviewContext): void {
  const { project, claim, amend } = context;
  // A dependency may require the package that `__mocks__/axios.js` replaces, and expects its `module.exports`.
  const rootMocks = [...rootMocksOf(config, project).values()].flatMap((path) => context.modules.get(path) ?? []);
  // Packages may require what these stand in for.
  claim(
    config.by,
    rootMocks.filter(hasCommonJsExports).map(({ path }) => path),
    { ...AS_COMMONJS, because: { code: 'jest-mock' } },
  );
  const isAllEsm = [...loaded].every(
    (it) => !hasCommonJsExports(it) && it.edges.every(({ load }) => load.kind !== 'require'),
  );
  for (const module of loaded) {
    const text = isAllEsm ? '' : project.files.textOf(module.path);
    const file = mayMock(text) ? readTestFile(module.path, text) : undefined;
    if (file) planFile(config, new MockingFile(module, file), context);
    for (const edge of module.edges.filter(({ load }) => load.mockKind === 'mock')) {
      const manual = manualMockOf(edge, context.modules);
      if (manual && edge.to) claim(config.by, [edge.to.path, manual.path], { kind: 'pairs' });
      if (manual) claim(config.by, [manual.path], { kind: 'loads', role: 'plugin', how: 'import', takes: 'names' });
      amend(edge, { runs: false });
    }
  }
}

function planFile(config: JestConfig, file: MockingFile, context: ReviewContext): void {
  const { amend } = context;
  for (const mock of file.mocks)
    if (/^require|MockFromModule$/.test(mock.call.method)) keepValue(config, mock, context);
  const byFactory = file.registered.filter(({ call }) => factoryOf(call) ?? call.method === 'setMock');
  for (const { edge, call } of byFactory)
    for (const user of edge.to?.importers ?? [])
      if (user.standIn !== 'always')
        amend(user, { standIn: user.from === file.module && isAtTop(call) ? 'always' : 'sometimes' });
  keepRequiresInPlace(file, byFactory, context);
}

/**
 * An import would be hoisted, so a `require` stays if it depends on `jest.resetModules()` or on a factory's variables.
 */
function keepRequiresInPlace(file: MockingFile, byFactory: Mock[], context: ReviewContext): void {
  const { amend } = context;
  const meetsMock = mockReacher(
    file.registered.map(({ edge }) => edge),
    context.dependencies,
  );
  const changesRegistry = file.registryChanges.length > 0;
  const isOrdered = changesRegistry || byFactory.some(({ call }) => readsVariables(call, file.file));
  for (const edge of file.module.edges.filter(({ load }) => load.kind === 'require')) {
    const isLate = changesRegistry && edge.load.timing !== 'top' && edge.target?.kind !== 'builtin';
    if (isLate || (isOrdered && meetsMock(edge))) amend(edge, { mustStay: findingAt(edge, 'jest-mock') });
  }
}

/**
 * `jest.requireActual('./db')` now gives the compiled module's exports. They match the old `module.exports` only if
 * that was a plain object whose members all become named exports. Any other module stays CommonJS.
 */
function keepValue({ by }: JestConfig, { edge: { to, from, load } }: Mock, { claim }: ReviewContext): void {
  if (!to || !hasCommonJsExports(to)) return;
  const cause: Finding = { code: 'jest-mock', file: from.path, at: load.span.start };
  claim(
    by,
    [to.path],
    to.facts.exports.isRecord
      ? { kind: 'loads', role: 'plugin', how: 'import', takes: 'names' }
      : { ...AS_COMMONJS, because: { code: 'required-as-commonjs', details: [from.path, 'Jest'], cause } },
  );
}

/** `jest.mock('./db', () => mockDb)` runs its factory at the first require, which must stay below `const mockDb`. */
function readsVariables({ path: { node } }: JestCall, { tree }: TestFile): boolean {
  return [...(tree.top.bindings?.values() ?? [])].some(
    ({ kind, name, references }) =>
      kind !== 'function' &&
      name !== 'jest' &&
      references.some((it) => startOf(it.node) > startOf(node) && endOf(it.node) < endOf(node)),
  );
}
