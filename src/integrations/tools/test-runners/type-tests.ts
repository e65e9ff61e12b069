import type { Integration } from '../../types.js';

const TYPE_TEST = /\.(test-d|tst)\.[cm]?tsx?$|(^|\/)test-d\/.*\.[cm]?tsx?$/;

export const typeTests: Integration = {
  name: 'tsd and TSTyche',
  source: 'https://github.com/tsdjs/tsd#how-does-it-work',
  summary: 'Their tests are checked and never run, so they go on importing whatever the declarations name.',
  duringSurvey({ modules, amend }) {
    for (const { path, edges } of modules.values())
      if (TYPE_TEST.test(path)) for (const edge of edges) amend(edge, { runs: false });
  },
};
