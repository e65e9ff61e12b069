import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { BIN, esmshift, exec, project, snapshot } from '../project.js';
import { wholeTree } from './support.js';

const FAULTS = pathToFileURL(path.join(import.meta.dirname, 'faults.mjs')).href;

const FILES = {
  'package.json': { name: 'app', private: true },
  'index.js': `const old = require('./lib/old');\nconsole.log(old);\n// ${'long '.repeat(2000)}\n`,
  'lib/old.js': 'with (Math) module.exports = PI;\n',
};

const withFault = (root: string, command: string, env: Record<string, string | number>) =>
  exec(root, process.execPath, ['--import', FAULTS, BIN, command], { env });

function setUp() {
  const root = project(FILES);
  return { root, original: wholeTree(root) };
}

/** With no run to take back, undo only clears a dead run's lock. */
function undoIfAny(root: string) {
  const { status, stderr } = esmshift(root, 'undo');
  if (status !== 0) expect(stderr).toContain('no run to undo');
}

test('after kill -9 at any step, undo restores the original', () => {
  let halfDone = 0;
  for (let step = 1; ; step++) {
    const { root, original } = setUp();
    const run = withFault(root, 'migrate', { FAULT: 'SIGKILL', FAULT_AT: step });
    if (run.signal === null) break;
    const isPending = fs.existsSync(path.join(root, '.esmshift/000001.pending'));
    if (isPending && !isDeepStrictEqual(snapshot(root), original.files) && halfDone++ === 0) {
      expect(esmshift(root, 'migrate')).toMatchObject({
        status: 2,
        stderr: expect.stringContaining('esmshift undo'),
      });
    }
    undoIfAny(root);
    expect(wholeTree(root), `step ${step}`).toEqual(original);
  }
  expect(halfDone).toBeGreaterThan(3);
});

test.each([2, 3, 4])('an undo that is killed at rename %i is finished by the next', (step) => {
  const { root, original } = setUp();
  esmshift(root, 'migrate');
  expect(withFault(root, 'undo', { FAULT: 'SIGKILL', FAULT_CALLS: 'renameSync', FAULT_AT: step }).signal).toBe(
    'SIGKILL',
  );
  expect(esmshift(root, 'undo').status).toBe(0);
  expect(wholeTree(root)).toEqual(original);
});

test.each([
  ['SIGINT', 'renameSync', 1, 'Interrupted by SIGINT'],
  ['SIGINT', 'renameSync', 4, 'Interrupted by SIGINT'],
  ['SIGTERM', 'renameSync', 3, 'Interrupted by SIGTERM'],
  ['ENOSPC', 'fsyncSync', 1, 'the disk is full'],
  ['ENOSPC', 'fchmodSync', 2, 'the disk is full'],
  ['EACCES', 'renameSync', 4, 'permission is denied'],
])('%s at %s %i rolls back', (fault, calls, step, message) => {
  const { root, original } = setUp();
  const run = withFault(root, 'migrate', { FAULT: fault, FAULT_CALLS: calls, FAULT_AT: step });
  expect(run.stderr).toContain(message);
  expect(run.status).toBe(2);
  expect(wholeTree(root)).toEqual(original);
});

test('a write that the system cuts short changes nothing', () => {
  const { root, original } = setUp();
  const run = exec(root, 'sh', ['-c', 'ulimit -f 4; exec "$0" "$1" migrate', process.execPath, BIN]);
  expect(run).toMatchObject({ status: 2, stderr: expect.stringContaining('larger than this system allows') });
  expect(wholeTree(root)).toEqual(original);
});

test('when the rollback fails too, the journal stays for undo', () => {
  const { root, original } = setUp();
  const run = withFault(root, 'migrate', { FAULT: 'EROFS', FAULT_CALLS: 'renameSync', FAULT_AT: 4, FAULT_LASTS: 1 });
  expect(run.stderr).toMatch(/read-only.*esmshift undo/s);
  expect(esmshift(root, 'undo').status).toBe(0);
  expect(wholeTree(root)).toEqual(original);
});

describe('while the verify command runs', () => {
  /** The command passes at once the first time. The second time it waits for as long as its marker exists. */
  async function startVerifying(root: string) {
    const marker = path.join(project({}), 'marker');
    const script = 'if [ -e "$M.1" ]; then touch "$M"; while [ -e "$M" ]; do sleep 0.1; done; else touch "$M.1"; fi';
    const child = spawn(process.execPath, [BIN, 'migrate', '--verify', script], {
      cwd: root,
      env: { ...process.env, M: marker },
    });
    const exited = once(child, 'exit');
    onTestFinished(() => void child.kill());
    await vi.waitUntil(() => fs.existsSync(marker), { timeout: 60_000 });
    return { child, exited };
  }

  test('other runs are kept out, and Ctrl-C restores the original', async () => {
    const { root, original } = setUp();
    const { child, exited } = await startVerifying(root);
    for (const command of ['migrate', 'undo']) expect(esmshift(root, command).stderr).toContain('Another esmshift run');
    child.kill('SIGINT');
    expect(await exited).toEqual([2, null]);
    expect(wholeTree(root)).toEqual(original);
  });

  test('kill -9 leaves a run that must be undone', async () => {
    const { root, original } = setUp();
    const { child, exited } = await startVerifying(root);
    child.kill('SIGKILL');
    await exited;
    expect(esmshift(root, 'migrate').stderr).toContain('esmshift undo');
    expect(esmshift(root, 'undo').status).toBe(0);
    expect(wholeTree(root)).toEqual(original);
  });
});
