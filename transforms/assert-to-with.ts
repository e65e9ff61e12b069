import type { Transform } from '../src/rewrite/transform.js';
import { replace } from '../src/text/edits.js';

export const assertToWith: Transform = {
  editSource(file) {
    if (file.module.status === 'open' || file.module.path.match(/\.c[jt]s$/)) {
      file.editAll(
        file.facts.assertKeywords.map((keyword) => replace(keyword, keyword.start === keyword.end ? 'with: ' : 'with')),
      );
    }
  },
};
