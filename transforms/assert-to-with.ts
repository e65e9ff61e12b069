// Turns `assert { type: 'json' }`, which Node 22 removed, into `with { type: 'json' }`.
import type { Transform } from '../src/rewrite/transform.js';
import { replace } from '../src/text/edits.js';

export const assertToWith: Transform = {
  editSource(file) {
    // `open`: a file that this run may convert. A `.cjs` file is not one, but its `import()` breaks all the same.
    if (file.module.status === 'open' || file.module.path.match(/\.c[jt]s$/)) {
      // For the shorthand `import(name, { assert })` the span is empty, so this inserts: `{ with: assert }`.
      file.editAll(
        file.facts.assertKeywords.map((keyword) => replace(keyword, keyword.start === keyword.end ? 'with: ' : 'with')),
      );
    }
  },
};
