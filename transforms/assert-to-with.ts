// Turns `assert { type: 'json' }`, which Node 22 removed, into `with { type: 'json' }`.
import type { Transform } from '../src/rewrite/transform.js';
import { replace } from '../src/text/edits.js';

export const assertToWith: Transform = {
  editSource(file) {
    if (file.module.status === 'open' || file.module.path.match(/\.c[jt]s$/)) {
      // An empty span stands before the shorthand in `import(name, { assert })`, which becomes `{ with: assert }`.
      file.editAll(
        file.facts.assertKeywords.map((keyword) => replace(keyword, keyword.start === keyword.end ? 'with: ' : 'with')),
      );
    }
  },
};
