import type { Message } from './message.js';

/** Files that a build, a generator or a person will write again, and so may turn back into CommonJS. */
export const generatedMessages = {
  'run-again': {
    severity: 'warning',
    todo: true,
    title: 'A generated file has to be written again',
    reason: '{0} has yet to write {1}, which the migrated code needs.',
    fix: 'Run it once.',
    placeholders: ['the tool', 'the file'],
    example: { before: 'npm start', after: 'npm run proto && npm start' },
  },
  'generator-output': {
    severity: 'step-down',
    title: 'A code generator writes this file as CommonJS',
    reason: '{0} would overwrite a converted file with CommonJS on its next run.',
    fix: 'Have the generator write an ES module, if it can write one that Node loads.',
    placeholders: ['the generator'],
    example: { before: 'peggy -o parser.js grammar.pegjs', after: 'peggy --format es -o parser.js grammar.pegjs' },
  },
  'generator-writes-commonjs': {
    severity: 'warning',
    todo: true,
    title: 'A script writes a file that is now an ES module',
    reason: '`{0}` writes `{1}`, probably as CommonJS, but Node now reads that file as an ES module.',
    fix: 'Have it write an ES module, or name its output `.cjs`.',
    placeholders: ['the command', 'the file'],
    example: { before: 'make-tables -o lib/tables.js', after: 'make-tables -o lib/tables.cjs' },
  },
  'generated-file': {
    severity: 'note',
    todo: true,
    title: 'A generated file was converted',
    reason: 'Its header says that it is generated, so the next run of its generator will turn it back into CommonJS.',
    fix: 'Make the generator write an ES module.',
    example: { before: "out.write('module.exports = ' + table);", after: "out.write('export default ' + table);" },
  },
  'stale-output': {
    severity: 'warning',
    todo: true,
    shownBy: ['build'],
    title: 'Build output is checked in',
    reason: '`{0}` still holds CommonJS, which Node now reads as ES modules.',
    fix: 'Build again, and commit the result.',
    placeholders: ['the folder'],
    example: { before: 'git commit', after: 'npm run build && git commit' },
  },
  'old-template': {
    severity: 'warning',
    todo: true,
    title: 'A code template still generates CommonJS',
    reason:
      'Templates like this one ({0} in all) use `require`, or imports without extensions, so the files that they generate will not load.',
    fix: 'Update them to match the migrated files, or run esmshift again after each use.',
    placeholders: ['their number'],
    example: {
      before: "import { <%= name %> } from './<%= file %>';",
      after: "import { <%= name %> } from './<%= file %>.js';",
    },
  },
  'writes-commonjs': {
    severity: 'warning',
    todo: true,
    title: 'A command writes new files as CommonJS',
    reason: '`{0}` creates `.js` files with CommonJS in them, and Node now reads `.js` files here as ES modules.',
    fix: 'Give it a template with ES syntax, or change each new file by hand.',
    placeholders: ['the command'],
    example: { before: 'exports.up = (db) => {};', after: 'export const up = (db) => {};' },
  },
  'ignored-file-converted': {
    severity: 'warning',
    todo: true,
    title: 'Each copy of a file that git ignores must be an ES module',
    reason:
      '{0} loads `{1}`, which git ignores, so each checkout and server has its own copy. Only the one here, if any, was converted.',
    fix: 'In each other copy, replace `module.exports` with the kind of export that the files beside it now have.',
    placeholders: ['the tool', 'the file'],
    example: {
      before: 'module.exports = settings;',
      after: "export { settings as default, settings as 'module.exports' };",
    },
  },
  'copy-needs-edits': {
    severity: 'warning',
    todo: true,
    title: 'A file that is copied from an example must become an ES module',
    reason: '`{0}` is copied from `{1}`, and git ignores it. It is now compiled as an ES module.',
    fix: 'In the example and in each copy, end relative imports in `.js`, and replace `require` and `__dirname`.',
    placeholders: ['the copy', 'the example'],
    example: { before: "import { User } from './user';", after: "import { User } from './user.js';" },
  },
} satisfies Record<string, Message>;
