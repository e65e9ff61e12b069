// Says what the mocks of suites that will run as ES modules ask of the graph. `translate.ts` then rewrites them.
import { startOf } from '../../../../../analyze/syntax/nodes.js';
import { AS_COMMONJS } from '../../../../../model/claims.js';
import type { Finding } from '../../../../../model/diagnostics/catalog.js';
import type { SurveyedEdge, SurveyedModule } from '../../../../../model/graph.js';
import { findingAt, importersOf, isTest, loadedBy, looksLikeTest } from '../../../../../model/queries.js';
import { reachable, reaches } from '../../../../../support/graphs.js';
import { resultOf } from '../../../../mocks/factories.js';
import { keyOf, mockReacher } from '../../../../mocks/reach.js';
import { runsAfterGroups } from '../../../../mocks/test-calls.js';
import { perProject } from '../../../../toolbox.js';
import type { ReviewContext, Toolbox } from '../../../../types.js';
import type { JestConfig } from '../configs.js';
import { suitesOf } from '../suites.js';
import { factoryOf, type JestCall, mayMock, readTestFile, REGISTERS, UNREGISTERS } from './calls.js';
import { TURNS_AUTOMOCK_ON } from './spelled-out.js';
import { manualMockOf, type Mock, MockingFile, rootMocksOf } from './suite.js';
import { WaitFinder } from './waiting.js';

/** The files with mocks, by path, as they were read before the run. */
export const mockingFilesOf = perProject<Toolbox, Map<string, MockingFile>>(() => new Map());

export function planMocks(config: JestConfig, entries: SurveyedModule[], context: ReviewContext): void {
  new MockPlanner(config, entries, context).plan();
}

class MockPlanner {
  private readonly config: JestConfig;
  private readonly context: ReviewContext;
  private readonly entries: Set<SurveyedModule>;
  private readonly suites: Set<string>;
  private readonly files: MockingFile[];
  /** The files that change the registry as their tests run. */
  private readonly changers: Set<SurveyedModule>;
  /** Those that may do so before any test or hook. */
  private readonly earlyChangers: Set<SurveyedModule>;
  /** What set-up files have mocked by the time that a suite runs. */
  private readonly mockedBefore: Set<string>;

  constructor(config: JestConfig, entries: SurveyedModule[], context: ReviewContext) {
    this.config = config;
    this.context = context;
    this.entries = new Set(entries.filter(isTest));
    this.suites = new Set(suitesOf(config, context.project));
    const loaded = [...reachable(entries, loadedBy<SurveyedModule>)].filter(
      ({ origin, status }) => origin !== 'native' && status !== 'data',
    );
    this.files = loaded.flatMap((module) => {
      const text = context.project.files.textOf(module.path);
      const isOfInterest =
        mayMock(text) ||
        (this.entries.has(module) &&
          module.edges.some(({ load, to }) => load.timing !== 'top' || (to && looksLikeTest(to))));
      const file = isOfInterest ? readTestFile(module.path, text) : undefined;
      return file ? new MockingFile(module, file) : [];
    });
    const filesWith = (isWanted: (call: JestCall) => boolean): Set<SurveyedModule> =>
      new Set(this.files.filter((it) => it.registryChanges.some(isWanted)).map(({ module }) => module));
    this.changers = filesWith(() => true);
    this.earlyChangers = filesWith(({ path }) => !runsAfterGroups(path.scope.closure));
    const setups = this.files.filter(({ module }) => this.entries.has(module) && !this.suites.has(module.path));
    this.mockedBefore = new Set(setups.flatMap(({ registered }) => registered.map(({ edge }) => keyOf(edge))));
  }

  plan(): void {
    const { config, context } = this;
    for (const file of this.files) {
      mockingFilesOf(context.tools).set(file.module.path, file);
      const obstacle = this.obstacleIn(file);
      if (obstacle) this.keepUsersOf(file.module, startOf(obstacle.path.node));
      for (const mock of file.mocks) this.planMock(file, mock);
      if (this.entries.has(file.module) || file.registered.length > 0) this.keepLoadsInPlace(file);
    }
    if (config.get('automock')?.scalar === true)
      for (const suite of this.entries) if (this.suites.has(suite.path)) this.keepUsersOf(suite, undefined);
    this.planRootMocks();
  }

  /** A call that no ES module can make to the same effect. */
  private obstacleIn({ module, file, mocks, registered }: MockingFile): JestCall | undefined {
    const automock = file.calls.find(({ method }) => TURNS_AUTOMOCK_ON.test(method));
    const inHelper = this.mayRegister(module) ? undefined : registered[0];
    const blind = mocks.find(({ edge }) => edge.load.specifier === undefined);
    const tooOld = this.hasModuleMocks ? undefined : registered[0];
    return automock ?? (inHelper ?? blind ?? tooOld)?.call;
  }

  /** A helper needs a `jest` of its own, from which its paths start, and only tests may load it: it may have to wait. */
  private mayRegister(module: SurveyedModule): boolean {
    const isForTests = (it: SurveyedModule): boolean => this.entries.has(it) || looksLikeTest(it);
    return (
      this.entries.has(module) || (this.config.is('>=28') && [...reachable([module], importersOf)].every(isForTests))
    );
  }

  private get hasModuleMocks(): boolean {
    return this.config.is('>=27.1.1');
  }

