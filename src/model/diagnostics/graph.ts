import type { Message } from './message.js';

/** Why other files, or the tools around a file, keep it CommonJS. */
export const graphMessages = {
  cycle: {
    severity: 'step-down',
    title: 'A cycle is used while it loads',
    reason:
      '`{0}` is used here before it has finished loading. CommonJS allows that; an import would throw or see other values.',
    fix: 'Use it only inside functions, or move what both files need into a third one.',
    placeholders: ['the specifier'],
    example: {
      before: "// circle.js, which shape.js requires\nconst Shape = require('./shape');\nclass Circle extends Shape {}",
      after: "const Shape = require('./base-shape');\nclass Circle extends Shape {}",
    },
  },
  'cycle-with-commonjs': {
    severity: 'step-down',
    title: 'In a cycle that passes through `require`',
    reason: 'This file and `{0}` load each other, and Node refuses a cycle that mixes imports with `require`.',
    fix: 'Remove the cause in the other file, or break the cycle.',
    placeholders: ['the other file'],
    example: {
      before: "// a.js, while b.cjs requires it back\nconst b = require('./b');",
      after: "// a.js\nconst shared = require('./shared');",
    },
  },
  'reloads-module': {
    severity: 'step-down',
    title: 'A module is reloaded or replaced',
    reason: 'This works on the CommonJS cache entry of `{0}`, and ES modules have none that can be changed.',
    fix: 'Pass stubs in as arguments, or export a factory.',
    placeholders: ['the specifier'],
    example: {
      before: "const price = proxyquire('./price', { './rates': stub });",
      after: 'const price = createPrice({ rates: stub });',
    },
  },
  'hooks-loader': {
    severity: 'step-down',
    title: 'The CommonJS loader is changed',
    reason: 'What is loaded after this goes through a hook or a cleared cache, which imports would bypass.',
    fix: 'Use `module.register` for hooks, and factories in place of reloading.',
    example: {
      before: "Module._load = fakeLoad;\nconst app = require('./app');",
      after: 'const app = createApp({ load: fakeLoad });',
    },
  },
  reloaded: {
    severity: 'step-down',
    title: 'Loaded through a changed loader or cache',
    reason: 'Other code reloads or replaces this file, or what it requires, which works only for CommonJS.',
    fix: 'Remove the cause; `esmshift explain <file>` shows it.',
    example: { before: "delete require.cache[require.resolve('./ticket')];", after: 'const ticket = createTicket();' },
  },
  'jest-mock': {
    severity: 'step-down',
    title: "Jest's module mocks",
    reason: 'This mock, or this load of something that is mocked, has no form with the same effect on an ES module.',
    fix: 'Mock in the suite or a set-up file, with a factory, and require at the top of the file or directly in a test. Use Jest 27.1 or later.',
    example: { before: "jest.setMock('./db', fake);", after: "jest.mock('./db', () => fake);" },
  },
  'jest-compiles': {
    severity: 'step-down',
    title: 'Jest compiles these sources to CommonJS',
    reason:
      'As an ES module this would need what compiled code lacks, such as `import.meta`, and these Jest settings cannot be given what makes up for that.',
    fix: 'Spell the settings out as an object, and compile with ts-jest, babel-jest or @swc/jest. Or replace the `__dirname` or `require` here.',
    example: { before: "const data = path.join(__dirname, 'data');", after: "const data = path.resolve('src/data');" },
  },
  'required-as-commonjs': {
    severity: 'step-down',
    title: 'Required where `require` cannot load an ES module',
    reason: '`{0}` still requires this file, and under {1} that needs CommonJS.',
    fix: 'Remove what holds the other file back, or raise the version.',
    placeholders: ['the other file', 'the host'],
    example: { before: "// user.test.js\njest.mock('./db');", after: "// user.test.js\njest.spyOn(db, 'find');" },
  },
  'exports-replaced': {
    severity: 'step-down',
    title: 'Its ES exports are assigned from outside',
    reason: '`{0}` replaces one of its exports. That worked on compiled CommonJS, but a real namespace is read-only.',
    fix: 'Export an object whose members can be replaced.',
    placeholders: ['the other file'],
    example: { before: 'export function now() {}', after: 'export const clock = { now() {} };' },
  },
  'read-as-text': {
    severity: 'step-down',
    title: 'Also used as plain text or a classic script',
    reason: '`{0}` reads this file or puts it in a page, and would get ES syntax.',
    fix: 'Give that use a file of its own, or load it as a module.',
    placeholders: ['the other file'],
    example: { before: '<script src="shared.js"></script>', after: '<script type="module" src="shared.js"></script>' },
  },
  'tool-config': {
    severity: 'step-down',
    title: 'A tool loads it as CommonJS',
    reason: '{0} loads this file with `require`, or only finds it under certain names.',
    fix: 'Upgrade the tool, or move to a form of configuration that may be an ES module.',
    placeholders: ['the tool'],
    example: {
      before: '// .eslintrc.js\nmodule.exports = { rules };',
      after: '// eslint.config.js\nexport default [{ rules }];',
    },
  },
  'compiler-too-old': {
    severity: 'step-down',
    title: 'The compiler cannot keep its `require()` value',
    reason: 'Outside code requires this file, and giving it the same value needs TypeScript 5.6.',
    fix: 'Upgrade TypeScript.',
    example: { before: '"typescript": "^5.0.0"', after: '"typescript": "^5.9.0"' },
  },
  'name-needed': {
    severity: 'step-down',
    title: 'It cannot be renamed to `.mjs`',
    reason: 'Its name is computed, listed or has no extension, and its folder is not under `"type": "module"`.',
    fix: 'Migrate the whole package, or remove what keeps its folder CommonJS.',
    example: { before: 'esmshift migrate plugins', after: 'esmshift migrate' },
  },
  kept: {
    severity: 'step-down',
    title: 'Held as CommonJS on request',
    reason: '`--keep` or an `// esmshift-keep` comment names this file.',
    fix: 'Remove the option or the comment.',
    example: { before: '// esmshift-keep\nmodule.exports = {};', after: 'module.exports = {};' },
  },
  'link-check': {
    severity: 'step-down',
    title: 'The converted file did not pass the link-check',
    reason: 'It was kept as CommonJS because {0}.',
    fix: 'This is likely a fault of esmshift; please report it with the file.',
    placeholders: ['what failed'],
    example: { before: "import { missing } from './other.js';", after: "const { missing } = require('./other');" },
  },
  'does-not-link': {
    severity: 'warning',
    todo: true,
    title: 'The file does not pass the link-check',
    reason: 'It cannot go back to CommonJS, and {0}.',
    fix: 'Correct the import by hand.',
    placeholders: ['what failed'],
    example: { before: "import { missing } from './other.js';", after: "import { present } from './other.js';" },
  },
} satisfies Record<string, Message>;
