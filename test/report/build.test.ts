import { expect, test } from 'vitest';
import { messages } from '../../src/model/diagnostics/catalog.js';
import { causesOf } from '../../src/report/root-causes.js';
import { AT, outcomeOf, small } from './outcomes.js';

test('words and places findings, and adds a cause that was not listed', () => {
  const { diagnostics, rootCauses, counts, ok } = small().report;
  expect(diagnostics.map(({ file }) => file)).toEqual([
    'lib/config.js',
    'lib/plugins.js',
    'lib/reload.js',
    'package.json',
  ]);
  expect(diagnostics[0]).toMatchObject({ line: 3, column: 16, fix: 'Convert lib/reload.js first.', cause: 2 });
  expect(rootCauses).toEqual([
    { diagnostic: 2, files: ['lib/config.js', 'lib/reload.js'] },
    { diagnostic: 1, files: ['lib/plugins.js'] },
  ]);
  expect(counts).toEqual({ esm: 1, bridged: 1, commonjs: 2, changed: 5, renamed: 2, errors: 0, warnings: 0 });
  expect(ok).toBe(true);
});

test('drops duplicates, whatever the order of the findings', () => {
  const findings = [0, AT, AT, 5].map((at) => ({ code: 'sample-broken', file: 'a.js', at }));
  const { report } = outcomeOf({ 'a.js': {} }, findings);
  expect(report).toMatchObject({ ok: false, counts: { errors: 3 } });
  expect(outcomeOf({ 'a.js': {} }, findings.toReversed()).report).toEqual(report);
});

test('follows a chain of 50,000 causes', () => {
  let cause;
  for (let n = 0; n < 50_000; n++) cause = { code: 'sample-follows', file: `${n}.js`, cause };
  const { rootCauses, diagnostics } = outcomeOf({}, [cause]).report;
  expect(rootCauses.map(({ diagnostic, files }) => [diagnostics[diagnostic].file, files.length])).toEqual([
    ['0.js', 50_000],
  ]);
});

test('causes end even where merging duplicates closes a loop', () => {
  const middle = { code: 'sample-follows', file: 'b.js', cause: { code: 'sample-follows', file: 'a.js' } };
  const { diagnostics } = outcomeOf({}, [{ code: 'sample-follows', file: 'a.js', cause: middle }]).report;
  expect(diagnostics.map((diagnostic) => causesOf(diagnostic, diagnostics).length)).toEqual([0, 1]);
});

test('lists a new file beside the renamed one whose name it takes', () => {
  const change = { path: 'a.js', newPath: 'a.js', before: undefined, after: Buffer.from('x'), transforms: [] };
  const { files } = outcomeOf({ 'a.js': { newPath: 'a.cjs', rung: 3 } }, [], { changes: [change] }).report;
  expect(files.map(({ newPath, status }) => `${newPath} ${status}`)).toEqual(['a.cjs changed', 'a.js created']);
});

test('recommends --upgrade only to a run that did not have it', () => {
  const codes = Object.keys(messages).filter((code) => messages[code].fix.includes('--upgrade'));
  const findings = codes.map((code) => ({ code, file: 'a.js' }));
  const textOf = (rest) => {
    const { diagnostics, todo } = outcomeOf({ 'a.js': {} }, findings, rest).report;
    return [...diagnostics.map(({ fix }) => fix), ...todo.map(({ text }) => text)].join('\n');
  };
  expect(textOf({})).toContain('--upgrade');
  expect(textOf({ upgrades: [] })).not.toContain('--upgrade');
});
