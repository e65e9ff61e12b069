// The options of a migration, as the command line and the API give them.

/** Where the migrated code runs. */
export type Target = 'node' | 'bundler' | 'browser';

export interface MigrateOptions {
  /** The project's root, or a folder in it to convert. Defaults to the working directory. */
  cwd?: string;
  /** Files, folders or globs to convert. Defaults to the whole project. */
  paths?: string[];
  /** Plan and report, but write nothing. */
  dryRun?: boolean;
  /** Run just these transforms. */
  only?: string[];
  /** Leave these transforms out. */
  skip?: string[];
  /** Globs of files that keep their name and bytes. */
  ignore?: string[];
  /** Globs of files to hold as CommonJS. */
  keep?: string[];
  /** Globs of files that outside code loads, besides those that `main` and `exports` name. */
  public?: string[];
  /** The oldest Node version that the output must run on, such as `18.20`. */
  node?: string;
  /** `mjs` renames converted files and leaves `type` alone; `js` takes `.mjs` files back to `.js`. */
  ext?: 'js' | 'mjs';
  /** Detected from the project when left out. */
  target?: Target;
  /** What path aliases become: `package.json` `imports` (the default) or relative paths. */
  aliases?: 'imports' | 'relative';
  /** Also make the project build under TypeScript 6 and 7. */
  ts6?: boolean;
  /** Go ahead even where most of a package's shipped code stays CommonJS. */
  partial?: boolean;
  /** Write over uncommitted changes. */
  force?: boolean;
  /**
   * A shell command that must pass before and after, or `true` for the scripts that check the project. `false`
   * overrides the configuration.
   */
  verify?: string | boolean;
  /** Add, raise and remove dev tools where that frees a file or saves a stand-in. Implies `verify`. */
  upgrade?: boolean;
  /**
   * Dependencies to raise, as `chalk@5`, or to swap for an ES edition, as `lodash=npm:lodash-es@4`. Implies `upgrade`.
   */
  bump?: string[];
  /** Move Jest's suites to this runner. Implies `upgrade`. */
  runner?: 'vitest' | undefined;
  /** The most threads to use. The result is the same for any number. */
  jobs?: number;
  onProgress?: (progress: Progress) => void;
}

export interface Progress {
  /** What is being done, in a few words. */
  step: string;
  done: number;
  total: number;
}
