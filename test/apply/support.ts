import fs from 'node:fs';
import path from 'node:path';
import type { FileChange } from '../../src/model/changes.js';
import { exec, snapshot } from '../project.js';

type Bytes = string | Buffer;

export const edit = (root: string, name: string, after: Bytes, newPath = name): FileChange => ({
  path: name,
  newPath,
  before: fs.readFileSync(path.join(root, name)),
  after: Buffer.from(after),
  transforms: [],
});

export const rename = (root: string, name: string, newPath: string): FileChange =>
  edit(root, name, fs.readFileSync(path.join(root, name)), newPath);

export const create = (name: string, after: Bytes): FileChange => ({
  path: name,
  newPath: name,
  before: undefined,
  after: Buffer.from(after),
  transforms: [],
});

/** A snapshot that also sees empty folders and a leftover `.esmshift`. */
export const wholeTree = (root: string) => ({
  files: snapshot(root),
  names: fs.readdirSync(root, { recursive: true, encoding: 'utf8' }).sort(),
});

export const stored = (root: string): string[] =>
  fs
    .readdirSync(path.join(root, '.esmshift'))
    .filter((name) => !name.endsWith('ignore') && name !== 'last.report')
    .sort();

export function git(cwd: string, ...args: string[]): string {
  const env = { GIT_CONFIG_GLOBAL: path.join(cwd, 'no-config'), GIT_CONFIG_NOSYSTEM: '1' };
  const result = exec(cwd, 'git', ['-c', 'user.name=Test', '-c', 'user.email=test@example.com', ...args], { env });
  if (result.status !== 0) throw new Error(`git ${args.join(' ')}: ${result.stderr}`);
  return result.stdout;
}

export function commitAll(root: string): void {
  git(root, 'init', '-q');
  git(root, 'add', '.');
  git(root, 'commit', '-qm', 'Start');
}
