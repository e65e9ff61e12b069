// Works out where a run takes place: the project's root, and the options with their paths relative to it.
import fs from 'node:fs';
import path from 'node:path';
import { withConfig } from './config.js';
import { STORE } from '../apply/store.js';
import type { MigrateOptions } from '../model/options.js';
import { projectRoot } from '../project/disk.js';
import { rootAbove } from '../project/find-project.js';
import { isNegated } from '../project/globs.js';

export interface Place {
  root: string;
  /** The folder that the run was started in. */
  cwd: string;
  /** With the project's configuration, and with paths from the root. */
  options: MigrateOptions;
}

/** On Windows, `src\old\**` means `src/old/**`. In a pattern that has a slash, a backslash is an escape. */
const withSlashes = (pattern: string): string => (pattern.includes('/') ? pattern : pattern.replaceAll('\\', '/'));

/** Makes the options' paths and globs, which are relative to `from`, relative to the root. */
export function withPathsFrom(root: string, options: MigrateOptions, from = root): MigrateOptions {
  const rebase = (pattern: string): string => {
    const negation = isNegated(pattern) ? '!' : '';
    const rest = withSlashes(pattern).slice(negation.length);
    const folder = path.relative(root, from).replaceAll(path.sep, '/');
    const inside = path.isAbsolute(rest)
      ? path.relative(root, rest).replaceAll(path.sep, '/')
      : path.posix.join(folder, rest);
    return negation + (inside || '.');
  };
  const keys = (['paths', 'ignore', 'keep', 'public'] as const).filter((key) => options[key]);
  return { ...options, ...Object.fromEntries(keys.map((key) => [key, options[key]?.map(rebase)])) };
}

/**
 * `--bump` and `--runner` imply `--upgrade`, which implies `--verify`. The `given` options override the configuration.
 */
function withImplied(options: MigrateOptions, given: MigrateOptions): MigrateOptions {
  const asks = ({ upgrade, bump, runner }: MigrateOptions): boolean => Boolean(upgrade || bump?.length || runner);
  // A run of single transforms (`only`) is one step of a migration, so it ignores upgrades in the configuration.
  if (!asks(given) && (given.upgrade === false || given.only || !asks(options)))
    return { ...options, upgrade: false, bump: undefined, runner: undefined };
  return {
    ...options,
    upgrade: true,
    verify: given.verify ?? (asks(given) ? options.verify || true : (options.verify ?? true)),
  };
}

/** A run from a subfolder, or from inside a workspace, converts that part of the project above. */
export function placeOf(given: MigrateOptions): Place {
  const cwd = projectRoot(given.cwd);
  const root = rootAbove(cwd) ?? cwd;
  const own = withPathsFrom(root, withConfig(given, cwd), cwd);
  if (root === cwd) return { root, cwd, options: withImplied(own, given) };
  const part = path.relative(root, cwd).replaceAll(path.sep, '/');
  return { root, cwd, options: withImplied(withConfig({ ...own, paths: own.paths ?? [part] }, root), given) };
}

/** The root for `esmshift undo` and `--last`: this folder if it has a `.esmshift`, or else the project above. */
export function rootWithJournal(given: string | undefined): string {
  const cwd = projectRoot(given);
  return fs.existsSync(path.join(cwd, STORE)) ? cwd : (rootAbove(cwd) ?? cwd);
}
