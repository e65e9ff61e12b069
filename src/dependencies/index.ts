import path from 'node:path';
import { analyzeSource } from '../analyze/index.js';
import type { Channel, FileFacts } from '../model/facts/index.js';
import type { Manifest } from '../model/package.js';
import type { Project } from '../project/index.js';
import { memoize } from '../support/collections.js';
import { reachable } from '../support/graphs.js';
import { strictJson } from '../support/json-values.js';
import { Declarations } from './declarations.js';
import { loaderUseOf, importsFiles, loadsFolders, mayRequire } from './loader-use.js';
import { lexCommonJs, lexModule } from './lexers.js';
import { ESBUILD_DEFAULT, dropsEsModuleFlag, hasUndetectedEsModuleFlag } from './es-module-flag.js';
import { readEsBuild } from './es-builds.js';
import { escapeRegExp } from '../support/identifiers.js';

/** Larger entry files are bundles, which take too long to analyze for the little that they would tell. */
const MAX_PROBED_SIZE = 100_000;
/**
 * A cheap test before parsing. Matches output, `process.chdir`, writes to `process.env`, to a global or to a builtin's
 * prototype, and `module.parent`.
 */
const MAY_HAVE_EFFECTS =
  /console\.|process\.(std|chdir|env(\.\w+ *=[^=]|\[.*\] *=[^=]|[^.[]))|\bglobal(This)?(\.\w+|\[.*\]) *=[^=]|\b(Object|Array|String|Function|Number|Promise|Date|RegExp|Error)\.prototype(\.\w+ *=[^=]|,)|module\.parent/;

const MAX_SEARCHED = 10;
const MAX_HAND_WRITTEN = 5000;
const MAX_WRAPPER_IMPORTS = 2;
const MAX_THIN_ENTRY_SIZE = 1500;
/** The channels (kinds of shared state, as in `env:PORT` or `global:fetch`) through which a package affects others. */
const SEEN_BY_OTHERS = /^(env:|global:|order$|cwd$|prototypes$)/;
/** `fs.close = …`, as in graceful-fs. */
const BUILTIN_PATCH = /^[ \t]*(fs|os|https?|net|tls|dns|crypto|util|zlib|child_process|childProcess)\.(\w+) *=[^=]/gm;

/** A dependency's file as an importer sees it: its format and its exports. */
export interface Surface {
  format: 'esm' | 'commonjs' | 'json' | 'other';
  /** The names that an import can take; for CommonJS, those that Node's lexer finds. */
  names: Set<string>;
  /** The files that an ES module imports, or that CommonJS re-exports with `module.exports = require('./lib')`. */
  imports: string[];
  /** An ES module whose own imports lack their extensions, so that Node cannot load it. */
  needsBundler?: boolean;
  /** CommonJS whose value is a function or class, as far as the text shows. */
  replacesExports: boolean;
}

/**
 * Answers questions about installed packages by reading their JavaScript, never by running it.
 *
 * The right import for a `require('pkg')` depends on the installed files: which one `import` reaches, which names
 * Node's lexer finds in it, and what it does as it loads. A package's name and its types do not tell. Methods take the
 * absolute path of a package's file. Most answers are cached, and most come from a lexer or a regular expression,
 * because a full parse of every dependency would be slow.
 */
export class Dependencies {
  private readonly surfaces = new Map<string, Surface>();
  private readonly probes = new Map<string, FileFacts | undefined>();
  private readonly scanned = new Set<string>();
  private readonly project: Project;
  readonly declarations: Declarations;

  constructor(project: Project) {
    this.project = project;
    this.declarations = new Declarations(project, this.manifestAround);
  }

  surfaceOf(file: string): Surface {
    const known = this.surfaces.get(file);
    if (known) return known;
    const surface: Surface = { format: this.formatOf(file), names: new Set(), imports: [], replacesExports: false };
    this.surfaces.set(file, surface);
    if (surface.format === 'commonjs') this.lexScript(file, surface);
    if (surface.format === 'esm') this.lexModule(file, surface);
    return surface;
  }

  /**
   * Whether a package's ES entry is only a wrapper around the CommonJS that `require` reaches, as
   * `import lib from './index.js'; export const { a } = lib` is. Both then share one copy of its state.
   */
  wraps(importPath: string, file: string): boolean {
    const behind = (start: string): Set<string> => {
      // Stop at a file with many imports: a separate ES build may share a few files with the other by chance.
      return reachable([start], (it) =>
        [...new Set(this.surfaceOf(it).imports)].filter((_, __, all) => all.length <= MAX_WRAPPER_IMPORTS),
      );
    };
    const required = behind(file);
    return (
      this.surfaceOf(importPath).imports.includes(file) ||
      (this.textOf(file).length < MAX_THIN_ENTRY_SIZE && [...behind(importPath)].some((it) => required.has(it)))
    );
  }

  /** Analyzes a package's entry file like a source, if its text shows any sign of side effects. */
  probe(file: string): FileFacts | undefined {
    if (!this.probes.has(file))
      this.probes.set(file, this.isWorthProbing(file) ? analyzeSource(file, this.textOf(file)) : undefined);
    return this.probes.get(file);
  }

  private isWorthProbing(file: string): boolean {
    const text = /\.[cm]?js$/.test(file) ? this.textOf(file) : '';
    return text.length < MAX_PROBED_SIZE && MAY_HAVE_EFFECTS.test(text);
  }

  /** The shared state, such as `process.env` or globals, that a package's entry writes: as it loads, or in any code. */
  writesOf(file: string, when: 'loading' | 'ever'): Channel[] {
    const units = this.probe(file)?.effects.units ?? [];
    const events = (when === 'loading' ? units.slice(0, 1) : units).flatMap((unit) => unit.events);
    const written = events.flatMap((it) => (it.kind === 'write' && SEEN_BY_OTHERS.test(it.channel) ? it.channel : []));
    // Widen `global:name` to `global:*`: the planner tracks by name only the globals that project files write.
    return [...new Set(written.map((channel) => channel.replace(/:.*/, ':*')))];
  }

  readonly loaderUseOf = memoize((file: string) => loaderUseOf(this.project, file));

  readonly esBuildOf = memoize((file: string) => readEsBuild(this.project, file));

  readonly loadsFolders = memoize((file: string) => loadsFolders(this.project, file));

  readonly mayRequire = memoize((file: string) => memoize((name: string) => mayRequire(this.project, file, name)));

  /** Whether a package loads the files in a folder with `require`, and has no `import()` for them. */
  readonly requiresFolders = memoize((file: string) => this.loadsFolders(file) && !importsFiles(this.project, file));

  /** Whether an ES build has a top-level `await`, in its entry or in one of the first files that this imports. */
  readonly hasTopLevelAwait = memoize((entry: string): boolean => {
    let steps = 0;
    const files = reachable([entry], (file) =>
      steps++ < MAX_SEARCHED && this.formatOf(file) === 'esm' ? this.surfaceOf(file).imports : [],
    );
    // Parse only a file with `await` on an unindented line that has no `async` and no comment.
    const mayWait = (file: string): boolean =>
      this.formatOf(file) === 'esm' && /^(?!\s|.*(\basync\b|\/[/*])).{0,200}\bawait\b/m.test(this.textOf(file));
    return [...files].some((file) => mayWait(file) && analyzeSource(file, this.textOf(file)).traits.topLevelAwait);
  });

  /**
   * Whether a hand-written CommonJS entry adds a member to its value, which the ES build's default export then lacks.
   * ws does: `WebSocket.Server = …; module.exports = WebSocket`. After `value[key] = …`, any member may be added.
   */
  readonly addsMember = memoize((file: string): ((member: string) => boolean) => {
    const text = this.textOf(file);
    const name = text.length < MAX_HAND_WRITTEN ? /^module\.exports = (\w+);?$/m.exec(text)?.[1] : undefined;
    if (name === undefined) return () => false;
    if (new RegExp(`\\b${name}\\[\\w+\\] =[^=]`).test(text)) return () => true;
    const isRequired = new RegExp(`\\b${name} = require\\(`).test(text);
    return (member) => isRequired && text.includes(`\n${name}.${member} = `);
  });

  /**
   * Whether an ES build shows that its default export has a member. i18next's does: `const use = instance.use` and
   * `export { instance as default, use }`.
   */
  readonly showsMemberOfDefault = memoize((file: string): ((member: string) => boolean) => {
    const text = this.textOf(file);
    const [, listed, name = listed] = /\b(\w+) as default\b|^export default (\w+);?$/m.exec(text) ?? [];
    return (member) => name !== undefined && new RegExp(`\\b${name}\\.${escapeRegExp(member)}\\b`).test(text);
  });

  /** Whether a CommonJS file was compiled from an ES module: what `require` returns has `__esModule`. */
  readonly isTranspiled = memoize((file: string): boolean => {
    const { names, imports } = this.surfaceOf(file);
    const texts = [file, ...imports].map((it) => this.textOf(it));
    if (names.has('__esModule')) return !texts.some(dropsEsModuleFlag);
    return texts.some(hasUndetectedEsModuleFlag);
  });

  /** Whether a compiled package has a `default` member. esbuild does not show that one to Node's lexer. */
  readonly hasDefaultMember = memoize(
    (file: string): boolean => this.surfaceOf(file).names.has('default') || ESBUILD_DEFAULT.test(this.textOf(file)),
  );

  readonly readsModuleParent = memoize(
    (file: string): boolean =>
      this.project.files.read(file)?.includes('module.parent') === true &&
      this.probe(file)?.traits.readsParent === true,
  );

  /** Whether an ES module's `export { x as 'module.exports' }` names the same value as its default export. */
  requiresAsDefault(file: string): boolean {
    const { locals } = analyzeSource(file, this.textOf(file)).esmExports;
    const localOf = (name: string): string | undefined => locals.find(([exported]) => exported === name)?.[1];
    const local = localOf('module.exports');
    return local === undefined
      ? /\bdefault\s+as\s+['"]module\.exports/.test(this.textOf(file))
      : local === localOf('default');
  }

  /** The members of builtins that a package's entry assigns. A second call for the same file returns none. */
  builtinPatchesOf(file: string): [builtin: string, name: string][] {
    if (this.scanned.has(file) || !/\.c?js$/.test(file)) return [];
    this.scanned.add(file);
    const text = this.textOf(file);
    return [...text.matchAll(BUILTIN_PATCH)].map(([, builtin = '', name = '']) => [
      builtin.replace('childProcess', 'child_process'),
      name,
    ]);
  }

  /** The exports of a file that is known to be an ES module, whatever its package's `type` says. */
  esmNamesOf(file: string): Set<string> {
    const surface: Surface = { format: 'esm', names: new Set(), imports: [], replacesExports: false };
    this.lexModule(file, surface);
    return surface.names;
  }

  /**
   * Adds to `imports` the import map entries that a browser needs for a package. Returns false if a browser could not
   * load it: some file is not an ES module, or one of its imports would not resolve there.
   */
  browserImports(name: string, entry: string, imports: Map<string, string>): boolean {
    const files = new Set([entry]);
    imports.set(name, entry);
    for (const file of files) {
      const [loads = [], , , isModule] = lexModule(this.textOf(file)) ?? [];
      if (!isModule && !file.endsWith('.json')) return false;
      for (const { specifier, type } of loads) {
        if (!specifier || type === 'dynamic' || /^(https?:|\/)/.test(specifier)) continue;
        const inner = this.project.resolver.resolveFrom(file, specifier, 'browser');
        const isBare = !specifier.startsWith('.');
        // A browser adds no extensions.
        if (!inner || (!isBare && inner !== path.join(path.dirname(file), specifier))) return false;
        if (isBare) imports.set(specifier, inner);
        files.add(inner);
      }
    }
    return true;
  }

  /** The nearest package.json above a dependency's file. */
  readonly manifestAround = memoize((file: string) => this.findManifest(file));

  /** Empty for a file that cannot be read. */
  private textOf(file: string): string {
    return this.project.files.read(file) ?? '';
  }

  private findManifest(file: string): Manifest {
    for (
      let dir = path.dirname(file);
      path.basename(dir) !== 'node_modules' && dir !== path.dirname(dir);
      dir = path.dirname(dir)
    ) {
      const text = this.project.files.read(path.join(dir, 'package.json'));
      if (text !== undefined) return (strictJson(text) as Manifest | null | undefined) ?? {};
    }
    return {};
  }

  readonly formatOf = memoize((file: string) => this.readFormat(file));

  private readFormat(file: string): Surface['format'] {
    const extension = path.extname(file);
    if (extension === '.json') return 'json';
    if (extension === '.mjs') return 'esm';
    if (extension === '.cjs') return 'commonjs';
    if (extension !== '.js') return 'other';
    const { type } = this.manifestAround(file);
    if (type) return type === 'module' ? 'esm' : 'commonjs';
    const text = this.textOf(file);
    return /^(import\s*[\w{*'"]|export\s)/m.test(text) && lexModule(text)?.[3] ? 'esm' : 'commonjs';
  }

  private lexScript(file: string, surface: Surface): void {
    const text = this.textOf(file);
    const { exports, reexports } = lexCommonJs(text);
    surface.replacesExports = /\bmodule\.exports\s*=\s*[^\s{=]/.test(text) && reexports.length === 0;
    for (const name of exports) surface.names.add(name);
    for (const specifier of reexports) {
      const inner = this.project.resolver.resolveFrom(file, specifier, 'require');
      const other = inner ? this.surfaceOf(inner) : undefined;
      if (!inner || other?.format !== 'commonjs') continue;
      surface.imports.push(inner);
      for (const name of other.names) surface.names.add(name);
      surface.replacesExports ||= other.replacesExports;
    }
  }

  private lexModule(file: string, surface: Surface): void {
    const [imports = [], exports = []] = lexModule(this.textOf(file)) ?? [];
    const resolve = (specifier: string): string | undefined =>
      this.project.resolver.resolveFrom(file, specifier, 'import');
    surface.imports = imports.flatMap(({ specifier }) => (specifier && resolve(specifier)) || []);
    const isInexact = (specifier: string | null | undefined): boolean =>
      specifier?.startsWith('.') === true && resolve(specifier) !== path.join(path.dirname(file), specifier);
    surface.needsBundler = imports.some(({ type, specifier }) => type !== 'dynamic' && isInexact(specifier));
    for (const item of exports) {
      if (item.type !== 'reexport-all') surface.names.add(item.name);
      const inner = item.type === 'reexport-all' ? resolve(item.from) : undefined;
      for (const name of inner ? this.surfaceOf(inner).names : []) if (name !== 'default') surface.names.add(name);
    }
  }
}
