import { posix } from 'node:path';
import { expect, test } from 'vitest';
import { inFolder } from '../src/support/paths.js';

const SEGMENTS = ['a', '.', '..', '', '.b', '...', 'c.'];
const longer = (paths) => paths.flatMap((path) => SEGMENTS.map((segment) => `${path}/${segment}`));
const PATHS = [...SEGMENTS, ...longer(SEGMENTS), ...longer(longer(SEGMENTS))];

test('joins any two paths as node:path does', () => {
  const wrong = PATHS.flatMap((folder) =>
    PATHS.filter((name) => inFolder(folder, name) !== posix.join(folder, name).replace(/^\.\/?$|\/$/, '')).map(
      (name) => [folder, name],
    ),
  );
  expect(wrong.slice(0, 5)).toEqual([]);
});
