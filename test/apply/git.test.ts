import path from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { assertNoUncommittedChanges } from '../../src/apply/index.js';
import { project, write } from '../project.js';
import { commitAll, edit, git } from './support.js';

const guard = (root: string, name: string) => (): void => assertNoUncommittedChanges(root, [edit(root, name, 'new')]);

test('only files that would be written count, also in a subfolder of the repository', () => {
  const top = project({ 'app/clean.js': '', 'app/é b.js': '', 'app/staged.js': '', 'clean.js': '' });
  const root = path.join(top, 'app');
  commitAll(top);
  write(top, { 'app/é b.js': 'x', 'app/staged.js': 'x', 'app/new/untracked.js': 'x', 'clean.js': 'x' });
  git(root, 'add', 'staged.js');
  expect(guard(root, 'clean.js')).not.toThrow();
  for (const name of ['é b.js', 'staged.js', 'new/untracked.js']) expect(guard(root, name)).toThrow(`\n  ${name}\n`);
});

test('a nested repository is asked about its own files', () => {
  const root = project({ 'inner/a.js': '', 'inner/b.js': '' });
  commitAll(path.join(root, 'inner'));
  commitAll(root);
  write(root, { 'inner/a.js': 'x' });
  expect(guard(root, 'inner/a.js')).toThrow('inner/a.js');
  expect(guard(root, 'inner/b.js')).not.toThrow();
});

test('outside a repository, or without git, the run goes ahead', () => {
  const root = project({ 'a.js': '' });
  expect(guard(root, 'a.js')).not.toThrow();
  git(root, 'init', '-q');
  expect(guard(root, 'a.js')).toThrow('uncommitted');
  vi.stubEnv('PATH', root);
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(guard(root, 'a.js')).not.toThrow();
});
