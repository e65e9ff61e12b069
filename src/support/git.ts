import { spawnSync, type SpawnSyncReturns } from 'node:child_process';

/** Runs git without its optional writes to the index, and without starting a file system monitor. */
export function runGit(cwd: string, args: string[]): SpawnSyncReturns<string> {
  const readOnly = ['--no-optional-locks', '-c', 'core.fsmonitor=false'];
  return spawnSync('git', [...readOnly, ...args], {
    cwd,
    encoding: 'utf8',
    maxBuffer: Infinity,
    env: { ...process.env, LC_ALL: 'C' },
  });
}

/** What git prints. Empty outside a repository, without git, and where git fails. */
export function git(cwd: string, args: string[]): string {
  const { status, stdout } = runGit(cwd, args);
  return status === 0 ? stdout : '';
}
