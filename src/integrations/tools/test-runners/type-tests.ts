// Type tests are checked by the compiler and never run, so their imports load nothing.
import type { Integration } from '../../types.js';

/** tsd's `index.test-d.ts` and `test-d/` folder, and TSTyche's `index.tst.ts`. */
const TYPE_TEST = /\.(test-d|tst)\.[cm]?tsx?$|(^|\/)test-d\/.*\.[cm]?tsx?$/;

export const typeTests: Integration = {
  name: 'tsd and TSTyche',
  source: 'https://github.com/tsdjs/tsd#how-does-it-work',
  summary: 'Type tests are checked and never run. So they go on importing any name that your type declarations have.',
  duringSurvey({ modules, amend }) {
    for (const { path, edges } of modules.values())
      if (TYPE_TEST.test(path)) for (const edge of edges) amend(edge, { runs: false });
  },
};
