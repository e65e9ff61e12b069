import path from 'node:path';
import { expect, test } from 'vitest';
import { commitAll, git } from '../apply/support.js';
import { esmshift, node, project, read, write } from '../project.js';

const MANIFEST = { name: 'app', private: true, scripts: { start: 'node main.js' } };
const APP = {
  'package.json': MANIFEST,
  'main.js': "console.log(require('./lib/one').one);\n",
  'lib/one.js': 'exports.one = 1;\n',
};

test('a file that git tracks is migrated although an ignore rule matches it', () => {
  const root = project(APP);
  commitAll(root);
  write(root, { '.gitignore': 'lib\n' });
  expect(esmshift(root).status).toBe(0);
  expect(read(root, 'lib/one.js')).toBe('export const one = 1;\n');
  expect(node(root, 'main.js').stdout).toBe('1\n');
});

test('a file that core.excludesFile hides is left alone', () => {
  const root = project(APP);
  commitAll(root);
  const home = project({ excludes: 'scratch.js\n' });
  git(root, 'config', 'core.excludesFile', path.join(home, 'excludes'));
  write(root, { 'scratch.js': 'exports.note = 1;\n' });
  expect(esmshift(root).status).toBe(0);
  expect(read(root, 'scratch.js')).toBe('exports.note = 1;\n');
  expect(read(root, 'lib/one.js')).toBe('export const one = 1;\n');
});

test('a sparse checkout that leaves out scripts is refused', () => {
  const root = project({ ...APP, 'jobs/nightly.js': 'exports.run = () => {};\n' });
  commitAll(root);
  git(root, 'sparse-checkout', 'set', 'lib');
  const { status, stderr } = esmshift(root);
  expect(status).toBe(2);
  expect(stderr).toContain('jobs/nightly.js');
  expect(read(root, 'lib/one.js')).toBe(APP['lib/one.js']);
});

test('a repository inside the project, which inherits its type, goes on loading', () => {
  const root = project({ ...APP, 'main.js': "console.log(require('./lib/one').one, require('./vendor/two').two);\n" });
  write(root, { 'vendor/two.js': 'exports.two = 2;\n' });
  commitAll(path.join(root, 'vendor'));
  commitAll(root);
  expect(esmshift(root).status).toBe(0);
  expect(read(root, 'vendor/two.js')).toBe('exports.two = 2;\n');
  const { start } = JSON.parse(read(root, 'package.json')).scripts;
  expect(node(root, start.split(' ')[1]).stdout).toBe('1 2\n');
});
