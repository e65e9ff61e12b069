import { createRequire } from 'node:module';
import type { Surface } from '../dependencies/index.js';
import type { DiagnosticCode } from '../model/diagnostics/catalog.js';
import { isRelative, packageNameOf } from '../support/paths.js';
import { bodyOf } from './effects/index.js';
import { NOISY_BUILTINS, builtinName, stateOf } from './effects/outside.js';
import type { Graph } from './graph.js';
import { isRequired, usesOf, type Edge, type View } from './model.js';

const NO_NAMES = (): boolean => false;
const DEFAULT_ONLY: View = { whole: 'default', has: NO_NAMES, transpiled: false, json: false };
/** A bundler's loader gives an asset as the default export. */
const ASSET: View = { ...DEFAULT_ONLY, has: (name) => name === 'default' };

/** Says how an import reaches what is not a source file of the project, or why it cannot. */
export class OutsideViews {
  /** Members that some project file replaces, by the state that they belong to. */
  private readonly patched = new Map<string, Set<string>>();
  private readonly builtins = new Map<string, Set<string>>();
  private readonly users = new Map<string, Edge[]>();
  private readonly graph: Graph;

  constructor(graph: Graph) {
    this.graph = graph;
    for (const module of graph.live()) {
      for (const edge of module.edges) {
        if (edge.to || !edge.runs) continue;
        const state = stateOf(edge);
        const writes = usesOf(edge).flatMap((use) => use.writes);
        if (writes.length > 0) this.patched.set(state, new Set([...(this.patched.get(state) ?? []), ...writes]));
        if (edge.target?.kind === 'outside') this.notePatchesOf(edge.target.path ?? '');
        if (edge.target?.path === edge.target?.importPath) continue;
        if (this.users.has(state)) this.users.get(state)?.push(edge);
        else this.users.set(state, [edge]);
      }
    }
  }

  viewOf(edge: Edge): View | DiagnosticCode {
    const { target, from } = edge;
    if (edge.provided?.view) return edge.provided.view;
    if (!target) return 'computed-require';
    if (target.kind === 'builtin')
      return this.withNames(edge, DEFAULT_ONLY, this.builtinNames(builtinName(target.specifier)));
    if (target.kind === 'missing') return missingView(edge);
    if (target.path?.endsWith('.json')) return this.jsonView(edge);
    if (target.kind === 'project' || !target.path) return from.host.node ? 'not-a-module' : ASSET;
    if (!target.importPath) return 'require-only';
    const { dependencies } = this.graph.input;
    if (dependencies.formatOf(target.path) === 'other')
      return /\.d\.[cm]?ts$/.test(target.path) ? DEFAULT_ONLY : from.host.node ? 'not-a-module' : ASSET;
    if (this.asksForParent(target.path)) return 'reads-parent';
    if (target.importPath === target.path) return this.plainView(edge, target.path);
    return this.dualView(edge, dependencies.surfaceOf(target.path), target.importPath);
  }

  private notePatchesOf(file: string): void {
    for (const [builtin, name] of this.graph.input.dependencies.builtinPatchesOf(file)) {
      this.patched.set(`state:/${builtin}`, new Set([...(this.patched.get(`state:/${builtin}`) ?? []), name]));
    }
  }

  private asksForParent(file: string): boolean {
    return (
      this.graph.project.files.read(file)?.includes('module.parent') === true &&
      this.graph.input.dependencies.probe(file)?.traits.readsParent === true
    );
  }

  private jsonView({ from, target, load }: Edge): View | DiagnosticCode {
    const { config, host, typed } = from;
    if (host.node && !host.attributes) return 'json-import';
    const isCopied =
      !config?.emits ||
      target?.kind !== 'project' ||
      this.graph.project.tsconfigs.outputOf(target.path ?? '') !== undefined;
    // The compiler has already accepted an import.
    if (load.kind !== 'require') return { ...DEFAULT_ONLY, json: true };
    const isChecked = typed || config?.options.checkJs;
    if ((isChecked && config && !config.options.resolveJsonModule && host.node) || !isCopied) return 'json-import';
    return { ...DEFAULT_ONLY, json: true };
  }

