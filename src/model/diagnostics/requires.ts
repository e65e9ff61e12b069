import type { Message } from './message.js';

/** Why a `require` could not become an import, and imports that may not resolve. */
export const requireMessages = {
  'computed-require': {
    severity: 'step-down',
    title: 'The module name is computed',
    reason: 'An import needs a fixed name, and this one is only known at run time.',
    fix: 'Import each possible module and pick from a table, or make the function async and use `await import()` with the full file name.',
    example: { before: "const words = require('./locales/' + lang);", after: 'const words = { en, de }[lang];' },
  },
  'lazy-effects': {
    severity: 'step-down',
    title: 'A lazy `require` of a module with side effects',
    reason:
      '`{0}` changes or reads state as it loads. An import would load it first and always, not when this line runs, which could change what the program does.',
    fix: "Move the require to the top of the file if loading early is fine, or move the module's side effects into a function.",
    placeholders: ['the specifier'],
    example: {
      before: "exports.build = () => require('./builder')();",
      after: "const builder = require('./builder');\nexports.build = () => builder();",
    },
  },
  'lazy-dependency': {
    severity: 'step-down',
    title: 'A lazy `require` of a dependency',
    reason:
      '`{0}` is loaded only when needed, perhaps to save start-up time or because it is optional, and `await import()` is not safe here.',
    fix: 'Move the require to the top of the file if the package is always there and cheap to load.',
    placeholders: ['the specifier'],
    example: {
      before: "exports.zip = (data) => require('archiver')(data);",
      after: "const archiver = require('archiver');\nexports.zip = (data) => archiver(data);",
    },
  },
  'lazy-cycle': {
    severity: 'step-down',
    title: 'A lazy `require` avoids a circular import',
    reason: 'Importing `{0}` here would close a cycle in which some module is used before it has loaded.',
    fix: 'Move what both files need into a third one.',
    placeholders: ['the specifier'],
    example: {
      before: "// node.js; group.js extends Node\nwrap() { return new (require('./group'))(this); }",
      after: "// wrap.js\nconst Group = require('./group');\nexports.wrap = (node) => new Group(node);",
    },
  },
  'optional-require': {
    severity: 'step-down',
    title: 'A `require` is allowed to fail',
    reason:
      'A failed import of `{0}` cannot be caught, and `await import()` is not safe here or would throw another error code.',
    fix: 'Load it with `await import()` in an async function. The error code for a missing module is then `ERR_MODULE_NOT_FOUND`.',
    placeholders: ['the specifier'],
    example: {
      before: "try { native = require('native'); } catch {}",
      after: "async function loadNative() {\n  try { return (await import('native')).default; } catch {}\n}",
    },
  },
  'load-order': {
    severity: 'step-down',
    title: 'An import would run too early',
    reason:
      'Imports run before all other code, so `{0}` would load before line {1}, and one of the two may affect the other.',
    fix: 'Move the earlier statements into a module of their own and require that first.',
    placeholders: ['the specifier', 'a line number'],
    example: {
      before: "process.env.MODE = 'test';\nconst config = require('./config');",
      after: "require('./set-mode');\nconst config = require('./config');",
    },
  },
  'require-cache': {
    severity: 'step-down',
    title: 'A `require` depends on CommonJS caching or hooks',
    reason:
      'Requiring `{0}` may run it again or give another value, as after `delete require.cache[…]`. An import runs it once, and bypasses hooks on `require`.',
    fix: 'Export a factory or a reset function in place of reloading, and pass stubs in as arguments.',
    placeholders: ['the specifier'],
    example: {
      before: "delete require.cache[require.resolve('./db')];\nconst db = require('./db');",
      after: "const { createDb } = require('./db');\nconst db = createDb();",
    },
  },
  'second-copy': {
    severity: 'step-down',
    title: 'The test runner would load a file twice',
    reason:
      'A runner such as Vitest loads imported files itself, and leaves required ones to Node. This test still requires some, so importing `{0}` would load a second copy of one.',
    fix: 'Remove the other requires of project files, in the test and in what it loads, and migrate again.',
    placeholders: ['the specifier'],
    example: {
      before: "const errors = require('../errors');\nconst run = proxyquire('../run', stubs);",
      after: "import * as errors from '../errors.js';\nimport run from '../run.js';",
    },
  },
  'default-differs': {
    severity: 'step-down',
    title: 'Node and the test runner import different defaults',
    reason:
      '`{0}` is CommonJS compiled from an ES module. A default import gives its `module.exports` in Node, but its `exports.default` in the test runner, and named imports are not enough here.',
    fix: 'Use only named exports of the package, or a version of it that is an ES module.',
    placeholders: ['the specifier'],
    example: {
      before: "const retry = require('retry-later');\nretry.default(job);",
      after: "const { retry } = require('retry-later');\nretry(job);",
    },
  },
  'require-only': {
    severity: 'step-down',
    title: 'The package cannot be imported',
    reason: 'The `exports` map of `{0}` has no entry for `import`, or names another file of this project there.',
    fix: 'Upgrade the package, or ask it to add a `default` condition.',
    placeholders: ['the specifier'],
    example: { before: '"exports": { "require": "./index.js" }', after: '"exports": { "default": "./index.js" }' },
  },
  'dual-package': {
    severity: 'step-down',
    title: 'An import would reach another build of the package',
    reason:
      '`{0}` has a separate ES build, which may not load or export the same, or would not share state with the CommonJS build that other code uses.',
    fix: 'Check the ES build and import it by hand, once nothing else needs the CommonJS one.',
    placeholders: ['the specifier'],
    example: { before: "const { register } = require('registry');", after: "import { register } from 'registry';" },
  },
  'reads-parent': {
    severity: 'step-down',
    title: 'The module asks who required it',
    reason: '`{0}` reads `module.parent`, which an import leaves undefined.',
    fix: "Use a version or an alternative that takes the caller's path as an argument.",
    placeholders: ['the specifier'],
    example: {
      before: "const load = require('load-siblings');",
      after: "const load = require('load-folder');\nload(__dirname);",
    },
  },
  'sent-as-text': {
    severity: 'step-down',
    title: 'A function is run from its source text',
    reason:
      "This function is turned into a string and run elsewhere, as in a worker. There it would have neither this file's imports nor `import.meta`.",
    fix: 'Move the function into a file of its own, and start the worker from that.',
    example: {
      before: 'new Worker(`(${job})()`, { eval: true });',
      after: "new Worker(new URL('./job.js', import.meta.url));",
    },
  },
  'not-a-module': {
    severity: 'step-down',
    title: 'The required file is not JavaScript or JSON',
    reason: 'Only `require` loads `{0}`: it is a native addon, or has an extension that imports refuse.',
    fix: 'For an addon, keep the `require`. Read other files with `fs`.',
    placeholders: ['the specifier'],
    example: {
      before: "const page = require('./page.tpl');",
      after: "const page = fs.readFileSync(path.join(__dirname, 'page.tpl'), 'utf8');",
    },
  },
  'untyped-exports': {
    severity: 'step-down',
    title: 'TypeScript sees no default export in a CommonJS file',
    reason:
      '`{0}` is TypeScript that assigns `module.exports`. A test runner that compiles to CommonJS, such as ts-jest, would reject a default import of it.',
    fix: 'Use `export =` there, or fix what keeps that file CommonJS.',
    placeholders: ['the specifier'],
    example: { before: 'module.exports = handler;', after: 'export = handler;' },
  },
  'types-need-require': {
    severity: 'step-down',
    title: 'A path into a package has types only for `require`',
    reason:
      'An import has to add a file name or an extension to `{0}`, and the package has no types under that longer path.',
    fix: 'Upgrade to a version of the package that has an `exports` map.',
    placeholders: ['the specifier'],
    example: { before: '"date-fns": "^2.30.0"', after: '"date-fns": "^4.1.0"' },
  },
  'ignored-typescript': {
    severity: 'step-down',
    title: 'An import of TypeScript that git ignores',
    reason: '`{0}` would not compile as an ES module, and is not edited, since git ignores it.',
    fix: 'Set the tool that generates it to write ES modules, with `.js` at the end of relative imports, and run that tool again.',
    placeholders: ['the specifier'],
    example: { before: "export * from './models';", after: "export * from './models.js';" },
  },
  'jest-json': {
    severity: 'step-down',
    title: 'Under Jest, imported JSON fails `instanceof`',
    reason:
      'Before Jest 30.5, the arrays and objects from an import of `{0}` fail `instanceof` and `toStrictEqual`, and the tests or the code under test use one of those.',
    fix: 'Use `Array.isArray` and `toEqual`, or upgrade Jest.',
    placeholders: ['the specifier'],
    example: { before: 'if (value instanceof Array) {}', after: 'if (Array.isArray(value)) {}' },
  },
  'json-import': {
    severity: 'step-down',
    title: 'JSON cannot be imported here',
    reason:
      'The installed linter, formatter or compiler is too old for import attributes, or tsc lacks `resolveJsonModule` or would have to copy `{0}` from outside its root folder.',
    fix: 'Use ESLint 9.14, Prettier 3.1, Babel 7.26 and TypeScript 5.3 with `resolveJsonModule`, or later ones. Or read the file with `fs`.',
    placeholders: ['the specifier'],
    example: {
      before: "const pkg = require('../package.json');",
      after: "const pkg = JSON.parse(fs.readFileSync(path.join(__dirname, '../package.json'), 'utf8'));",
    },
  },
  'file-not-found': {
    severity: 'step-down',
    title: 'The required file is not there',
    reason: 'Nothing matches `{0}` now, so there is no telling which file an import must name.',
    fix: 'Build or generate the file first, or remove the require.',
    placeholders: ['the specifier'],
    example: {
      before: "const parser = require('./generated/parser');",
      after: "// after `npm run generate`\nconst parser = require('./generated/parser.js');",
    },
  },
  'deep-path-unknown': {
    severity: 'step-down',
    title: 'A path into a package that is not installed',
    reason: 'Without the package there is no telling which file `{0}` means.',
    fix: 'Install the dependencies and migrate again.',
    placeholders: ['the specifier'],
    example: {
      before: "const fp = require('toolbox/fp');",
      after: "// after `npm install`\nimport fp from 'toolbox/fp.js';",
    },
  },
  'require-function': {
    severity: 'step-down',
    title: '`require` is used as a value',
    reason: 'The code passes `require` on or uses its properties, so the file gets one from `createRequire`.',
    fix: 'Replace the use with imports, or `import.meta.resolve`.',
    example: {
      before: 'const plugins = names.map(require);',
      after: 'const plugins = await Promise.all(names.map((name) => import(name)));',
    },
  },
  'left-to-bundler': {
    severity: 'warning',
    title: 'CommonJS is left in a compiled module',
    reason:
      'This code has no ES equivalent, and the file cannot be kept as CommonJS. The code is left for the bundler or compiler to handle.',
    fix: 'Use `import()` if the bundler refuses it.',
    example: { before: "if (DEBUG) require('./debug');", after: "if (DEBUG) import('./debug.js');" },
  },
  'not-for-browser': {
    severity: 'warning',
    todo: true,
    title: 'A browser cannot load this module',
    reason: '`{0}` is a Node builtin, is not installed, or does not ship ES modules that load without a bundler.',
    fix: 'Use a package that does, or add an ES build of it to the import map by hand.',
    placeholders: ['the specifier'],
    example: { before: "const chunk = require('lodash/chunk');", after: "import chunk from 'lodash-es/chunk.js';" },
  },
  'import-map-in-worker': {
    severity: 'warning',
    todo: true,
    editsLine: true,
    title: 'A web worker imports a package by name',
    reason: "A page's import map does not apply to its workers, so `{0}` will not resolve there.",
    fix: "Import the package's file by its URL or relative path.",
    placeholders: ['the specifier'],
    example: { before: "import { pad } from 'pad';", after: "import { pad } from '../node_modules/pad/index.js';" },
  },
  'commonjs-in-browser': {
    severity: 'warning',
    todo: true,
    title: 'A file for the browser stays CommonJS',
    reason: 'A browser cannot load it without a bundler.',
    fix: 'Remove what keeps it CommonJS; `esmshift explain <file>` shows that.',
    example: { before: "const words = require('./' + lang);", after: 'const words = await import(`./${lang}.js`);' },
  },
  'not-installed': {
    severity: 'note',
    title: 'A dependency is not installed',
    reason: '`{0}` could not be inspected, so it is imported in a way that works for any CommonJS package.',
    fix: "Install the dependencies before migrating, for named imports and a check of each package's format.",
    placeholders: ['the package'],
    example: {
      before: "import toolbox from 'toolbox';\nconst { chunk } = toolbox;",
      after: "import { chunk } from 'toolbox';",
    },
  },
  'import-not-found': {
    severity: 'warning',
    todo: true,
    editsLine: true,
    title: 'An import names no file',
    reason: 'Nothing matches `{0}`, so it was left as it is.',
    fix: 'Create the file or correct the name, and give it its extension.',
    placeholders: ['the specifier'],
    example: { before: "import { api } from './generated/api';", after: "import { api } from './generated/api.js';" },
  },
  'letter-case': {
    severity: 'warning',
    title: "A path differs from the file's name in letter case",
    reason: '`{0}` finds `{1}` only on a file system that ignores case.',
    fix: 'Write the path as the file is named, and migrate again.',
    placeholders: ['the specifier', 'the file'],
    example: { before: "require('./Utils');", after: "require('./utils');" },
  },
} satisfies Record<string, Message>;
