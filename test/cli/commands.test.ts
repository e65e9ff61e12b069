import path from 'node:path';
import { expect, test } from 'vitest';
import { esmshift, exec, node, project, read, snapshot } from '../project.js';

const FILES = {
  'package.json': { name: 'app', private: true },
  'main.js': `const { sum } = require('./sum');\nconsole.log(sum(1, 2));\n`,
  'sum.js': 'exports.sum = (a, b) => a + b;\n',
};

test('migrates by default, and undo restores', () => {
  const root = project(FILES);
  const before = snapshot(root);
  expect(esmshift(root)).toMatchObject({ status: 0, stderr: '', stdout: expect.stringContaining('3 files changed') });
  expect(read(root, 'main.js')).toContain('import ');
  expect(node(root, 'main.js').stdout).toBe('3\n');
  expect(esmshift(root, 'undo')).toMatchObject({ status: 0, stdout: expect.stringContaining('3 files restored') });
  expect(snapshot(root)).toEqual(before);
});

test('--check writes nothing, and exits 1 until the project is migrated', () => {
  const root = project(FILES);
  const before = snapshot(root);
  expect(esmshift(root, '--check').status).toBe(1);
  expect(snapshot(root)).toEqual(before);
  esmshift(root);
  expect(esmshift(root, '--check').status).toBe(0);
});

test('--dry-run prints just a patch, which applies in a folder of a repository', () => {
  const repository = project(Object.fromEntries(Object.entries(FILES).map(([name, text]) => [`app/${name}`, text])));
  exec(repository, 'git', ['init']);
  const { status, stdout, stderr } = esmshift(repository, '--cwd', 'app', '--dry-run');
  expect([status, stdout, stderr]).toEqual([
    0,
    expect.stringMatching(/^diff --git/),
    expect.stringContaining('would change'),
  ]);
  expect(exec(path.join(repository, 'app'), 'git', ['apply'], { input: stdout }).status).toBe(0);
  const migrated = project(FILES);
  esmshift(migrated);
  expect(snapshot(path.join(repository, 'app'))).toEqual(snapshot(migrated));
});

test('a reporter takes the place of the patch, unless it goes to a file', () => {
  const root = project(FILES);
  const report = JSON.parse(esmshift(root, '--dry-run', '--reporter', 'json').stdout);
  expect(report).toMatchObject({ version: 1, written: false, counts: { esm: 2 } });
  expect(esmshift(root, '--dry-run', '--reporter', 'json', '--output-file', 'out/r.txt').stdout).toMatch(/^diff --git/);
  expect(JSON.parse(read(root, 'out/r.txt'))).toEqual(report);
});

test('run does one job, and a wrong name lists the right ones', () => {
  const root = project({ 'package.json': { type: 'module' }, 'a.js': `import './b';\n`, 'b.js': 'export {};\n' });
  expect(esmshift(root, 'list').stdout).toMatch(/^add-extensions {2,}\S/m);
  expect(esmshift(root, 'run', 'nope')).toMatchObject({ status: 2, stderr: expect.stringContaining('add-extensions') });
  expect(esmshift(root, 'run', 'add-extensions').status).toBe(0);
  expect(read(root, 'a.js')).toBe(`import './b.js';\n`);
});

test('explain follows the configuration, flags win over it, and nothing is written', () => {
  const root = project({ ...FILES, 'esmshift.config.json': { keep: ['sum.js'] } });
  const before = snapshot(root);
  expect(esmshift(root, 'explain', 'sum.js').stdout).toMatch(/rung 3[^]*sum\.js:1:\d+/);
  expect(esmshift(root, 'explain', 'sum.js:1:1', '--keep', 'main.js').stdout).toContain('rung 1');
  expect(snapshot(root)).toEqual(before);
});

test("fix-output mends a compiler's output", () => {
  const root = project({ 'package.json': {}, 'dist/a.js': `import './b';\n`, 'dist/b.js': 'export {};\n' });
  expect(esmshift(root, 'fix-output', 'dist', '--check').status).toBe(1);
  expect(esmshift(root, 'fix-output', 'dist').status).toBe(0);
  expect(read(root, 'dist/a.js')).toBe(`import './b.js';\n`);
});

test("a user's transform gets its own flags", () => {
  const root = project({
    ...FILES,
    't.cjs': `module.exports = (file, api, { to }) => file.source.replace('a + b', to);`,
  });
  expect(esmshift(root, 'run', './t.cjs', 'sum.js', '--to', 'b + a').status).toBe(0);
  expect(read(root, 'sum.js')).toContain('b + a');
});
