import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { esmshift, exec, node, project, REPO, snapshot } from './project.js';

const EXAMPLE = path.join(REPO, 'example');

function passedTests(root: string): number {
  const { status, stdout } = node(root, '--test', '--test-reporter=tap');
  expect(status, stdout).toBe(0);
  return Number(/^# pass (\d+)$/m.exec(stdout)?.[1]);
}

test('the example passes its tests before and after its migration', () => {
  const root = project({});
  fs.cpSync(EXAMPLE, root, { recursive: true });
  expect(passedTests(root)).toBe(3);

  const { files, diagnostics } = JSON.parse(esmshift(root, 'migrate', '--reporter=json').stdout);
  const modules = files.filter(({ rung }) => rung !== null);
  expect(Object.fromEntries(modules.map(({ path: name, rung }) => [name, rung]))).toEqual({
    'bin/wordcount.js': 1,
    'lib/count.js': 1,
    'lib/stop-words.js': 2,
    'lib/table.js': 1,
    'test/wordcount.test.js': 1,
  });
  expect(diagnostics).toContainEqual(expect.objectContaining({ code: 'computed-require', file: 'lib/stop-words.js' }));
  expect(passedTests(root)).toBe(3);
  expect(esmshift(root, '--check').status).toBe(0);
});

test('`npm run example` prints the patch and writes nothing', () => {
  const before = snapshot(EXAMPLE);
  const { status, stdout } = exec(REPO, 'npm', ['run', 'example'], { shell: process.platform === 'win32' });
  expect(status).toBe(0);
  expect(stdout).toContain('+export function countWords(');
  expect(snapshot(EXAMPLE)).toEqual(before);
  expect(fs.existsSync(path.join(EXAMPLE, '.esmshift'))).toBe(false);
});
