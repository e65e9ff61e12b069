import type { Message } from './message.js';

/** Why a file's own code keeps it CommonJS. */
export const codeMessages = {
  'with-statement': {
    severity: 'step-down',
    title: 'A `with` statement',
    reason: 'Modules are strict, and strict code has no `with`.',
    fix: 'Name the object at each use, or destructure it.',
    example: { before: 'with (data) { return user; }', after: 'return data.user;' },
  },
  'top-level-return': {
    severity: 'step-down',
    title: 'A `return` outside any function',
    reason: 'A module cannot end early.',
    fix: 'Put the rest of the file in an `if` block.',
    example: { before: 'if (!enabled) return;\nstart();', after: 'if (enabled) start();' },
  },
  'duplicate-function': {
    severity: 'step-down',
    title: 'A name is declared twice',
    reason: '`{0}` is declared twice at the top level, which is a syntax error in a module.',
    fix: 'Delete the declaration that loses, or rename one.',
    placeholders: ['the name'],
    example: {
      before: 'function pick() { return 1; }\nfunction pick() { return 2; }',
      after: 'function pick() { return 2; }',
    },
  },
  'block-function': {
    severity: 'step-down',
    title: 'A function is used outside its block',
    reason: 'In strict code `{0}` is visible only inside the block that declares it.',
    fix: 'Declare the function outside the block.',
    placeholders: ['the name'],
    example: {
      before: 'if (fast) { function run() {} }\nrun();',
      after: 'let run;\nif (fast) run = function () {};\nrun();',
    },
  },
  'sloppy-syntax': {
    severity: 'step-down',
    title: 'Syntax that modules refuse',
    reason: 'This is not valid in a module: {0}.',
    fix: 'Rewrite it as strict code.',
    placeholders: ["the parser's message"],
    example: { before: 'function add(a, a) {}', after: 'function add(a, b) {}' },
  },
  'sloppy-this': {
    severity: 'step-down',
    title: '`this` in a plain call',
    reason:
      'A function that uses `this` is called without an object or on a primitive. Sloppy code gives it the global object or a wrapper; strict code does not.',
    fix: 'Use `globalThis`, or pass the object in.',
    example: {
      before: 'function bump() { this.hits++; }\nbump();',
      after: 'function bump() { globalThis.hits++; }\nbump();',
    },
  },
  'arguments-alias': {
    severity: 'step-down',
    title: '`arguments` follows a changed parameter',
    reason:
      'In sloppy code a write to a parameter shows in `arguments`, and the other way round. In strict code it does not.',
    fix: 'Pass the parameters by name, or use a rest parameter.',
    example: { before: 'text = text.trim();\nreturn show.apply(null, arguments);', after: 'return show(text.trim());' },
  },
  'arguments-callee': {
    severity: 'step-down',
    title: "`arguments.callee` or a function's `caller`",
    reason: 'Reading these throws in strict code.',
    fix: 'Give the function a name and use that.',
    example: {
      before: 'function (n) { return arguments.callee(n - 1); }',
      after: 'function count(n) { return count(n - 1); }',
    },
  },
  'silent-write': {
    severity: 'step-down',
    title: 'A write that fails silently',
    reason:
      'The target is frozen or read-only, or may be a string or a number. Sloppy code ignores the write; a module throws.',
    fix: 'Remove the write, or write to a copy.',
    example: {
      before: 'const defaults = Object.freeze({ port: 80 });\ndefaults.port = port;',
      after: 'const settings = { ...defaults, port };',
    },
  },
  'direct-eval': {
    severity: 'step-down',
    title: 'A direct `eval`',
    reason:
      "The evaluated text sees the file's variables and CommonJS names, and inherits its mode, so there is no telling what a module would change.",
    fix: 'Use `new Function` with the values as parameters, or `JSON.parse`.',
    example: { before: 'const value = eval(text);', after: 'const value = JSON.parse(text);' },
  },
  'module-object': {
    severity: 'step-down',
    title: 'The CommonJS `module` object is used',
    reason: '`{0}` has no counterpart in an ES module.',
    fix: "Use `module.exports` alone, and `__filename` for the file's place.",
    placeholders: ['what is used'],
    example: { before: 'register(module);', after: 'register(module.exports);' },
  },
  'main-module': {
    severity: 'step-down',
    title: 'The main module is inspected',
    reason: '`{0}` is undefined when the program starts from an ES module.',
    fix: 'Use `process.argv[1]`.',
    placeholders: ['what is used'],
    example: {
      before: 'const root = path.dirname(require.main.filename);',
      after: 'const root = path.dirname(process.argv[1]);',
    },
  },
  'commonjs-name-assigned': {
    severity: 'step-down',
    title: 'A CommonJS name is assigned',
    reason: 'The file replaces `{0}`, so its uses cannot be followed.',
    fix: 'Use a variable of another name.',
    placeholders: ['the name'],
    example: { before: 'var require = wrap(require);', after: 'const load = wrap(require);' },
  },
  'late-exports': {
    severity: 'step-down',
    title: '`module.exports` is replaced after loading',
    reason: 'Who gets which value depends on when they require the file. An ES module has one answer.',
    fix: 'Export one object or function, and change its contents.',
    example: {
      before: 'exports.init = () => { module.exports = connect(); };',
      after: 'exports.init = () => { exports.db = connect(); };',
    },
  },
  'umd-wrapper': {
    severity: 'step-down',
    title: 'A wrapper picks among module systems',
    reason: 'The file also works as a classic script or an AMD module, which an ES module cannot.',
    fix: 'If nothing loads it that way, remove the wrapper and assign `module.exports` directly.',
    example: {
      before:
        "(function (root, make) {\n  if (typeof module === 'object') module.exports = make();\n  else root.Tiny = make();\n})(this, make);",
      after: 'module.exports = make();',
    },
  },
  'mixed-exports': {
    severity: 'step-down',
    title: 'ES exports and `module.exports` in one file',
    reason: 'The compiler merges the two in a way that an ES module cannot copy here.',
    fix: 'Use one kind of export.',
    example: { before: 'export const a = 1;\nexports.b = 2;', after: 'export const a = 1;\nexport const b = 2;' },
  },
  'node-only': {
    severity: 'step-down',
    title: 'A name that only Node has, in bundled code',
    reason: 'The bundler provides this only to CommonJS files.',
    fix: "Use `import.meta.url` or the bundler's own feature.",
    example: {
      before: "const icons = require.context('./icons');",
      after: "const icons = import.meta.webpackContext('./icons');",
    },
  },
  'tick-order': {
    severity: 'step-down',
    title: '`process.nextTick` and promises at start-up',
    reason: 'When the entry point is an ES module, promise callbacks run before `nextTick` callbacks, not after.',
    fix: 'Use one of the two, or `queueMicrotask` for both.',
    example: {
      before: 'Promise.resolve().then(second);\nprocess.nextTick(first);',
      after: 'queueMicrotask(first);\nqueueMicrotask(second);',
    },
  },
  'loop-phase': {
    severity: 'step-down',
    title: 'A forced garbage collection depends on the event loop',
    reason:
      'An ES entry point starts in the middle of a turn of the event loop, so `setImmediate` fires earlier, and the collection would find other objects alive.',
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
    title: 'A branch for other hosts was removed',
    reason: 'The file tested for CommonJS, and now always takes that path.',
    fix: 'If a page loads it as a classic script, load it with `type="module"`, or hold it with `--keep`.',
    example: {
      before: "if (typeof module !== 'undefined') module.exports = Tiny;\nelse window.Tiny = Tiny;",
      after: 'export default Tiny;',
    },
  },
  'decorator-metadata': {
    severity: 'warning',
    title: 'Decorator metadata in a cycle',
    reason:
      '`{0}` is still loading when this class is defined, so its metadata was `undefined` and would now throw. The type is wrapped in an alias, and its metadata is `Object`.',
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
