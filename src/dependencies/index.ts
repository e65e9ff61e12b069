import path from 'node:path';
import { analyzeSource } from '../analyze/index.js';
import type { Channel, FileFacts } from '../model/facts/index.js';
import type { Manifest } from '../model/package.js';
import type { Project } from '../project/index.js';
import { memoize } from '../support/collections.js';
import { reachable } from '../support/graphs.js';
import { strictJson } from '../support/json-values.js';
import { Declarations } from './declarations.js';
import { habitsOf, importsFiles, loadsFolders, mayRequire } from './habits.js';
import { lexCommonJs, lexModule } from './lexers.js';
import { BUNDLED_DEFAULT, dropsMark, hasHiddenMark } from './marks.js';
import { readEsBuild } from './es-builds.js';

/** Larger entry files are bundles, which are too slow to read for the little that they would tell. */
const MAX_PROBED_SIZE = 100_000;
const MAY_HAVE_EFFECTS =
  /console\.|process\.(std|chdir|env(\.\w+ *=[^=]|\[.*\] *=[^=]|[^.[]))|\bglobal(This)?(\.\w+|\[.*\]) *=[^=]|\b(Object|Array|String|Function|Number|Promise|Date|RegExp|Error)\.prototype(\.\w+ *=[^=]|,)|module\.parent/;

const MAX_SEARCHED = 10;
const MAX_HAND_WRITTEN = 5000;
const MAX_WRAPPED = 2;
const MAX_FORWARDER_SIZE = 1500;
const SEEN_BY_OTHERS = /^(env:|global:|order$|cwd$|prototypes$)/;
const BUILTIN_PATCH = /^[ \t]*(fs|os|https?|net|tls|dns|crypto|util|zlib|child_process|childProcess)\.(\w+) *=[^=]/gm;

/** What a file offers to whoever loads it. */
export interface Surface {
  format: 'esm' | 'commonjs' | 'json' | 'other';
  /** The names that an import can take; for CommonJS, those that Node's lexer finds. */
  names: Set<string>;
  /** The files that an ES module imports, or that CommonJS passes on. */
  imports: string[];
  /** An ES module whose own imports lack their extensions, so that Node cannot load it. */
  needsBundler?: boolean;
  /** CommonJS whose value is a function or class, as far as the text shows. */
  replacesExports: boolean;
}

/** Reads installed packages, once each and without running them. */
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

  /** Whether a package's ES entry only stands in front of the CommonJS that `require` reaches. */
  wraps(importPath: string, file: string): boolean {
    const behind = (start: string): Set<string> => {
      // A build of its own has many imports, and shares a few with the other by chance.
      return reachable([start], (it) =>
        [...new Set(this.surfaceOf(it).imports)].filter((_, __, all) => all.length <= MAX_WRAPPED),
      );
    };
    const required = behind(file);
    return (
      this.surfaceOf(importPath).imports.includes(file) ||
      (this.textOf(file).length < MAX_FORWARDER_SIZE && [...behind(importPath)].some((it) => required.has(it)))
    );
  }

  /** The facts of a package's entry file, if it shows any sign of touching what others can see. */
  probe(file: string): FileFacts | undefined {
    if (!this.probes.has(file))
      this.probes.set(file, this.isWorthProbing(file) ? analyzeSource(file, this.textOf(file)) : undefined);
    return this.probes.get(file);
  }

  private isWorthProbing(file: string): boolean {
    const text = /\.[cm]?js$/.test(file) ? this.textOf(file) : '';
    return text.length < MAX_PROBED_SIZE && MAY_HAVE_EFFECTS.test(text);
  }

  /** The channels that others can see and that a package's entry writes: as it loads, or in any of its code. */
  writesOf(file: string, when: 'loading' | 'ever'): Channel[] {
    const units = this.probe(file)?.effects.units ?? [];
    const events = (when === 'loading' ? units.slice(0, 1) : units).flatMap((unit) => unit.events);
    const written = events.flatMap((it) => (it.kind === 'write' && SEEN_BY_OTHERS.test(it.channel) ? it.channel : []));
    // A global that no project file writes has no bit of its own for readers to test.
    return [...new Set(written.map((channel) => channel.replace(/:.*/, ':*')))];
  }

  readonly habitsOf = memoize((file: string) => habitsOf(this.project, file));

  readonly esBuildOf = memoize((file: string) => readEsBuild(this.project, file));

  readonly loadsFolders = memoize((file: string) => loadsFolders(this.project, file));

  readonly mayRequire = memoize((file: string) => memoize((name: string) => mayRequire(this.project, file, name)));

  /** Whether it has only `require` to load the files that it finds. */
  readonly requiresFolders = memoize((file: string) => this.loadsFolders(file) && !importsFiles(this.project, file));

  /** Whether an ES build has a top-level `await`, in its entry or in one of the first files behind that. */
  readonly waits = memoize((entry: string): boolean => {
    let steps = 0;
    const files = reachable([entry], (file) =>
      steps++ < MAX_SEARCHED && this.formatOf(file) === 'esm' ? this.surfaceOf(file).imports : [],
    );
    const mayWait = (file: string): boolean =>
      this.formatOf(file) === 'esm' && /^(?!\s|.*(\basync\b|\/[/*])).{0,200}\bawait\b/m.test(this.textOf(file));
    return [...files].some((file) => mayWait(file) && analyzeSource(file, this.textOf(file)).traits.topLevelAwait);
  });

  /** Whether a hand-written entry for `require` puts a member on its value, which no ES build does. */
  readonly addsMember = memoize((file: string): ((member: string) => boolean) => {
    const text = this.textOf(file);
    const name = text.length < MAX_HAND_WRITTEN ? /^module\.exports = (\w+);?$/m.exec(text)?.[1] : undefined;
    if (name === undefined) return () => false;
    if (new RegExp(`\\b${name}\\[\\w+\\] =[^=]`).test(text)) return () => true;
    const isRequired = new RegExp(`\\b${name} = require\\(`).test(text);
    return (member) => isRequired && text.includes(`\n${name}.${member} = `);
  });

  /** Whether its value has `__esModule`. */
  readonly isTranspiled = memoize((file: string): boolean => {
    const { names, imports } = this.surfaceOf(file);
    const texts = [file, ...imports].map((it) => this.textOf(it));
    if (names.has('__esModule')) return !texts.some(dropsMark);
    return texts.some(hasHiddenMark);
  });

  /** Whether a compiled package has a `default` member. esbuild does not show that one to Node's lexer. */
  readonly hasDefaultMember = memoize(
    (file: string): boolean => this.surfaceOf(file).names.has('default') || BUNDLED_DEFAULT.test(this.textOf(file)),
  );

  readonly asksForParent = memoize(
    (file: string): boolean =>
      this.project.files.read(file)?.includes('module.parent') === true &&
      this.probe(file)?.traits.readsParent === true,
  );

  /** Whether an ES module gives `require` the same value as its default export. */
  requiresAsDefault(file: string): boolean {
    const { locals } = analyzeSource(file, this.textOf(file)).esmExports;
    const localOf = (name: string): string | undefined => locals.find(([exported]) => exported === name)?.[1];
    const local = localOf('module.exports');
    return local === undefined
      ? /\bdefault\s+as\s+['"]module\.exports/.test(this.textOf(file))
      : local === localOf('default');
  }

  /** The members of builtins that a package's entry assigns. Each file is reported once. */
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

  /** Adds the bare names that a browser needs for a package, and says whether all that it loads is ES modules. */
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

  readonly manifestAround = memoize((file: string) => this.findManifest(file));

  /** A dependency that cannot be read offers nothing. */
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
