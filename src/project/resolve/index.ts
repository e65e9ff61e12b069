import path from 'node:path';
import { isBuiltin } from '../../model/builtins.js';
import { declaredRange } from '../../model/package.js';
import type { Resolution } from '../../model/resolution.js';
import type { TsConfig, TsConfigs } from '../../model/tsconfig.js';
import { memoize } from '../../support/collections.js';
import {
  decodeUrlPath,
  folderOf,
  inFolder,
  isDeclaration,
  isRelative,
  isTypeScript,
  isUnder,
  packageNameOf,
  relativeSpecifier,
} from '../../support/paths.js';
import type { DiskFiles } from '../disk.js';
import type { Outputs } from '../outputs.js';
import type { Packages } from '../packages.js';
import { PackageFinder } from './package-finder.js';
import { type Found, namesFolder, PathFinder } from './path-finder.js';
import type { Mode, Resolvers } from './resolvers.js';

/** Path aliases from outside tsconfig, such as module-alias, `NODE_PATH` or Jest's `moduleNameMapper`. */
export interface AliasRule {
  /** The rule applies to the files in this folder. */
  folder: string;
  /** Project-relative paths to try, without extensions. */
  targetsOf(specifier: string): string[];
  /** The tool resolves the alias for imports too, as Jest and Vitest do, so the specifier can stay as written. */
  lasts?: boolean;
  /** The tool resolves a tsconfig's `paths` and `baseUrl` for imports too, as tsx does, so those aliases can stay. */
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

/**
 * Finds the file that a specifier reached before the migration, and the specifier that an import needs for it:
 * `require('./lib')` gives `lib/index.js` and `./lib/index.js`.
 */
export class Resolver {
  private readonly resolvers: Resolvers;
  private readonly aliases: readonly AliasRule[];
  private readonly knownIn = memoize((_place: string) => new Map<string, Resolution>());
  private lowerCased: Map<string, string> | undefined;
  private readonly files: DiskFiles;
  private readonly packages: Packages;
  private readonly tsconfigs: TsConfigs;
  private readonly paths: PathFinder;
  private readonly named: PackageFinder;

  constructor({ files, packages, tsconfigs, outputs, resolvers, aliases }: ResolverParts) {
    this.paths = new PathFinder(files, packages, outputs, resolvers);
    this.named = new PackageFinder(files, packages, outputs, resolvers, this.paths);
    this.resolvers = resolvers;
    this.aliases = aliases;
    this.files = files;
    this.packages = packages;
    this.tsconfigs = tsconfigs;
  }

  /** `asUrl`: the specifier is in an import that Node itself runs, so `%20` and `?query` mean what they do in a URL. */
  resolve(from: string, specifier: string, asUrl = false): Resolution {
    const known = this.knownFrom(from);
    const key = asUrl ? `\0${specifier}` : specifier;
    let target = known.get(key);
    if (!target) known.set(key, (target = this.find(from, specifier, this.tsconfigs.of(from), asUrl)));
    return target;
  }

  /** Files with the same folder, tsconfig and language resolve alike, so they share a cache. */
  private readonly knownFrom = memoize((from: string) =>
    this.knownIn(`${folderOf(from)}\0${this.tsconfigs.of(from)?.path}\0${isTypeScript(from)}`),
  );

  /** The source file that `require` reaches by a project-relative path, as scripts and package.json give them. */
  sourceAt(name: string): string | undefined {
    const found = this.paths.find(name, namesFolder(name), false, undefined);
    return found && this.files.has(found.source) ? found.source : undefined;
  }

  /** Resolves from any absolute path, to follow the requires and imports inside a dependency. */
  resolveFrom(file: string, specifier: string, mode: Mode): string | undefined {
    return this.resolvers.resolve(mode, path.dirname(file), specifier);
  }

