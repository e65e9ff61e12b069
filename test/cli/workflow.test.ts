// Working with the command over several runs: from a subfolder, step by step, and back up from a bridge.
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { transformList } from '../../transforms/list.js';
import { BIN, esmshift, exec, node, project, read, snapshot, write } from '../project.js';

const APP = { 'package.json': { name: 'app', private: true } };
const ADD = { 'lib/add.js': 'exports.add = (a, b) => a + b;\n' };
const MAIN = { 'main.js': "console.log(require('./lib/add').add(1, 2));\n" };
const prints = (root, text, file = 'main.js') => expect(node(root, file)).toMatchObject({ stdout: text, stderr: '' });

describe('the way back up', () => {
  const LOUD = "console.log('loaded');\nexports.one = 1;\n";
  const LAZY = {
    'main.js': "function one() {\n  return require('./loud').one;\n}\nconsole.log('first');\nconsole.log(one());\n",
  };

  test('explain gives the reason for a bridge from the code alone, and a later run lifts it', () => {
    const root = project({ ...APP, ...LAZY, 'loud.js': LOUD });
    esmshift(root);
    fs.rmSync(path.join(root, '.esmshift'), { recursive: true });
    expect(esmshift(root, 'explain', 'main.js').stdout).toMatch(/rung 2[^]*lazy-effects/);
    expect(esmshift(root, '--check').status).toBe(0);
    write(root, { 'loud.js': read(root, 'loud.js').replace(/console.*\n/, '') });
    esmshift(root);
    expect(read(root, 'main.js')).not.toMatch(/require/i);
    prints(root, 'first\n1\n');
  });

  test('a .cjs file is explained, and offered with a command once its cause is gone', () => {
    const root = project({ ...APP, ...MAIN, 'lib/add.js': 'with (Math) exports.add = (a, b) => a + b;\n' });
    expect(esmshift(root).stdout).not.toContain('could now');
    expect(esmshift(root, 'explain', 'lib/add.cjs').stdout).toMatch(/rung 3[^]*with/);
    write(root, { 'lib/add.cjs': ADD['lib/add.js'] });
    const [, offered] = /could now be converted: esmshift (.*)/.exec(esmshift(root).stdout);
    esmshift(root, offered);
    expect(read(root, 'lib/add.js')).toMatch(/^export /);
    prints(root, '3\n');
  });

  test('an export for require() goes with its last reader', () => {
    const root = project({
      ...APP,
      'main.js': "console.log(require('./sum')(1, 2));\n",
      'old.cjs': "console.log(require('./sum')(1, 2));\n",
      'sum.js': 'module.exports = (a, b) => a + b;\n',
    });
    esmshift(root, '--ignore', 'old.cjs');
    expect(read(root, 'sum.js')).toContain('module.exports');
    fs.rmSync(path.join(root, 'old.cjs'));
    esmshift(root);
    expect(read(root, 'sum.js')).not.toContain('module.exports');
    prints(root, '3\n');
  });

  test("a library's entry keeps that export", () => {
    const root = project({
      'package.json': { name: 'sum', version: '1.0.0', exports: './index.js' },
      'index.js': 'module.exports = (a, b) => a + b;\n',
      'test.js': "console.log(require('./index')(1, 2));\n",
    });
    esmshift(root);
    expect(read(root, 'index.js')).toContain('module.exports');
    expect(esmshift(root, '--check').status).toBe(0);
  });

  test('a forwarder goes when its file is converted at last, and undo brings it back', () => {
    const root = project({
      ...APP,
      'main.js': "for (const name of ['a']) console.log(require(`./steps/${name}`).n);\n",
      'steps/a.js': 'with (Math) exports.n = 1;\n',
      'steps/b.js': 'exports.n = 2;\n',
    });
    esmshift(root);
    write(root, { 'steps/a.cjs': 'exports.n = 1;\n' });
    const before = snapshot(root);
    expect(read(root, 'steps/a.js')).toContain('a.cjs');
    esmshift(root, 'steps/a.cjs', 'steps/a.js');
    expect(fs.readdirSync(path.join(root, 'steps'))).toEqual(['a.js', 'b.js']);
    prints(root, '1\n');
    esmshift(root, 'undo');
    expect(snapshot(root)).toEqual(before);
  });

  test('missing dependencies are named among the first lines', () => {
    const root = project({
      'package.json': { private: true, dependencies: { pad: '1' } },
      'main.js': "require('pad');\n",
    });
    expect(esmshift(root).stdout).toMatch(/^(.+\n){1,3}Dependencies are missing \(pad\)/);
  });
});

