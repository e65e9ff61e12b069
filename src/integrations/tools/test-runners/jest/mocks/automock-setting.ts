// Jest's `automock: true` does nothing for an ES module. So the setting is removed, and each suite gets a
// `jest.mock(…)` for every module that it replaced.
import { startOf, statementSpan } from '../../../../../analyze/syntax/nodes.js';
import { editSettings } from '../../../../../formats/settings/index.js';
import type { Alternative, SmallEdit } from '../../../../../model/approach.js';
import type { SurveyedEdge, SurveyedModule } from '../../../../../model/graph.js';
import { loadedBy } from '../../../../../model/queries.js';
import type { Edit } from '../../../../../model/text.js';
import { reachable } from '../../../../../support/graphs.js';
import { folderOf, relativeSpecifier } from '../../../../../support/paths.js';
import { editBetween, insert } from '../../../../../text/edits.js';
import { quoted } from '../../../../../text/style.js';
import { removalOf } from '../../../../mocks/changes.js';
import { keyOf } from '../../../../mocks/reach.js';
import { editsIn, type Source, sourceOf } from '../../../../sources.js';
import type { OfferContext } from '../../../../types.js';
import type { JestConfig } from '../configs.js';
import { suitesOf } from '../suites.js';
import { regExpOf } from '../transformers.js';
import { isAtTop, jestCallsIn, statementOf, UNREGISTERS } from './calls.js';
import { MockingFile } from './suite.js';

export const TURNS_AUTOMOCK_ON = /^(enableAutomock|autoMockOn)$/;
const SWITCHES = /^((en|dis)ableAutomock|autoMockO(n|ff)|deepUnmock)$/;

/** Undefined if the config has no automock, or a suite switches it while it runs. */
export function explicitAutomocks(config: JestConfig, { project, plan }: OfferContext): Alternative | undefined {
  const isSet = config.get('automock')?.scalar === true;
  const suites = suitesOf(config, project).filter(
    (path) => isSet || project.files.textOf(path).includes('enableAutomock'),
  );
  const smallEdits: SmallEdit[] = [];
  for (const path of suites) {
    const module = plan.graph.modules.get(path);
    const source = module?.origin === 'commonjs' ? sourceOf(project, module) : undefined;
    const edits = source && editsOfSuite(source, config);
    if (!edits && isSet) return undefined;
    if (source && edits?.[0])
      smallEdits.push({
        edits: editsIn(source, edits),
        finding: { code: 'automock-spelled-out', file: path, at: edits[0].start },
      });
  }
  const removal = isSet ? settingRemoval(config, project.files.textOf(config.file)) : [];
  const all = removal && [...smallEdits, ...removal];
  return all?.length ? { id: `jest-automock:${config.file}:${config.keys.join('.')}`, smallEdits: all } : undefined;
}

function settingRemoval({ file, keys }: JestConfig, text: string): SmallEdit[] | undefined {
  const edit = editBetween(text, editSettings(file, text, [...keys, 'automock'], undefined) ?? text);
  return edit && [{ edits: [{ ...edit, file }], finding: { code: 'automock-spelled-out', file, at: edit.start } }];
}

function editsOfSuite(source: Source, config: JestConfig): Edit[] | undefined {
  const { module, tree, style, text } = source;
  const file = new MockingFile(module, { tree, calls: jestCallsIn(tree) });
  const switches = file.file.calls.filter(({ method }) => SWITCHES.test(method));
  const statements = switches.flatMap((it) => (isAtTop(it) && it.method.endsWith('Automock') && statementOf(it)) || []);
  const [first] = tree.statements;
  if (!first || statements.length < switches.length) return undefined;
  const isOn = switches.length === 0 || switches.at(-1)?.method === 'enableAutomock';
  const lines = (isOn ? automockedBy(file, config) : []).map(
    (name) => `jest.mock(${quoted(name, style)})${style.semicolon}${style.eol}`,
  );
  return [
    ...(lines.length > 0 ? [insert(startOf(first.node), lines.join(''))] : []),
    ...statements.map(({ node }) => removalOf(source, statementSpan(node, text))),
  ];
}

/** The specifiers of what the suite, or a file that it unmocks, loads. Jest never automocks Node's builtins. */
function automockedBy({ module, mocks }: MockingFile, config: JestConfig): string[] {
  const named = (isWanted: (method: string) => boolean): Set<string> =>
    new Set(mocks.filter(({ call }) => isWanted(call.method)).map(({ edge }) => keyOf(edge)));
  const [unmocked, mocked] = [named((it) => UNREGISTERS.test(it)), named((it) => it === 'mock')];
  const exempt = (config.get('unmockedModulePathPatterns')?.texts ?? []).flatMap(
    (it) => regExpOf(it.replace('<rootDir>', '')) ?? [],
  );
  const isReal = (path: string): boolean =>
    path === module.path || unmocked.has(path) || exempt.some((pattern) => pattern.test(`/${path}`));
  const real = [...reachable([module], (it: SurveyedModule) => loadedBy(it).filter(({ path }) => isReal(path)))];
  const isMocked = (edge: SurveyedEdge): boolean =>
    edge.runs && !edge.load.mocker && !isReal(keyOf(edge)) && !mocked.has(keyOf(edge));
  const specifierOf = ({ to, target }: SurveyedEdge): string[] => {
    if (to) return [relativeSpecifier(folderOf(module.path), to.path)];
    return target?.kind === 'outside' && target.specifier !== '@jest/globals' ? [target.specifier] : [];
  };
  return [...new Set(real.flatMap(({ edges }) => edges.filter(isMocked).flatMap(specifierOf)))];
}
