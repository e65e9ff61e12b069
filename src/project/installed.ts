import type minVersionFunction from 'semver/ranges/min-version.js';
import { declaredRange, type Package } from '../model/package.js';
import { memoize } from '../support/collections.js';
import { lazily } from '../support/lazily.js';
import type { DiskFiles } from './disk.js';
import { isWithin } from './node-version.js';
import type { Packages } from './packages.js';
import { moduleFolders, readManifest } from './tsconfig/manifest.js';

const minVersion = lazily<typeof minVersionFunction>('semver/ranges/min-version.js');

/** Ignores a prerelease suffix, so `5.0.0-beta` counts as `5.0.0`. */
const fits = memoize((version: string) => memoize((range: string) => isWithin(version.replace(/-.*/, ''), range)));

/** Which dependencies a project has, and in which versions. */
export class Installed {
  private readonly versions = new Map<string, string | undefined>();
  private readonly files: DiskFiles;
  private readonly packages: Packages;

  constructor(files: DiskFiles, packages: Packages) {
    this.files = files;
    this.packages = packages;
  }

  isDeclared(name: string, pkg: Package): boolean {
    return [pkg, this.packages.around('')].some((it) => declaredRange(it, name) !== undefined);
  }

  /** Whether a dependency's version is in a range. True if the version is unknown, which is taken to mean recent. */
  satisfies(name: string, range: string, pkg: Package): boolean {
    const version = this.versionOf(name, pkg);
    return version === undefined || fits(version)(range);
  }

  /** The installed version, or else the lowest that package.json allows. */
  versionOf(name: string, pkg: Package): string | undefined {
    const key = `${pkg.folder} ${name}`;
    if (!this.versions.has(key)) this.versions.set(key, this.installed(name, pkg) ?? this.declared(name, pkg));
    return this.versions.get(key);
  }

  /** The project-relative folder of the copy that Node finds. It starts with `../` if that lies above the project. */
  folderOf(name: string, pkg: Package): string | undefined {
    const folders = moduleFolders(this.files.root, pkg.path).map((folder) => `${folder}/${name}`);
    return folders.find((folder) => this.files.read(`${folder}/package.json`) !== undefined);
  }

  private installed(name: string, pkg: Package): string | undefined {
    const folder = this.folderOf(name, pkg);
    return folder && readManifest(this.files, `${folder}/package.json`).version;
  }

  private declared(name: string, pkg: Package): string | undefined {
    const range = declaredRange(pkg, name) ?? declaredRange(this.packages.around(''), name);
    return range && /\d/.test(range) && isWithin(range, '*') ? minVersion()(range)?.version : undefined;
  }
}
