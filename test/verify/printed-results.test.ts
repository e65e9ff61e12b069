// The identity of each failure, from what the tools print. The runners that write JSON are tried for real in the cases.
import { expect, test } from 'vitest';
import { readOutput } from '../../src/integrations/checks/text-results.js';
import { coverageIn, missedThresholds } from '../../src/integrations/checks/thresholds.js';
import { compare } from '../../src/verify/judge.js';

test.each([
  [
    'tsc',
    "src/a.ts(3,7): error TS2322: Type 'x'.\nsrc/b.ts:4:1 - error TS1005: No.",
    ['src/a.ts TS2322', 'src/b.ts TS1005'],
  ],
  ['prettier', 'Checking formatting...\n[warn] lib/a.js\n[warn] Code style issues found.', ['lib/a.js format']],
  [
    'standard',
    '  /app/a.js:1:7: Extra semicolon. (semi)\n  /app/b.js:2:1: Parsing error: Unexpected',
    ['/app/a.js semi', '/app/b.js parse'],
  ],
  ['biome', 'a.js:1:1 lint/style/useConst  FIXABLE  ━━━━━━\n\n  × Use const.', ['a.js lint/style/useConst']],
])('the problems of %s', (program, output, ids) => {
  expect(readOutput(output, [program]).problems.map(({ file, name }) => `${file} ${name}`)).toEqual(ids);
});

test.each([
  ['node', 'TAP version 13\n# Subtest: adds\nok 1 - adds\n# Subtest: divides\nnot ok 2 - divides\n1..2\n'],
  ['node', '✔ adds (0.5ms)\n✖ divides (1.2ms)\nℹ tests 2\nℹ pass 1\nℹ fail 1\n'],
  ['tape', 'TAP version 13\n# adds\nok 1 should be equal\n# divides\nnot ok 2 should be equal\n\n1..2\n'],
  ['ava', '  ✔ adds\n  ✘ [fail]: divides\n  ─\n\n  1 test failed\n'],
  ['jasmine', 'Started\n.F\n\nFailures:\n1) divides\n  Message:\n    Expected 1 to be 2.\n\n2 specs, 1 failure\n'],
])('the failed test of %s', (program, output) => {
  expect(readOutput(output, [program]).problems).toMatchObject([
    { name: expect.stringContaining('divides'), isTest: true },
  ]);
});

test('the thresholds that a coverage gate has missed, and its figures', () => {
  const output = [
    'All files |   91.3 |    75 |     100 |   91.3 |',
    'ERROR: Coverage for branches (80%) does not meet threshold (90%) for a.js',
    'ERROR: Coverage for branches (75.5%) does not meet threshold (90%) for b.js',
  ].join('\n');
  expect(missedThresholds(output)).toEqual([{ metric: 'branches', threshold: 90, reached: 75.5 }]);
  expect(coverageIn(output)).toBe('91.3% of statements, 75% of branches, 100% of functions, 91.3% of lines');
});

test.each([
  [1, undefined],
  [2, expect.objectContaining({ problems: [expect.anything(), expect.anything()] })],
])('a baseline that only counted one failure, beside %i named ones', (count, expected) => {
  const run = { passed: [], succeeded: false, milliseconds: 0 };
  const problems = ['adds', 'divides'].slice(0, count).map((name) => ({ tool: 'mocha', name, isTest: true }));
  const before = { ...run, problems: [], output: '  4 passing\n  1 failing' };
  const after = { ...run, problems, output: `  4 passing\n  ${count} failing` };
  expect(compare({ probe: { key: 'test', role: 'test' }, before, after })).toEqual(expected);
});