  private plainView(edge: Edge, file: string): View {
    const { dependencies } = this.graph.input;
    if (dependencies.formatOf(file) === 'commonjs') {
      // Most requires take no names, and then the package need not be lexed.
      const detected = { has: (name: string): boolean => dependencies.surfaceOf(file).names.has(name) };
      const transpiled = edge.load.kind !== 'require' && detected.has('__esModule');
      return this.withNames(edge, { ...DEFAULT_ONLY, transpiled, onlyCommonJs: this.hasNoOtherBuild(edge) }, detected);
    }
    const { names } = dependencies.surfaceOf(file);
    if (!names.has('module.exports'))
      return { whole: 'namespace', has: (name) => names.has(name), transpiled: names.has('default'), json: false };
    const text = this.graph.project.files.read(edge.target?.path ?? '') ?? '';
    const local = /([\w$]+)\s+as\s+['"]module\.exports['"]/.exec(text)?.[1]?.replaceAll('$', '\\$');
    const isDefault =
      local === 'default' ||
      new RegExp(
        `export default (async |function\\*? |class )*${local}\\b[^.(]|\\b${local}\\s+as\\s+default\\b|export default (async )?function\\*? ${local}\\(`,
      ).test(text);
    return this.withNames(
      edge,
      { ...DEFAULT_ONLY, wholeName: isDefault ? undefined : 'module.exports' },
      isDefault ? names : new Set(),
    );
  }

  private hasNoOtherBuild({ from, target }: Edge): boolean {
    return !from.host.node && this.graph.input.dependencies.manifestAround(target?.path ?? '').module === undefined;
  }

  /** `import` reaches another file than `require` did. */
  private dualView(edge: Edge, required: Surface, importPath: string): View | DiagnosticCode {
    const imported = this.graph.input.dependencies.surfaceOf(importPath);
    const isWrapper = imported.imports.includes(edge.target?.path ?? '');
    if (!isWrapper && this.sharesState(edge)) return 'dual-package';
    if (imported.format !== 'esm') return this.plainView(edge, importPath);
    if (imported.needsBundler) return 'dual-package';
    const uses = usesOf(edge);
    const transpiled = required.names.has('__esModule');
    const named = edge.load.clause?.bindings.filter((it) => it.usedAsValue && !/^(\*|=|default)$/.test(it.imported));
    const isWhole = ({ imported: name }: { imported: string }): boolean =>
      name === '*' || name === '=' || (name === 'default' && !transpiled);
    const whole = edge.load.clause?.bindings.filter(isWhole).map(({ use }) => use) ?? uses;
    const reads = [...whole.flatMap((use) => use.reads), ...(named?.map((it) => it.imported) ?? [])];
    const needsObject = whole.some((use) => use.called || use.writes.length > 0);
    const hasDefault = imported.names.has('default');
    const isPassedOn = whole.some((use) => use.shared || use.escapes || use.forwarded);
    const defaultIsValue = hasDefault && (!transpiled || (needsObject && required.replacesExports));
    const hasAll = reads.every((name) => imported.names.has(name));
    if (hasAll && !needsObject && !(isPassedOn && defaultIsValue)) {
      const lacksSome =
        isPassedOn && [...required.names].some((name) => name !== '__esModule' && !imported.names.has(name));
      return lacksSome
        ? 'dual-package'
        : { whole: 'namespace', has: (name) => imported.names.has(name), transpiled, json: false };
    }
    // Members of the old value need not be members of the other build's default.
    const mayLack =
      !isWrapper && whole.some((use) => use.reads.some((name) => imported.names.has(name) || name === 'default'));
    return defaultIsValue && !(mayLack && edge.load.site?.declarator?.properties === undefined)
      ? this.withNames(edge, DEFAULT_ONLY, imported.names)
      : 'dual-package';
  }

  /** Whether somebody goes on using the CommonJS copy of a package that seems to hold state. */
  private sharesState(edge: Edge): boolean {
    const { project, input } = this.graph;
    const name = packageNameOf(edge.load.specifier ?? '');
    const users = this.users.get(stateOf(edge)) ?? [];
    const changes = (user: Edge): boolean =>
      user.from.facts.effects.units.some(({ events }) =>
        events.some(
          (it) =>
            it.kind === 'touch' &&
            it.load === user.index &&
            (it.assigns || (it.action === 'command' && bodyOf(user.from).includes(it))),
        ),
      );
    const isStateful = users.some(changes);
    if (
      isStateful &&
      users.some(
        (user) =>
          user.from.format === 'commonjs' || (isRequired(user) && user.cause && user.cause.code !== 'dual-package'),
      )
    )
      return true;
    const others = new Map(
      edge.from.pkg.manifest.dependencies
        ? Object.keys(edge.from.pkg.manifest.dependencies).map((it) => [
            it,
            project.resolver.resolve(edge.from.path, it),
          ])
        : [],
    );
    for (const { target } of edge.from.edges) if (target?.kind === 'outside') others.set(target.specifier, target);
    return [...others.values()].some(({ path, importPath }) => {
      if (!path || path !== importPath || input.dependencies.surfaceOf(path).format !== 'commonjs') return false;
      const { peerDependencies, dependencies } = input.dependencies.manifestAround(path);
      return peerDependencies?.[name] !== undefined || (isStateful && dependencies?.[name] !== undefined);
    });
  }

  private withNames(edge: Edge, view: View, names: Pick<Set<string>, 'has'>): View {
    const patched = this.patched.get(stateOf(edge));
    const changes = (name: string): boolean => patched !== undefined && (patched.has(name) || patched.has('*'));
    return { ...view, changes, has: (name) => name !== 'default' && names.has(name) && !changes(name) };
  }

  private builtinNames(name: string): Set<string> {
    let names = this.builtins.get(name);
    if (!names) {
      try {
        names = new Set(
          NOISY_BUILTINS.test(name) ? [] : Object.keys(createRequire(import.meta.url)(`node:${name}`) as object),
        );
      } catch {
        names = new Set();
      }
      this.builtins.set(name, names);
    }
    return names;
  }
}

function missingView({ from, load }: Edge): View | DiagnosticCode {
  const specifier = load.specifier ?? '';
  if (!from.host.node) return /!|\.(?!js)\w+(\?|$)/.test(specifier) ? ASSET : DEFAULT_ONLY;
  if (isRelative(specifier) || specifier.startsWith('/')) return 'file-not-found';
  // Without the package there is no telling which file a path into it means.
  const isPlain = packageNameOf(specifier) === specifier || /\.[cm]?js$/.test(specifier);
  return specifier.endsWith('.json')
    ? { ...DEFAULT_ONLY, json: true }
    : isPlain || load.clause
      ? DEFAULT_ONLY
      : 'deep-path-unknown';
}
