// Asks git which files it tracks.
import os from 'node:os';
import path from 'node:path';
import { git } from '../support/git.js';
import { once } from '../support/lazily.js';
import { foldersAbove } from '../support/paths.js';

/** What git knows beyond the project's own ignore files. */
export interface Tracked {
  /** Whether a file is in git's index, or a folder (written `src/`) holds one. Ignore rules do not hide these. */
  has(name: string): boolean;
  /** Tracked files with the skip-worktree bit, which a sparse checkout sets on what it leaves off the disk. */
  absent: string[];
  /** The path of the user's global ignore file. */
  excludesFile: string;
}

export function readTracked(root: string): Tracked {
  const records = git(root, ['ls-files', '-z', '-t']).split('\0');
  const names = once(
    () => new Set(records.flatMap((it) => [it.slice(2), ...foldersAbove(it.slice(2)).map((folder) => `${folder}/`)])),
  );
  const usual = path.join(process.env.XDG_CONFIG_HOME || path.join(os.homedir(), '.config'), 'git/ignore');
  return {
    has: (name) => names().has(name),
    absent: records.flatMap((it) => (it.startsWith('S ') ? it.slice(2) : [])),
    excludesFile: git(root, ['config', '--path', 'core.excludesFile']).trim() || usual,
  };
}
