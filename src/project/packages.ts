import type { Finding } from '../model/diagnostics/catalog.js';
import { EsmshiftError } from '../model/errors.js';
import { parseJson } from '../text/json.js';
import type { ProjectFiles } from './files.js';
import { folderOf, inFolder } from '../support/paths.js';

type Ranges = Record<string, string>;

/** The fields of package.json that matter here. Users write it, so a field may hold anything. */
export interface Manifest {
  name?: string;
  private?: boolean;
  type?: string;
  main?: string;
  engines?: Ranges;
  scripts?: Ranges;
  dependencies?: Ranges;
  devDependencies?: Ranges;
  peerDependencies?: Ranges;
  [field: string]: unknown;
}

export interface Package {
  folder: string;
  /** The path of its package.json, which a project without one does not have yet. */
  path: string;
  manifest: Manifest;
  exists: boolean;
  /** Only says that its folder is CommonJS, or cannot be read. */
  isBoundary: boolean;
}

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export const declaredRange = ({ manifest }: Package, name: string): string | undefined =>
  manifest.dependencies?.[name] ?? manifest.devDependencies?.[name];

export const scriptsOf = ({ manifest }: Package): [name: string, text: string][] =>
  Object.entries(manifest.scripts ?? {}).filter(([, text]) => typeof text === 'string');

/** Every string in a JSON value, with the keys that lead to it. */
export function stringsIn(value: unknown, keys: (string | number)[] = []): [keys: (string | number)[], text: string][] {
  if (typeof value === 'string') return [[keys, value]];
  if (Array.isArray(value)) return value.flatMap((item, index) => stringsIn(item, [...keys, index]));
  return isObject(value) ? Object.entries(value).flatMap(([key, item]) => stringsIn(item, [...keys, key])) : [];
}

export class Packages {
  readonly all: Package[];
  readonly findings: Finding[] = [];
  private readonly byFolder = new Map<string, Package>();
  private readonly root: Package;

  constructor(files: ProjectFiles) {
    const nested = files.paths.filter((path) => path.endsWith('/package.json'));
    this.root = this.read(files, '');
    this.all = [this.root, ...nested.map((path) => this.read(files, folderOf(path)))];
    for (const it of this.all) this.byFolder.set(it.folder, it);
  }

  /** The package whose `type` decides a file's format. */
  of(path: string): Package {
    return this.around(folderOf(path));
  }

  around(folder: string): Package {
    let found = this.byFolder.get(folder);
    if (!found) this.byFolder.set(folder, (found = folder === '' ? this.root : this.around(folderOf(folder))));
    return found;
  }

  private read(files: ProjectFiles, folder: string): Package {
    const path = inFolder(folder, 'package.json');
    const text = files.read(path);
    try {
      const manifest: unknown = text === undefined ? {} : parseJson(text, path);
      if (!isObject(manifest)) throw new EsmshiftError(`${path} does not hold a JSON object.`);
      const isBoundary = folder !== '' && manifest.type === 'commonjs' && Object.keys(manifest).length === 1;
      return { folder, path, manifest, exists: text !== undefined, isBoundary };
    } catch (error) {
      if (folder === '' || !(error instanceof EsmshiftError)) throw error;
      this.findings.push({ code: 'package-unreadable', file: path });
      return { folder, path, manifest: {}, exists: true, isBoundary: true };
    }
  }
}
