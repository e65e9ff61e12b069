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
import { findingAt, isBlindImport } from '../model/queries.js';
import { memoize } from '../support/collections.js';
import { groupBy } from '../support/collections.js';
import { once } from '../support/lazily.js';

type Writable<Type> = { -readonly [Key in keyof Type]: Type[Key] };
const writable = <Type>(it: Type): Writable<Type> => it;

const DEPTH: Record<How, number> = { import: 0, await: 1, require: 2 };

/** What follows from the decisions, and is worked out again when they move. */
type ModuleResults = Pick<Module, 'shape' | 'setup' | 'isNeedless' | 'newPath' | 'forwarded' | 'commonJsEntry'>;
type EdgeResults = Pick<Edge, 'view' | 'mustComeHere' | 'metadataHazard' | 'unaliased' | 'unwraps'>;

export interface CommonJsFolderChoice {
  pkg: Package;
  /** The file that needs it, if the user is to be told. */
  reason: Omit<Finding, 'code'> | undefined;
}

/**
 * The one writer of a plan. Everything starts on the highest rung, and each method here moves something down or does
 * nothing. So a loop that runs until `moves` stands still must end.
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

  /** Keeps a module as CommonJS, if it ever was. Returns whether that is news. */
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

  lower(edge: Edge, how: How, cause: Finding | undefined): void {
    if (DEPTH[how] <= DEPTH[edge.how]) return;
    writable(edge).how = how;
    writable(edge).cause = cause;
    this.#moves++;
  }

  keepLazy(edge: Edge): void {
    if (!edge.staysLazy) this.#moves++;
    writable(edge).staysLazy = true;
  }

  /** The loads into a CommonJS cycle have rules of their own, so they are judged again when one is found. */
  setInCycle(module: Module, inCycle: boolean): void {
    writable(module).inCycle = inCycle;
    if (!inCycle || module.format !== 'commonjs' || this.#seenInCycle.has(module)) return;
    this.#seenInCycle.add(module);
    this.#moves++;
  }

  pin(module: Module, pin: Pin): void {
    if (module.pin === pin || module.pin === 'file') return;
    writable(module).pin = pin;
    this.#moves++;
  }

  /** Keeps a folder CommonJS for the sake of some file. For the package's own folder, that means leaving its type. */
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

  keepPackage(pkg: Package): void {
    const plan = this.packages.get(pkg);
    if (plan && plan.mode !== 'module') writable(plan).mode = 'kept';
  }

  /** Keeps a package's type, and takes out of the migration what could not step down. */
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

  addImport(pkg: Package, key: string, target: string): void {
    const plan = this.packages.get(pkg);
    if (plan) writable(plan).imports = new Map(plan.imports).set(key, target);
  }
}

/** ES syntax can go back to CommonJS only through the TypeScript compiler. */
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
  // Without `esModuleInterop` the result was the module's own value, which no namespace can stand for.
  const isBlind = isBlindImport(edge) && from.config?.esModuleInterop === false;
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

function firstRung({ load: { kind, mockKind }, runs, waiting }: SurveyedEdge, from: Module): How {
  if (kind === 'dynamic') return 'import';
  if (from.format === 'commonjs') return 'require';
  if (kind === 'mock-call') return waiting || mockKind === 'reimport' ? 'await' : 'require';
  return kind === 'require' && !(runs && from.status === 'open') ? 'require' : 'import';
}
