import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { esmshift, project, snapshot, write } from '../project.js';
import { APP, migrate, outputOf } from './support.js';

const OUTSIDE = { 'package.json': { name: 'shared' }, 'util.js': 'exports.twice = (n) => n * 2;\n' };

const using = (specifier: string) => `const { twice } = require('${specifier}');\nconsole.log(twice(2));\n`;

test.each([
  ['a folder', 'shared', '.', './shared/util'],
  ['a file', 'util.js', 'util.js', './util'],
  ['a dependency', 'node_modules/shared', '.', 'shared/util'],
])('a link to %s outside is neither followed nor replaced, and still loads', (_, name, target, specifier) => {
  const [root, outside] = [project({ ...APP, 'main.js': using(specifier) }), project(OUTSIDE)];
  const link = path.join(root, name);
  fs.mkdirSync(path.dirname(link), { recursive: true });
  fs.symlinkSync(path.join(outside, target), link);
  const original = snapshot(outside);
  expect(migrate(root).status).toBe(0);
  expect(snapshot(outside)).toEqual(original);
  expect(fs.readlinkSync(link)).toBe(path.join(outside, target));
  expect(outputOf(root)).toBe('4\n');
});

test.each([
  ['is converted', OUTSIDE['util.js']],
  ['must stay CommonJS', 'with (Math) exports.twice = (n) => n * floor(E);\n'],
])('a link to a file of the project that %s stays a link and still loads', (_, text) => {
  const root = project({ ...APP, 'main.js': using('./alias'), 'lib/util.js': text });
  fs.symlinkSync('lib/util.js', path.join(root, 'alias.js'));
  expect(migrate(root).status).toBe(0);
  expect(fs.lstatSync(path.join(root, 'alias.js')).isSymbolicLink()).toBe(true);
  expect(fs.existsSync(path.join(root, 'alias.js')), 'the link leads somewhere').toBe(true);
  expect(outputOf(root)).toBe('4\n');
});

test('loops of links and dangling links end', () => {
  const root = project({ ...APP, 'maybe.js': "try {\n  require('./a');\n} catch {}\n" });
  const links = { 'lib/up': '..', self: 'self', 'a.js': 'b.js', 'b.js': 'a.js', 'gone.js': 'nowhere.js' };
  for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, path.join(root, name));
  expect(migrate(root).status).toBe(0);
  expect(outputOf(root)).toBe('hello 3\n');
  for (const [name, target] of Object.entries(links)) expect(fs.readlinkSync(path.join(root, name))).toBe(target);
});

test('a package.json that is a link is not written through', () => {
  const [root, outside] = [project(APP), project(OUTSIDE)];
  fs.rmSync(path.join(root, 'package.json'));
  fs.symlinkSync(path.join(outside, 'package.json'), path.join(root, 'package.json'));
  const original = snapshot(outside);
  esmshift(root);
  expect(snapshot(outside)).toEqual(original);
  expect(fs.lstatSync(path.join(root, 'package.json')).isSymbolicLink()).toBe(true);
  expect(outputOf(root)).toBe('hello 3\n');
});

test.each([[[]], [['node_modules/shared/util.js']], [['node_modules']], [['../sibling']]])(
  'node_modules and a sibling folder are not written, given the paths %j',
  (paths) => {
    const parent = project({});
    const root = path.join(parent, 'app');
    const others = ['app/node_modules/shared', 'app/lib/node_modules/inner', 'sibling'].map((it) =>
      path.join(parent, it),
    );
    write(root, { ...APP, 'main.js': using('shared/util'), 'other.js': using('../sibling/util') });
    for (const folder of others) write(folder, OUTSIDE);
    const original = others.map(snapshot);
    expect(esmshift(root, 'migrate', ...paths).status).toBe(paths.length === 0 ? 0 : 2);
    expect(others.map(snapshot)).toEqual(original);
    expect([outputOf(root), outputOf(root, 'other.js')]).toEqual(['4\n', '4\n']);
  },
);
