import type { Message } from './message.js';

export const applyMessages = {
  'kept-by-verify': {
    severity: 'step-down',
    title: 'Kept as CommonJS to pass the verify command',
    reason: '`{0}` passes only with this file kept as CommonJS. With it converted, the output ended:\n{1}',
    fix: 'Mend what fails, then run esmshift with the new name of the file.',
    placeholders: ['the command', 'the end of its output'],
    example: {
      before: "const load = new Function('name', 'scope', 'return scope.require(name)');\nload('./plugin', module);",
      after: "require('./plugin');",
    },
  },
  'nothing-verified': {
    severity: 'warning',
    todo: true,
    title: 'Nothing verified the migration',
    reason: 'No script was found that builds, lints or tests the project, and passes.',
    fix: 'Try the project by hand, or undo and name a command after `--verify`.',
    example: { before: 'esmshift --verify', after: "esmshift --verify 'node smoke.js'" },
  },
  'pattern-unmatched': {
    severity: 'warning',
    title: 'A pattern matches no file',
    reason: '`{0} {1}` matches no file of the project, so it has no effect.',
    fix: 'Correct it. Patterns start at the folder that esmshift runs in.',
    placeholders: ['the option', 'the pattern'],
    example: { before: "--keep 'legacy.js'", after: "--keep '**/legacy.js'" },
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
