// Tells build output from sources, and maps each compiled file to its source and back.
import { pathsUnder } from '../support/collections.js';
import { once } from '../support/lazily.js';
import { filesMeantBy, inFolder, isUnder, relativePath } from '../support/paths.js';
import { pathMatcher } from './globs.js';
import type { Layout } from './index.js';

/** What a tool other than tsc writes. */
export interface BuildOutput {
  /** A file, a folder or a glob. */
  output: string;
  /** The folder that is compiled into `output`, file for file. */
  source?: string;
  /** A bundler writes it, so a file there is not tsc's output for the source of the same name. */
  isBundle?: boolean;
}

/** The files that builds write, whether or not they have run. */
export interface Outputs {
  /** The project has no tsconfig and no file-for-file build, so no source has an output of its own. */
  isEmpty: boolean;
  has(path: string): boolean;
  /** Whether a tool other than tsc is known to write this path. */
  isBuilt(path: string): boolean;
  /** The files, or globs of them, that a bundler writes. */
  bundles: readonly string[];
  outputOf(source: string): string | undefined;
  sourceOf(output: string): string | undefined;
  /** The output of each source that has one, sorted. */
  all(): readonly string[];
}

const COMPILED = /(?<!\.d)\.(js|jsx|ts|tsx)$/;

export function outputsOf({ files, tsconfigs }: Layout, builds: readonly BuildOutput[]): Outputs {
  const byOutput = new Map<string, string>();
  for (const { source, output } of builds)
    for (const path of source === undefined ? [] : pathsUnder(files.paths, source))
      if (COMPILED.test(path) || path.endsWith('.cjs'))
        byOutput.set(inFolder(output, relativePath(source ?? '', path)).replace(COMPILED, '.js'), path);
  const bySource = new Map([...byOutput].reverse().map(([output, source]) => [source, output]));
  // `babel src -d .` writes among the sources, so only the files that it makes are output.
  const isApart = ({ source, output }: BuildOutput): boolean => source === undefined || !isUnder(output, source);
  const isBuilt = pathMatcher(builds.filter(isApart).map(({ output }) => output));
  // A bundler that writes into the compiler's folder names its files by rules of its own.
  const bundles = builds.filter(({ isBundle }) => isBundle).map(({ output }) => output);
  const isBundled = pathMatcher(bundles);
  const outputOf = (source: string): string | undefined => bySource.get(source) ?? tsconfigs.outputOf(source);
  return {
    isEmpty: tsconfigs.all.length + byOutput.size === 0,
    has: (path) => tsconfigs.isOutput(path) || byOutput.has(path) || (builds.length > 0 && isBuilt(path)),
    isBuilt: (path) => filesMeantBy(path).some(isBuilt),
    bundles,
    outputOf,
    sourceOf: (output) => byOutput.get(output) ?? (isBundled(output) ? undefined : tsconfigs.sourceOf(output)),
    all: once(() => files.paths.flatMap((path) => (files.isSource(path) && outputOf(path)) || []).sort()),
  };
}
