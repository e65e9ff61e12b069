import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { applyChanges, undo } from '../../src/apply/index.js';
import { formatJournal } from '../../src/apply/journal.js';
import { project, read, snapshot, write } from '../project.js';
import { create, edit, rename, wholeTree } from './support.js';

// Users hold journals like this one. It is never regenerated: a new format gets a new sample beside it.
const VERSION_1 = fs.readFileSync(path.join(import.meta.dirname, 'samples/version-1.journal'));

test('a version 1 journal opens', async () => {
  const root = project({
    '.esmshift/000001.journal': VERSION_1,
    'café.js': 'export default 1;\n',
    'cli.cjs': '#!/usr/bin/env node\n',
    'types/new.d.ts': 'export {};\n',
  });
  await undo(root);
  expect(wholeTree(root)).toEqual({
    names: ['café.js', 'cli.js'],
    files: {
      'café.js': { bytes: 'module.exports = 1; // \xe9\r\n', mode: 0o100644 },
      'cli.js': { bytes: '#!/usr/bin/env node\n', mode: 0o100755 },
    },
  });
});

test('each undo takes back one more run', async () => {
  const root = project({ 'a.js': '1' });
  await applyChanges(root, [edit(root, 'a.js', '2', 'a.cjs')]);
  await applyChanges(root, [edit(root, 'a.cjs', '3')]);
  await undo(root);
  expect(read(root, 'a.cjs')).toBe('2');
  await undo(root);
  await expect(undo(root)).rejects.toThrow('no run to undo');
  expect([fs.readdirSync(root), read(root, 'a.js')]).toEqual([['a.js'], '1']);
});

test.each([
  ['a.js', (root: string) => write(root, { 'a.js': 'edited' })],
  ['b.js', (root: string) => write(root, { 'b.js': 'a new file at the old name' })],
  ['lib/c.js', (root: string) => fs.rmSync(path.join(root, 'lib'), { recursive: true })],
])('a later change to %s stops undo unless it is forced', async (name, change) => {
  const root = project({ 'a.js': 'a', 'b.js': 'b', 'lib/c.js': 'c' });
  const original = wholeTree(root);
  await applyChanges(root, [edit(root, 'a.js', 'A'), rename(root, 'b.js', 'b.cjs'), edit(root, 'lib/c.js', 'C')]);
  change(root);
  const edited = wholeTree(root);
  await expect(undo(root)).rejects.toThrow(`since the run:\n  ${name}\nTo discard`);
  expect(wholeTree(root)).toEqual(edited);
  await undo(root, { force: true });
  expect(wholeTree(root)).toEqual(original);
});

test("a folder that the run made stays once it holds the user's files", async () => {
  const root = project({});
  await applyChanges(root, [create('new/a.js', 'a')]);
  write(root, { 'new/mine.js': 'mine' });
  await undo(root);
  expect(Object.keys(snapshot(root))).toEqual(['new/mine.js']);
});

const naming = (name: string): Buffer =>
  formatJournal('00', { folders: [], writes: [{ path: name, before: { bytes: Buffer.from('x'), mode: 0o644 } }] });

test.each([
  ['not a path inside the project', () => naming('../outside/a.js')],
  ['not a path inside the project', (outside: string) => naming(`${outside}/a.js`)],
  ['not a path inside the project', () => formatJournal('00', { folders: ['../outside'], writes: [] })],
  ['it is in .git', () => naming('.git/config')],
  ['leads out of the project', () => naming('link/a.js')],
  ['a link or a folder has taken its place', () => naming('link')],
  ['it is damaged', () => formatJournal('/../a', { folders: [], writes: [] })],
  ['it is damaged', () => VERSION_1.subarray(0, -1)],
  ['it is damaged', () => ''],
  ['version 2, which needs a newer esmshift', () => 'esmshift-journal 2\n'],
])('a bad journal is refused even with force: %s', async (message, journal) => {
  const top = project({ 'outside/a.js': 'a' });
  const [root, outside] = [path.join(top, 'app'), path.join(top, 'outside')];
  write(root, { '.esmshift/000001.journal': journal(outside) });
  fs.symlinkSync(outside, path.join(root, 'link'));
  await expect(undo(root, { force: true })).rejects.toThrow(message);
  expect([fs.readdirSync(root).sort(), read(outside, 'a.js')]).toEqual([['.esmshift', 'link'], 'a']);
});