describe('where it is run', () => {
  test('a subfolder is converted as a part of the project above', () => {
    const root = project({ ...APP, ...ADD, ...MAIN });
    expect(esmshift(path.join(root, 'lib')).status).toBe(0);
    expect(Object.values(snapshot(path.join(root, 'lib'))).map(({ bytes }) => bytes)).toContainEqual(
      expect.stringMatching(/^export /),
    );
    prints(root, '3\n');
    expect(esmshift(path.join(root, 'lib'), 'undo').status).toBe(0);
    expect(read(root, 'lib/add.js')).toBe(ADD['lib/add.js']);
  });

  test('inside one workspace, the others go on working', () => {
    const root = project({
      'package.json': { private: true, workspaces: ['packages/*'] },
      'packages/sum/package.json': { name: 'sum', private: true },
      'packages/sum/deep.js': 'module.exports = (a, b) => a + b;\n',
      'packages/app/package.json': { name: 'app', private: true },
      'packages/app/main.js': "console.log(require('../sum/deep')(1, 2));\n",
    });
    expect(esmshift(path.join(root, 'packages/sum')).status).toBe(0);
    expect(read(root, 'packages/sum/deep.js')).toContain('export default');
    prints(root, '3\n', 'packages/app/main.js');
  });

  test('a git that fails is refused like uncommitted changes', () => {
    const root = project({ ...APP, ...ADD, '.git': 'gitdir: /nowhere\n' });
    expect(esmshift(root)).toMatchObject({ status: 2, stderr: expect.stringContaining('--force') });
    expect(read(root, 'lib/add.js')).toBe(ADD['lib/add.js']);
    expect(esmshift(root, '--force').status).toBe(0);
  });

  test('a file that is nested too deeply keeps working, whatever the size of the stack', () => {
    const deep = `exports.n = ${'['.repeat(1100)}${']'.repeat(1100)}.length + require('./lib/add').add(1, 1);\n`;
    const root = project({ ...APP, ...ADD, 'deep.js': deep, 'main.js': "console.log(require('./deep').n);\n" });
    const patches = ['--stack-size=900', '--stack-size=4000'].map((flag) => node(root, flag, BIN, '--dry-run').stdout);
    expect(patches[0]).toBe(patches[1]);
    esmshift(root);
    prints(root, '3\n');
  });
});

describe('one transform at a time', () => {
  const SLOPPY = {
    ...APP,
    ...ADD,
    'main.js': "const { add } = require('./lib/add');\nsum = add(010, 1);\nconsole.log(sum);\n",
  };

  test('the transforms in the order of `list` add up to a migration', () => {
    const root = project(SLOPPY);
    for (const { id } of transformList.filter(({ optional }) => !optional))
      expect(esmshift(root, 'run', id).status).toBe(0);
    prints(root, '9\n');
    expect(esmshift(root, '--check').status).toBe(0);
  });

  test('what the project still needs is all that it needs', () => {
    const root = project(SLOPPY);
    const [, rest] = /still needs: esmshift run (\S+)/.exec(esmshift(root, 'run', 'require-to-import').stdout);
    expect(esmshift(root, 'run', rest).stdout).not.toContain('still needs');
    prints(root, '9\n');
    expect(esmshift(root, '--check').status).toBe(0);
  });

  test.each([
    ['--dry', 0],
    ['-d', 0],
    ['--dryrun', 2],
  ])("%s writes nothing with a user's own transform", (flag, status) => {
    const root = project({ ...APP, ...ADD, 'mark.cjs': "module.exports = ({ source }) => source + '// marked\\n';\n" });
    expect(esmshift(root, 'run', './mark.cjs', 'lib', flag).status).toBe(status);
    expect(read(root, 'lib/add.js')).toBe(ADD['lib/add.js']);
  });

  test.each([
    [
      ['--keep', 'lib\\*.js'],
      ['lib/add.cjs', 'lib/sub.cjs'],
    ],
    [['--keep', 'lib/**', '--keep', '!lib/sub.js'], ['lib/add.cjs']],
  ])('%j keeps %j', (args, kept) => {
    const root = project({ ...APP, ...ADD, ...MAIN, 'lib/sub.js': 'exports.sub = 1;\n' });
    expect(esmshift(root, ...args).stdout).not.toContain('pattern-unmatched');
    expect(
      Object.keys(snapshot(root))
        .filter((name) => name.endsWith('.cjs'))
        .toSorted(),
    ).toEqual(kept);
  });
});

describe('the summary', () => {
  test('--quiet says nothing of a run that leaves nothing to do', () => {
    expect(esmshift(project({ ...APP, ...ADD }), '--quiet')).toMatchObject({ status: 0, stdout: '', stderr: '' });
  });

  test('it fits the width that the terminal gives', () => {
    const root = project({ ...APP, 'main.js': 'console.log(require(process.argv[2]));\n' });
    const { stdout } = exec(root, process.execPath, [BIN], { env: { COLUMNS: '50' } });
    expect(stdout).toContain('computed-require');
    expect(stdout.split('\n').filter((line) => line.length > 50)).toEqual([]);
  });

  test('a run that changes nothing announces no rename', () => {
    const root = project({ ...APP, 'main.js': 'with (Math) console.log(PI);\n' });
    const { stdout } = esmshift(root);
    expect(stdout).toContain('Nothing to change');
    expect(stdout).not.toMatch(/renamed|\.cjs/);
  });
});
