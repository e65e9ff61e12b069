// Asks git which files have uncommitted changes, and where the project lies in its repository.
import path from 'node:path';
import type { FileChange } from '../model/changes.js';
import { EsmshiftError } from '../model/errors.js';
import { git, runGit } from '../support/git.js';
import { lstat } from './disk.js';
import { listed } from './failure.js';

const STATUS = ['status', '--porcelain', '-z', '--no-renames', '--untracked-files=all', '--', '.'];
const STATUS_LETTERS = 'XY '.length;

/**
 * The project's folder within its repository, with a final slash; empty at the top or outside one.
 * `git apply` reads a patch's paths from the top, and silently skips those that are not under its working directory.
 */
export const gitPrefix = (root: string): string => git(root, ['rev-parse', '--show-prefix']).replace(/\n$/, '');

/** Refuses to mix the migration with work that git does not have yet. */
export function assertNoUncommittedChanges(root: string, changes: readonly FileChange[]): void {
  if (changes.length === 0) return;
  const written = new Set(changes.flatMap((change) => [change.path, change.newPath]));
  const atRisk = uncommittedPaths(root).filter((name) => written.has(name));
  if (atRisk.length === 0) return;
  throw new EsmshiftError(
    `These files have uncommitted changes, and would be rewritten:\n${listed(atRisk)}\n` +
      'Commit or stash them first, or pass --force.',
  );
}

function uncommittedPaths(folder: string): string[] {
  const records = statusOf(folder).split('\0').filter(Boolean);
  if (records.length === 0) return [];
  const start = STATUS_LETTERS + gitPrefix(folder).length;
  const names = new Set(records.map((record) => record.slice(start).replace(/\/$/, '')));
  // Of a submodule or a nested repository, git names only the folder.
  return [...names].flatMap((name) =>
    name && isRepository(path.join(folder, name))
      ? uncommittedPaths(path.join(folder, name)).map((inner) => `${name}/${inner}`)
      : [name],
  );
}

const isRepository = (folder: string): boolean =>
  lstat(folder)?.isDirectory() === true && lstat(path.join(folder, '.git')) !== undefined;

/**
 * Empty without git or outside a repository. Any other failure, such as "dubious ownership" in a folder of another
 * user, stops the run: there may be uncommitted work.
 */
function statusOf(folder: string): string {
  const { status, stdout, stderr, error } = runGit(folder, STATUS);
  if (status === 0) return stdout;
  if (error || stderr.includes('not a git repository (or any')) return '';
  throw new EsmshiftError(
    `git cannot say which files have uncommitted changes:\n  ${stderr.trim().split('\n')[0]}\nFix that first, or pass --force.`,
  );
}
