import { expect, test } from 'vitest';
import { WHOLE_SUITE } from '../../src/integrations/checks/json-results.js';
import { compare } from '../../src/verify/judge.js';
import { differencesFromJest } from '../../src/verify/same-tests.js';

const failed = (name) => ({ tool: 'Jest', name, file: 'db.test.js', message: '', isTest: true });
const run = (...problems) => ({
  succeeded: false,
  output: '',
  passed: [{ name: 'adds', file: 'add.test.js' }],
  problems,
});
const judged = (before, after) => compare({ probe: {}, before, after, isChanged: () => true, isOnNewLine: () => true });

test('a suite that no longer loads has got worse, although its tests failed beforehand', () => {
  const withoutDatabase = run(failed('reads'), failed('writes'));
  expect(judged(withoutDatabase, withoutDatabase)).toBeUndefined();
  expect(judged(withoutDatabase, run(failed(WHOLE_SUITE))).problems).toEqual([failed(WHOLE_SUITE)]);
  expect(judged(run(failed(WHOLE_SUITE)), run(failed(WHOLE_SUITE)))).toBeUndefined();
});

test('a beforeAll that failed under Jest may fail under Vitest, which reports it otherwise', () => {
  const result = (status) => ({ name: 'reads', file: 'db.test.js', status });
  const differences = (statusUnderJest, testsUnderVitest) =>
    differencesFromJest({
      before: { problems: [], tests: [result(statusUnderJest)] },
      after: { problems: [failed(WHOLE_SUITE)], tests: testsUnderVitest },
      textOf: () => '',
    });
  expect(differences('failed', [result('skipped')])).toEqual([]);
  expect(differences('passed', [result('skipped')])).toEqual([failed(WHOLE_SUITE)]);
  expect(differences('failed', [])).toEqual([failed(WHOLE_SUITE)]);
});

test('a new timeout is put down to a slow machine only if an old one has gone', () => {
  const names = ['reads', 'writes', 'counts'];
  const withTimeouts = (...slow) => ({
    ...run(...slow.map((name) => ({ ...failed(name), message: 'Error: Timeout of 5000ms exceeded.' }))),
    passed: names.filter((name) => !slow.includes(name)).map((name) => ({ name, file: 'db.test.js' })),
  });
  expect(judged(withTimeouts('reads'), withTimeouts('writes', 'counts'))).toBeUndefined();
  expect(judged(withTimeouts('reads'), withTimeouts('reads', 'writes')).problems).toMatchObject([{ name: 'writes' }]);
  const broken = { ...withTimeouts('writes'), problems: [failed('writes')] };
  expect(judged(withTimeouts('reads'), broken).problems).toEqual([failed('writes')]);
});

test('a test that took most of its time limit before may time out, and a quick one may not', () => {
  const took = (milliseconds) => ({ ...run(), succeeded: true, passed: [{ name: 'reads', milliseconds }] });
  const timedOut = { ...run({ ...failed('reads'), message: 'Exceeded timeout of 5000 ms for a test.' }), passed: [] };
  expect(judged(took(4000), timedOut)).toBeUndefined();
  expect(judged(took(40), timedOut).problems).toMatchObject([{ name: 'reads' }]);
});
