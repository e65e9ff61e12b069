import type { MockKind, LoaderApi } from '../../../model/facts/index.js';
import { offerEsMocks } from '../../mocks/index.js';
import { followRenamedStubs } from '../../mocks/renamed-keys.js';
import { reviewMocks } from '../../mocks/review.js';
import type { Integration } from '../../types.js';

const calls = (mockKind: MockKind, names: string[], more: Partial<LoaderApi> = {}): LoaderApi[] =>
  names.map((name) => ({ root: { package: name }, mockKind, ...more }));

/** quibble, and testdouble through it, give a file that has called them a fresh copy of all that it requires afterwards. */
const LIKE_QUIBBLE: Partial<LoaderApi> = { isHook: true, readsCaller: true };

export const moduleMockers: Integration = {
  name: 'proxyquire, quibble, testdouble, rewire, mock-require and the like',
  source: 'https://github.com/iambumblehead/esmock/wiki',
  summary:
    'Their calls get an ES form where an installed tool has one. Otherwise what they reload or replace stays CommonJS. See [Mocks](recipes/mocks.md).',
  loaderApis: [
    ...calls('reload', ['proxyquire', 'require-inject', 'sandboxed-module'], {
      stubs: 'target',
      deepWith: /@(runtimeG|g)lobal/,
    }),
    ...calls('reload', ['rewire', 'import-fresh', 'clear-module', 'clear-require', 'decache', 'require-uncached']),
    ...calls('replace', ['mock-require']),
    ...calls('replace', ['mockery', 'rewiremock'], { hooks: /^(enable|proxy|around|inScope|resetCache)$/ }),
    ...calls('replace', ['quibble'], { ...LIKE_QUIBBLE, methods: /^$/ }),
    ...calls('replace', ['testdouble'], { ...LIKE_QUIBBLE, methods: /^replace(Cjs)?$/, needsSpecifier: true }),
    ...calls('reimport', ['esmock'], { stubs: 'caller', needsSpecifier: true }),
    ...calls('mock-import', ['quibble', 'testdouble'], { methods: /^(esm|replaceEsm)$/, needsSpecifier: true }),
    ...calls('mock-import', ['node:test'], { methods: /^module$/, onAnyObject: true, needsSpecifier: true }),
  ],
  libraries: [[/^(esmock|quibble)$/, { isItsDefault: true }]],
  afterSurvey: reviewMocks,
  afterFirstPlan: offerEsMocks,
  withTransforms: followRenamedStubs,
};
