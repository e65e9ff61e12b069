import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { messages } from '../../src/model/diagnostics/catalog.js';
import { BIN, esmshift, exec, node, project, read, REPO } from '../project.js';

test('--help and --version', () => {
  expect(esmshift(REPO, '--help')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/Commands:[^]*Examples:/),
  });
  expect(esmshift(REPO, 'undo', '-h').stdout).toMatch(/^Usage: esmshift undo/);
  expect(esmshift(REPO, '--version').stdout).toBe(`${JSON.parse(read(REPO, 'package.json')).version}\n`);
});

test('--help loads nothing of the pipeline', () => {
  const root = project({
    'hooks.mjs': `export function load(url, context, next) {
      if (/node_modules\\/(@babel|oxc|unbash)/.test(url)) throw new Error(url);
      return next(url, context);
    }`,
  });
  expect(node(root, '--loader', './hooks.mjs', BIN, '--help').status).toBe(0);
  expect(node(root, '--loader', './hooks.mjs', BIN, '--dry-run').status).toBe(2);
});

test.each([
  ['--dryrun', 'Unknown flag --dryrun. Did you mean "--dry-run"?'],
  ['run add-extensions --to x', 'Unknown flag --to.'],
  ['undo --check', '"undo" does not take --check.'],
  ['migarte', 'Did you mean "migrate"?'],
  ['run', 'Missing <transform>.'],
  ['list more', 'Unexpected argument "more".'],
  ['--only', '--only needs a value.'],
  ['--jobs 0', 'a whole number from 1'],
  ['--reporter jsno', 'Did you mean "json"?'],
  ['--cwd nowhere', 'there is no folder "nowhere"'],
  ['--output-file .', 'is a folder'],
  ['explain nothing-known', 'neither a file nor a diagnostic code'],
])('%s exits 2 with a message', (line, message) => {
  const result = esmshift(project({}), ...line.split(' '));
  expect(result).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
  expect(result.stderr).not.toMatch(/^\s+at /m);
});

test('an unexpected error has no stack trace', () => {
  const root = project({ 'fault.cjs': `process.stdout.write = () => { throw new TypeError('out of order'); };` });
  const { status, stderr } = node(root, '-r', './fault.cjs', BIN, '--help');
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^esmshift: unexpected error: out of order\n.*\n$/)]);
});

test('a closed pipe ends quietly', async () => {
  const child = spawn(process.execPath, [BIN, '--help']);
  child.stdout.destroy();
  const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, 'close')]);
  expect([status, stderr]).toEqual([0, '']);
});

test('explain prints a code with its example', () => {
  const [code, { example }] = Object.entries(messages)[0];
  const { status, stdout } = esmshift(project({}), 'explain', code);
  expect([status, stdout]).toEqual([0, expect.stringContaining(example.after.split('\n')[0])]);
});

test.skipIf(process.platform === 'win32').each([
  ['mig', 'migrate'],
  ['undo --fo', '--force'],
  ['--target b', 'bundler browser'],
])('bash completes "%s"', (line, expected) => {
  const script = `esmshift() { "${process.execPath}" "${BIN}" "$@"; }
    eval "$(esmshift completion)"
    COMP_WORDS=(esmshift ${line}); COMP_CWORD=${line.split(' ').length}
    _esmshift_yargs_completions; echo "\${COMPREPLY[*]}"`;
  expect(exec(project({}), 'bash', ['-c', script], { env: { SHELL: '/bin/bash' } }).stdout).toBe(`${expected}\n`);
});
