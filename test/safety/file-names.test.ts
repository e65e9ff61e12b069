import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { esmshift, exec, project, read } from '../project.js';
import { APP, MANIFEST, migrate, migrateAndRun, outputOf } from './support.js';

const NAMES = [
  'my files',
  'caf\u00e9',
  'cafe\u0301',
  '日本語',
  'c#',
  'what?',
  '100%',
  "it's",
  'say "hi"',
  '$& `x` ${y}',
];

test.each(NAMES)('files and folders named %s are converted, renamed and found', (name) => {
  const load = (file: string) => `require(${JSON.stringify(`./${name}/${file}`)})`;
  const root = migrateAndRun({
    'package.json': MANIFEST,
    'main.js': `const { a } = ${load(name)};\nconsole.log(a, ${load(`old ${name}`)});\n`,
    [`${name}/${name}.js`]: "exports.a = require('path').basename(__dirname);\n",
    [`${name}/old ${name}.js`]: 'with (Math) module.exports = PI;\n',
  });
  expect(read(root, 'main.js')).not.toContain('require');
  expect(fs.readdirSync(path.join(root, name)).sort()).toEqual([`${name}.js`, `old ${name}.cjs`].sort());
});

test.each(['my app', 'c# (caf\u00e9) [100%]', 'it\'s "mine"?'])('the project may be in a folder named %s', (name) => {
  const parent = project(Object.fromEntries(Object.entries(APP).map(([file, text]) => [`${name}/${file}`, text])));
  expect(migrate(parent, ['--cwd', name]).rungs).toMatchObject({ 'main.js': 1, 'greet.js': 1, 'lib/old.js': 3 });
  expect(outputOf(path.join(parent, name))).toBe('hello 3\n');
});

test.each([
  ['old tool.js', 'node "old tool.js"'],
  ['old tool.js', 'node old\\ tool.js'],
  ["it's.js", 'node "it\'s.js"'],
  ['$HOME.js', "node '$HOME.js'"],
])('a script follows the rename of %s in: %s', (name, start) => {
  const root = project({
    'package.json': { ...MANIFEST, scripts: { start } },
    [name]: 'with (Math) console.log(E);\n',
  });
  expect(migrate(root).status).toBe(0);
  const { scripts } = JSON.parse(read(root, 'package.json'));
  expect(exec(root, 'sh', ['-c', scripts.start])).toMatchObject({ status: 0, stdout: `${Math.E}\n` });
});

test('a specifier in another letter case is reported', () => {
  const root = project({ ...APP, 'main.js': "const { greet } = require('./Greet');\nconsole.log(greet);\n" });
  expect(migrate(root).diagnostics).toContainEqual(
    expect.objectContaining({ code: 'letter-case', file: 'main.js', reason: expect.stringContaining('greet.js') }),
  );
});

test('control characters in names and sources do not reach the terminal', () => {
  const root = project({ ...APP, 'red\x1b[31m.js': 'with (Math) console.log(PI); // \x1b[2J\n' });
  const { status, stdout, stderr } = esmshift(root, '--verbose');
  expect([status, stdout]).toEqual([0, expect.stringContaining('[31m')]);
  expect(stdout + stderr).not.toContain('\x1b');
});
