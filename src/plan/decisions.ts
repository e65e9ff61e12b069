import { blockerKeyOf } from '../model/blockers.js';
import type { DiagnosticCode, Finding } from '../model/diagnostics/catalog.js';
import type { Graph, SurveyedEdge, SurveyedModule } from '../model/graph.js';
import type { Package } from '../model/package.js';
import {
  type Constraints,
  type Edge,
  type How,
  isConverted,
  type Module,
  type PackagePlan,
  type Pin,
} from '../model/plan.js';
import { findingAt, isComputedCompiledImport } from '../model/queries.js';
import { memoize } from '../support/collections.js';
import { groupBy } from '../support/collections.js';
import { once } from '../support/lazily.js';

type Writable<Type> = { -readonly [Key in keyof Type]: Type[Key] };
const writable = <Type>(it: Type): Writable<Type> => it;

/** The order of the rungs. A load only ever moves to a greater depth. */
const DEPTH: Record<How, number> = { import: 0, await: 1, require: 2 };

/** What follows from the decisions, and is worked out again when they move. */
type ModuleResults = Pick<Module, 'shape' | 'setup' | 'isNeedless' | 'newPath' | 'forwarded' | 'commonJsEntry'>;
type EdgeResults = Pick<Edge, 'view' | 'mustComeHere' | 'metadataHazard' | 'unaliased' | 'unwraps'>;

/** A folder that is to get a package.json with `"type": "commonjs"`. */
export interface CommonJsFolderChoice {
  pkg: Package;
  /** The file that needs it, if the user is to be told. */
  reason: Omit<Finding, 'code'> | undefined;
}

/**
 * A plan in the making: a copy of the graph, and the only code that may change it.
 *
 * The rules depend on each other. A file that stays CommonJS requires its imports, which may keep those CommonJS too,
 * and so on. So the planner repeats its rules until nothing changes. Every file and load starts on the highest rung
 * that it could have, and a decision only ever moves it down and adds to `moves`. That is why the loop ends. The
 * `describe` methods are no moves: they store what follows from the decisions.
 */
export class Decisions {
  readonly graph: Graph;
  readonly constraints: Constraints;
  readonly modules: ReadonlyMap<string, Module>;
  /** The modules that are part of the running project. */
  readonly live: readonly Module[];
  readonly packages: ReadonlyMap<Package, PackagePlan>;
  readonly findings: Finding[] = [];
  readonly #membersOf = once(() => groupBy(this.live, ({ pkg }) => pkg));
  readonly #commonJsFolders = new Map<string, CommonJsFolderChoice>();
  readonly #seenInCycle = new Set<Module>();
  readonly #causesOfMjsNames = new Map<Package, Finding | undefined>();
  #moves = 0;

  constructor(graph: Graph, constraints: Constraints) {
    this.graph = graph;
    this.constraints = constraints;
    this.modules = copyModules(graph);
    this.live = [...this.modules.values()].filter(({ status }) => status !== 'data');
    this.packages = new Map([...graph.packages].map(([pkg, surveyed]) => [pkg, { ...surveyed, imports: new Map() }]));
  }

  /** How many decisions have been made. When a round of the rules adds none, the plan is settled. */
  get moves(): number {
    return this.#moves;
  }

  /** The folders that stay CommonJS inside a package that does not. */
  get commonJsFolders(): ReadonlyMap<string, CommonJsFolderChoice> {
    return this.#commonJsFolders;
  }

  /** The modules that are on their way to ESM. One that steps down meanwhile is passed over. */
  *converted(): Generator<Module> {
    for (const module of this.live) if (isConverted(module)) yield module;
  }

  modeOf({ pkg }: { pkg: Package }): PackagePlan['mode'] {
    return this.packages.get(pkg)?.mode ?? 'kept';
  }

  /** Why a package cannot get its `type`, so that its ES modules need `.mjs`. */
  causeOfMjsNames(pkg: Package): Finding | undefined {
    return this.#causesOfMjsNames.get(pkg);
  }

