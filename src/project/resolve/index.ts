import path from 'node:path';
import { isBuiltin } from '../../model/builtins.js';
import type { Package } from '../../model/package.js';
import type { Resolution } from '../../model/resolution.js';
import type { TsConfig, TsConfigs } from '../../model/tsconfig.js';
import { stringsIn } from '../../support/json-values.js';
import {
  decodeUrlPath,
  folderOf,
  inFolder,
  isRelative,
  isTypeScript,
  isUnder,
  packageNameOf,
  relativePath,
  relativeSpecifier,
} from '../../support/paths.js';
import type { DiskFiles } from '../disk.js';
import type { Outputs } from '../outputs.js';
import type { Packages } from '../packages.js';
import type { Mode, Resolvers } from './resolvers.js';

const namesFolder = (specifier: string): boolean => /(^|\/)\.{0,2}$/.test(specifier);

/** A file that a path leads to, and the name by which the importer reaches it at run time. */
interface Found {
  source: string;
  named: string;
}

/** Bare names that something other than tsconfig resolves to files of the project. */
export interface AliasRule {
  /** It holds for the files in this folder. */
  folder: string;
  /** Project-relative paths to try, without extensions. */
  targetsOf(specifier: string): string[];
  /** It works for imports too, so the name can stay. */
  lasts?: boolean;
  /** The same goes for the `paths` and `baseUrl` of a tsconfig. */
  keepsPaths?: boolean;
}

interface ResolverParts {
  files: DiskFiles;
  packages: Packages;
  tsconfigs: TsConfigs;
  outputs: Outputs;
  resolvers: Resolvers;
  aliases: readonly AliasRule[];
}

/** Resolves specifiers as they worked before the migration, and spells them as imports need. */
export class Resolver {
  private readonly resolvers: Resolvers;
  private readonly aliases: readonly AliasRule[];
  private readonly known = new Map<string, Resolution>();
  private lowerCased: Map<string, string> | undefined;
  private readonly files: DiskFiles;
  private readonly packages: Packages;
  private readonly tsconfigs: TsConfigs;
  private readonly outputs: Outputs;

  constructor({ files, packages, tsconfigs, outputs, resolvers, aliases }: ResolverParts) {
    this.outputs = outputs;
    this.resolvers = resolvers;
    this.aliases = aliases;
    this.files = files;
    this.packages = packages;
    this.tsconfigs = tsconfigs;
  }

