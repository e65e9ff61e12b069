import type { Transform } from '../src/rewrite/transform.js';
import { respell } from './specifier-edits.js';

export const nodeProtocol: Transform = {
  editSource(file) {
    const isAugmentation = (at: number): boolean => file.text.slice(0, at).trimEnd().endsWith('module');
    respell(
      file,
      ({ target, load }) =>
        target?.kind === 'builtin' && load.kind !== 'mock-call' && !isAugmentation(load.argument.start),
    );
  },
};