  /** Keeps a module as CommonJS, if it can be. Returns whether this call changed its format. */
  stepDown(module: Module, code: DiagnosticCode, more: Omit<Finding, 'code' | 'file'> = {}): boolean {
    const cause = { ...more, code, file: module.path };
    if (!canStepDown(module) || this.constraints.waived?.has(blockerKeyOf(cause))) return false;
    makeCommonJs(module);
    writable(module).cause = cause;
    this.#moves++;
    return true;
  }

  /** Takes a file out of the migration, other than to follow renames. */
  leave(module: Module): void {
    writable(module).status = 'follows';
    if (module.origin !== 'native') makeCommonJs(module);
  }

  /** Moves a load down to a rung, unless it is that low already. */
  lower(edge: Edge, how: How, cause: Finding | undefined): void {
    if (DEPTH[how] <= DEPTH[edge.how]) return;
    writable(edge).how = how;
    writable(edge).cause = cause;
    this.#moves++;
  }

  /** Rules out that a require in a function or a branch moves to the top. */
  keepLazy(edge: Edge): void {
    if (!edge.staysLazy) this.#moves++;
    writable(edge).staysLazy = true;
  }

  /** Loads into a CommonJS cycle have rules of their own. Finding one counts as a move, so they are judged again. */
  setInCycle(module: Module, inCycle: boolean): void {
    writable(module).inCycle = inCycle;
    if (!inCycle || module.format !== 'commonjs' || this.#seenInCycle.has(module)) return;
    this.#seenInCycle.add(module);
    this.#moves++;
  }

  /** Records that the file's old name must go on working. `file` is the stricter pin, and wins. */
  pin(module: Module, pin: Pin): void {
    if (module.pin === pin || module.pin === 'file') return;
    writable(module).pin = pin;
    this.#moves++;
  }

  /**
   * Keeps a folder CommonJS for the sake of some file. If it is the package's own folder, the package does not get
   * `"type": "module"`, and its ES modules become `.mjs`.
   */
  keepFolder(pkg: Package, folder: string, reason: CommonJsFolderChoice['reason']): void {
    const plan = this.packages.get(pkg);
    if (!plan || plan.mode === 'mjs' || plan.mode === 'kept' || this.#commonJsFolders.has(folder)) return;
    if (folder.length > pkg.folder.length) this.#commonJsFolders.set(folder, { pkg, reason });
    else if (plan.mode === 'module') return;
    else {
      writable(plan).mode = 'mjs';
      this.#causesOfMjsNames.set(pkg, reason?.cause);
      if (reason) this.findings.push({ ...reason, code: 'untouched-commonjs', details: [folder] });
    }
    this.#moves++;
  }

  /** Leaves a package's `type` as it is. */
  keepPackage(pkg: Package): void {
    const plan = this.packages.get(pkg);
    if (plan && plan.mode !== 'module') writable(plan).mode = 'kept';
  }

  /** Leaves a package's `type` as it is, and takes out of the migration its files that could not step down. */
  leavePackage(pkg: Package): void {
    if (this.modeOf({ pkg }) === 'kept' || this.modeOf({ pkg }) === 'module') return;
    this.keepPackage(pkg);
    for (const module of this.#membersOf().get(pkg) ?? [])
      if (module.status === 'open' && module.format === 'esm') this.leave(module);
    this.#moves++;
  }

  describe(module: Module, results: Partial<ModuleResults>): void {
    Object.assign(module, results);
  }

  describeEdge(edge: Edge, results: Partial<EdgeResults>): void {
    Object.assign(edge, results);
  }

  /** Adds an entry to the `imports` map of a package.json. */
  addImport(pkg: Package, key: string, target: string): void {
    const plan = this.packages.get(pkg);
    if (plan) writable(plan).imports = new Map(plan.imports).set(key, target);
  }
}

/** Whether a module can still be kept as CommonJS. One in ES syntax can only if tsc compiles it for Node. */
export const canStepDown = ({ status, format, origin, typed, facts, host, config }: Module): boolean =>
  status === 'open' &&
  format === 'esm' &&
  origin !== 'native' &&
  (typed ? host.node && !config?.dual : !facts.traits.esm);

function makeCommonJs(module: Module): void {
  writable(module).format = 'commonjs';
  writable(module).setup = undefined;
  for (const edge of module.edges)
    if (edge.load.kind !== 'dynamic') Object.assign(edge, { how: 'require', cause: undefined });
}

function copyModules(graph: Graph): Map<string, Module> {
  const modules = new Map<string, Module>();
  for (const [path, module] of graph.modules) modules.set(path, copyModule(module));
  const copyOf = (module: SurveyedModule): Module => modules.get(module.path) as Module;
  // Many edges may share one long list.
  const copyList = memoize((list: readonly SurveyedModule[]) => list.map(copyOf));
  for (const surveyed of graph.modules.values()) {
    const module = writable(copyOf(surveyed));
    module.edges = surveyed.edges.map((edge) => copyEdge(edge, module, edge.to && copyOf(edge.to), copyList));
    module.describes = surveyed.describes && copyOf(surveyed.describes);
    module.describedBy = surveyed.describedBy && copyOf(surveyed.describedBy);
  }
  for (const surveyed of graph.modules.values())
    writable(copyOf(surveyed)).importers = surveyed.importers.map(
      ({ from, index }) => copyOf(from).edges[index] as Edge,
    );
  return modules;
}

function copyModule(module: SurveyedModule): Module {
  const { path, facts, pkg, config, output, typed, declaration, origin, status, isShipped, claims, host } = module;
  const isEsm =
    status === 'open' ||
    origin === 'native' ||
    (status !== 'follows' && facts.failure !== undefined && facts.traits.esm);
  return {
    path,
    facts,
    pkg,
    config,
    output,
    typed,
    declaration,
    origin,
    status,
    isShipped,
    claims,
    host,
    edges: [],
    importers: [],
    describes: undefined,
    describedBy: undefined,
    format: isEsm ? 'esm' : 'commonjs',
    cause: undefined,
    pin: undefined,
    inCycle: false,
    shape: undefined,
    setup: undefined,
    isNeedless: undefined,
    newPath: path,
    forwarded: false,
    commonJsEntry: undefined,
  };
}

function copyEdge(
  edge: SurveyedEdge,
  from: Module,
  to: Module | undefined,
  copyList: (list: readonly SurveyedModule[]) => Module[],
): Edge {
  const { load, index, target, runs, outside, view, mustStay, waiting, standIn, provided, isClosed, needsRequire } =
    edge;
  // Without `esModuleInterop`, tsc's `import(name)` gave `module.exports` itself. A real one would give a namespace.
  const isBlind = isComputedCompiledImport(edge) && from.config?.esModuleInterop === false;
  return {
    from,
    to,
    load,
    index,
    target,
    runs,
    outside,
    view,
    isClosed,
    needsRequire,
    mustBeImport: edge.mustBeImport,
    mustStay,
    waiting,
    standIn,
    provided,
    candidates: copyList(edge.candidates),
    named: copyList(edge.named),
    how: isBlind ? 'require' : firstRung(edge, from),
    cause: isBlind ? findingAt(edge, 'computed-require') : undefined,
    staysLazy: false,
    mustComeHere: false,
    metadataHazard: [],
    unwraps: false,
    unaliased: undefined,
  };
}

/** The rung on which a load starts, before any rule has looked at it. */
function firstRung({ load: { kind, mockKind }, runs, waiting }: SurveyedEdge, from: Module): How {
  if (kind === 'dynamic') return 'import';
  if (from.format === 'commonjs') return 'require';
  if (kind === 'mock-call') return waiting || mockKind === 'reimport' ? 'await' : 'require';
  return kind === 'require' && !(runs && from.status === 'open') ? 'require' : 'import';
}
