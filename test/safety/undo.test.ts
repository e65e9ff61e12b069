import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { commitAll, git, wholeTree } from '../apply/support.js';
import { esmshift, project, snapshot, write } from '../project.js';
import { APP, migrate } from './support.js';

test('each undo restores the bytes, names and modes from before one more run', () => {
  const root = project(APP);
  fs.chmodSync(path.join(root, 'lib/old.js'), 0o750);
  const original = wholeTree(root);
  migrate(root, ['--keep', 'greet.js']);
  write(root, { 'later.js': 'exports.later = 1;\n' });
  const between = snapshot(root);
  migrate(root);
  expect(snapshot(root)).not.toEqual(between);

  expect(esmshift(root, 'undo').status).toBe(0);
  expect(snapshot(root)).toEqual(between);
  fs.rmSync(path.join(root, 'later.js'));
  expect(esmshift(root, 'undo').status).toBe(0);
  expect(wholeTree(root)).toEqual(original);
  expect(esmshift(root, 'undo')).toMatchObject({ status: 2, stderr: expect.stringContaining('no run to undo') });
});

test('a run that changes nothing does not use up an undo', () => {
  const root = project(APP);
  const original = wholeTree(root);
  migrate(root);
  migrate(root);
  esmshift(root, 'undo');
  expect(wholeTree(root)).toEqual(original);
});

test.each([
  ['edited', 'greet.js', (file: string) => fs.appendFileSync(file, '// mine\n')],
  ['deleted', 'main.js', (file: string) => fs.rmSync(file)],
  ['created under an old name', 'lib/old.js', (file: string) => fs.writeFileSync(file, '// mine\n')],
])('a file %s since stops the undo, unless it is forced', (_, name, change) => {
  const root = project(APP);
  const original = wholeTree(root);
  migrate(root);
  change(path.join(root, name));
  const changed = wholeTree(root);
  expect(esmshift(root, 'undo')).toMatchObject({ status: 2, stderr: expect.stringContaining(name) });
  expect(wholeTree(root)).toEqual(changed);
  expect(esmshift(root, 'undo', '--force').status).toBe(0);
  expect(wholeTree(root)).toEqual(original);
});

test('a damaged journal is refused, even when forced', () => {
  const root = project(APP);
  migrate(root);
  fs.truncateSync(path.join(root, '.esmshift/000001.journal'), 200);
  const migrated = wholeTree(root);
  expect(esmshift(root, 'undo', '--force')).toMatchObject({ status: 2, stderr: expect.stringContaining('damaged') });
  expect(wholeTree(root)).toEqual(migrated);
});

test('git does not see the journal, and is clean again after an undo', () => {
  const root = project(APP);
  commitAll(root);
  migrate(root);
  const status = git(root, 'status', '--porcelain', '--untracked-files=all');
  expect(status).toContain('lib/old.cjs');
  expect(status).not.toContain('.esmshift');
  esmshift(root, 'undo');
  expect(git(root, 'status', '--porcelain')).toBe('');
});
