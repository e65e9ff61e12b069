// Lists the calls by which each mocking package reloads or replaces a module. `src/integrations/mocks/` translates
// them.
import type { MockKind, LoaderApi } from '../../../model/facts/index.js';
import { offerEsMocks } from '../../mocks/index.js';
import { followRenamedStubs } from '../../mocks/renamed-keys.js';
import { planEsMocks } from '../../mocks/plan.js';
import type { Integration } from '../../types.js';

const calls = (mockKind: MockKind, names: string[], more: Partial<LoaderApi> = {}): LoaderApi[] =>
  names.map((name) => ({ root: { package: name }, mockKind, ...more }));

/** Once a file has called quibble, or testdouble, which uses it, each of its requires gives a fresh copy. */
const LIKE_QUIBBLE: Partial<LoaderApi> = { isHook: true, readsCaller: true };

export const moduleMockers: Integration = {
  name: 'proxyquire, quibble, testdouble, rewire, mock-require and the like',
  source: 'https://github.com/iambumblehead/esmock/wiki',
  versions: 'any; needs esmock 2.5, testdouble 3.20 or quibble 0.9',
  summary:
    'Their calls are rewritten for a tool that can mock ES modules, such as esmock or testdouble, if one is installed. Otherwise the modules that they reload or replace stay CommonJS. See [Mocks](recipes/mocks.md).',
  leftToUser: 'Run `--upgrade`, which installs or raises that tool.',
  loaderApis: [
    ...calls('reload', ['proxyquire', 'require-inject', 'sandboxed-module'], {
      stubs: 'target',
      // proxyquire's `'@global': true` and `'@runtimeGlobal': true` apply a stub at any depth.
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
  afterSurvey: planEsMocks,
  afterFirstPlan: offerEsMocks,
  withTransforms: followRenamedStubs,
};
