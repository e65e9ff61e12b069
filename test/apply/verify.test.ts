import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { undo, verifyMigration } from '../../src/apply/index.js';
import { runCommand } from '../../src/apply/verify/command.js';
import type { Progress } from '../../src/model/options.js';
import { REPO, project, read, snapshot } from '../project.js';
import { edit, stored, wholeTree } from './support.js';

const candidates = ['a.js', 'b.js', 'c.js', 'd.js'];

/** The check sees which files are converted. The plan reads the disk, as the real one does. */
function setUp(check: string) {
  const prelude = "const fs = require('fs'); const converted = (name) => fs.readFileSync(name, 'utf8') === 'old, new';";
  const root = project({
    ...Object.fromEntries(candidates.map((name) => [name, 'old'])),
    'check.cjs': prelude + check,
  });
  const progress: Progress[] = [];
  const plan = async (keep: string[]) => ({
    changes: candidates.map((name) => edit(root, name, `${read(root, name)}, ${keep.includes(name) ? 'kept' : 'new'}`)),
  });
  const onProgress = (step: Progress): number => progress.push(step);
  const verify = () =>
    verifyMigration({
      root,
      checks: [{ label: 'node check.cjs', command: 'node check.cjs', folder: '', isGiven: true }],
      candidates,
      plan,
      onProgress,
    });
  return { root, original: wholeTree(root), progress, verify };
}

test('a passing migration takes two runs', async () => {
  const { root, progress, verify } = setUp('');
  expect(await verify()).toMatchObject({ ok: true, kept: [], runs: 2 });
  expect([read(root, 'a.js'), stored(root)]).toEqual(['old, new', ['000001.journal']]);
  expect(progress.map(({ done }) => done)).toEqual([0, 1]);
});

test('a command that fails beforehand stops the run', async () => {
  const { root, original, verify } = setUp("console.error('already broken'); process.exit(1);");
  await expect(verify()).rejects.toThrow(/fails before the migration.*already broken/s);
  expect(wholeTree(root)).toEqual(original);
});

test('keeps just the files that are needed, under one journal entry', async () => {
  const { root, original, verify } = setUp("if (converted('b.js') || converted('d.js')) process.exit(1);");
  expect(await verify()).toMatchObject({ ok: true, kept: ['b.js', 'd.js'] });
  expect(candidates.map((name) => read(root, name))).toEqual(['old, new', 'old, kept', 'old, new', 'old, kept']);
  expect(stored(root)).toEqual(['000001.journal']);
  await undo(root);
  expect(wholeTree(root)).toEqual(original);
});

test('follows a stack trace', async () => {
  const { verify } = setUp("if (converted('c.js')) require('./c.js');");
  expect(await verify()).toMatchObject({ ok: true, kept: ['c.js'], runs: 3 });
});

test('fewer passing tests is a failure', async () => {
  const { verify } = setUp("console.log(converted('a.js') ? '  2 passing' : '  3 passing');");
  expect(await verify()).toMatchObject({
    kept: ['a.js'],
    failure: { output: expect.stringContaining('3 before the migration, 2 after') },
  });
});

test('restores the original when nothing helps', async () => {
  const { root, original, verify } = setUp(
    "if (fs.readFileSync('a.js', 'utf8') !== 'old') throw new Error('no luck');",
  );
  expect(await verify()).toMatchObject({
    ok: false,
    kept: [],
    failure: { output: expect.stringContaining('no luck') },
  });
  expect(wholeTree(root)).toEqual(original);
});

test('a file saved while the command runs is not lost', async () => {
  const { root, original, verify } = setUp(
    "if (converted('a.js')) { fs.writeFileSync('b.js', 'mine'); process.exit(1); }",
  );
  await expect(verify()).rejects.toThrow(/changed while the verify command ran:\n {2}b\.js/);
  expect(snapshot(root)).toEqual(original.files);
  const [folder = ''] = stored(root);
  expect(fs.readFileSync(path.join(root, '.esmshift', folder, '1-b_js.saved'), 'utf8')).toBe('mine');
});

test('the command may itself call esmshift, as a build step does', async () => {
  const writer = JSON.stringify(path.join(REPO, 'dist/src/apply/index.js'));
  const { verify } = setUp(`require(${writer}).assertNoInterruptedRun('.');`);
  expect(await verify()).toMatchObject({ ok: true, runs: 2 });
});

test('a command that hangs is stopped and counts as failed', async () => {
  const limits = { interrupt: new AbortController().signal, timeoutMs: 1 };
  const run = await runCommand(project({}), 'node -e "setInterval(() => {}, 1000)"', limits);
  expect(run).toMatchObject({ succeeded: false, output: expect.stringContaining('Stopped after') });
});
