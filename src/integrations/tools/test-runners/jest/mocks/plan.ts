// For suites that will run as ES modules, tells the planner which requires must stay below a mock, and which files must
// stay CommonJS because a mock has no ES form. `translate.ts` rewrites the mocks afterwards.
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
import { TURNS_AUTOMOCK_ON } from './automock-setting.js';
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
  /** The suites and set-up files. */
  private readonly entries: Set<SurveyedModule>;
  private readonly suites: Set<string>;
  private readonly files: MockingFile[];
  /** The files that change Jest's module registry as they run, as `jest.resetModules()` and `jest.doMock(…)` do. */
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
      if (obstacle) this.keepCommonJsWithUsers(file.module, startOf(obstacle.path.node));
      for (const mock of file.mocks) this.planMock(file, mock);
      if (this.entries.has(file.module) || file.registered.length > 0) this.keepLoadsInPlace(file);
    }
    if (config.get('automock')?.scalar === true)
      for (const suite of this.entries) if (this.suites.has(suite.path)) this.keepCommonJsWithUsers(suite, undefined);
    this.planRootMocks();
  }

  /**
   * A call that keeps its file CommonJS: `jest.enableAutomock()`, a mock with a computed name, a mock in a helper that
   * may not register one, or any mock before Jest 27.1.1.
   */
  private obstacleIn({ module, file, mocks, registered }: MockingFile): JestCall | undefined {
    const automock = file.calls.find(({ method }) => TURNS_AUTOMOCK_ON.test(method));
    const inHelper = this.mayRegister(module) ? undefined : registered[0];
    const computed = mocks.find(({ edge }) => edge.load.specifier === undefined);
    const tooOld = this.hasModuleMocks ? undefined : registered[0];
    return automock ?? (inHelper ?? computed ?? tooOld)?.call;
  }

  /**
   * Whether a file can register mocks as an ES module. A helper needs `import.meta.jest`, from Jest 28, so that its
   * paths start at itself. And only tests may load it, since it may get a top-level `await`.
   */
  private mayRegister(module: SurveyedModule): boolean {
    const isForTests = (it: SurveyedModule): boolean => this.entries.has(it) || looksLikeTest(it);
    return (
      this.entries.has(module) || (this.config.is('>=28') && [...reachable([module], importersOf)].every(isForTests))
    );
  }

  /** Whether this Jest has `jest.unstable_mockModule`. */
  private get hasModuleMocks(): boolean {
    return this.config.is('>=27.1.1');
  }

  /** Keeps a file CommonJS, with all that load it. For a set-up file, that is every suite. */
  private keepCommonJsWithUsers(module: SurveyedModule, at: number | undefined): void {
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
    // Jest finds `__mocks__/db.js` by the name of `db.js`, so both must have the same extension.
    if (manual) context.claim(config.by, [to.path, manual.path], { kind: 'pairs' });
    if (!this.hasEsmForm(file, mock, manual !== undefined)) {
      const cause: Finding = { code: 'jest-mock', file: file.module.path, at: startOf(call.path.node), tool: 'Jest' };
      return context.claim(config.by, [to.path], { ...AS_COMMONJS, because: { code: 'reloaded', cause } });
    }
    context.amend(edge, { waiting: { edits: [] } });
    const factory = factoryOf(call);
    // With `jest.mock('./db', () => mockDb)`, a test may set `mockDb.query` later. Importers see that only if they take
    // the object itself, as a default export.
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

  /**
   * Jest does not hoist a mock above an import. So a `require` that leads to a mock, or that may follow
   * `jest.resetModules()`, must stay where it is, as `await import()`.
   */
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

  /** The loads, from a suite down, of packages that a file in `__mocks__` replaces. */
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
    // A dependency may require the package that `__mocks__/axios.js` replaces, and Jest cannot require an ES module.
    context.claim(config.by, [...this.rootMocks().values()], { ...AS_COMMONJS, because: { code: 'jest-mock' } });
    for (const entry of this.entries) {
      if (this.impliedFor(entry).length === 0 || entry.origin === 'native') continue;
      if (!this.hasModuleMocks) this.keepCommonJsWithUsers(entry, undefined);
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

/** An import of a builtin, or of a package's ES build, does not see `jest.doMock`. It needs `unstable_mockModule`. */
export const needsModuleMock = ({ to, target }: SurveyedEdge): boolean =>
  !to && (target?.kind !== 'outside' || target.path !== target.importPath);

/** An object literal with no getter or setter, whose members can be copied into named exports. */
const isPlainLiteral = (node: ReturnType<typeof resultOf>): boolean =>
  node?.type === 'ObjectExpression' &&
  node.properties.every((it) => it.type !== 'ObjectMethod' || it.kind === 'method');
