import type { TsConfigs } from '../model/tsconfig.js';
import { once } from '../support/lazily.js';
import type { DiskFiles } from './disk.js';
import { Installed } from './installed.js';
import { Packages } from './packages.js';
import { Resolver, type AliasRule } from './resolve/index.js';
import { Resolvers } from './resolve/resolvers.js';
import { loadTsConfigs } from './tsconfig/index.js';

export type { AliasRule } from './resolve/index.js';

/** What can be known of a project before its tools have been asked. */
export interface Layout {
  files: DiskFiles;
  packages: Packages;
  tsconfigs: TsConfigs;
  installed: Installed;
  resolvers: Resolvers;
}

/** The files that compilers make of sources, one for one, whether or not they have been built. */
export interface Outputs {
  outputOf(source: string): string | undefined;
  sourceOf(output: string): string | undefined;
  /** Sorted. */
  all(): readonly string[];
}

/** Everything that later stages know of the disk. */
export interface Project extends Layout {
  /** The JavaScript and TypeScript files, sorted, without what the project's own compilers emit. */
  sources: string[];
  isSource(path: string): boolean;
  outputs: Outputs;
  resolver: Resolver;
}

export function layoutOf(files: DiskFiles): Layout {
  const packages = new Packages(files);
  const installed = new Installed(files, packages);
  return { files, packages, installed, tsconfigs: loadTsConfigs(files), resolvers: new Resolvers() };
}

export function discover(layout: Layout, aliases: readonly AliasRule[]): Project {
  const { files, packages, tsconfigs, resolvers } = layout;
  const sources = files.paths.filter((path) => files.isSource(path) && !tsconfigs.isOutput(path));
  const listed = new Set(sources);
  const { outputOf, sourceOf } = tsconfigs;
  const outputs = { outputOf, sourceOf, all: once(() => sources.flatMap((path) => outputOf(path) ?? []).sort()) };
  const resolver = new Resolver({ files, packages, tsconfigs, resolvers, aliases });
  return { ...layout, sources, isSource: (path) => listed.has(path), outputs, resolver };
}
