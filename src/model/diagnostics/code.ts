import type { Message } from './message.js';

/** What in a file's own code keeps it CommonJS, or changes as it is converted. */
export const codeMessages = {
  'with-statement': {
    severity: 'step-down',
    title: 'A `with` statement',
    reason: 'ES modules run in strict mode, which forbids `with`.',
    fix: 'Name the object at each use, or destructure it.',
    example: { before: 'with (data) { return user; }', after: 'return data.user;' },
  },
  'top-level-return': {
    severity: 'step-down',
    title: 'A `return` outside any function',
    reason: 'CommonJS allows that, but an ES module cannot end early.',
    fix: 'Put the rest of the file in an `if` block.',
    example: { before: 'if (!enabled) return;\nstart();', after: 'if (enabled) start();' },
  },
  'duplicate-function': {
    severity: 'step-down',
    title: 'A name is declared twice',
    reason: '`{0}` is declared twice at the top level, which is a syntax error in an ES module.',
    fix: 'Delete the declaration that is overridden, or rename one.',
    placeholders: ['the name'],
    example: {
      before: 'function pick() { return 1; }\nfunction pick() { return 2; }',
      after: 'function pick() { return 2; }',
    },
  },
  'block-function': {
    severity: 'step-down',
    title: 'A function is used outside its block',
    reason: 'ES modules run in strict mode, where `{0}` is visible only inside the block that declares it.',
    fix: 'Declare the function outside the block.',
    placeholders: ['the name'],
    example: {
      before: 'if (fast) { function run() {} }\nrun();',
      after: 'let run;\nif (fast) run = function () {};\nrun();',
    },
  },
  'sloppy-syntax': {
    severity: 'step-down',
    title: 'Syntax that ES modules forbid',
    reason: 'This is not valid in an ES module: {0}.',
    fix: 'Rewrite it as strict code.',
    placeholders: ["the parser's message"],
    example: { before: 'function add(a, a) {}', after: 'function add(a, b) {}' },
  },
  'sloppy-this': {
    severity: 'step-down',
    title: 'A function relies on non-strict `this`',
    reason:
      'A function that uses `this` is called without an object, or on a primitive. Non-strict code gives it the global object or a wrapper object; an ES module does not.',
    fix: 'Use `globalThis`, or pass the object in.',
    example: {
      before: 'function bump() { this.hits++; }\nbump();',
      after: 'function bump() { globalThis.hits++; }\nbump();',
    },
  },
  'arguments-alias': {
    severity: 'step-down',
    title: '`arguments` is expected to change with a parameter',
    reason:
      'In non-strict code, assigning to a parameter also changes `arguments`, and the other way round. In an ES module it does not.',
    fix: 'Pass the parameters by name, or use a rest parameter.',
    example: { before: 'text = text.trim();\nreturn show.apply(null, arguments);', after: 'return show(text.trim());' },
  },
  'arguments-callee': {
    severity: 'step-down',
    title: "`arguments.callee` or a function's `caller`",
    reason: 'ES modules run in strict mode, where reading these throws.',
    fix: 'Give the function a name and use that.',
    example: {
      before: 'function (n) { return arguments.callee(n - 1); }',
      after: 'function count(n) { return count(n - 1); }',
    },
  },
  'silent-write': {
    severity: 'step-down',
    title: 'An assignment that fails silently',
    reason:
      'It writes to something that is frozen or read-only, or may be a string or a number. Non-strict code ignores that; an ES module throws.',
    fix: 'Remove the assignment, or write to a copy.',
    example: {
      before: 'const defaults = Object.freeze({ port: 80 });\ndefaults.port = port;',
      after: 'const settings = { ...defaults, port };',
    },
  },
  'direct-eval': {
    severity: 'step-down',
    title: 'A direct `eval`',
    reason:
      'The evaluated code may use `require`, `module` or non-strict features, which an ES module lacks, and esmshift cannot see it to check.',
    fix: 'Use `new Function` with the values as parameters, or `JSON.parse`.',
    example: { before: 'const value = eval(text);', after: 'const value = JSON.parse(text);' },
  },
  'module-object': {
    severity: 'step-down',
    title: 'The CommonJS `module` object is used',
    reason: '`{0}` has no counterpart in an ES module.',
    fix: "Use only `module.exports`, and `__filename` for the file's path.",
    placeholders: ['what is used'],
    example: { before: 'register(module);', after: 'register(module.exports);' },
  },
  'main-module': {
    severity: 'step-down',
    title: 'The code reads `require.main` or `process.mainModule`',
    reason: '`{0}` is undefined when the program starts from an ES module.',
    fix: 'Use `process.argv[1]` for the path of the entry script.',
    placeholders: ['what is used'],
    example: {
      before: 'const root = path.dirname(require.main.filename);',
      after: 'const root = path.dirname(process.argv[1]);',
    },
  },
  'commonjs-name-assigned': {
    severity: 'step-down',
    title: 'A CommonJS variable is reassigned',
    reason: 'The file assigns to `{0}`, so esmshift cannot tell what its later uses mean.',
    fix: 'Use a variable of another name.',
    placeholders: ['the name'],
    example: { before: 'var require = wrap(require);', after: 'const load = wrap(require);' },
  },
  'late-exports': {
    severity: 'step-down',
    title: '`module.exports` is replaced after loading',
    reason: 'What other files get depends on when they require this one. An ES module gives them all the same exports.',
    fix: 'Export one object or function, and change its contents.',
    example: {
      before: 'exports.init = () => { module.exports = connect(); };',
      after: 'exports.init = () => { exports.db = connect(); };',
    },
  },
  'umd-wrapper': {
    severity: 'step-down',
    title: 'A UMD wrapper',
    reason: 'The file also works as a classic script or an AMD module, which an ES module cannot.',
    fix: 'If nothing loads the file with `<script>` or AMD, remove the wrapper and assign `module.exports` directly.',
    example: {
      before:
        "(function (root, make) {\n  if (typeof module === 'object') module.exports = make();\n  else root.Tiny = make();\n})(this, make);",
      after: 'module.exports = make();',
    },
  },
  'mixed-exports': {
    severity: 'step-down',
    title: 'ES exports and `module.exports` in one file',
    reason: 'The compiler merges the two into one value, which an ES module cannot reproduce here.',
    fix: 'Use one kind of export.',
    example: { before: 'export const a = 1;\nexports.b = 2;', after: 'export const a = 1;\nexport const b = 2;' },
  },
  'node-only': {
    severity: 'step-down',
    title: 'Bundled code uses a CommonJS variable',
    reason: 'This line uses one such as `require` or `__dirname`, which the bundler provides only to CommonJS files.',
    fix: "Use `import.meta.url` or the bundler's own feature.",
    example: {
      before: "const icons = require.context('./icons');",
      after: "const icons = import.meta.webpackContext('./icons');",
    },
  },
  'tick-order': {
    severity: 'step-down',
    title: 'Start-up code mixes `process.nextTick` and promises',
    reason: 'When the entry point is an ES module, promise callbacks run before `nextTick` callbacks, not after.',
    fix: 'Use one of the two, or `queueMicrotask` for both.',
    example: {
      before: 'Promise.resolve().then(second);\nprocess.nextTick(first);',
      after: 'queueMicrotask(first);\nqueueMicrotask(second);',
    },
  },
  'loop-phase': {
    severity: 'step-down',
    title: 'A script times `gc()` with `setImmediate`',
    reason:
      'When the entry script is an ES module, `setImmediate` fires earlier, so a forced garbage collection could find other objects still alive.',
    fix: 'Wait for the event that the collection should follow.',
    example: { before: 'setImmediate(gc);', after: "worker.once('online', gc);" },
  },
  'stack-frames': {
    severity: 'step-down',
    title: 'Stack frames are matched against paths',
    reason: 'The file takes a stack trace apart and uses its own path. The frames of an ES module name a `file:` URL.',
    fix: 'Accept URLs too: pass a frame that starts with `file:` through `fileURLToPath`.',
    example: { before: 'frame.getFileName() === __filename', after: 'frame.getFileName() === import.meta.url' },
  },
  'fallback-removed': {
    severity: 'note',
    title: 'A branch for environments without CommonJS was removed',
    reason:
      'The file checked for CommonJS, as with `typeof module`. It is now an ES module, and only the CommonJS branch was kept.',
    fix: 'If a page loads it with a plain `<script>`, add `type="module"`, or keep it CommonJS with `--keep`.',
    example: {
      before: "if (typeof module !== 'undefined') module.exports = Tiny;\nelse window.Tiny = Tiny;",
      after: 'export default Tiny;',
    },
  },
  'decorator-metadata': {
    severity: 'warning',
    title: 'Decorator metadata names a class from a circular import',
    reason:
      '`{0}` is still loading when this class is defined. CommonJS recorded `undefined` as the type, and an ES module would throw. So the type is now wrapped in an alias, and recorded as `Object`.',
    fix: 'Break the cycle, or keep the alias.',
    placeholders: ['the specifier'],
    example: {
      before: '@Link(() => Author) author!: Author;',
      after: '@Link(() => Author) author!: Deferred<Author>;',
    },
  },
  'not-erasable': {
    severity: 'note',
    title: 'Syntax that blocks `erasableSyntaxOnly`',
    reason: '{0} emits code, so it cannot just be stripped.',
    fix: 'Write the same in JavaScript syntax.',
    placeholders: ['the kind of syntax'],
    example: { before: 'enum Mode { Read, Write }', after: 'const Mode = { Read: 0, Write: 1 } as const;' },
  },
} satisfies Record<string, Message>;
