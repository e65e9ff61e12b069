// The edits beyond syntax that esmshift makes, so that a reviewer finds each in the report.
import type { Message } from './message.js';

export const editMessages = {
  'exported-for-tests': {
    severity: 'warning',
    title: 'A module exports more, for its tests',
    reason:
      'The tests reached {0} with rewire, which cannot look into an ES module. The module now exports that, or a function to get or set it.',
    fix: 'Keep it, or test through what the module offered before.',
    placeholders: ['the variables'],
    example: {
      before: "const clean = rewire('../codes').__get__('clean');",
      after: "import { clean } from '../codes.js';",
    },
  },
  'mock-translated': {
    severity: 'note',
    title: 'Mocks got their ES form',
    reason: 'These {0} mocks only worked on `require`. They now use {1}, and the tests wait for them.',
    fix: 'Nothing, if the tests pass.',
    placeholders: ['the old tool', 'the new one'],
    example: {
      before: "const price = proxyquire('../price', { './rates': stub });",
      after: "const price = await esmock('../price.js', { '../rates.js': stub });",
    },
  },
  'commonjs-entry': {
    severity: 'note',
    title: 'A small `.cjs` entry serves `require()`',
    reason:
      '{0} cannot parse `export { … as "module.exports" }`, so `{1}` gives the old value to those who require this package. The code itself is an ES module.',
    fix: 'Delete that file and point `main` back, when you drop CommonJS callers.',
    placeholders: ['the tool', 'the new file'],
    example: { before: '"main": "index.js"', after: '"main": "index.cjs"' },
  },
  'import-repointed': {
    severity: 'note',
    title: 'An import now names the file that declares it',
    reason: 'It came through `{0}`, which closed a cycle that ES modules would read too early.',
    fix: 'Nothing.',
    placeholders: ['the file that re-exported it'],
    example: { before: "import { Mail } from './channel';", after: "import { Mail } from './mail.js';" },
  },
  'reexport-removed': {
    severity: 'note',
    title: 'A re-export that closed a cycle was removed',
    reason:
      '`{0}` needs this file while it loads, and ES modules would run it first. Its names are now imported from there.',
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
    title: '`require.main` gave way to a path',
    reason: 'An ES program has no `require.main`, so `{0}` is now worked out from {1}.',
    fix: 'Check it if you start this code from another script.',
    placeholders: ['the expression', 'what stands for it'],
    example: { before: 'const home = require.main.path;', after: 'const home = import.meta.dirname;' },
  },
  'loop-awaits-import': {
    severity: 'note',
    title: 'A loop now awaits `import()`',
    reason:
      'It loads the files of a folder one after another, as before. The entry therefore has a top-level `await`, and cannot be required.',
    fix: 'Nothing, unless a host such as Passenger requires this file.',
    example: {
      before: 'for (const name of names) require(`./routes/${name}`)(app);',
      after: 'for (const name of names) (await import(`./routes/${name}`)).default(app);',
    },
  },
  'setup-import': {
    severity: 'note',
    title: 'A set-up call became an import',
    reason:
      'Imports run before the code around them. `{0}` does the same as the call did, and runs in its place among them.',
    fix: 'Nothing.',
    placeholders: ['the specifier'],
    example: { before: "const dotenv = require('dotenv');\ndotenv.config();", after: "import 'dotenv/config';" },
  },
  'project-named': {
    severity: 'note',
    title: 'A package is now told which project it serves',
    reason: '{0} found the project through `require.main`, which an ES entry leaves undefined. It is now given {1}.',
    fix: 'Nothing.',
    placeholders: ['the call', 'what it gets'],
    example: { before: 'oclif.run();', after: 'oclif.run(process.argv.slice(2), import.meta.dirname);' },
  },
  'export-order-kept': {
    severity: 'note',
    title: 'The order of a namespace is spelled out',
    reason: 'Compiled CommonJS listed these exports as they are written, and an ES namespace lists them by name.',
    fix: 'If the order does not matter, use the namespace alone again.',
    example: {
      before: 'Object.values(steps);',
      after: 'Object.values(Object.assign({ trim: steps.trim, quote: steps.quote }, steps));',
    },
  },
  'mocks-moved': {
    severity: 'note',
    title: 'Mocks moved out of a `describe`',
    reason:
      'A mocked ES module is loaded with `await import()`, and Jest does not wait inside a `describe`. The mocks and loads now stand above it, in the same order.',
    fix: 'Nothing, if the tests pass.',
    example: {
      before: "describe('app', () => {\n  jest.mock('./db');\n  const app = require('./app');\n});",
      after:
        "jest.unstable_mockModule('./db.js', …);\nconst app = await import('./app.js');\n\ndescribe('app', () => {});",
    },
  },
  'automock-spelled-out': {
    severity: 'note',
    title: 'A suite now names what `automock` replaced',
    reason:
      "Jest's `automock` passes ES modules by, so it is off, and each module that it replaced has a mock of its own.",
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
      'Some suites cannot run as ES modules, and Jest cannot `require` one. With {0} in `transform`, the shipped code need not stay CommonJS for them.',
    fix: 'Nothing. To have the tests run the ES modules themselves, use `--runner vitest`.',
    placeholders: ['the compiler'],
    example: { before: '"jest": {}', after: '"jest": { "transform": { "\\\\.js$": "@swc/jest" } }' },
  },
  'jest-stays-compiled': {
    severity: 'warning',
    title: 'Jest still runs the code as CommonJS',
    reason:
      'It compiles these suites to CommonJS, so they never run your ES modules, and cannot load a package that is ESM only.',
    fix: 'Run `esmshift --runner vitest`, or take such a package with `--bump`, which has Jest compile it too.',
    example: { before: "jest.mock('./db');", after: "vi.mock('./db.js');" },
  },
} satisfies Record<string, Message>;
