import type { TsConfig } from '../../model/tsconfig.js';
import { inFolder, isUnder, relativePath } from '../../support/paths.js';
import type { DiskFiles } from '../disk.js';
import type { Outputs } from '../outputs.js';
import type { Packages } from '../packages.js';
import type { Mode, Resolvers } from './resolvers.js';

/** `./lib/`, `.` and `..` can only mean a folder. */
export const namesFolder = (specifier: string): boolean => /(^|\/)\.{0,2}$/.test(specifier);

/** The file that a path leads to (`source`: `src/a.ts`), and its name at run time (`named`: `src/a.js`). */
export interface Found {
  source: string;
  named: string;
}

/** Finds the file that a project-relative path leads to, also where it is not built yet. */
export class PathFinder {
  private readonly files: DiskFiles;
  private readonly packages: Packages;
  private readonly outputs: Outputs;
  private readonly resolvers: Resolvers;

  constructor(files: DiskFiles, packages: Packages, outputs: Outputs, resolvers: Resolvers) {
    this.files = files;
    this.packages = packages;
    this.outputs = outputs;
    this.resolvers = resolvers;
  }

  find(name: string, folderOnly: boolean, preferSource: boolean, config: TsConfig | undefined): Found | undefined {
    const { files, outputs } = this;
    const typed = folderOnly ? undefined : this.typeScriptBehind(name);
    if (typed && (preferSource || !files.has(name))) return { source: typed, named: name };
    // Fast path: nearly every specifier names a listed script, with or without `.js`.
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

  /** A tsconfig's `rootDirs` merges several folders, so `./a` may be found at the same place in another of them. */
  findInOtherRoot(name: string, folderOnly: boolean, config: TsConfig | undefined): Found | undefined {
    const roots = config?.options.rootDirs ?? [];
    const [own] = roots.filter((root) => isUnder(root, name)).sort((a, b) => b.length - a.length);
    for (const other of own === undefined ? [] : roots.map((root) => inFolder(root, relativePath(own, name)))) {
      const merged = this.find(other, folderOnly, true, config);
      if (merged) return { ...merged, named: name + merged.named.slice(other.length) };
    }
    return undefined;
  }

  /** The file's path with its symbolic links unresolved. An import must keep them, as a link may be repointed. */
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
    const ending = folderOnly ? undefined : ['', '.js', '.json', '.ts'].find((end) => this.files.has(name + end));
    const file = ending === undefined ? inFolder(name, 'index.js') : name + ending;
    return this.files.has(file) ? file : undefined;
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
    // oxc-resolver reads `?` and `#` as a query or a fragment, and gives up under a package.json that is not UTF-8.
    const listed = this.listedFile(name, folderOnly);
    if (listed && /[?#]/.test(name)) return listed;
    const required = preferSource ? undefined : search('require');
    // Node follows a package's `main`, also one that is not built yet, and never sees an `index.ts` beside it.
    const isPackage = !preferSource && files.has(inFolder(name, 'package.json'));
    if (required !== undefined || (isPackage && this.unbuiltOutput(name, folderOnly))) return required;
    return search('source') ?? listed;
  }

  /** tsc reads `./a.js` as `a.ts`. `a.d.ts` counts only if there is no `a.js`. */
  private typeScriptBehind(name: string): string | undefined {
    const [, stem, letter = ''] = /^(.*)\.([cm]?)jsx?$/s.exec(name) ?? [];
    const endings = [`.${letter}ts`, '.tsx', ...(this.files.has(name) ? [] : [`.d.${letter}ts`])];
    return stem === undefined ? undefined : endings.map((end) => stem + end).find((it) => this.files.has(it));
  }

  /**
   * The name that an import must use: `a.js` for `a.ts`, or for `a.ios.ts` under `moduleSuffixes`. The `.ts` stays if
   * the tsconfig allows it in imports.
   */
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
        (_, letter: string, x: string) => `.${letter}js${jsx === 'preserve' ? x : ''}`,
      )
    );
  }

  /** Finds `src/a.ts` for `dist/a` when `dist` has not been built. */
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
}
