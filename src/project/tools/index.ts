import { posix } from 'node:path';
import type minVersionFunction from 'semver/ranges/min-version.js';
import { lazily } from '../../support/lazily.js';
import type { DiskFiles } from '../disk.js';
import { isWithin } from '../node-version.js';
import { declaredRange, type Package, type Packages } from '../packages.js';
import { TOOLS, type Tool } from './records.js';

const minVersion = lazily<typeof minVersionFunction>('semver/ranges/min-version.js');

/** Answers questions about the tools that a project has. */
export class Tools {
  private readonly versions = new Map<string, string | undefined>();
  private readonly files: DiskFiles;
  private readonly packages: Packages;

  constructor(files: DiskFiles, packages: Packages) {
    this.files = files;
    this.packages = packages;
  }

  /** The tool that a file configures. */
  configuredBy(path: string): Tool | undefined {
    const name = posix.basename(path);
    const tool = /config|conf\.|rc\.js$|file\.js$/.test(name)
      ? TOOLS.find(({ config }) => config?.test(name))
      : undefined;
    // Application code has such names too, so an unknown tool's file must stand beside package.json.
    return tool?.package === '' && !this.files.has(posix.join(posix.dirname(path), 'package.json')) ? undefined : tool;
  }

  isDeclared(name: string, pkg: Package): boolean {
    return [pkg, this.packages.around('')].some((it) => declaredRange(it, name) !== undefined);
  }

  /** Whether the project has a package in a range. One whose version is unknown counts as current. */
  satisfies(name: string, range: string | undefined, pkg: Package): boolean {
    if (range === undefined || range === '*') return range === '*';
    const version = this.versionOf(name, pkg);
    return version === undefined || isWithin(version.replace(/-.*/, ''), range);
  }

  versionOf(name: string, pkg: Package): string | undefined {
    const key = `${pkg.folder} ${name}`;
    if (!this.versions.has(key)) this.versions.set(key, this.installed(name, pkg) ?? this.declared(name, pkg));
    return this.versions.get(key);
  }

  private installed(name: string, pkg: Package): string | undefined {
    for (let dir = this.files.absolute(pkg.folder); ; dir = posix.dirname(dir)) {
      const version = /"version"\s*:\s*"([^"]+)"/.exec(
        this.files.read(`${dir}/node_modules/${name}/package.json`) ?? '',
      )?.[1];
      if (version || dir === posix.dirname(dir)) return version;
    }
  }

  private declared(name: string, pkg: Package): string | undefined {
    const range = declaredRange(pkg, name) ?? declaredRange(this.packages.around(''), name);
    return range && /\d/.test(range) && isWithin(range, '*') ? minVersion()(range)?.version : undefined;
  }
}
