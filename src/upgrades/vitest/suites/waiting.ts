// Vitest's mocks reach only what is imported, and an import inside a function has to be awaited. This makes each
// function between a `require` and its test async. The migration then writes the `await import()`.
import {
  accessOn,
  type Call,
  callOf,
  calleeName,
  dottedName,
  memberName,
  startOf,
} from '../../../analyze/syntax/nodes.js';
import type { Closure, Path } from '../../../analyze/syntax/tree.js';
import { asAsync } from '../../../integrations/mocks/async-tests.js';
import { type Change, changeOf } from '../../../integrations/mocks/changes.js';
import { allOf, AwaitPlacer } from '../../../integrations/mocks/await-placer.js';
import { definesDescribe, isInDescribesOnly } from '../../../integrations/mocks/test-calls.js';
import { requireCallOf, type Source } from '../../../integrations/sources.js';
import { jestCallsIn } from '../../../integrations/tools/test-runners/jest/mocks/calls.js';
import { insert } from '../../../text/edits.js';

/** Methods of `jest` that return a module at once. What replaces them must be awaited. */
const GIVES_A_MODULE = /^(requireActual|requireMock|(create|gen)MockFromModule)$/;
/**
 * Code such as `process.env.MODE = 'a'` or `jest.resetModules()`. In a file that has it, a `require` must stay where it
 * is.
 */
const PREPARES_A_LOAD = /process\.(env|argv)|\bglobal(This)?\.|\bjest\s*\.\s*(?!fn\b|(clear|reset|restore)AllMocks\b)/;

class VitestAwaitPlacer extends AwaitPlacer {
  protected override inCallback(source: Source, closure: Closure, taker: Path<Call>, path: Path): Change[] | undefined {
    const name = dottedName(taker.node.callee) ?? '';
    const own = asAsync(source, closure.path);
    if (definesDescribe(taker.node) || /^(mock|doMock)$/.test(calleeName(taker.node) ?? '')) return [own];
    if (name === 'jest.isolateModules') return allOf([own, this.around(source, taker)]);
    return name === 'expect' ? this.inExpect(source, closure, taker) : super.inCallback(source, closure, taker, path);
  }

  /** `expect(() => require('./a')).toThrow()` becomes `await expect(async () => …).rejects.toThrow()`. */
  private inExpect(source: Source, { path }: Closure, expectation: Path<Call>): Change[] | undefined {
    const first = accessOn(expectation);
    const isNegated = memberName(first?.node) === 'not';
    const matcher = first && isNegated ? accessOn(first) : first;
    const call = matcher && memberName(matcher.node)?.startsWith('toThrow') ? callOf(matcher) : undefined;
    if (!first || !call) return undefined;
    const [start, end] = [startOf(path.node), path.node.end ?? 0];
    // Unlike `rejects`, `resolves` takes no function.
    const edits = isNegated ? [insert(start, '(async '), insert(end, ')()')] : [insert(start, 'async ')];
    const word = insert(startOf(first.node.property), isNegated ? 'resolves.' : 'rejects.');
    return allOf([{ ...changeOf(source, ...edits, word) }, this.awaiting(source, call)]);
  }
}

export function awaitChangesIn(
  sources: readonly Source[],
  ...[project]: ConstructorParameters<typeof AwaitPlacer>
): Change[] {
  const placer = new VitestAwaitPlacer(project);
  return sources.flatMap((source) => {
    const mayMove = !PREPARES_A_LOAD.test(source.text);
    const requires = source.module.edges
      .filter(({ load, target }) => load.kind === 'require' && target?.kind !== 'builtin')
      .flatMap((edge) => requireCallOf(source, edge) ?? [])
      .filter(({ scope }) => scope.closure && !(mayMove && isInDescribesOnly(scope.closure)));
    const modules = jestCallsIn(source.tree).filter(({ method }) => GIVES_A_MODULE.test(method));
    return [
      ...requires.flatMap((call) => placer.around(source, call) ?? []),
      ...modules.flatMap(({ path }) => placer.awaiting(source, path) ?? []),
    ];
  });
}