  /** The declaration file that TypeScript finds for a specifier. */
  declarationOf(
    from: string,
    specifier: string,
    obeysExports: boolean,
    mode?: 'import' | 'require',
  ): string | undefined {
    const file = this.resolvers.resolveTypes(this.files.absolute(from), specifier, obeysExports, mode);
    if (!file || !isTypeScript(file)) return undefined;
    // oxc-resolver prefers a package's `index.ts` to the `index.d.ts` that its `types` names.
    const declaration = file.replace(/(?<!\.d)\.ts$/, '.d.ts');
    return this.files.read(declaration) === undefined ? file : declaration;
  }

  private find(from: string, specifier: string, config: TsConfig | undefined, asUrl: boolean): Resolution {
    const missing: Resolution = { kind: 'missing', specifier, namesFile: false };
    if (isBuiltin(specifier)) return { ...missing, kind: 'builtin' };
    // A URL, a webpack loader (`raw-loader!./a.txt`), an absolute path or an empty string.
    if (/^[a-z]+:|!|^\/|^$/i.test(specifier) && !isRelative(specifier)) return missing;
    if (!isRelative(specifier)) return this.findBare(from, specifier, config, asUrl) ?? missing;
    const written = asUrl ? decodeUrlPath(specifier) : specifier;
    const name = inFolder(folderOf(from), written);
    const found =
      this.paths.find(name, namesFolder(specifier), isTypeScript(from), config) ??
      this.paths.findInOtherRoot(name, namesFolder(specifier), config);
    if (found) return this.relativeTarget(from, found, name, written);
    this.lowerCased ??= new Map(this.files.paths.map((it) => [it.toLowerCase(), it]));
    const guesses = ['', '.js', '.json', '.ts', '/index.js', '/index.ts'].map((end) => (name + end).toLowerCase());
    return { ...missing, otherCase: guesses.map((guess) => this.lowerCased?.get(guess)).find(Boolean) };
  }

  /** Keeps the user's path and only appends to it where that works, so `./a/../b` becomes `./a/../b.js`. */
  private relativeTarget(
    from: string,
    { source, named }: Found,
    name: string,
    written: string | undefined,
  ): Resolution {
    const keepsPrefix = written !== undefined && !namesFolder(written) && named.startsWith(name);
    const specifier = keepsPrefix ? written + named.slice(name.length) : relativeSpecifier(folderOf(from), named);
    if (this.files.has(source)) return { kind: 'project', specifier, namesFile: true, path: source };
    const file = this.files.absolute(source);
    return { kind: 'outside', specifier, namesFile: true, path: file, importPath: file };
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
        const found = this.paths.find(name, namesFolder(specifier), isTypeScript(from), config);
        if (found && this.files.has(found.source))
          return { ...this.relativeTarget(from, found, name, undefined), alias: true };
      }
      return undefined;
    };
    const installed = (): Resolution | undefined =>
      this.named.find(from, specifier, config, asUrl) ?? this.named.findUnbuilt(pkg, specifier);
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
    // `paths` often repeats what Node finds by itself, as for a workspace. Such a specifier needs no rewrite.
    const [byNode, byAlias] = [installed(), aliased()];
    if (byNode?.kind === 'project' || (byNode && !isTypeScript(from))) return byNode;
    // `"*": ["src/types/*"]` gives a package its types, and Node still loads the package.
    const isPackage = byNode !== undefined || declaredRange(pkg, packageNameOf(specifier)) !== undefined;
    return isPackage && isDeclaration(byAlias?.path ?? '') ? byNode : (byAlias ?? byNode);
  }

  /** Whether `require` finds a path inside a package and `import` does not, as with `lodash/get`. */
  failsAsImport(from: string, specifier: string): boolean {
    const folder = this.files.absolute(folderOf(from));
    const finds = (mode: Mode): boolean => this.resolvers.resolve(mode, folder, specifier) !== undefined;
    return packageNameOf(specifier) !== specifier && finds('require') && !finds('exact');
  }
}
