// The writable forms of the graph's types, used only inside the survey.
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
  /** A test gives the path to the code under test, which loads it with `require(name)`. */
  isForLoader?: boolean;
}

/**
 * The module graph while the survey builds it.
 *
 * What is known of a file comes from many places: its own code, package.json, each tool's settings, its dependencies.
 * Each step of the survey adds its part here, mostly as claims. `survey` then freezes the result as a `Graph`, which
 * has no access to the disk, so the planner can try several plans on it and none affects the next.
 */
export class DraftGraph {
  readonly modules = new Map<string, DraftModule>();
  readonly packages = new Map<Package, Writable<SurveyedPackage>>();
  /** The claims given to `add`, including those that name no module, such as a patched builtin. */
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

  /** The modules that run as code, which leaves out fixtures, templates and other data. */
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

  /** Records a tool's claim, on the graph and on each module that it names. */
  add(claim: Claim): void {
    this.claims.push(claim);
    for (const path of claim.files) this.modules.get(path)?.claims.push(claim);
  }

  /** Records a claim on one module only, for what the survey itself finds in the code or in package.json. */
  claim(module: DraftModule, by: ToolRef, usage: Usage): void {
    module.claims.push({ ...usage, by, files: [module.path] });
  }

  /** Removes the claims on a file that came from `byCode`, for when an integration knows better. */
  dropClaimsOfCode(path: string): void {
    const module = this.at(path);
    if (module) module.claims = module.claims.filter(({ by }) => by.tool !== byCode(module).tool);
  }

  claimsOf<Kind extends Usage['kind']>(kind: Kind): Claim<Kind>[] {
    return this.claims.filter((claim) => claim.kind === kind) as Claim<Kind>[];
  }
}

/** Attributes a claim to one of the project's own files, not to a tool. */
export const byCode = ({ path }: { path: string }, at?: number): ToolRef => ({ tool: 'the code', file: path, at });

/** The modules whose path starts with a prefix. */
export type Finder = (prefix: string) => DraftModule[];
