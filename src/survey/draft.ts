import type { Dependencies } from '../dependencies/index.js';
import type { Claim, ToolRef, Usage } from '../model/claims.js';
import type { Finding } from '../model/diagnostics/catalog.js';
import type { CommonJsFolder, PathReference, SurveyedEdge, SurveyedModule, SurveyedPackage } from '../model/graph.js';
import type { RunOptions } from '../model/approach.js';
import type { Package } from '../model/package.js';
import type { Project } from '../project/index.js';
import { PackageUses } from '../model/package-uses.js';

type Writable<Type> = { -readonly [Key in keyof Type]: Type[Key] };

export interface DraftEdge extends Writable<SurveyedEdge> {
  from: DraftModule;
  to: DraftModule | undefined;
  candidates: DraftModule[];
  named: DraftModule[];
}

export interface DraftModule extends Writable<SurveyedModule> {
  edges: DraftEdge[];
  importers: DraftEdge[];
  claims: Claim[];
  describes: DraftModule | undefined;
  describedBy: DraftModule | undefined;
}

export interface DraftPathReference extends PathReference {
  by: DraftModule;
  modules: DraftModule[];
}

/** The graph while the survey still adds to it. */
export class DraftGraph {
  readonly modules = new Map<string, DraftModule>();
  readonly packages = new Map<Package, Writable<SurveyedPackage>>();
  /** Those about packages and folders too, which no module holds. */
  readonly claims: Claim[] = [];
  packageUses = new PackageUses();
  readonly commonJsFolders: CommonJsFolder[] = [];
  readonly patterns: string[][] = [];
  readonly findings: Finding[] = [];
  readonly project: Project;
  readonly dependencies: Dependencies;
  readonly options: RunOptions;
  readonly bans = new Map<Package, readonly Finding[]>();

  constructor(project: Project, dependencies: Dependencies, options: RunOptions) {
    this.project = project;
    this.dependencies = dependencies;
    this.options = options;
  }

  /** The modules that are part of the running project. */
  live(): DraftModule[] {
    return [...this.modules.values()].filter(({ status }) => status !== 'data');
  }

  at(path: string | undefined): DraftModule | undefined {
    return path === undefined ? undefined : this.modules.get(path);
  }

  /** The module that `require` reaches by a project-relative path. */
  reachedBy(path: string): DraftModule | undefined {
    return this.at(this.project.resolver.sourceAt(path));
  }

  modeOf({ pkg }: { pkg: Package }): SurveyedPackage['mode'] {
    return this.packages.get(pkg)?.mode ?? 'kept';
  }

  add(claim: Claim): void {
    this.claims.push(claim);
    for (const path of claim.files) this.modules.get(path)?.claims.push(claim);
  }

  /** A claim that the project's own code or package.json makes on one module. */
  claim(module: DraftModule, by: ToolRef, usage: Usage): void {
    module.claims.push({ ...usage, by, files: [module.path] });
  }

  dropClaimsOfCode(path: string): void {
    const module = this.at(path);
    if (module) module.claims = module.claims.filter(({ by }) => by.tool !== byCode(module).tool);
  }

  claimsOf<Kind extends Usage['kind']>(kind: Kind): Claim<Kind>[] {
    return this.claims.filter((claim) => claim.kind === kind) as Claim<Kind>[];
  }
}

/** The project's own code as a reader. */
export const byCode = ({ path }: { path: string }, at?: number): ToolRef => ({ tool: 'the code', file: path, at });

/** The modules whose path starts with a prefix. */
export type Finder = (prefix: string) => DraftModule[];
