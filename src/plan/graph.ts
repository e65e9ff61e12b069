import type { Dependencies } from '../dependencies/index.js';
import type { FileFacts, Load } from '../model/facts/index.js';
import type { DiagnosticCode, Finding } from '../model/diagnostics/catalog.js';
import type { MigrateOptions } from '../model/options.js';
import type { Project } from '../project/index.js';
import { isDeclaration, isTypeScript, markOf } from '../support/paths.js';
import type { Package } from '../project/packages.js';
import { findingAt, type Edge, type Host, type Module, type PackagePlan, type Plan } from './model.js';

export interface PlanInput {
  project: Project;
  facts: Map<string, FileFacts>;
  dependencies: Dependencies;
  options: MigrateOptions;
  /** The transform that turns requires into imports does not run, so they will meet the new exports as they are. */
  keepsRequires: boolean;
  /** Files that an earlier attempt showed must stay CommonJS. */
  held: Map<string, Finding>;
}

const NO_HOST: Host = {
  node: true,
  browser: false,
  requireEsm: 'value',
  dirname: false,
  main: false,
  attributes: true,
  topLevelAwait: false,
  stringExports: true,
  jest: false,
};

/** The module graph while it is being planned. Decisions only ever move down, and each such move is counted. */
export class Graph implements Plan {
  readonly modules = new Map<string, Module>();
  readonly packages = new Map<Package, PackagePlan>();
  readonly boundaries = new Set<string>();
  readonly sharedGlobals = new Set<string>();
  findings: Finding[] = [];
  /** The files behind each pattern of an `exports` map. */
  readonly patterns: Module[][] = [];
  readonly input: PlanInput;
  readonly project: Project;
  moves = 0;

  constructor(input: PlanInput) {
    this.input = input;
    this.project = input.project;
    for (const [path, facts] of input.facts) this.modules.set(path, this.createModule(path, facts));
    for (const module of this.modules.values()) {
      module.edges = module.facts.loads.map((load, index) => this.createEdge(module, load, index));
    }
  }

  /** The modules that are part of the running project. */
  *live(): Generator<Module> {
    for (const module of this.modules.values()) if (module.status !== 'data') yield module;
  }

  /** The modules that are on their way to ESM. */
  *converted(): Generator<Module> {
    for (const module of this.modules.values()) if (module.status === 'open' && module.format === 'esm') yield module;
  }

  at(path: string | undefined): Module | undefined {
    return path === undefined ? undefined : this.modules.get(path);
  }

  modeOf({ pkg }: Module): PackagePlan['mode'] {
    return this.packages.get(pkg)?.mode ?? 'kept';
  }

  /** Keeps a module as CommonJS, if it ever was. Returns whether that is news. */
  stepDown(module: Module, code: DiagnosticCode, more: Omit<Finding, 'code' | 'file'> = {}): boolean {
    if (!canStepDown(module)) return false;
    module.format = 'commonjs';
    module.cause = { ...more, code, file: module.path };
    for (const edge of module.edges) {
      if (edge.load.kind === 'dynamic') continue;
      edge.how = 'require';
      edge.cause = undefined;
    }
    this.moves++;
    return true;
  }

  private createModule(path: string, facts: FileFacts): Module {
    const pkg = this.project.packages.of(path);
    const config = this.project.tsconfigs.of(path);
    const typed = isTypeScript(path);
    const mark = markOf(path);
    const loadsAsEsm = mark === 'm' || (mark === '' && pkg.manifest.type === 'module');
    const isCompiled =
      typed || facts.traits.needsCompiler || config?.emits || this.project.tools.isDeclared('@babel/core', pkg);
    const esmOrigin = isCompiled && !loadsAsEsm ? 'transpiled' : 'native';
    const hasCommonJs = facts.traits.commonjs && !facts.failure && mark !== 'm';
    const origin = facts.traits.esm || typed || (loadsAsEsm && !hasCommonJs) ? esmOrigin : 'commonjs';
    const exposure = { public: false, loaded: false, started: false, test: false, swapped: false };
    const place = { path, newPath: path, pkg, config, typed, declaration: isDeclaration(path) };
    const decisions = { status: 'open', format: 'esm', host: NO_HOST, inCycle: false, forwarded: false } as const;
    return { ...place, ...decisions, facts, origin, exposure, edges: [], importers: [] };
  }

  private createEdge(from: Module, load: Load, index: number): Edge {
    const isImport =
      load.kind === 'dynamic' || (load.clause !== undefined && load.clause.bindings[0]?.imported !== '=');
    const asUrl = isImport && !from.typed && from.origin === 'native' && from.pkg.manifest.type === 'module';
    // A stub's key is relative to the module that is loaded with it.
    const base = this.at(this.resolve(from.path, from.facts.loads[load.relativeTo ?? -1], false)?.path) ?? from;
    const target = this.resolve(base.path, load, asUrl || (isImport && markOf(from.path) === 'm' && !from.typed));
    const to = target?.kind === 'project' ? this.at(target.path) : undefined;
    const isBlindImport =
      load.kind === 'dynamic' &&
      !target &&
      !load.prefix?.startsWith('.') &&
      from.typed &&
      from.config?.build === 'commonjs' &&
      from.origin === 'transpiled';
    const how = load.kind === 'require' || load.kind === 'grip' || isBlindImport ? 'require' : 'import';
    const edge: Edge = {
      from,
      load,
      index,
      target,
      to,
      candidates: [],
      runs: runs(from, load) && !to?.declaration,
      how,
    };
    if (isBlindImport) edge.cause = findingAt(edge, 'computed-require');
    to?.importers.push(edge);
    return edge;
  }

  private resolve(from: string, load: Load | undefined, asUrl: boolean): Edge['target'] {
    return load?.specifier === undefined ? undefined : this.project.resolver.resolve(from, load.specifier, asUrl);
  }
}

/** ES syntax can go back to CommonJS only through the TypeScript compiler. */
const canStepDown = ({ status, format, origin, typed, facts, host }: Module): boolean =>
  status === 'open' && format === 'esm' && origin !== 'native' && (typed ? host.node : !facts.traits.esm);

function runs(from: Module, { kind, clause, grip }: Load): boolean {
  if (from.declaration || kind === 'type' || kind === 'resolve' || clause?.typeOnly) return false;
  if (kind === 'grip') return grip !== 'stub';
  const keepsUnused = !from.typed || from.config?.options.verbatimModuleSyntax;
  return !clause || keepsUnused || clause.bindings.length === 0 || clause.bindings.some((it) => it.usedAsValue);
}
