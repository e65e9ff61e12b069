import { valued } from '../commands/readers.js';
import { testRunner } from '../test-runner.js';
import type { Integration } from '../types.js';

export const ava: Integration = {
  name: 'AVA',
  source: 'https://github.com/avajs/ava/blob/main/docs/05-command-line.md',
  summary: 'Its tests and its config.',
  configs: [{ name: /^ava\.config\.js$/, package: 'ava', imports: '>=4', findsCjs: true }],
  programs: [
    testRunner({
      names: ['ava'],
      package: 'ava',
      valued: valued('-[cmT]', '--(concurrency|match|timeout|config|node-arguments)'),
      awaits: '>=4',
      select({ specs, is }) {
        const ending = is('>=3') ? '{js,cjs,mjs}' : 'js';
        const defaults = [`**/{test,tests,__tests__}/**/*.${ending}`, `**/{test,test-*,*.spec,*.test}.${ending}`];
        return { specs, defaults, inFolder: `**/*.${ending}` };
      },
    }),
  ],
};
