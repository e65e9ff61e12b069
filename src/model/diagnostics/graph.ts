import type { Message } from './message.js';

/** Why other files, or the tools around a file, keep it CommonJS. */
export const graphMessages = {
  cycle: {
    severity: 'step-down',
    title: 'A circular `require` is used before it has loaded',
    reason:
      '`{0}` leads back to this file, and is used here before it has finished loading. CommonJS allows that; an import would throw or see other values.',
    fix: 'Use it only inside functions, or move what both files need into a third one.',
    placeholders: ['the specifier'],
    example: {
      before: "// circle.js, which shape.js requires\nconst Shape = require('./shape');\nclass Circle extends Shape {}",
      after: "const Shape = require('./base-shape');\nclass Circle extends Shape {}",
    },
  },
  'cycle-with-commonjs': {
    severity: 'step-down',
    title: 'A circular dependency includes a `require` that has to stay',
    reason: 'This file and `{0}` load each other, and Node refuses a cycle that mixes imports with `require`.',
    fix: 'Break the cycle, or remove what keeps the other file on `require`; `esmshift explain <file>` shows that.',
    placeholders: ['the other file'],
    example: {
      before: "// a.js, while b.cjs requires it back\nconst b = require('./b');",
      after: "// a.js\nconst shared = require('./shared');",
    },
  },
  'reloads-module': {
    severity: 'step-down',
    title: 'A module is reloaded or mocked through `require`',
    reason: 'This reloads or mocks `{0}` through `require.cache`. ES modules have no cache that can be changed.',
    fix: 'In tests, `--upgrade` moves most such calls to esmock or testdouble. For the rest, pass stubs in as arguments, or export a factory.',
    fixAfterUpgrade: 'Move the call to `await esmock(…)` by hand, pass stubs in as arguments, or export a factory.',
    placeholders: ['the specifier'],
    example: {
      before: "const price = proxyquire('./price', { './rates': stub });",
      after: 'const price = createPrice({ rates: stub });',
    },
  },
  'hooks-loader': {
    severity: 'step-down',
    title: 'The code hooks `require` or clears its cache',
    reason: 'What is loaded after this goes through a hook or a cleared cache, which imports would bypass.',
    fix: 'Use `module.register` for hooks, and factories in place of reloading. `--upgrade` replaces common mocking tools and compiler hooks.',
    fixAfterUpgrade: 'Use `module.register` for hooks, and factories in place of reloading.',
    example: {
      before: "Module._load = fakeLoad;\nconst app = require('./app');",
      after: 'const app = createApp({ load: fakeLoad });',
    },
  },
  reloaded: {
    severity: 'step-down',
    title: 'Other code reloads, mocks or intercepts this file',
    reason:
      'Other code uses `require.cache`, a hook or a mock on this file or on what it requires. That works only while the file is CommonJS.',
    fix: "`esmshift explain <file>` shows that code. If it is a test's mock, try `--upgrade`.",
    fixAfterUpgrade: "`esmshift explain <file>` shows that code. If it is a test's mock, move it to `await esmock(…)`.",
    example: { before: "delete require.cache[require.resolve('./ticket')];", after: 'const ticket = createTicket();' },
  },
  'reads-caller': {
    severity: 'step-down',
    title: "A dependency reads its caller's path",
    reason: "`{0}` takes this file's path from a stack trace, where an ES module shows as a `file:` URL.",
    fix: 'Use a version of the dependency that accepts `file:` URLs, or give it absolute paths from a small CommonJS file.',
    placeholders: ['the package'],
    example: {
      before: "const settings = load('./settings');",
      after: "const settings = load(path.join(__dirname, 'settings'));",
    },
  },
  'loads-own-folder': {
    severity: 'step-down',
    title: 'A dependency requires the file that calls it',
    reason:
      '`{0}` is given the folder of `{1}`, and requires its files while that one loads. Node refuses to require an ES module that is still loading.',
    fix: 'Give it a folder that holds only the files to load.',
    placeholders: ['the package', 'the calling file'],
    example: { before: 'router.mapDir(__dirname);', after: "router.mapDir(path.join(__dirname, 'controllers'));" },
  },
  'needs-main': {
    severity: 'step-down',
    title: 'A dependency needs `require.main`',
    reason: '`{0}` reads `require.main`, which is undefined when the program starts from an ES module.',
    fix: 'Upgrade the package, or replace it.',
    placeholders: ['the package'],
    example: { before: '"express-file-routing": "^2.0.0"', after: '"express-file-routing": "^3.1.0"' },
  },
  instrumented: {
    severity: 'step-down',
    title: 'A tracing or monitoring tool sees only `require`',
    reason:
      '{1} patches `{0}` as it is required. With an import, the program would still run, but that package would not be traced.',
    fix: "Switch to the tool's set-up for ES modules, and migrate again: {2}.",
    placeholders: ['the package', 'The tool', 'how'],
    example: { before: 'node -r dd-trace/init main.js', after: 'node --import dd-trace/initialize.mjs main.js' },
  },
  'little-to-gain': {
    severity: 'step-down',
    title: 'Too little of the package could be converted',
    reason: 'Only {0} of {1} files could become ES modules, so the package was left as it is.',
    fix: 'Fix what keeps the most files CommonJS, and migrate again. `--partial` converts these few anyway.',
    placeholders: ['a few', 'many'],
    example: { before: "const app = proxyquire('./app', stubs);", after: 'const app = createApp(stubs);' },
  },
  'too-many-renames': {
    severity: 'step-down',
    title: 'Most of the package would have to be renamed',
    reason:
      'The package cannot get `"type": "module"`, so {0} of its {1} files would need `.mts` or `.mjs`. It was left as it is.',
    fix: 'Fix what keeps the most files CommonJS, and migrate again. `--ext mjs` renames them anyway.',
    placeholders: ['most', 'many'],
    example: {
      before: "const jobs = require('./jobs/' + name);",
      after: 'const jobs = await import(`./jobs/${name}.js`);',
    },
  },
  'jest-mock': {
    severity: 'step-down',
    title: 'A Jest mock that does not work on ES modules',
    reason:
      'This mock, or this `require` of something that is mocked, cannot be rewritten for ES modules with the same effect.',
    fix: 'Try `--upgrade` or `--runner vitest`. By hand: use Jest 27.1 or later, mock with a factory in the test or a set-up file, and require at the top of the file or directly in a test.',
    fixAfterUpgrade:
      'Try `--runner vitest`. Or mock with a factory in the test or a set-up file, and require at the top of the file or directly in a test.',
    example: { before: "jest.setMock('./db', fake);", after: "jest.mock('./db', () => fake);" },
  },
  'jest-compiles': {
    severity: 'step-down',
    title: 'Jest compiles these sources to CommonJS',
    reason:
      'Once they are ES modules, Jest needs more settings to compile them, as for `import.meta`, and esmshift cannot add those to this Jest config.',
    fix: 'Write the Jest config as a plain object that uses ts-jest, babel-jest or @swc/jest, or try `--runner vitest`. Or replace the `__dirname` or `require` here.',
    example: { before: "const data = path.join(__dirname, 'data');", after: "const data = path.resolve('src/data');" },
  },
  'jest-imports': {
    severity: 'warning',
    todo: true,
    shownBy: ['test'],
    title: 'A library now imports files where Jest cannot',
    reason:
      'Under `"type": "module"`, {0} loads the files that it finds with `import()`. That fails where Jest compiles the code to CommonJS.',
    fix: 'Import those files yourself, and pass them to the library.',
    placeholders: ['the library'],
    example: {
      before: "app.register(autoload, { dir: path.join(__dirname, 'routes') });",
      after: "import users from './routes/users.js';\napp.register(users);",
    },
  },
  'required-as-commonjs': {
    severity: 'step-down',
    title: 'A `require` that cannot load this file as an ES module',
    reason: '`{0}` still requires this file, and under {1} that works only while this file is CommonJS.',
    fix: 'Remove what keeps the other file on `require`; `esmshift explain <file>` shows that. A newer Node (`--node`) or tool (`--upgrade`) may also help.',
    fixAfterUpgrade:
      'Remove what keeps the other file on `require`; `esmshift explain <file>` shows that. A newer Node (`--node`) may also help.',
    placeholders: ['the other file', 'the host'],
    example: { before: "// user.test.js\njest.mock('./db');", after: "// user.test.js\njest.spyOn(db, 'find');" },
  },
  'exports-replaced': {
    severity: 'step-down',
    title: "Another file assigns to this module's exports",
    reason:
      "`{0}` replaces one of this file's exports, as a stub does. That worked while the code was compiled to CommonJS, but the exports of an ES module are read-only.",
    fix: "Export an object whose members can be replaced. For Sinon's stubs, try `--upgrade`.",
    fixAfterUpgrade: 'Export an object whose members can be replaced.',
    placeholders: ['the other file'],
    example: { before: 'export function now() {}', after: 'export const clock = { now() {} };' },
  },
  'read-as-text': {
    severity: 'step-down',
    title: 'The file is also read as text or used in a `<script>`',
    reason: "`{0}` reads this file's source or puts it in a page, where `import` and `export` might not work.",
    fix: 'Give that use a file of its own, or load it as a module.',
    placeholders: ['the other file'],
    example: { before: '<script src="shared.js"></script>', after: '<script type="module" src="shared.js"></script>' },
  },
  'tool-too-old': {
    severity: 'step-down',
    title: 'A tool is too old for ES modules',
    reason: '{0} runs this file, and can do so as an ES module only from version {1}.',
    fix: 'Migrate with `--upgrade`, or upgrade the tool yourself first.',
    fixAfterUpgrade: 'Upgrade the tool yourself, and migrate again.',
    placeholders: ['the tool', 'a version'],
    example: { before: '"jest": "^24.9.0"', after: '"jest": "^29.7.0"' },
  },
  'tool-config': {
    severity: 'step-down',
    title: 'A tool loads this file as CommonJS',
    reason: '{0} loads this file with `require`, or only finds it under certain names.',
    fix: 'Switch to a kind of config that may be an ES module, or to a newer version of the tool. `--upgrade` can install one for common dev tools.',
    fixAfterUpgrade: 'Switch to a kind of config that may be an ES module, or to a newer version of the tool.',
    placeholders: ['the tool'],
    example: {
      before: '// .eslintrc.js\nmodule.exports = { rules };',
      after: '// eslint.config.js\nexport default [{ rules }];',
    },
  },
  'compiler-too-old': {
    severity: 'step-down',
    title: 'TypeScript is too old to keep what `require()` returns',
    reason:
      'Code outside the project may require this file. To give it the same value, an ES module needs `export { … as "module.exports" }`, and that needs TypeScript 5.6.',
    fix: 'Migrate with `--upgrade`, or upgrade TypeScript yourself first.',
    fixAfterUpgrade: 'Upgrade TypeScript yourself, and migrate again.',
    example: { before: '"typescript": "^5.0.0"', after: '"typescript": "^5.9.0"' },
  },
  'syntax-unsupported': {
    severity: 'step-down',
    title: 'A tool does not support what the ES module would need',
    reason: 'As an ES module this file would need {1}, which {0} does not support here.',
    fix: 'Upgrade the tool, as `--upgrade` does for common dev tools, or change the code so that it does not need that.',
    fixAfterUpgrade: 'Upgrade the tool yourself, or change the code so that it does not need that.',
    placeholders: ['the tool', 'the syntax'],
    example: { before: '"standard": "^14.0.0"', after: '"standard": "^17.1.0"' },
  },
  'syntax-needed': {
    severity: 'warning',
    todo: true,
    title: 'A tool does not support what this file now uses',
    reason: 'It has to be an ES module, and now uses {1}, which {0} does not support here.',
    fix: 'Upgrade the tool, as `--upgrade` does for common dev tools, or change the code so that it does not need that.',
    fixAfterUpgrade: 'Upgrade the tool yourself, or change the code so that it does not need that.',
    placeholders: ['the tool', 'the syntax'],
    example: { before: "const data = path.join(__dirname, 'data');", after: "const data = path.resolve('src/data');" },
  },
  'name-needed': {
    severity: 'step-down',
    title: 'A file cannot be renamed to `.mjs`',
    reason:
      'Outside `"type": "module"`, an ES module must be named `.mjs` or `.mts`. This file has to keep its name, for example because a glob or a computed path finds it, or it has no extension.',
    fix: 'Migrate the whole package, or remove what keeps its folder CommonJS.',
    example: { before: 'esmshift migrate plugins', after: 'esmshift migrate' },
  },
  kept: {
    severity: 'step-down',
    title: '`--keep` or an `// esmshift-keep` comment',
    reason: 'You asked for this file to stay CommonJS.',
    fix: 'To convert the file, remove the option or the comment.',
    example: { before: '// esmshift-keep\nmodule.exports = {};', after: 'module.exports = {};' },
  },
  'link-check': {
    severity: 'step-down',
    title: 'The converted file would not load',
    reason: 'It was kept as CommonJS because {0}.',
    fix: 'This is probably a bug in esmshift; please report it with the file.',
    placeholders: ['what failed'],
    example: { before: "import { missing } from './other.js';", after: "const { missing } = require('./other');" },
  },
  'does-not-link': {
    severity: 'warning',
    todo: true,
    title: 'The converted file may not load',
    reason: 'It cannot be kept as CommonJS, and {0}.',
    fix: 'Correct the import by hand.',
    placeholders: ['what failed'],
    example: { before: "import { missing } from './other.js';", after: "import { present } from './other.js';" },
  },
} satisfies Record<string, Message>;
