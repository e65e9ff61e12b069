// Jest's `automock` does nothing for an ES module, so each suite names the files of the project that it had mocked.
import { startOf } from '../../../../analyze/syntax/nodes.js';
import type { SurveyedModule } from '../../../../model/graph.js';
import { loadedBy } from '../../../../model/queries.js';
import { reachable } from '../../../../support/graphs.js';
import { folderOf, relativeSpecifier } from '../../../../support/paths.js';
import { insert } from '../../../../text/edits.js';
import { quoted } from '../../../../text/style.js';
import { type Change, changeOf } from '../../../mocks/changes.js';
import type { Source } from '../../../sources.js';
import type { JestConfig } from '../configs.js';
import { regExpOf } from '../transformers.js';
import { isAtTop, jestCallsIn, UNREGISTERS } from './calls.js';
import { MockingFile } from './suite.js';

export const TURNS_AUTOMOCK_ON = /^(enableAutomock|autoMockOn)$/;

/** Undefined if the suite has no automock, or switches it while it runs. */
export function spellOutAutomocks(source: Source, config: JestConfig): Change[] | undefined {
  const { module, tree, style, path } = source;
  const file = new MockingFile(module, { tree, calls: jestCallsIn(tree) });
  const switches = file.file.calls.filter(({ method }) =>
    /^((en|dis)ableAutomock|autoMockO(n|ff)|deepUnmock)$/.test(method),
  );
  const isOn =
    switches.length > 0 ? switches.at(-1)?.method === 'enableAutomock' : config.get('automock')?.scalar === true;
  const [first] = tree.statements;
  if (!first || !switches.every((it) => isAtTop(it) && it.method.endsWith('Automock'))) return undefined;
  if (!isOn) return switches.length > 0 ? [] : undefined;
  const named = (isWanted: (method: string) => boolean): Set<SurveyedModule | undefined> =>
    new Set(file.mocks.filter(({ call }) => isWanted(call.method)).map(({ edge }) => edge.to));
  const [unmocked, mocked] = [named((it) => UNREGISTERS.test(it)), named((it) => it === 'mock')];
  const exempt = (config.get('unmockedModulePathPatterns')?.texts ?? []).flatMap(
    (it) => regExpOf(it.replace('<rootDir>', '')) ?? [],
  );
  const isReal = (it: SurveyedModule): boolean =>
    it === module || unmocked.has(it) || exempt.some((pattern) => pattern.test(`/${it.path}`));
  const targets = [...reachable([module], (it) => (isReal(it) ? loadedBy(it) : []))].filter(
    (it) => !isReal(it) && !mocked.has(it),
  );
  const lines = targets.map(
    (it) => `jest.mock(${quoted(relativeSpecifier(folderOf(path), it.path), style)})${style.semicolon}${style.eol}`,
  );
  return lines.length > 0 ? [changeOf(source, insert(startOf(first.node), lines.join('')))] : [];
}
