import type { DiskFiles } from './disk.js';
import { Packages } from './packages.js';
import { ReferenceFinder, type Reference } from './references.js';
import { Resolver } from './resolve/index.js';
import { Tools } from './tools/index.js';
import { loadTsConfigs, type TsConfigs } from './tsconfig/index.js';

/** Everything that later stages know of the disk. */
export interface Project {
  files: DiskFiles;
  /** The JavaScript and TypeScript files, sorted, without what the project's own tsc emits. */
  sources: string[];
  packages: Packages;
  tsconfigs: TsConfigs;
  resolver: Resolver;
  tools: Tools;
  references: Reference[];
}

export function discover(files: DiskFiles): Project {
  const packages = new Packages(files);
  const tsconfigs = loadTsConfigs(files);
  const sources = files.paths.filter((path) => files.isSource(path) && !tsconfigs.isOutput(path));
  const resolver = new Resolver(files, packages, tsconfigs);
  const references = new ReferenceFinder(files, sources, resolver).find(packages);
  return { files, sources, packages, tsconfigs, resolver, tools: new Tools(files, packages), references };
}
