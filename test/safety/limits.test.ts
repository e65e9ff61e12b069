import { expect, test } from 'vitest';
import { project, read } from '../project.js';
import { MANIFEST, migrate, outputOf } from './support.js';

const MAX_CHARACTERS = 2_000_000;
const MAIN = "const { value } = require('./big');\nconsole.log(value);\n";

/** Whatever becomes of `big.js`, the rest is migrated and prints what it did. */
function migrateInLittleMemory(text: string) {
  const root = project({ 'package.json': MANIFEST, 'main.js': MAIN, 'big.js': text, 'small.js': 'exports.a = 1;\n' });
  const before = outputOf(root);
  const report = migrate(root, [], ['--max-old-space-size=512']);
  expect(outputOf(root)).toBe(before);
  expect(report.rungs).toMatchObject({ 'main.js': 1, 'small.js': 1 });
  return { root, ...report };
}

const padded = (length: number) => 'exports.value = 1;\n//'.padEnd(length, 'x');

/** Repeats a piece of code for as long as the file stays within the limit. */
function filled(start: string, piece: (index: number) => string, end: string): string {
  let text = start;
  for (let index = 0; text.length < MAX_CHARACTERS - 200; index++) text += piece(index);
  return text + end;
}

test('a file of exactly the largest size is converted', () => {
  expect(migrateInLittleMemory(padded(MAX_CHARACTERS))).toMatchObject({ status: 0, rungs: { 'big.js': 1 } });
});

test.each([MAX_CHARACTERS + 1, 30 * MAX_CHARACTERS])('a file of %i characters is named and kept', (length) => {
  const { root, filesWith } = migrateInLittleMemory(padded(length));
  expect(filesWith('too-large')).toEqual(['big.js']);
  expect(read(root, 'big.cjs') === padded(length)).toBe(true);
});

test('a file with more than a million words and marks is named and kept', () => {
  expect(migrateInLittleMemory(`exports.value = [${'0,'.repeat(500_000)}].length;`).filesWith('too-large')).toEqual([
    'big.js',
  ]);
});

test('a file that is too large can still require the converted ones', () => {
  const text = `exports.value = require('./small').a;\n//`.padEnd(MAX_CHARACTERS + 1, '.');
  expect(migrateInLittleMemory(text).filesWith('too-large')).toEqual(['big.js']);
});

test.each([
  ['a table of digits', () => filled('exports.value=[', () => '1,', '].length;')],
  ['a table of names', () => filled('var a=1;exports.value=[', () => 'a,', '].length;')],
  ['short statements', () => filled('var a=0;', () => 'a++;', 'exports.value=a;')],
  ['a minified bundle', () => filled('var m={', (n) => `${n}:function(e,t,r){t.a=r(${n})+e.b},`, '};exports.value=1;')],
  ['exports', () => filled('exports.value=1;', (n) => `exports.a${n}=${n};`, '')],
])('one line of %s, just below the limit, fits in 512 MB', (_, text) => {
  expect(migrateInLittleMemory(text()).status).toBe(0);
});

const NESTINGS: [string, (depth: number) => string][] = [
  ['arrays', (depth) => `exports.value = ${'['.repeat(depth)}${']'.repeat(depth)}.length;`],
  ['sums', (depth) => `var a = 1;\nexports.value = a${' + a'.repeat(depth)};`],
  ['calls', (depth) => `exports.value = 'a'${'.trim()'.repeat(depth)};`],
  ['else branches', (depth) => `var a = 0;\n${'if (a) a++; else '.repeat(depth)}a--;\nexports.value = a;`],
];

test.each(NESTINGS)('%s nested 200 deep are converted', (_, text) => {
  expect(migrateInLittleMemory(text(200))).toMatchObject({ status: 0, rungs: { 'big.js': 1 } });
});

test.each(NESTINGS)('%s nested almost as deep as Node allows keep working', (_, text) => {
  const { rungs, filesWith } = migrateInLittleMemory(text(1500));
  expect(filesWith('too-deep')).toEqual(rungs['big.js'] === 1 ? [] : ['big.js']);
});

test.each(NESTINGS)('%s nested 100,000 deep are named, and the rest is migrated', (_, text) => {
  const root = project({ 'package.json': MANIFEST, 'main.js': MAIN, 'big.js': text(100_000) });
  const { rungs, filesWith } = migrate(root, [], ['--max-old-space-size=512']);
  expect([filesWith('too-deep'), rungs['main.js']]).toEqual([['big.js'], 1]);
  expect(read(root, 'big.cjs') === text(100_000)).toBe(true);
});

test('a required file that cannot be parsed is named, and the rest is migrated', () => {
  const root = project({ 'package.json': MANIFEST, 'main.js': MAIN, 'big.js': 'exports.value = (' });
  const { status, rungs, filesWith } = migrate(root);
  expect([status, filesWith('needed-file-unparsed'), rungs['main.js']]).toEqual([1, ['big.js'], 1]);
});