  /** `asUrl`: the specifier stands in an import that Node itself runs. */
  resolve(from: string, specifier: string, asUrl = false): Resolution {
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

  private find(from: string, specifier: string, config: TsConfig | undefined, asUrl: boolean): Resolution {
    const missing: Resolution = { kind: 'missing', specifier, spelled: false };
    if (isBuiltin(specifier)) return { ...missing, kind: 'builtin' };
    if (/^[a-z]+:|!|^\/|^$/i.test(specifier) && !isRelative(specifier)) return missing;
    if (!isRelative(specifier)) return this.findBare(from, specifier, config, asUrl) ?? missing;
    const written = asUrl ? decodeUrlPath(specifier) : specifier;
    const name = inFolder(folderOf(from), written);
    const found =
      this.findPath(name, namesFolder(specifier), isTypeScript(from), config) ??
      this.findInOtherRoot(name, namesFolder(specifier), config);
    if (found) return this.relativeTarget(from, found, name, written);
    this.lowerCased ??= new Map(this.files.paths.map((it) => [it.toLowerCase(), it]));
    const guesses = ['', '.js', '.json', '.ts', '/index.js', '/index.ts'].map((end) => (name + end).toLowerCase());
    return { ...missing, otherCase: guesses.map((guess) => this.lowerCased?.get(guess)).find(Boolean) };
  }

  /** `rootDirs` lays several folders over each other. */
  private findInOtherRoot(name: string, folderOnly: boolean, config: TsConfig | undefined): Found | undefined {
    const roots = config?.options.rootDirs ?? [];
    const [own] = roots.filter((root) => isUnder(root, name)).sort((a, b) => b.length - a.length);
    for (const other of own === undefined ? [] : roots.map((root) => inFolder(root, relativePath(own, name)))) {
      const merged = this.findPath(other, folderOnly, true, config);
      if (merged) return { ...merged, named: name + merged.named.slice(other.length) };
    }
    return undefined;
  }

  private relativeTarget(
    from: string,
    { source, named }: Found,
    name: string,
    written: string | undefined,
  ): Resolution {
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
    const { files, outputs } = this;
    const typed = folderOnly ? undefined : this.typeScriptBehind(name);
    if (typed && (preferSource || !files.has(name))) return { source: typed, named: name };
    // Nearly every specifier names a script that is listed, and then no other rule comes into play.
    const isScript = !preferSource && !folderOnly && (files.has(name) || files.has(`${name}.js`));
    const file = isScript
      ? this.listedFile(name, folderOnly)
      : this.searchedFile(name, folderOnly, preferSource, config);
    if (file === undefined) return this.unbuiltOutput(name, folderOnly);
    const source = outputs.sourceOf(file);
    if (source) return { source, named: file.replace(/\.d\.([cm]?)ts$/, '.$1js') };
    return {
      source: file,
      named: file === name ? file : this.runtimeName(this.throughLinks(name, folderOnly) ?? file, name, config),
    };
  }

  /** The file's name by way of the link that a path goes through, which may be pointed elsewhere later. */
  private throughLinks(name: string, folderOnly: boolean): string | undefined {
    const { files } = this;
    if (
      !files.links.some(
        (link) => isUnder(link, name) || link.startsWith(`${name}.`) || link.startsWith(`${name}/index.`),
      )
    )
      return undefined;
    const file = this.resolvers.resolve('linked', files.root, `./${name}${folderOnly ? '/' : ''}`);
    return file && files.relative(file);
  }

  private listedFile(name: string, folderOnly: boolean): string | undefined {
    const files = folderOnly ? [] : ['', '.js', '.json', '.ts'].map((end) => name + end);
    return [...files, inFolder(name, 'index.js')].find((it) => this.files.has(it));
  }

  private searchedFile(
    name: string,
    folderOnly: boolean,
    preferSource: boolean,
    config: TsConfig | undefined,
  ): string | undefined {
    const { files } = this;
    const search = (mode: Mode): string | undefined => {
      const file = this.resolvers.resolve(
        mode,
        files.root,
        `./${name}${folderOnly ? '/' : ''}`,
        config?.options.moduleSuffixes,
      );
      return file && files.relative(file);
    };
    // The library reads `?` and `#` as a query or a fragment, and gives up under a package.json that is not UTF-8.
    const listed = this.listedFile(name, folderOnly);
    if (listed && /[?#]/.test(name)) return listed;
    const required = preferSource ? undefined : search('require');
    // Node follows a package's `main`, also one that is not built yet, and never sees an `index.ts` beside it.
    const isPackage = !preferSource && files.has(inFolder(name, 'package.json'));
    if (required !== undefined || (isPackage && this.unbuiltOutput(name, folderOnly))) return required;
    return search('source') ?? listed;
  }

  /** `a.ts` for `a.js`, as the compiler reads it. A declaration counts only where it describes no script. */
  private typeScriptBehind(name: string): string | undefined {
    const [, stem, mark = ''] = /^(.*)\.([cm]?)jsx?$/s.exec(name) ?? [];
    const endings = [`.${mark}ts`, '.tsx', ...(this.files.has(name) ? [] : [`.d.${mark}ts`])];
    return stem === undefined ? undefined : endings.map((end) => stem + end).find((it) => this.files.has(it));
  }

  private runtimeName(file: string, written: string, config: TsConfig | undefined): string {
    const {
      moduleSuffixes = [],
      jsx,
      allowImportingTsExtensions,
      rewriteRelativeImportExtensions,
    } = config?.options ?? {};
    const [, base = file, extension = ''] = /^(.*?)((?:\.d)?\.[cm]?[jt]sx?)$/s.exec(file) ?? [];
    const stem = base.slice(
      0,
      base.length - (moduleSuffixes.find((suffix) => base.endsWith(suffix) && base !== written)?.length ?? 0),
    );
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
    if (this.outputs.isEmpty) return undefined;
    const pkg = this.packages.around(name);
    const main =
      pkg.folder === name && typeof pkg.manifest.main === 'string' ? inFolder(name, pkg.manifest.main) : undefined;
    const candidates = [...(folderOnly ? [] : [name]), ...(main ? [main] : [])].flatMap((it) => [
      it,
      `${it}.js`,
      `${it}/index.js`,
    ]);
    for (const named of [...candidates, inFolder(name, 'index.js')]) {
      const source = this.outputs.sourceOf(named);
      if (source) return { source, named };
    }
    return undefined;
  }

  private findBare(
    from: string,
    specifier: string,
    config: TsConfig | undefined,
    asUrl: boolean,
  ): Resolution | undefined {
    const pkg = this.packages.of(from);
    const throughAlias = (names: string[]): Resolution | undefined => {
      for (const name of names) {
        const found = this.findPath(name, namesFolder(specifier), isTypeScript(from), config);
        if (found && this.files.has(found.source))
          return { ...this.relativeTarget(from, found, name, undefined), alias: true };
      }
      return undefined;
    };
    const installed = (): Resolution | undefined =>
      this.findPackage(from, specifier, config, asUrl) ?? this.findUnbuiltPackage(pkg, specifier);
    const rules = this.aliases.filter(({ folder }) => isUnder(folder, from));
    const targetsOf = (lasting: boolean): string[] =>
      rules.flatMap(({ lasts = false, targetsOf: find }) => (lasts === lasting ? find(specifier) : []));
    const aliased = (): Resolution | undefined => {
      const configured = throughAlias(config?.aliasTargets(specifier) ?? []);
      if (configured) return { ...configured, aliasLasts: rules.some(({ keepsPaths }) => keepsPaths) };
      const passing = throughAlias(targetsOf(false));
      const lasting = passing ? undefined : throughAlias(targetsOf(true));
      return passing ?? (lasting && { ...lasting, aliasLasts: true });
    };
    // `paths` often repeats what Node finds by itself, as for a workspace; that needs no new name.
    const [byNode, byAlias] = [installed(), aliased()];
    return byNode?.kind === 'project' || (byNode && !isTypeScript(from)) ? byNode : (byAlias ?? byNode);
  }

  private findPackage(
    from: string,
    specifier: string,
    config: TsConfig | undefined,
    asUrl: boolean,
  ): Resolution | undefined {
    const folder = this.files.absolute(folderOf(from));
    const conditions = config?.options.customConditions;
    const imported = this.resolvers.resolve('import', folder, specifier, undefined, conditions);
    const required = asUrl ? undefined : this.resolvers.resolve('require', folder, specifier, undefined, conditions);
    const file =
      required ?? imported ?? (isTypeScript(from) ? this.resolvers.resolve('source', folder, specifier) : undefined);
    if (!file) return isTypeScript(from) ? this.findOnlyInTypes(folder, specifier) : undefined;
    const spelled = this.spelledSubpath(folder, specifier, file.replace(/\.d\.([cm]?)ts$/, '.$1js'));
    const name = this.files.relative(file);
    const source = this.outputs.sourceOf(name) ?? name;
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

  /** `@types/name/shapes.d.ts` is reached as `name/shapes.js`, though there is no such script. */
  private findOnlyInTypes(folder: string, specifier: string): Resolution | undefined {
    const name = packageNameOf(specifier);
    const typed = `@types/${name.replace(/^@(.*)\//, '$1__')}${specifier.slice(name.length)}`;
    const file = name === specifier ? undefined : this.resolvers.resolve('old-types', folder, typed);
    const spelled = file && this.spelledSubpath(folder, typed, file.replace(/\.d\.ts$/, '.js'));
    if (!spelled) return undefined;
    return {
      kind: 'outside',
      specifier: name + spelled.slice(packageNameOf(typed).length),
      spelled: true,
      path: file,
      importPath: file,
    };
  }

  /** Whether Node would refuse an import of a path into an installed package, which `require` finds. */
  isInexact(from: string, specifier: string): boolean {
    const folder = this.files.absolute(folderOf(from));
    const finds = (mode: Mode): boolean => this.resolvers.resolve(mode, folder, specifier) !== undefined;
    return packageNameOf(specifier) !== specifier && finds('require') && !finds('exact');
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
  private findUnbuiltPackage(own: Package, specifier: string): Resolution | undefined {
    const name = packageNameOf(specifier);
    const pkg = specifier.startsWith('#') ? own : this.packages.all.find(({ manifest }) => manifest.name === name);
    if (!pkg || this.outputs.isEmpty) return undefined;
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
