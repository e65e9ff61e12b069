// The discover stage: what is on disk, before any source is analyzed.
import type { Answers } from '../model/approach.js';
import type { TsConfigs } from '../model/tsconfig.js';
import type { DiskFiles } from './disk.js';
import { Installed } from './installed.js';
import { type BuildOutput, type Outputs, outputsOf } from './outputs.js';
import { Packages } from './packages.js';
import { type AliasRule, Resolver } from './resolve/index.js';
import { Resolvers } from './resolve/resolvers.js';
import { loadTsConfigs } from './tsconfig/index.js';

export type { AliasRule } from './resolve/index.js';

/** The part of a `Project` that needs no integration. Integrations read it to find aliases and build outputs. */
export interface Layout {
  files: DiskFiles;
  packages: Packages;
  tsconfigs: TsConfigs;
  installed: Installed;
  resolvers: Resolvers;
}

/**
 * The project before the migration: its files, packages, tsconfigs and build outputs, and how its specifiers resolve.
 *
 * Later stages share one `Project`, so they agree on which files are sources and where a specifier leads, and each
 * answer is cached once. It is built in two steps, because it needs what the integrations know: `layoutOf` reads the
 * disk, the integrations find path aliases and build outputs in that, and `discover` adds them.
 */
export interface Project extends Layout {
  /** The JavaScript and TypeScript files, sorted, without what the project's own compilers emit. */
  sources: string[];
  isSource(path: string): boolean;
  outputs: Outputs;
  resolver: Resolver;
}

export function layoutOf(files: DiskFiles, answers?: Answers): Layout {
  const packages = new Packages(files);
  const installed = new Installed(files, packages);
  return { files, packages, installed, tsconfigs: loadTsConfigs(files, answers?.tsc), resolvers: new Resolvers() };
}

export function discover(layout: Layout, aliases: readonly AliasRule[], builds: readonly BuildOutput[]): Project {
  const outputs = outputsOf(layout, builds);
  const sources = layout.files.paths.filter((path) => layout.files.isSource(path) && !outputs.has(path));
  const listed = new Set(sources);
  const resolver = new Resolver({ ...layout, outputs, aliases });
  return { ...layout, sources, isSource: (path) => listed.has(path), outputs, resolver };
}
