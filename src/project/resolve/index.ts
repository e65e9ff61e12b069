import { isBuiltin } from 'node:module';
import path from 'node:path';
import type { DiskFiles } from '../disk.js';
import {
  decodeUrlPath,
  folderOf,
  inFolder,
  isRelative,
  isTypeScript,
  packageNameOf,
  relativeSpecifier,
} from '../../support/paths.js';
import { stringsIn, type Package, type Packages } from '../packages.js';
import type { TsConfig, TsConfigs } from '../tsconfig/index.js';
import { runtimeAliasTargets } from './aliases.js';
import { Resolvers, type Mode } from './resolvers.js';
import type { Target } from './target.js';

export type { Target } from './target.js';

const namesFolder = (specifier: string): boolean => /(^|\/)\.{0,2}$/.test(specifier);

/** A file that a path leads to, and the name by which the importer reaches it at run time. */
interface Found {
  source: string;
  named: string;
}

/** Resolves specifiers as they worked before the migration, and spells them as imports need. */
export class Resolver {
  private readonly resolvers = new Resolvers();
  private readonly known = new Map<string, Target>();
  private lowerCased: Map<string, string> | undefined;
  private readonly files: DiskFiles;
  private readonly packages: Packages;
  private readonly tsconfigs: TsConfigs;

  constructor(files: DiskFiles, packages: Packages, tsconfigs: TsConfigs) {
    this.files = files;
    this.packages = packages;
    this.tsconfigs = tsconfigs;
  }

  /** `asUrl`: the specifier stands in an import that Node itself runs. */
  resolve(from: string, specifier: string, asUrl = false): Target {
    const config = this.tsconfigs.of(from);
    const key = `${folderOf(from)}\0${config?.path}\0${isTypeScript(from)}${asUrl}\0${specifier}`;
    let target = this.known.get(key);
    if (!target) this.known.set(key, (target = this.find(from, specifier, config, asUrl)));
    return target;
  }

  /** The source file that `require` reaches by a project-relative path, as scripts and package.json give them. */
  sourceAt(name: string): string | undefined {
    const found = this.findPath(name, namesFolder(name), false, undefined);
    return found && this.files.has(found.source) ? found.source : undefined;
  }

  /** Resolution from any file, for following a dependency's re-exports. */
  resolveFrom(file: string, specifier: string, mode: Mode): string | undefined {
    return this.resolvers.resolve(mode, path.dirname(file), specifier);
  }

  /** The declaration file that TypeScript finds for a specifier. */
  declarationOf(from: string, specifier: string, obeysExports: boolean): string | undefined {
    const file = this.resolvers.resolveTypes(this.files.absolute(from), specifier, obeysExports);
    return file && isTypeScript(file) ? file : undefined;
  }

  private find(from: string, specifier: string, config: TsConfig | undefined, asUrl: boolean): Target {
    const missing: Target = { kind: 'missing', specifier, spelled: false };
    if (isBuiltin(specifier) || specifier.startsWith('node:')) return { ...missing, kind: 'builtin' };
    if (/^[a-z]+:|!|^\/|^$/i.test(specifier) && !isRelative(specifier)) return missing;
    if (!isRelative(specifier)) return this.findBare(from, specifier, config, asUrl) ?? missing;
    const name = inFolder(folderOf(from), asUrl ? decodeUrlPath(specifier) : specifier);
    const found = this.findPath(name, namesFolder(specifier), isTypeScript(from), config);
    if (found) return this.relativeTarget(from, found, name, asUrl ? decodeUrlPath(specifier) : specifier);
    const roots = config?.options.rootDirs ?? [];
    const own = roots
      .filter((root) => root === '' || name.startsWith(`${root}/`))
      .sort((a, b) => b.length - a.length)[0];
    for (const other of own === undefined
      ? []
      : roots.map((root) => inFolder(root, path.posix.relative(`/${own}`, `/${name}`)))) {
      const merged = this.findPath(other, namesFolder(specifier), true, config);
      if (merged)
        return this.relativeTarget(
          from,
          { ...merged, named: name + merged.named.slice(other.length) },
          name,
          specifier,
        );
    }
    this.lowerCased ??= new Map(this.files.paths.map((it) => [it.toLowerCase(), it]));
    const guesses = ['', '.js', '.json', '.ts', '/index.js', '/index.ts'].map((end) => (name + end).toLowerCase());
    return { ...missing, otherCase: guesses.map((guess) => this.lowerCased?.get(guess)).find(Boolean) };
  }

