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
    reason:
      'No script was found that builds, lints or tests the project and passes, and no program that could be rehearsed.',
    fix: 'Try the project by hand, or undo and name a command after `--verify`.',
    example: { before: 'esmshift --verify', after: "esmshift --verify 'node smoke.js'" },
  },
  'step-left-out': {
    severity: 'warning',
    title: 'A step of a check was not run',
    reason: '`{0}` {1}, so `--verify` ran `{2}` without it.',
    fix: "To include it, name the whole command: `--verify '{2}'`.",
    placeholders: ['the step', 'why it is not safe', 'the check'],
    example: { before: 'esmshift --verify', after: "esmshift --verify 'npm test'" },
  },
  'check-cannot-start': {
    severity: 'warning',
    todo: true,
    title: 'The program of a check is not installed',
    reason: '`{0}` could not start, so it verified nothing:\n{1}',
    fix: "Install the project's dev dependencies, undo, and run again.",
    placeholders: ['the step', 'its output'],
    example: { before: 'esmshift --verify', after: 'npm install && esmshift --verify' },
  },
  'check-wrote-files': {
    severity: 'warning',
    title: 'Files that changed during the checks were put back',
    reason: 'These changed while a check ran, and have their old bytes again: {0}. What was written is in `{1}`.',
    fix: 'If it was you who saved one, take it from there.',
    placeholders: ['the files', 'the folder'],
    example: { before: '"lint": "sh tidy.sh"', after: '"lint": "sh tidy.sh --check"' },
  },
  'rule-eased': {
    severity: 'note',
    title: 'A rule or a check was eased',
    reason: '{0} objected to the new code, so its `{1}` is now `{2}`.',
    fix: 'If you want it as it was, mend the code that it objects to.',
    placeholders: ['the tool', 'the rule or the setting', 'its new value'],
    example: { before: "'import/prefer-default-export': 'error'", after: "'import/prefer-default-export': 'off'" },
  },
  'suppression-added': {
    severity: 'note',
    title: 'A comment suppresses a check',
    reason: 'This file got `{0}`.',
    fix: 'Mend the code below it, and remove the comment.',
    placeholders: ['the comment'],
    example: {
      before: "import tax from './tax.js';",
      after: "// eslint-disable-next-line import/order\nimport tax from './tax.js';",
    },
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
    reason: '`{0}` fails after the migration, and no repair helped, so the project was restored. Its output ends:\n{1}',
    fix: 'Migrate without `--verify` and mend the failure by hand, or change what in the command depends on CommonJS.',
    placeholders: ['the command', 'the end of its output'],
    example: {
      before: "assert.equal(require('./package.json').type, undefined);",
      after: "assert.equal(require('./package.json').name, 'app');",
    },
  },
} satisfies Record<string, Message>;
