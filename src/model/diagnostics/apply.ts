import type { Message } from './message.js';

export const applyMessages = {
  'kept-by-verify': {
    severity: 'step-down',
    title: 'Kept as CommonJS to pass the verify command',
    reason: 'The verify command failed on the whole migration, and passes with this file kept as CommonJS.',
    fix: 'To see the failure, run `esmshift undo`, migrate without `--verify` and run the command. Mend it, then migrate again.',
    example: {
      before: "const load = new Function('name', 'scope', 'return scope.require(name)');\nload('./plugin', module);",
      after: "require('./plugin');",
    },
  },
  'verify-failed': {
    severity: 'error',
    title: 'The verify command fails after the migration',
    reason:
      '`{0}` fails after the migration, and keeping files as CommonJS did not help, so the project was restored. Its output ends:\n{1}',
    fix: 'Migrate without `--verify` and mend the failure by hand, or change what in the command depends on CommonJS.',
    placeholders: ['the command', 'the end of its output'],
    example: {
      before: "assert.equal(require('./package.json').type, undefined);",
      after: "assert.equal(require('./package.json').name, 'app');",
    },
  },
} satisfies Record<string, Message>;