  private relativeTarget(from: string, { source, named }: Found, name: string, written: string | undefined): Target {
    const keepsWords = written !== undefined && !namesFolder(written) && named.startsWith(name);
    const specifier = keepsWords ? written + named.slice(name.length) : relativeSpecifier(folderOf(from), named);
    if (this.files.has(source)) return { kind: 'project', specifier, spelled: true, path: source };
    const file = this.files.absolute(source);
    return { kind: 'outside', specifier, spelled: true, path: file, importPath: file };
  }

  private findPath(
    name: string,
    folderOnly: boolean,
    preferSource: boolean,
    config: TsConfig | undefined,
  ): Found | undefined {
    const { files, tsconfigs } = this;
    const typed = folderOnly ? undefined : this.typeScriptBehind(name);
    if (typed && (preferSource || !files.has(name))) return { source: typed, named: name };
    const request = `./${name}${folderOnly ? '/' : ''}`;
    const modes = preferSource ? (['source'] as const) : (['require', 'source'] as const);
    // The resolver reads `?` and `#` as a query or a fragment, and gives up under a package.json that is not UTF-8.
    const listed = (): string | undefined =>
      [...(folderOnly ? [] : ['', '.js', '.json', '.ts'].map((end) => name + end)), inFolder(name, 'index.js')].find(
        (it) => files.has(it),
      );
    // Nearly every specifier names a script that is listed, and then no other rule comes into play.
    const isScript = !preferSource && !folderOnly && (files.has(name) || files.has(`${name}.js`));
    let file = isScript || /[?#]/.test(name) ? listed() : undefined;
    // Node follows a package's `main`, also one that is not built yet, and never sees an `index.ts` beside it.
    const isPackage = !file && !preferSource && files.has(inFolder(name, 'package.json'));
    const unbuilt = isPackage ? this.unbuiltOutput(name, folderOnly) : undefined;
    if (unbuilt && !this.resolvers.resolve('require', files.root, request, undefined)) return unbuilt;
    for (const mode of modes) {
      const resolved = file
        ? undefined
        : this.resolvers.resolve(mode, files.root, request, config?.options.moduleSuffixes);
      if (resolved) file = files.relative(resolved);
    }
    file ??= listed();
    if (file === undefined) return this.unbuiltOutput(name, folderOnly);
    const source = tsconfigs.sourceOf(file);
    if (source) return { source, named: file.replace(/\.d\.([cm]?)ts$/, '.$1js') };
    return { source: file, named: file === name ? file : this.runtimeName(file, config) };
  }

  /** `a.ts` for `a.js`, as the compiler reads it. A declaration counts only where it describes no script. */
  private typeScriptBehind(name: string): string | undefined {
    const [, stem, mark = ''] = /^(.*)\.([cm]?)jsx?$/s.exec(name) ?? [];
    const endings = [`.${mark}ts`, '.tsx', ...(this.files.has(name) ? [] : [`.d.${mark}ts`])];
    return stem === undefined ? undefined : endings.map((end) => stem + end).find((it) => this.files.has(it));
  }

  private runtimeName(file: string, config: TsConfig | undefined): string {
    const {
      moduleSuffixes = [],
      jsx,
      allowImportingTsExtensions,
      rewriteRelativeImportExtensions,
    } = config?.options ?? {};
    const [, base = file, extension = ''] = /^(.*?)((?:\.d)?\.[cm]?[jt]sx?)$/s.exec(file) ?? [];
    const stem = base.slice(0, base.length - (moduleSuffixes.find((suffix) => base.endsWith(suffix))?.length ?? 0));
    const keepsTs = (allowImportingTsExtensions ?? rewriteRelativeImportExtensions) && !extension.startsWith('.d');
    if (keepsTs || (extension === '.jsx' && !config?.emits)) return stem + extension;
    return (
      stem +
      extension.replace(
        /^(?:\.d)?\.([cm]?)[jt]s(x?)$/,
        (_, mark: string, x: string) => `.${mark}js${jsx === 'preserve' ? x : ''}`,
      )
    );
  }

  private unbuiltOutput(name: string, folderOnly: boolean): Found | undefined {
    if (this.tsconfigs.all.length === 0) return undefined;
    const pkg = this.packages.around(name);
    const main =
      pkg.folder === name && typeof pkg.manifest.main === 'string' ? inFolder(name, pkg.manifest.main) : undefined;
    const candidates = [...(folderOnly ? [] : [name]), ...(main ? [main] : [])].flatMap((it) => [
      it,
      `${it}.js`,
      `${it}/index.js`,
    ]);
    for (const named of [...candidates, inFolder(name, 'index.js')]) {
      const source = this.tsconfigs.sourceOf(named);
      if (source) return { source, named };
    }
    return undefined;
  }

  private findBare(from: string, specifier: string, config: TsConfig | undefined, asUrl: boolean): Target | undefined {
    const pkg = this.packages.of(from);
    const throughAlias = (names: string[]): Target | undefined => {
      for (const name of names) {
        const found = this.findPath(name, namesFolder(specifier), isTypeScript(from), config);
        if (found && this.files.has(found.source))
          return { ...this.relativeTarget(from, found, name, undefined), alias: true };
      }
      return undefined;
    };
    const installed = (): Target | undefined =>
      this.findPackage(from, specifier, config, asUrl) ?? this.findUnbuiltPackage(pkg, specifier);
    const aliased = (): Target | undefined =>
      throughAlias([...(config?.aliasTargets(specifier) ?? []), ...runtimeAliasTargets(pkg, specifier)]);
    // `paths` often repeats what Node finds by itself, as for a workspace; that needs no new name.
    const [byNode, byAlias] = [installed(), aliased()];
    return byNode?.kind === 'project' || (byNode && !isTypeScript(from)) ? byNode : (byAlias ?? byNode);
  }

  private findPackage(
    from: string,
    specifier: string,
    config: TsConfig | undefined,
    asUrl: boolean,
  ): Target | undefined {
    const folder = this.files.absolute(folderOf(from));
    const conditions = config?.options.customConditions;
    const imported = this.resolvers.resolve('import', folder, specifier, undefined, conditions);
    const required = asUrl ? undefined : this.resolvers.resolve('require', folder, specifier, undefined, conditions);
    const file =
      required ?? imported ?? (isTypeScript(from) ? this.resolvers.resolve('source', folder, specifier) : undefined);
    if (!file) return undefined;
    const spelled = this.spelledSubpath(folder, specifier, file.replace(/\.d\.([cm]?)ts$/, '.$1js'));
    const name = this.files.relative(file);
    const source = this.tsconfigs.sourceOf(name) ?? name;
    const target = { specifier: spelled ?? specifier, spelled: spelled !== undefined };
    if (this.files.has(source))
      return {
        kind: 'project',
        ...target,
        path: source,
        onlyRequired: !!required && imported !== file && !isTypeScript(from),
      };
    return { kind: 'outside', ...target, path: file, importPath: required ? imported : file };
  }

  /** A path into a package that has no `exports` map must name the file in full. */
  private spelledSubpath(folder: string, specifier: string, file: string): string | undefined {
    const name = packageNameOf(specifier);
    if (name === specifier || specifier.startsWith('#')) return undefined;
    const manifest = this.resolvers.resolve('require', folder, `${name}/package.json`);
    if (manifest && /"exports"\s*:\s*["[{]/.test(this.files.read(manifest) ?? '')) return undefined;
    if (manifest) return `${name}/${path.relative(path.dirname(manifest), file).replaceAll(path.sep, '/')}`;
    // Either the map hides package.json, or the package has none.
    const [home, inside] = file.replaceAll(path.sep, '/').split(`/node_modules/${name}/`).slice(-2);
    return inside && this.files.read(`${home}/node_modules/${name}/package.json`) === undefined
      ? `${name}/${inside}`
      : undefined;
  }

  /** A workspace, or the package's own `imports`, whose compiled files do not exist yet. */
  private findUnbuiltPackage(own: Package, specifier: string): Target | undefined {
    const name = packageNameOf(specifier);
    const pkg = specifier.startsWith('#') ? own : this.packages.all.find(({ manifest }) => manifest.name === name);
    if (!pkg || this.tsconfigs.all.length === 0) return undefined;
    const [map, key] = specifier.startsWith('#')
      ? [pkg.manifest.imports, specifier]
      : [pkg.manifest.exports, `.${specifier.slice(name.length)}`];
    const names = map === undefined ? [key] : stringsIn(map).flatMap(([keys, text]) => mapped(keys, text, key) ?? []);
    const found = names.map((it) => this.findPath(inFolder(pkg.folder, it), false, true, undefined)).find(Boolean);
    if (!found || !this.files.has(found.source)) return undefined;
    const spelled = map === undefined && key !== '.';
    return {
      kind: 'project',
      path: found.source,
      spelled,
      specifier: spelled ? name + relativeSpecifier(pkg.folder, found.named).slice(1) : specifier,
    };
  }
}

/** What one target of an `exports` or `imports` map makes of a subpath. */
function mapped(keys: (string | number)[], target: string, subpath: string): string | undefined {
  const [head = '', tail] = (/^[.#]/.test(String(keys[0])) ? String(keys[0]) : '.').split('*');
  if (tail === undefined) return head === subpath ? target : undefined;
  const fits = subpath.startsWith(head) && subpath.endsWith(tail);
  return fits ? target.replaceAll('*', subpath.slice(head.length, subpath.length - tail.length)) : undefined;
}
