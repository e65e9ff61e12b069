import { expect, test } from 'vitest';
import { parseJson, removeJsonValue, setJsonValue } from '../../src/text/json.js';

test('parses comments and trailing commas, and points at a real error', () => {
  expect(parseJson('{ /* a */ "a": [1,], }', 'a.json')).toEqual({ a: [1] });
  expect(() => parseJson('{\n  "a": 1\n  "b": 2\n}', 'a.json')).toThrow(/a\.json:3:3 .*comma expected[^]*"b": 2/);
});

test.each([
  ['{\r\n\t"a": 1 // one\r\n}\r\n', ['b'], 2, '{\r\n\t"a": 1, // one\r\n\t"b": 2\r\n}\r\n'],
  ['{\n  "a": 1,\n}', ['b', 'c'], ['x'], '{\n  "a": 1,\n  "b": {\n    "c": ["x"]\n  },\n}'],
  ['{ "a": 1 }', ['b', 'c'], 2, '{ "a": 1, "b": { "c": 2 } }'],
  ['{"a":1}', ['b'], { c: 2 }, '{"a":1,"b":{"c":2}}'],
  ['{}\n', ['a'], 1, '{\n  "a": 1\n}\n'],
  ['', ['a'], 1, '{\n  "a": 1\n}\n'],
  ['{\n  "a": {\n    // none\n  }\n}', ['a', 'b'], 1, '{\n  "a": {\n    // none\n    "b": 1\n  }\n}'],
  ['{ "a": ["x"] }', ['a', 1], 'y', '{ "a": ["x", "y"] }'],
  ['{ "a": 1, "a": /* last */ 2 }', ['a'], 3, '{ "a": 1, "a": /* last */ 3 }'],
  ['{ "a": [ 1,2 ] }', ['a'], [1, 2], '{ "a": [ 1,2 ] }'],
])('sets a value in %j', (text, keyPath, value, expected) => {
  expect(setJsonValue(text, keyPath, value)).toBe(expected);
});

test('a new key goes behind the first named key that is present', () => {
  const text = '{\n  "a": 1, /* one */\n  "z": 2\n}';
  expect(setJsonValue(text, ['b'], 3, { after: ['x', 'a', 'z'] })).toBe(
    '{\n  "a": 1, /* one */\n  "b": 3,\n  "z": 2\n}',
  );
});

test.each([
  ['{\r\n  "a": 1,\r\n  "x": 2\r\n}', '{\r\n  "a": 1\r\n}'],
  ['{\n  "a": 1,\n  "x": 2,\n}', '{\n  "a": 1,\n}'],
  ['{\n  // above\n  "x": 2, // beside\n  "a": 1\n}', '{\n  // above\n  // beside\n  "a": 1\n}'],
  ['{ "x": 2, "a": 1 }', '{ "a": 1 }'],
  ['{ "a": 1, "x": 2 }', '{ "a": 1 }'],
  ['{\n  "a": 1, "x": 2,\n  "b": 3\n}', '{\n  "a": 1,\n  "b": 3\n}'],
  ['{ "a": 1 }', '{ "a": 1 }'],
])('removes a key from %j', (text, expected) => {
  expect(removeJsonValue(text, ['x'])).toBe(expected);
});
