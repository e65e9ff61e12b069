import { lexCommonJs } from '../../dependencies/lexers.js';
import { isBuiltin } from '../../model/builtins.js';
import type { Draft } from '../../model/changes.js';
import type { Finding } from '../../model/diagnostics/catalog.js';
import type { Module, Plan } from '../../model/plan.js';
import type { Project } from '../../project/index.js';
import { decodeUrlPath, folderOf, inFolder, isComponent, isRelative } from '../../support/paths.js';
import type { ModuleInterface } from './interface.js';
import { readInterface } from './read-interface.js';

/**
 * The link-check: each converted file must parse as an ES module, and each of its imports of a project file must find
 * that file and the names that it takes.
 *
 * Node refuses to start a program with one such error, and a mistake in the plan or in a transform could cause one. So
 * the new texts are checked before anything is written, and without running them. The runner keeps a file that fails as
 * CommonJS, and plans again.
 */
export class LinkCheck {
  private readonly byNewPath = new Map<string, Module>();
  private readonly interfaces = new Map<Module, ModuleInterface | string>();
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

  private interfaceOf(module: Module): ModuleInterface | string {
    let result = this.interfaces.get(module);
    if (!result) this.interfaces.set(module, (result = readInterface(module, this.draft.textOf(module.path))));
    return result;
  }

  private problemOf(module: Module): string | undefined {
    const own = this.interfaceOf(module);
    if (typeof own === 'string') return own;
    // Specifiers that did not lead to a project file before the run are not this check's concern.
    const unknown = new Set(
      module.edges
        .filter(({ target }) => target?.kind !== 'project')
        .flatMap(({ load, provided }) => [load.specifier, provided?.specifier]),
    );
    // A bundler resolves by its own rules, so only the files that Node runs are checked.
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

  /**
   * Whether Node would not find a path inside a package, such as `lodash/get`. Imports that the compiler drops, that
   * lead to a project file, or that were already in an ES module are skipped.
   */
  private isRefused({ path, origin, edges }: Module, specifier: string): boolean {
    const isOld = edges.some(
      ({ load, runs, to }) => load.specifier === specifier && (!runs || to || origin === 'native'),
    );
    return !isOld && this.project.resolver.failsAsImport(path, specifier);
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
    // With these options only tsc knows which file a path means, so assume that there is one.
    if (config?.options.moduleSuffixes ?? config?.options.rootDirs) return true;
    const isRenamedAway = this.plan.modules.get(path)?.forwarded === false;
    return (
      !isRenamedAway &&
      (this.project.files.has(path) || [path, ...sources].some((it) => this.draft.read(it) !== undefined))
    );
  }

  /** Whether a module exports a name, itself or through `export *`. True where that cannot be told. */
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
