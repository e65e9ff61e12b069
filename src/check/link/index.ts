import { lexCommonJs } from '../../dependencies/lexers.js';
import { isBuiltin } from '../../model/builtins.js';
import type { Draft } from '../../model/changes.js';
import type { Finding } from '../../model/diagnostics/catalog.js';
import type { Module, Plan } from '../../model/plan.js';
import type { Project } from '../../project/index.js';
import { decodeUrlPath, folderOf, inFolder, isComponent, isRelative } from '../../support/paths.js';
import type { Interface } from './interface.js';
import { readInterface } from './reader.js';

/** Proves, on the new texts, that each converted file parses as a module and that its imports of the project link. */
export class LinkCheck {
  private readonly byNewPath = new Map<string, Module>();
  private readonly interfaces = new Map<Module, Interface | string>();
  private readonly project: Project;
  private readonly plan: Plan;
  private readonly draft: Draft;

  constructor(project: Project, plan: Plan, draft: Draft) {
    this.project = project;
    this.plan = plan;
    this.draft = draft;
    for (const module of plan.modules.values()) this.byNewPath.set(module.newPath, module);
  }

  problems(): Finding[] {
    const converted = [...this.plan.modules.values()].filter(
      ({ status, format, path }) =>
        status === 'open' && format === 'esm' && this.draft.read(path) !== this.project.files.read(path),
    );
    return converted.flatMap((module): Finding[] => {
      const message = this.problemOf(module);
      return message ? [{ code: 'link-check', file: module.path, details: [message] }] : [];
    });
  }

  private interfaceOf(module: Module): Interface | string {
    let result = this.interfaces.get(module);
    if (!result) this.interfaces.set(module, (result = readInterface(module, this.draft.textOf(module.path))));
    return result;
  }

  private problemOf(module: Module): string | undefined {
    const own = this.interfaceOf(module);
    if (typeof own === 'string') return own;
    // A bundler has its own rules, and what was missing before is reported elsewhere.
    const unknown = new Set(
      module.edges
        .filter(({ target }) => target?.kind !== 'project')
        .flatMap(({ load, provided }) => [load.specifier, provided?.specifier]),
    );
    for (const { specifier, names } of module.host.node && !isComponent(module.path) ? own.imports : []) {
      if (!isRelative(specifier) && !isBuiltin(specifier) && this.isRefused(module, specifier))
        return `Node would not find "${specifier}"`;
      if (!isRelative(specifier) || unknown.has(specifier)) continue;
      const target = this.find(module, specifier);
      if (!target) return `"${specifier}" would name no file`;
      const missing =
        typeof target === 'string' || module.typed
          ? undefined
          : names.find((name) => !this.offers(target, name, new Set()));
      if (missing) return `"${specifier}" would have no export "${missing}"`;
    }
    return undefined;
  }

  /** An import that the compiler drops, or that was there before, is not this run's concern. */
  private isRefused({ path, origin, edges }: Module, specifier: string): boolean {
    const isOld = edges.some(
      ({ load, runs, to }) => load.specifier === specifier && (!runs || to || origin === 'native'),
    );
    return !isOld && this.project.resolver.isInexact(path, specifier);
  }

  /** The module that a specifier names exactly, or the path of some other file. */
  private find(from: Module, specifier: string): Module | string | undefined {
    const { outputs } = this.project;
    const written = from.typed ? specifier : decodeUrlPath(specifier);
    const path = inFolder(folderOf(from.newPath), written);
    const typed = ['.$1ts', '.tsx', '.d.$1ts', '.jsx'].map((ending) => path.replace(/\.([cm]?)jsx?$/, ending));
    const source = this.plan.modules.get(
      outputs.sourceOf(path) ?? outputs.sourceOf(path.replace(/\.[cm]js$/, '.js')) ?? '',
    );
    const module = this.byNewPath.get(path) ?? source ?? typed.map((it) => this.byNewPath.get(it)).find(Boolean);
    return module ?? (this.isOtherFile(from, path, typed) ? path : undefined);
  }

  private isOtherFile({ config }: Module, path: string, sources: string[]): boolean {
    // Only the compiler knows what these make of a name.
    if (config?.options.moduleSuffixes ?? config?.options.rootDirs) return true;
    const isRenamedAway = this.plan.modules.get(path)?.forwarded === false;
    return (
      !isRenamedAway &&
      (this.project.files.has(path) || [path, ...sources].some((it) => this.draft.read(it) !== undefined))
    );
  }

  private offers(module: Module, name: string, seen: Set<Module>): boolean {
    if (module.format === 'commonjs' || module.status === 'data') {
      const { exports, reexports } = lexCommonJs(this.draft.textOf(module.path));
      return name === 'default' || module.facts.traits.esm || exports.includes(name) || reexports.length > 0;
    }
    const theirs = this.interfaceOf(module);
    if (typeof theirs === 'string' || theirs.exports.includes(name)) return true;
    return (
      name !== 'default' &&
      seen.add(module) &&
      theirs.stars.some((specifier) => {
        const target = isRelative(specifier) ? this.find(module, specifier) : specifier;
        return (
          typeof target === 'string' || (target !== undefined && !seen.has(target) && this.offers(target, name, seen))
        );
      })
    );
  }
}
