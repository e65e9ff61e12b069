// Fake timers and HTTP mocks replace members of a builtin while the tests run. A named import would keep the real one.
import type { Integration } from '../../types.js';

/**
 * A test's line, such as `sinon.useFakeTimers()`, node:test's `mock.timers.enable()` or `require('nock')`, and the
 * builtins whose members it replaces.
 */
const FAKES: [RegExp, string[]][] = [
  [/\.timers\.enable\(|\.useFakeTimers\(|@sinonjs\/fake-timers/, ['timers', 'timers/promises']],
  [/['"](nock|msw\/node|@mswjs\/interceptors)['"]/, ['http', 'https']],
];

export const fakeBuiltins: Integration = {
  name: 'Sinon, fake timers, nock and MSW',
  source: 'https://nodejs.org/api/test.html#class-mocktimers',
  summary:
    'These replace functions of `timers`, `http` and `https` during a test, which a named import would miss. So the code imports the whole module, and calls `http.request(…)` on it.',
  // Sinon's methods need their object as `this`, so `require('sinon')` becomes a default import.
  libraries: [[/^sinon$/, { isItsDefault: true }]],
  duringSurvey({ modules, project, claim }) {
    const users = [...modules.values()].filter(({ edges }) =>
      edges.some(({ load }) => /^node:test$|sinon|nock|msw/.test(load.specifier ?? '')),
    );
    for (const [pattern, builtins] of FAKES) {
      const file = users.find(({ path }) => pattern.test(project.files.textOf(path)))?.path;
      if (file) for (const builtin of builtins) claim({ tool: 'a test', file }, [], { kind: 'patches', builtin });
    }
  },
};
