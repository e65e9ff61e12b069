import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { countPasses, suspectsIn } from '../../src/verify/output.js';
import { findFilesToKeep } from '../../src/verify/search.js';

const candidates = Array.from({ length: 600 }, (_, index) => `f${index}`);

async function search(culprits: string[], blame: (missing: string[]) => string[], maxAttempts = 39) {
  let attempts = 0;
  const attempt = async (keep: string[]) => {
    attempts++;
    const missing = culprits.filter((name) => !keep.includes(name));
    return { passed: missing.length === 0, suspects: blame(missing) };
  };
  return { kept: await findFilesToKeep({ candidates, attempt, maxAttempts }), attempts };
}

test('a migration that passes takes one attempt', async () => {
  expect(await search([], () => [])).toEqual({ kept: [], attempts: 1 });
});

test('a stack trace leads straight to the file, and its callers are let go', async () => {
  expect(await search(['f7'], () => ['f7', 'f8', 'f9'])).toEqual({ kept: ['f7'], attempts: 3 });
});

test('a failure that hides another is followed', async () => {
  const { kept, attempts } = await search(['f400', 'f7'], (missing) => missing.slice(0, 1));
  expect(kept).toEqual(['f400', 'f7']);
  expect(attempts).toBeLessThanOrEqual(4);
});

test.each([[[]], [['f1', 'f2']]])('bisection finds three files among 600 when traces blame %j', async (blamed) => {
  expect((await search(['f0', 'f311', 'f599'], () => blamed)).kept).toEqual(['f0', 'f311', 'f599']);
});

test('gives up as soon as keeping everything fails', async () => {
  expect(await search(['elsewhere'], () => [])).toEqual({ kept: undefined, attempts: 2 });
});

test('out of attempts, it gives a set that passed', async () => {
  const { kept, attempts } = await search(['f10', 'f20'], () => [], 5);
  expect(attempts).toBe(5);
  expect(kept).toEqual(expect.arrayContaining(['f10', 'f20']));
  expect(kept?.length).toBeLessThan(100);
});

test.each([
  ['ok 1\n1..1\n# tests 12\n# pass  12\n', 12],
  ['ℹ tests 4\nℹ pass 3\n', 3],
  ['ok 1 a\nok 2 b # SKIP\nnot ok 3\n1..3\n', 1],
  ['  5 passing (3ms)\n\n  6 passing (1s)\n', 11],
  ['Test Suites: 2 passed, 2 total\nTests:       1 skipped, 17 passed, 18 total\n', 17],
  [' Test Files  2 passed (2)\n      Tests  1 failed | 19 passed (20)\n', 19],
  ['ok, built\n', undefined],
])('counts the passes in %j', (output, count) => {
  expect(countPasses(output)).toBe(count);
});

test('suspects come from paths, URLs and relative frames', () => {
  const output = [
    'PASS fine.js',
    `    at ${pathToFileURL('/my app/é (b).js').href}:1:2`,
    '    at load (/my app/node_modules/x/index.js:3:4)',
    '    at load (/my app/lib/a.mjs:3:4)',
    '    at Object.<anonymous> (test/b.js:5:6)',
  ].join('\n');
  const files = ['fine.js', 'index.js', 'a.js', 'test/b.js', 'lib/a.js', 'é (b).js'];
  expect(suspectsIn(output, '/my app', files)).toEqual(['é (b).js', 'lib/a.js', 'test/b.js']);
});
