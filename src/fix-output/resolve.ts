import { isBuiltin } from 'node:module';
import { Resolvers } from '../project/resolve/resolvers.js';
import { moduleFolders } from '../project/tsconfig/manifest.js';
import { folderOf, inFolder, isRelative, relativePath } from '../support/paths.js';
import { parseJson } from '../text/json.js';
import type { OutputFolder } from './folder.js';

/** A path inside a package, such as `lodash/fp` or `@scope/name/util`: the package's name and the rest. */
const PACKAGE_PATH = /^((?:@[^/]+\/)?[^/#:]+)\/(.+)$/;

/** Finds the file that a bundler would take a specifier to mean, and writes the specifier in full for Node. */
export class OutputResolver {
  readonly #folder: OutputFolder;
  readonly #renames: ReadonlyMap<string, string>;
  readonly #resolvers = new Resolvers();

  constructor(folder: OutputFolder, renames: ReadonlyMap<string, string>) {
    this.#folder = folder;
    this.#renames = renames;
  }

  /** Undefined for a relative specifier that names no file. */
  complete(importer: string, specifier: string, mayBeTypes: boolean): string | undefined {
    const [, name = '', query = ''] = /^(.[^?#]*)(.*)$/s.exec(specifier) ?? [];
    if (!isRelative(name)) return (this.#inPackage(importer, name, mayBeTypes) ?? name) + query;
    const folder = folderOf(importer);
    const target = this.#find(folder, decoded(name), mayBeTypes);
    if (target === undefined) return undefined;
    const path = runtimeName(this.#renames.get(target) ?? target);
    if (path === inFolder(folder, decoded(name))) return specifier;
    const fromFolder = escaped(relativePath(folder, path));
    return (isRelative(fromFolder) ? fromFolder : `./${fromFolder}`) + query;
  }

  #find(folder: string, request: string, mayBeTypes: boolean): string | undefined {
    const from = this.#folder.absolute(folder);
    const stem = request.replace(/\.m?js$/, '');
    for (const attempt of new Set([request, stem])) {
      const code = this.#resolvers.resolve('output', from, attempt);
      const types = mayBeTypes ? this.#resolvers.resolve('output-types', from, attempt) : undefined;
      // A declaration file `x.d.ts` comes before the folder `x`.
      const path = code === undefined || (types !== undefined && depth(types) < depth(code)) ? types : code;
      if (path !== undefined) return this.#folder.nameOf(path);
    }
    return undefined;
  }

  /** `lodash/fp` becomes `lodash/fp.js`. Not in a package with an `exports` map, whose keys an extension would miss. */
  #inPackage(importer: string, specifier: string, mayBeTypes: boolean): string | undefined {
    const [, name, subpath] = PACKAGE_PATH.exec(specifier) ?? [];
    if (name === undefined || isBuiltin(specifier)) return undefined;
    const typesName = `@types/${name.replace(/^@(.+)\//, '$1__')}`;
    for (const installed of mayBeTypes ? [name, typesName] : [name]) {
      const homes = moduleFolders(this.#folder.root, importer).map((folder) => inFolder(folder, installed));
      const home = homes.find((folder) => this.#folder.bytes(`${folder}/package.json`));
      if (home === undefined) continue;
      if (this.#hasExports(`${home}/package.json`)) return undefined;
      const target = this.#find(home, `./${subpath}`, mayBeTypes);
      if (target !== undefined) return `${name}/${relativePath(home, runtimeName(target))}`;
    }
    return undefined;
  }

  #hasExports(manifest: string): boolean {
    return Boolean(
      (parseJson(this.#folder.read(manifest) ?? '', manifest) as { exports?: unknown } | undefined)?.exports,
    );
  }
}

const depth = (path: string): number => path.split(/[\\/]/).length;
const runtimeName = (path: string): string => path.replace(/\.d\.([cm]?)ts$/, '.$1js');
const escaped = (path: string): string => path.replace(/[%?#]/g, encodeURIComponent);
const decoded = (name: string): string => name.replace(/%(?:25|3f|23|20)/gi, decodeURIComponent);
