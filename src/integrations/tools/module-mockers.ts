import type { Grip, LoaderApi } from '../../model/facts/index.js';
import type { Integration } from '../types.js';

const calls = (grip: Grip, names: string[], more: Partial<LoaderApi> = {}): LoaderApi[] =>
  names.map((name) => ({ root: { package: name }, grip, ...more }));

export const moduleMockers: Integration = {
  name: 'proxyquire, rewire, mock-require and the like',
  source: 'https://github.com/thlorenz/proxyquire#api',
  summary: 'They work on the CommonJS loader, so what they reload or replace stays CommonJS.',
  loaderApis: [
    ...calls('reload', ['proxyquire', 'require-inject', 'sandboxed-module'], {
      stubs: 'target',
      deepWith: /@(runtimeG|g)lobal/,
    }),
    ...calls('reload', ['rewire', 'import-fresh', 'clear-module', 'clear-require', 'decache', 'require-uncached']),
    ...calls('replace', ['mock-require']),
    ...calls('replace', ['mockery', 'rewiremock'], { hooks: /^(enable|proxy|around|inScope|resetCache)$/ }),
  ],
};
