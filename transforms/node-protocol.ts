// Turns `'fs'` into `'node:fs'`, except in `declare module 'fs'` and in a mock such as `jest.mock('fs')`.
import type { Transform } from '../src/rewrite/transform.js';
import { updateSpecifiers } from './specifier-edits.js';

export const nodeProtocol: Transform = {
  editSource(file) {
    const isAugmentation = (at: number): boolean => file.text.slice(0, at).trimEnd().endsWith('module');
    updateSpecifiers(
      file,
      ({ target, load }) =>
        target?.kind === 'builtin' && load.kind !== 'mock-call' && !isAugmentation(load.argument.start),
    );
  },
};
