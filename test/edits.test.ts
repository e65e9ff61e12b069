import { expect, test } from 'vitest';
import { applyEdits, insert, remove, replace } from '../src/text/edits.js';

test('insertions keep their order and come before a replacement at the same offset', () => {
  const edits = [replace({ start: 1, end: 2 }, 'X'), insert(1, '1'), insert(1, '2'), insert(2, '3')];
  expect(applyEdits('abc', edits)).toBe('a12X3c');
});

test('an edit inside a removed span is dropped', () => {
  expect(applyEdits('abcd', [replace({ start: 1, end: 2 }, 'X'), remove({ start: 0, end: 3 })])).toBe('d');
});

test('edits that half overlap are refused', () => {
  expect(() => applyEdits('abcd', [remove({ start: 0, end: 2 }), remove({ start: 1, end: 3 })])).toThrow(/overlap/);
});
