// Finds what a suite mocks: by its calls, and by the files in `__mocks__` folders.
import { posix } from 'node:path';
import { endOf, startOf } from '../../../../../analyze/syntax/nodes.js';
import type { SurveyedEdge, SurveyedModule } from '../../../../../model/graph.js';
import type { Project } from '../../../../../project/index.js';
import { memoize, pathsUnder, withPrefix } from '../../../../../support/collections.js';
import { folderOf, inFolder } from '../../../../../support/paths.js';
import type { JestConfig } from '../configs.js';
import { rootsOf } from '../suites.js';
import { CHANGES_REGISTRY, isAtTop, type JestCall, NAMES_A_MODULE, REGISTERS, type TestFile } from './calls.js';

/** A call such as `jest.mock('./db')`, with its edge to that module. */
export interface Mock {
  call: JestCall;
  edge: SurveyedEdge;
}

/** What one file that Jest loads does with its module registry. */
export class MockingFile {
  readonly module: SurveyedModule;
  readonly file: TestFile;
  readonly mocks: Mock[];

  constructor(module: SurveyedModule, file: TestFile) {
    this.module = module;
    this.file = file;
    const edges = module.edges.filter(({ load }) => load.mockKind === 'mock');
    this.mocks = file.calls.flatMap((call) => {
      const [name] = NAMES_A_MODULE.test(call.method) ? call.path.node.arguments : [];
      const edge =
        name && edges.find(({ load }) => load.argument.start >= startOf(name) && load.argument.end <= endOf(name));
      return edge ? { call, edge } : [];
    });
  }

  /** The mocks that it registers. */
  get registered(): Mock[] {
    return this.mocks.filter(({ call }) => REGISTERS.test(call.method) || call.method === 'setMock');
  }

  /** The calls after which the same require may give another value. */
  get registryChanges(): JestCall[] {
    return this.file.calls.filter(
      (call) => CHANGES_REGISTRY.test(call.method) || (REGISTERS.test(call.method) && !isAtTop(call)),
    );
  }
}

/** `__mocks__/db.js` beside `db.js`. */
export function manualMockOf(
  { to }: SurveyedEdge,
  modules: ReadonlyMap<string, SurveyedModule>,
): SurveyedModule | undefined {
  return to && modules.get(inFolder(folderOf(to.path), '__mocks__', posix.basename(to.path)));
}

/** The files in a root's `__mocks__` that stand in for packages and builtins, by the name that they replace. */
export const rootMocksOf = (config: JestConfig, project: Project): Map<string, string> => rootMocksIn(project)(config);

const rootMocksIn = memoize((project: Project) => memoize((config: JestConfig) => findRootMocks(config, project)));

const findRootMocks = (config: JestConfig, { sources }: Project): Map<string, string> =>
  new Map(
    rootsOf(config)
      .flatMap((root) => pathsUnder(sources, root))
      .flatMap((path): [string, string][] => {
        const [, folder = '', name] = /^(.*?)__mocks__\/(.+)\.\w+$/.exec(path) ?? [];
        const hasOriginal = withPrefix(sources, `${folder}${name}.`).length > 0;
        return name === undefined || hasOriginal ? [] : [[name, path]];
      }),
  );
