import type { Message } from './message.js';

/** What the project's test runner, linter, bundler or Node version needs for the migrated code. */
export const toolMessages = {
  'sources-required': {
    severity: 'warning',
    todo: true,
    title: 'A dependency may require TypeScript files',
    reason:
      '`{0}` may require the files under this path. That works on the built JavaScript, but not under ts-node, which cannot `require` an ES module.',
    fix: 'Import those files and pass what they export, or start the built output.',
    placeholders: ['the package'],
    example: { before: "controllers: [__dirname + '/controllers/*.ts']", after: 'controllers: [UserController]' },
  },
  'watch-misses-edits': {
    severity: 'warning',
    todo: true,
    title: '`mocha --watch` cannot reload ES modules',
    reason:
      'With ES modules, the second run finds no tests under `mocha --watch`. `--parallel` would help, but needs Mocha 8.2, and no `--file`, `--sort` or root hooks.',
    fix: 'Use a file watcher that restarts Mocha, such as nodemon.',
    example: { before: 'mocha --watch', after: 'nodemon --exec mocha' },
  },
  'coverage-tool': {
    severity: 'warning',
    todo: true,
    title: 'The coverage tool does not measure ES modules',
    reason:
      'nyc and Istanbul count nothing in an ES module, so converted files show no coverage and a threshold fails.',
    fix: '`--upgrade` replaces them with c8. Or install c8 yourself and migrate again, which switches the scripts over.',
    example: { before: '"test": "nyc mocha"', after: '"test": "c8 mocha"' },
  },
  'jest-needs-flag': {
    severity: 'warning',
    todo: true,
    title: 'Jest needs a flag to run ES modules',
    reason: 'No script starts Jest, so the flag `--experimental-vm-modules` could not be added to one.',
    fix: 'Set it wherever you start Jest.',
    example: { before: 'npx jest', after: 'NODE_OPTIONS=--experimental-vm-modules npx jest' },
  },
  'typescript-runner': {
    severity: 'warning',
    todo: true,
    title: 'ts-node is started where esmshift cannot change it',
    reason: "These settings use ts-node's command or its require hook, and neither can load an ES module.",
    fix: 'Run the files with `{0}`.',
    placeholders: ['the command'],
    example: { before: 'run = "ts-node src/job.ts"', after: 'run = "node --import=tsx src/job.ts"' },
  },
  'lint-needs-fix': {
    severity: 'warning',
    todo: true,
    title: 'The new code needs a run of the linter or formatter',
    reason: '{0} checks {1}, which has changed in {2}.',
    fix: "Run the tool's automatic fix, and read what it changes.",
    placeholders: ['the tool', 'what it checks', 'the files'],
    example: {
      before: "import b from './b.js';\nimport a from './a.js';",
      after: "import a from './a.js';\nimport b from './b.js';",
    },
  },
  'lint-parser-added': {
    severity: 'note',
    title: 'A parser file was added for ESLint',
    reason: 'ESLint {0} cannot parse all of the new syntax, so the new file `{1}` translates it for ESLint.',
    fix: 'Delete the file and the `parser` setting once ESLint is at 8.7 or later, with `ecmaVersion` 2022. `--upgrade` raises ESLint instead.',
    placeholders: ['the version', 'the new file'],
    example: { before: '"eslint": "^7.0.0"', after: '"eslint": "^8.57.0"' },
  },
  'bundler-lacks-esm': {
    severity: 'warning',
    todo: true,
    title: 'A bundler cannot read ES modules',
    reason: '{0} bundles this file (see `{1}`), and cannot parse ES modules by itself.',
    fix: 'Give it a plugin that can, or build that bundle with esbuild or Rollup.',
    placeholders: ['the bundler', 'its settings'],
    example: { before: 'browserify index.js -o bundle.js', after: 'esbuild index.js --bundle --outfile=bundle.js' },
  },
  'upgrade-needed': {
    severity: 'warning',
    todo: true,
    title: 'A tool is too old for a setting that it now needs',
    reason: '{0} needs {2} to read the migrated code, and has that from version {1}.',
    fix: 'Upgrade it, or undo and migrate with `--upgrade`.',
    placeholders: ['the tool', 'the version needed', 'a setting'],
    example: { before: '"webpack": "5.73.0"', after: '"webpack": "^5.74.0"' },
  },
  'setting-needed': {
    severity: 'warning',
    todo: true,
    title: 'A setting could not be written',
    reason:
      '{0} needs {1} for ES modules, and esmshift could not edit this config, for example because code computes it.',
    fix: 'Add it by hand.',
    placeholders: ['the tool', 'the setting'],
    example: {
      before: 'module.exports = makeConfig();',
      after: "module.exports = { ...makeConfig(), parserOptions: { sourceType: 'module' } };",
    },
  },
  'mock-lacks-default': {
    severity: 'warning',
    todo: true,
    title: 'A mock needs a default export',
    reason:
      'The code now uses a default import of `{0}`, and the factory of its `vi.mock` here may return no `default`.',
    fix: 'Have the factory return its mock under `default`.',
    placeholders: ['the package'],
    example: {
      before: "vi.mock('jsonwebtoken', () => makeMock());",
      after: "vi.mock('jsonwebtoken', () => ({ default: makeMock() }));",
    },
  },
  'node-pinned': {
    severity: 'warning',
    todo: true,
    title: 'A pinned Node cannot run the new code',
    reason: 'This pins Node {0}, and {1} needs {2}.',
    fix: 'Raise the version, as `--upgrade` does in workflows, `.nvmrc` and Dockerfiles. From 18.20 up, you can instead migrate for that version with `--node`.',
    placeholders: ['the version', 'what the code uses', 'the versions that have it'],
    example: { before: 'FROM node:18', after: 'FROM node:22' },
  },
} satisfies Record<string, Message>;
