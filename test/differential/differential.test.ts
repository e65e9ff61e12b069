import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { runMigration } from '../../src/runner/index.js';
import { compare, compareSeed } from './compare.js';
import { fromSections } from './render.js';

const REGRESSIONS = path.join(import.meta.dirname, 'regressions');
const SEEDS = Array.from({ length: 40 }, (_, index) => index + 1);

test.each(SEEDS)('generated project %i behaves the same after a migration', async (seed) => {
  const { failure } = await compareSeed(seed, runMigration);
  expect(failure, `To shrink it: node test/differential/long.js 1 ${seed}`).toBeUndefined();
});

test.each(fs.readdirSync(REGRESSIONS).filter((name) => name.endsWith('.txt')))('%s', async (name) => {
  const texts = fromSections(fs.readFileSync(path.join(REGRESSIONS, name), 'utf8'));
  expect(await compare(texts, runMigration)).toBeUndefined();
});

test.each([
  ['output', "console.log('other');"],
  ['output-order', 'console.log(2); console.log(1);'],
  ['exit-code', 'console.log(1); console.log(2); process.exitCode = 3;'],
  ['throws-referenceerror-is-not-defined', 'missing;'],
  ['second-run-changes', 'console.log(1); console.log(2); // RUN'],
])('the comparison notices a faulty migration: %s', async (kind, text) => {
  let runs = 0;
  const faulty = async ({ cwd }) => {
    const [before, after] = [fs.readFileSync(path.join(cwd, 'main.js'), 'utf8'), text.replace('RUN', `${runs++}`)];
    return { changes: before === after ? [] : [{ path: 'main.js', newPath: 'main.js', before, after }] };
  };
  expect(await compare({ 'main.js': 'console.log(1); console.log(2);' }, faulty)).toMatchObject({ kind });
});
