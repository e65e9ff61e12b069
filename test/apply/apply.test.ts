import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { applyChanges, undo, withLock, writeWithoutJournal } from '../../src/apply/index.js';
import { EsmshiftError } from '../../src/model/errors.js';
import type { FileChange } from '../../src/model/changes.js';
import { exec, project, read, snapshot, write } from '../project.js';
import { commitAll, create, edit, git, rename, stored, wholeTree } from './support.js';

const FILES = { 'a.js': 'a', 'b.js': 'b', 'lib/c.js': 'c', 'node_modules/x/index.js': 'x' };
const modeOf = (root: string, name: string): number => fs.statSync(path.join(root, name)).mode & 0o777;

test('edits, renames and creates, keeping modes, and undo takes it all back', async () => {
  const root = project(FILES);
  fs.chmodSync(path.join(root, 'a.js'), 0o600);
  fs.chmodSync(path.join(root, 'b.js'), 0o777);
  const original = wholeTree(root);
  await applyChanges(root, [edit(root, 'a.js', 'A'), create('b.js', 'new'), edit(root, 'b.js', 'B', 'x/y/b.cjs')]);
  expect(['a.js', 'b.js', 'x/y/b.cjs'].map((name) => read(root, name))).toEqual(['A', 'new', 'B']);
  expect([modeOf(root, 'a.js'), modeOf(root, 'x/y/b.cjs')]).toEqual([0o600, 0o777]);
  expect(await undo(root)).toEqual({ installs: [], restored: ['a.js', 'b.js', 'x/y/b.cjs'] });
  expect(wholeTree(root)).toEqual(original);
});

test.runIf(process.geteuid?.() === 0)('root leaves a file with its owner', async () => {
  const root = project(FILES);
  fs.chownSync(path.join(root, 'a.js'), 1234, 1234);
  await applyChanges(root, [rename(root, 'a.js', 'a.cjs')]);
  expect(fs.statSync(path.join(root, 'a.cjs'))).toMatchObject({ uid: 1234, gid: 1234 });
});

test('an empty set and an idle lock leave nothing behind', async () => {
  const root = project({});
  await applyChanges(root, []);
  await withLock(root, () => applyChanges(root, []));
  expect(fs.readdirSync(root)).toEqual([]);
});

const REFUSALS: [message: string, prepare: (root: string) => FileChange][] = [
  ['b.js: it is read-only', (root) => (fs.chmodSync(path.join(root, 'b.js'), 0o444), edit(root, 'b.js', 'B'))],
  ['lib/c.js: a file of that name already exists', (root) => rename(root, 'b.js', 'lib/c.js')],
  ['a.js: two files would get this name', (root) => rename(root, 'b.js', 'a.js')],
  ['b.js: it was changed', (root) => ({ ...edit(root, 'b.js', 'B'), before: Buffer.from('older') })],
  ['gone.js: it was changed or removed', (root) => ({ ...edit(root, 'b.js', 'B'), path: 'gone.js' })],
  ['a file stands where a folder is needed', () => create('b.js/d.js', '')],
  ['it is in node_modules', (root) => edit(root, 'node_modules/x/index.js', 'X')],
  ['it is not a path inside the project', () => create('../out.js', '')],
  ['l.js: it is a link', (root) => (fs.symlinkSync('b.js', path.join(root, 'l.js')), edit(root, 'l.js', 'L'))],
  ['leads out of the project', (root) => (fs.symlinkSync(project({}), path.join(root, 'l')), create('l/d.js', ''))],
  [
    'leads out of the project',
    (root) => (fs.symlinkSync('node_modules/x', path.join(root, 'l')), create('l/d.js', '')),
  ],
];

test.each(REFUSALS)('refuses, with nothing changed: %s', async (message, prepare) => {
  const root = project(FILES);
  const changes = [create('new/n.js', 'n'), edit(root, 'a.js', 'A'), prepare(root)];
  const original = wholeTree(root);
  const error: unknown = await applyChanges(root, changes).catch((thrown: unknown) => thrown);
  expect(error).toBeInstanceOf(EsmshiftError);
  expect(String(error)).toContain(message);
  expect(wholeTree(root)).toEqual(original);
});

test('a loop of links ends', async () => {
  const root = project({});
  fs.symlinkSync('loop', path.join(root, 'loop'));
  await expect(applyChanges(root, [create('loop/a.js', '')])).rejects.toThrow('loop of links');
});

test('.esmshift is not followed when it is a link', async () => {
  const [root, outside] = [project(FILES), project({})];
  fs.symlinkSync(outside, path.join(root, '.esmshift'));
  await expect(applyChanges(root, [edit(root, 'a.js', 'A')])).rejects.toThrow('must be a folder');
  expect(fs.readdirSync(outside)).toEqual([]);
});

test('the lock admits calls from inside and excludes the rest', async () => {
  const root = project(FILES);
  let release = (): void => {};
  const released = new Promise<void>((resolve) => (release = resolve));
  const holder = withLock(root, () => released.then(() => applyChanges(root, [edit(root, 'a.js', 'A')])));
  await expect(applyChanges(root, [edit(root, 'b.js', 'B')])).rejects.toThrow('Another esmshift run');
  release();
  await holder;
  expect([read(root, 'a.js'), read(root, 'b.js'), stored(root)]).toEqual(['A', 'b', ['000001.journal']]);
});

test.runIf(process.platform === 'linux')('a dead run does not block when its process id is in use again', async () => {
  const root = project(FILES);
  write(root, { [`.esmshift/${process.pid}-1-00.lock`]: '' });
  await applyChanges(root, [edit(root, 'a.js', 'A')]);
  expect(stored(root)).toEqual(['000001.journal']);
});

test('signal handlers are gone after a run', async () => {
  const root = project(FILES);
  const listeners = process.listenerCount('SIGINT');
  await applyChanges(root, [edit(root, 'a.js', 'A')]);
  expect(process.listenerCount('SIGINT')).toBe(listeners);
});

test('git and npm do not see the journal', async () => {
  const root = project({ 'package.json': { name: 'p', version: '1.0.0' }, 'a.js': 'a' });
  commitAll(root);
  await applyChanges(root, [edit(root, 'a.js', 'A')]);
  expect(git(root, 'status', '--porcelain')).toBe(' M a.js\n');
  const packed = exec(root, 'npm', ['pack', '--dry-run', '--json', '--offline', '--no-update-notifier']).stdout;
  expect(packed).toContain('a.js');
  expect(packed).not.toContain('.esmshift');
});

test('build output is written without a journal, and still all or nothing', async () => {
  const root = project(FILES);
  const original = snapshot(root);
  const stale = { ...edit(root, 'b.js', 'B'), before: Buffer.from('older') };
  await expect(writeWithoutJournal(root, [edit(root, 'a.js', 'A'), stale])).rejects.toThrow('was changed');
  expect(snapshot(root)).toEqual(original);
  await writeWithoutJournal(root, [edit(root, 'a.js', 'A')]);
  expect([read(root, 'a.js'), fs.existsSync(path.join(root, '.esmshift'))]).toEqual(['A', false]);
});