  private keepUsersOf(module: SurveyedModule, at: number | undefined): void {
    const { config, context } = this;
    const because = { code: 'jest-mock', at, tool: 'Jest' } as const;
    const isSetup = this.entries.has(module) && !this.suites.has(module.path);
    const users = isSetup ? this.entries : reachable([module], importersOf);
    context.claim(config.by, [module.path], { ...AS_COMMONJS, because });
    const others = [...users].filter((it) => it !== module).map(({ path }) => path);
    context.claim(config.by, others, {
      ...AS_COMMONJS,
      because: { code: 'jest-mock', cause: { ...because, file: module.path } },
    });
  }

  private planMock(file: MockingFile, mock: Mock): void {
    const { config, context } = this;
    const { call, edge } = mock;
    const { to } = edge;
    if (!to) return;
    const manual = manualMockOf(edge, context.modules);
    if (manual) context.claim(config.by, [to.path, manual.path], { kind: 'pairs' });
    if (!this.hasEsmForm(file, mock, manual !== undefined)) {
      const cause: Finding = { code: 'jest-mock', file: file.module.path, at: startOf(call.path.node), tool: 'Jest' };
      return context.claim(config.by, [to.path], { ...AS_COMMONJS, because: { code: 'reloaded', cause } });
    }
    context.amend(edge, { waiting: { edits: [] } });
    const factory = factoryOf(call);
    // The test may change an object that it keeps hold of, so importers must read that very object.
    if (factory && !isPlainLiteral(resultOf(factory, file.file.tree)))
      context.claim(config.by, [to.path], { kind: 'loads', role: 'alternative', how: 'import', takes: 'value' });
  }

  private hasEsmForm(file: MockingFile, { call, edge }: Mock, hasManual: boolean): boolean {
    if (!this.hasModuleMocks || !this.mayRegister(file.module) || edge.load.kind !== 'mock-call') return false;
    const key = keyOf(edge);
    const isMockedBefore = this.mockedBefore.has(key) && this.suites.has(file.module.path);
    if (UNREGISTERS.test(call.method)) return !isMockedBefore && !file.registered.some((it) => keyOf(it.edge) === key);
    // The real module can be imported only until a mock is registered for it.
    if (call.method === 'requireActual') return !isMockedBefore;
    if (!REGISTERS.test(call.method)) return false;
    return factoryOf(call) !== undefined || hasManual || !isMockedBefore;
  }

  private keepLoadsInPlace(file: MockingFile): void {
    const { config, context } = this;
    const { module } = file;
    const loaded = reachable([module], (it) => loadedBy(it).filter(looksLikeTest));
    const registered = this.files.flatMap((it) => (it === file || loaded.has(it.module) ? it.registered : []));
    const loadsAny = (files: Set<SurveyedModule>): boolean =>
      files.size > 0 && reaches(module, loadedBy<SurveyedModule>, (it) => files.has(it));
    const changes = config.get('resetModules')?.scalar === true || loadsAny(this.changers);
    const mayMove = !loadsAny(this.earlyChangers);
    const implied = this.impliedFor(module);
    const meetsMock = mockReacher([...registered.map(({ edge }) => edge), ...implied], context.dependencies);
    const finder = new WaitFinder(file.file, config.is('>=29.5'));
    for (const edge of module.edges.filter(
      ({ load }) => load.kind === 'require' && load.specifier !== '@jest/globals',
    )) {
      const isLate = changes && edge.load.timing !== 'top' && edge.target?.kind !== 'builtin';
      const mustStay = isLate || meetsMock(edge) ? findingAt(edge, 'jest-mock') : undefined;
      const isInHelper = !this.entries.has(module) && edge.load.timing === 'top';
      context.amend(edge, {
        mustStay,
        waiting: isInHelper ? { edits: [], isOnlyWay: true } : finder.waitingFor(edge.load, mayMove),
      });
    }
  }

  private rootMocks(): Map<string, string> {
    return rootMocksOf(this.config, this.context.project);
  }

  private impliedFor(entry: SurveyedModule): SurveyedEdge[] {
    const loaded = this.rootMocks().size > 0 ? [...reachable([entry], loadedBy<SurveyedModule>)] : [];
    return loaded.flatMap(({ edges }) => edges.filter((edge) => this.isImplied(edge)));
  }

  /** A package with a file in `__mocks__` is replaced without any call. */
  private isImplied({ to, target, load, runs }: SurveyedEdge): boolean {
    return runs && !to && !load.mockKind && target?.kind !== 'builtin' && this.rootMocks().has(load.specifier ?? '');
  }

  private planRootMocks(): void {
    const { config, context } = this;
    // Packages may require what these stand in for.
    context.claim(config.by, [...this.rootMocks().values()], { ...AS_COMMONJS, because: { code: 'jest-mock' } });
    for (const entry of this.entries) {
      if (this.impliedFor(entry).length === 0 || entry.origin === 'native') continue;
      if (!this.hasModuleMocks) this.keepUsersOf(entry, undefined);
      const file = mockingFilesOf(context.tools).has(entry.path)
        ? undefined
        : readTestFile(entry.path, context.project.files.textOf(entry.path));
      if (!file) continue;
      const mocking = new MockingFile(entry, file);
      mockingFilesOf(context.tools).set(entry.path, mocking);
      this.keepLoadsInPlace(mocking);
    }
  }
}

/** An import of a builtin, or of a package's ES build, passes the registry of CommonJS mocks by. */
export const needsModuleMock = ({ to, target }: SurveyedEdge): boolean =>
  !to && (target?.kind !== 'outside' || target.path !== target.importPath);

const isPlainLiteral = (node: ReturnType<typeof resultOf>): boolean =>
  node?.type === 'ObjectExpression' &&
  node.properties.every((it) => it.type !== 'ObjectMethod' || it.kind === 'method');
