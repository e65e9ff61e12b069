import childProcess from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { esmshift, node, project, read, write } from '../project.js';
import { require } from './stock.js';

const transformFor = require('../../dist/src/jscodeshift/stock/transform.cjs');

const SOURCES = {
  'main.js': `const { add, twice } = require('./barrel');
const math = require('./math');
const state = require('./state');
const Counter = require('./counter');
state.step = 5;
console.log(add(1, 2), twice(4), math.add(2, 2), new Counter().next());
`,
  'barrel.js': "module.exports = require('./math');\n",
  'math.js': 'exports.add = (a, b) => a + b;\nexports.twice = (a) => a * 2;\n',
  'state.js': "const { add } = require('./math');\nmodule.exports = { step: add(0, 1) };\n",
  'counter.js': `const math = require('./math');
const state = require('./state');
module.exports = class Counter {
  next() { return math.add(state.step, 1); }
};
`,
};
const NAMES = Object.keys(SOURCES);

/** Does what one jscodeshift worker does with its share of the files. */
function work(root: string, id: string, names: string[], report?: (message: string) => void): void {
  const transform = transformFor(id);
  for (const name of names) {
    const text = transform({ path: path.join(root, name), source: read(root, name) }, { report });
    if (text) write(root, { [name]: text });
  }
}

const STEPS = ['require-to-import', 'exports-to-esm'];
// The second worker plans when the first has written these files.
const HEAD_STARTS = [NAMES, ...NAMES.map((name) => [name]), ['main.js', 'barrel.js'], ['math.js', 'state.js']];

test.each(HEAD_STARTS.map((first) => [first]))('the project works when %j is written first', (first) => {
  const root = project({ 'package.json': { name: 'app', private: true }, ...SOURCES });
  const rest = NAMES.filter((name) => !first.includes(name));
  for (const id of STEPS) for (const names of [first, rest]) work(root, id, names);
  work(root, 'add-extensions', NAMES);
  write(root, { 'package.json': { name: 'app', private: true, type: 'module' } });
  expect(node(root, 'main.js')).toMatchObject({ stderr: '', stdout: '3 8 4 6\n' });
});

test('a worker plans a workspace once, and leaves what git ignores', () => {
  const members = Object.fromEntries(NAMES.map((name) => [`packages/a/${name}`, SOURCES[name as 'main.js']]));
  const others = { 'packages/b/b.js': "require('../a/math').add = null;\n", 'packages/a/out.js': 'exports.a = 1;\n' };
  const root = project({
    'package.json': { workspaces: ['packages/*'] },
    'packages/a/package.json': { name: 'a' },
    '.gitignore': 'out.js\n',
    ...members,
    ...others,
  });
  const planner = vi.spyOn(childProcess, 'spawnSync');
  onTestFinished(() => planner.mockRestore());
  work(root, 'exports-to-esm', Object.keys({ ...members, ...others }));
  expect(planner).toHaveBeenCalledOnce();
  expect(read(root, 'packages/a/math.js')).toContain('export default');
  expect(read(root, 'packages/a/out.js')).toBe('exports.a = 1;\n');
});

test('a later run in the same process sees the project as it then is', () => {
  const root = project({ 'package.json': { name: 'app' }, 'a.js': 'exports.a = 1;\n' });
  const transform = transformFor('exports-to-esm');
  const convert = (name: string): string => transform({ path: path.join(root, name), source: read(root, name) });
  expect(convert('a.js')).toBe('export const a = 1;\n');
  write(root, { 'b.js': "require('./a').a = 2;\nexports.b = 1;\n" });
  expect(convert('b.js')).toContain('export const b');
  expect(convert('a.js')).toContain('export default');
});

test('a step down is reported, and the esmshift command finishes the job', () => {
  const files = { 'main.js': "console.log(require('./old').pi);\n", 'old.js': 'with (Math) exports.pi = floor(PI);\n' };
  const root = project({ 'package.json': { name: 'app' }, ...files });
  const messages: string[] = [];
  for (const id of STEPS) work(root, id, Object.keys(files), (message) => messages.push(message));
  expect(messages[0]).toMatch(/^1:1 [\w-]+: .*with/);
  expect(esmshift(root).status).toBe(0);
  expect(node(root, 'main.js').stdout).toBe('3\n');
});

test('a byte-order mark is kept, and a file that is not UTF-8 is not touched', () => {
  const latin = Buffer.from('exports.a = "\xe9";\n', 'latin1');
  const root = project({ 'package.json': { name: 'app' }, 'bom.js': '\ufeffexports.a = 1;\r\n', 'latin.js': latin });
  work(root, 'exports-to-esm', ['bom.js']);
  expect(read(root, 'bom.js')).toBe('\ufeffexport const a = 1;\r\n');
  const [file, report] = [path.join(root, 'latin.js'), vi.fn()];
  const source = fs.readFileSync(file, 'utf8');
  expect(transformFor('exports-to-esm')({ path: file, source }, { report })).toBe(source);
  expect(report).toHaveBeenCalledWith(expect.stringContaining('not UTF-8'));
});
