import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { commitAll, stored, wholeTree } from '../apply/support.js';
import { BIN, esmshift, project, read, snapshot, write } from '../project.js';
import { APP, migrate, outputOf } from './support.js';

test.each(['greet.js', 'package.json'])('a read-only %s is named, and nothing is written', (name) => {
  const root = project(APP);
  fs.chmodSync(path.join(root, name), 0o444);
  const original = wholeTree(root);
  expect(esmshift(root)).toMatchObject({ status: 2, stderr: expect.stringContaining(`${name}: it is read-only`) });
  expect(wholeTree(root)).toEqual(original);
});

test.each([
  ['a file', { 'lib/old.cjs': "module.exports = 'mine';\n" }],
  ['a file that git ignores', { 'lib/old.cjs': "module.exports = 'mine';\n", '.gitignore': '*.cjs\n' }],
  ['a folder', { 'lib/old.cjs/notes.txt': 'mine' }],
])('%s that already has the new name is not overwritten', (_, files) => {
  const root = project({ ...APP, ...files });
  esmshift(root);
  for (const [name, text] of Object.entries(files)) expect(read(root, name)).toBe(text);
  expect(outputOf(root)).toBe('hello 3\n');
});

test('a file that is saved while a check runs is put back, and the edit is kept beside the journal', () => {
  const root = project(APP);
  const { stdout } = esmshift(root, '--verify', "echo '// mine' >> greet.js");
  const [folder] = /\.esmshift\/edited-\w+/.exec(stdout);
  expect(read(root, `${folder}/1-greet_js.saved`)).toBe(`${APP['greet.js']}// mine\n`);
  expect(read(root, 'greet.js')).not.toContain('mine');
});

test('uncommitted changes are written over only when forced', () => {
  const root = project(APP);
  commitAll(root);
  write(root, { 'greet.js': `${APP['greet.js']}// mine\n` });
  const original = snapshot(root);
  expect(esmshift(root)).toMatchObject({ status: 2, stderr: expect.stringMatching(/greet\.js.*--force/s) });
  expect(snapshot(root)).toEqual(original);
  expect(esmshift(root, '--force').status).toBe(0);
  expect(read(root, 'greet.js')).toMatch(/^export .*\/\/ mine/s);
});

test('runs that start together migrate the project once', async () => {
  const [root, reference] = [project(APP), project(APP)];
  migrate(reference);
  const runs = [1, 2, 3, 4].map(() => spawn(process.execPath, [BIN], { cwd: root, stdio: 'ignore' }));
  const codes = await Promise.all(runs.map(async (run) => (await once(run, 'exit'))[0]));
  expect(codes.filter((code) => code !== 0 && code !== 2)).toEqual([]);
  // Runs that meet at the lock may all give way.
  if (!codes.includes(0)) migrate(root);
  expect(snapshot(root)).toEqual(snapshot(reference));
  expect(stored(root)).toEqual(['000001.journal']);
});
