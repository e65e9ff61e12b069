import type { Integration } from '../../types.js';

/** The text that shows a use, and the builtins whose members are then replaced. */
const FAKES: [RegExp, string[]][] = [
  [/\.timers\.enable\(|\.useFakeTimers\(|@sinonjs\/fake-timers/, ['timers', 'timers/promises']],
  [/['"](nock|msw\/node|@mswjs\/interceptors)['"]/, ['http', 'https']],
];

export const fakeBuiltins: Integration = {
  name: 'Sinon, fake timers, nock and MSW',
  source: 'https://nodejs.org/api/test.html#class-mocktimers',
  summary: 'They replace members of builtins, so those members are read from the module at each use.',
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
