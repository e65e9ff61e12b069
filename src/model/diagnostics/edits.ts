import type { Message } from './message.js';

/** The edits that go beyond import and export syntax, so that a reviewer finds each in the report. */
export const editMessages = {
  'exported-for-tests': {
    severity: 'warning',
    title: 'A module exports more, for its tests',
    reason:
      'The tests reached {0} with rewire, which does not work on ES modules. The module now exports it, or a function to get or set it.',
    fix: 'Keep the new export, or change the tests to use only the old ones.',
    placeholders: ['the variables'],
    example: {
      before: "const clean = rewire('../codes').__get__('clean');",
      after: "import { clean } from '../codes.js';",
    },
  },
  'mock-translated': {
    severity: 'note',
    title: 'Mocks were rewritten for ES modules',
    reason: 'These {0} mocks only worked on `require`. They now use {1}, and the tests `await` them.',
    fix: 'Nothing, if the tests pass.',
    placeholders: ['the old tool', 'the new one'],
    example: {
      before: "const price = proxyquire('../price', { './rates': stub });",
      after: "const price = await esmock('../price.js', { '../rates.js': stub });",
    },
  },
  'commonjs-entry': {
    severity: 'note',
    title: 'A small `.cjs` entry point was added for `require()`',
    reason:
      '{0} cannot parse `export { … as "module.exports" }`, so the new file `{1}` gives `require()` of this package the same value as before. The code itself is an ES module.',
    fix: 'When you stop supporting `require()`, delete that file and point `main` back at this one.',
    placeholders: ['the tool', 'the new file'],
    example: { before: '"main": "index.js"', after: '"main": "index.cjs"' },
  },
  'import-repointed': {
    severity: 'note',
    title: 'An import was redirected to avoid a cycle',
    reason:
      'It went through a re-export in `{0}`, in a cycle where ES modules would use a name before it is set. It now names the file that declares that name.',
    fix: 'Nothing.',
    placeholders: ['the file that re-exported it'],
    example: { before: "import { Mail } from './channel';", after: "import { Mail } from './mail.js';" },
  },
  'reexport-removed': {
    severity: 'note',
    title: 'A re-export that closed a cycle was removed',
    reason:
      '`{0}` needs this file as it loads, but the re-export would make it run first. Other files now import its names directly from it.',
    fix: 'Nothing.',
    placeholders: ['the specifier'],
    example: { before: "export class Channel {}\nexport { Mail } from './mail';", after: 'export class Channel {}' },
  },
  'import-unhidden': {
    severity: 'note',
    title: 'An `import()` was taken out of its `eval`',
    reason: 'The `eval` kept a compiler from turning it into `require`, and would have kept the file CommonJS.',
    fix: 'Nothing to do.',
    example: { before: "await eval(`import('chalk')`);", after: "await import('chalk');" },
  },
  'main-path-replaced': {
    severity: 'note',
    title: 'A path from `require.main` was replaced',
    reason:
      '`require.main` is undefined when the program starts from an ES module, so `{0}` is now worked out from {1}.',
    fix: 'Check it if you start this code from another script.',
    placeholders: ['the expression', 'what stands for it'],
    example: { before: 'const home = require.main.path;', after: 'const home = import.meta.dirname;' },
  },
  'loop-awaits-import': {
    severity: 'note',
    title: 'A loop now awaits `import()`',
    reason:
      'It loads the files of a folder one after another, as before. This file now has a top-level `await`, so it can no longer be loaded with `require`.',
    fix: 'Nothing, unless a server such as Passenger starts this file with `require`.',
    example: {
      before: 'for (const name of names) require(`./routes/${name}`)(app);',
      after: 'for (const name of names) (await import(`./routes/${name}`)).default(app);',
    },
  },
  'setup-moved': {
    severity: 'note',
    title: 'Set-up code was moved to a new file',
    reason:
      'This code has to run before the imports below it, but imports always run first. So it is now in `{0}`, which is imported ahead of them.',
    fix: 'Rename the new file as you like.',
    placeholders: ['the new file'],
    example: {
      before: "dotenv.config({ path });\nconst app = require('./app');",
      after: "import './main.setup.js';\nimport app from './app.js';",
    },
  },
  'setup-import': {
    severity: 'note',
    title: 'A set-up call became an import',
    reason:
      'Imports run before all other code, so the call would have come too late. Importing `{0}` does the same, ahead of the imports below it.',
    fix: 'Nothing.',
    placeholders: ['the specifier'],
    example: { before: "const dotenv = require('dotenv');\ndotenv.config();", after: "import 'dotenv/config';" },
  },
  'project-named': {
    severity: 'note',
    title: 'A dependency is now told about your project explicitly',
    reason:
      '{0} found your project through `require.main`, which is undefined when the program starts from an ES module. It is now given {1}.',
    fix: 'Nothing.',
    placeholders: ['the call', 'what it gets'],
    example: { before: 'oclif.run();', after: 'oclif.run(process.argv.slice(2), import.meta.dirname);' },
  },
  'export-order-kept': {
    severity: 'note',
    title: "The order of a module's exports is now written out",
    reason:
      'This code loops over an `import * as` object. Compiled to CommonJS, its keys were in source order; in an ES module they are sorted by name. The new code keeps the old order.',
    fix: 'If the order does not matter, use the imported object directly again.',
    example: {
      before: 'Object.values(steps);',
      after: 'Object.values(Object.assign({ trim: steps.trim, quote: steps.quote }, steps));',
    },
  },
  'mocks-moved': {
    severity: 'note',
    title: 'Mocks moved out of a `describe`',
    reason:
      'A mocked ES module is loaded with `await import()`, which Jest does not allow in the body of a `describe`. The mocks and imports are now above it, in the same order.',
    fix: 'Nothing, if the tests pass.',
    example: {
      before: "describe('app', () => {\n  jest.mock('./db');\n  const app = require('./app');\n});",
      after:
        "jest.unstable_mockModule('./db.js', …);\nconst app = await import('./app.js');\n\ndescribe('app', () => {});",
    },
  },
  'automock-spelled-out': {
    severity: 'note',
    title: "Jest's `automock` was replaced by explicit mocks",
    reason:
      '`automock` has no effect on ES modules, so it is now off, and each module that it mocked has a mock of its own.',
    fix: 'Add a mock by hand when the code under test gets a new import.',
    example: { before: "jest.unmock('./cart');", after: "jest.unstable_mockModule('./prices.js', …);" },
  },
  'cache-deletion-removed': {
    severity: 'note',
    title: '`delete require.cache[…]` was removed',
    reason: 'Jest ignores it, so the tests behave as before. An ES module has no `require.cache`.',
    fix: 'If the test is meant to get a fresh copy, call `jest.resetModules()`.',
    example: { before: "delete require.cache[require.resolve('./config')];", after: 'jest.resetModules();' },
  },
  'jest-now-compiles': {
    severity: 'note',
    title: 'Jest now compiles the tests',
    reason:
      'Some tests cannot run as ES modules, and Jest cannot `require` one. With {0} in `transform`, Jest compiles your code to CommonJS for the tests alone, so your files can be ES modules.',
    fix: 'Nothing. To have the tests run the ES modules themselves, use `--runner vitest`.',
    placeholders: ['the compiler'],
    example: { before: '"jest": {}', after: '"jest": { "transform": { "\\\\.js$": "@swc/jest" } }' },
  },
  'jest-stays-compiled': {
    severity: 'warning',
    title: 'Jest still runs the code as CommonJS',
    reason:
      'Jest compiles these tests and your code to CommonJS, so they never run your ES modules as Node does, and cannot load a package that is ESM only.',
    fix: '`esmshift --runner vitest` moves the tests to Vitest. To stay with Jest, upgrade to such a package with `--bump NAME@RANGE`, which has Jest compile it too.',
    example: { before: "jest.mock('./db');", after: "vi.mock('./db.js');" },
  },
} satisfies Record<string, Message>;
