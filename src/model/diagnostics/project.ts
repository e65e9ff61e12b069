import type { Message } from './message.js';

/** What happens to the project around the code. */
export const projectMessages = {
  'parse-error': {
    severity: 'warning',
    title: 'The file could not be parsed',
    reason: '{0}. The file was left as it is.',
    fix: 'Correct the syntax, or hide the file with `--ignore`.',
    placeholders: ["the parser's message"],
    example: { before: 'function ( {', after: 'function start() {}' },
  },
  'needed-file-unparsed': {
    severity: 'error',
    title: 'A file that others load could not be parsed',
    reason: '{0}. The file keeps working as it was, and the rest is migrated.',
    fix: 'Correct the syntax, and migrate again.',
    placeholders: ["the parser's message"],
    example: { before: 'function ( {', after: 'function start() {}' },
  },
  unread: {
    severity: 'step-down',
    title: 'Kept as CommonJS, unread',
    reason: 'It could not be parsed: {0}.',
    fix: 'Correct the syntax, rename it back and migrate again.',
    placeholders: ["the parser's message"],
    example: { before: 'function ( {', after: 'function start() {}' },
  },
  'too-large': {
    severity: 'warning',
    title: 'The file is too large to read',
    reason: 'It is over 2 million characters or 1 million tokens, and keeps working as it was.',
    fix: 'If it is not generated, split it.',
    example: { before: '// one file of 5 MB', after: '// three files, or a JSON file for the data' },
  },
  'too-deep': {
    severity: 'warning',
    title: 'The file is nested too deeply to read',
    reason: 'Its syntax is nested deeper than the parser can follow, and it keeps working as it was.',
    fix: 'If it is not generated, flatten it.',
    example: { before: 'a + b + c /* and thousands more */', after: "[a, b, c].join('')" },
  },
  'package-unreadable': {
    severity: 'warning',
    title: 'A nested package.json could not be read',
    reason: 'It is not a JSON object, so its folder was left as it is.',
    fix: 'Correct it, and migrate again.',
    example: { before: '{ name: "app" }', after: '{ "name": "app" }' },
  },
  'built-by-other-tool': {
    severity: 'warning',
    title: 'The package is built by another compiler',
    reason:
      '`{0}` is build output, which `"type": "module"` would turn into a broken ES module. The package was left as it is.',
    fix: 'Make the build emit ES modules and point `main` at them, then migrate with `--target node` or `--target bundler`.',
    placeholders: ['the entry point'],
    example: {
      before: '"presets": ["@babel/preset-env"]',
      after: '"presets": [["@babel/preset-env", { "modules": false }]]',
    },
  },
  'engines-raised': {
    severity: 'note',
    title: '`engines.node` was raised',
    reason: 'The migrated code needs Node {0}. Older versions can no longer run it, or `require` it.',
    fix: 'Use `--node` to write for other versions. If the package is published, this is a major release.',
    placeholders: ['the range'],
    example: { before: '"node": ">=14"', after: '"node": "^20.19.0 || >=22.12.0"' },
  },
  'deep-imports': {
    severity: 'note',
    title: 'Paths into the package change',
    reason:
      'It has no `exports` map, so dependents may require any of its files. Only the entry points keep their value for `require()`; another file now gives its namespace, or has a new extension.',
    fix: 'Name the other files that dependents load with `--public`.',
    example: { before: 'esmshift migrate', after: "esmshift migrate --public 'lib/plugins/*.js'" },
  },
  'coverage-tool': {
    severity: 'warning',
    title: 'nyc does not measure ES modules',
    reason: 'The tests still run, but converted files show no coverage.',
    fix: 'Use c8, which takes the same options.',
    example: { before: '"test": "nyc mocha"', after: '"test": "c8 mocha"' },
  },
  'generated-file': {
    severity: 'note',
    title: 'A generated file was converted',
    reason: 'Its generator will write CommonJS again.',
    fix: 'Make the generator write an ES module.',
    example: { before: "out.write('module.exports = ' + table);", after: "out.write('export default ' + table);" },
  },
  forwarder: {
    severity: 'note',
    title: 'An ES module stands in for a renamed file',
    reason: 'Its name is computed or listed somewhere, so a small module of that name passes on to `{0}`.',
    fix: 'Once the file can be converted, give it its name back.',
    placeholders: ['the new name'],
    example: { before: 'plugins/legacy.js\nplugins/legacy.cjs', after: 'plugins/legacy.js' },
  },
  'commonjs-folder': {
    severity: 'note',
    title: 'A folder stays CommonJS',
    reason:
      'This file, or one that it writes, must be CommonJS under a `.js` name. So `{0}` gets a package.json with `"type": "commonjs"`, and its ES modules are named `.mjs`.',
    fix: 'Delete that package.json and migrate again once the file can be converted.',
    placeholders: ['the folder'],
    example: { before: 'legacy/package.json\nlegacy/old.js', after: 'legacy/old.js' },
  },
  'untouched-commonjs': {
    severity: 'warning',
    title: 'The package keeps its type',
    reason:
      'This file, or one that it writes, must be CommonJS under a `.js` name, so converted files are renamed to `.mjs` instead.',
    fix: 'Move the file to a folder of its own, or rename it to `.cjs`, and migrate again.',
    example: { before: 'config.local.js', after: 'config.local.cjs' },
  },
  'left-as-is': {
    severity: 'warning',
    title: 'A CommonJS file was left as it is',
    reason: 'Nothing is seen to load it. If something does, Node now reads it as an ES module.',
    fix: 'Rename it to `.cjs` if it is loaded.',
    example: { before: 'sample.js', after: 'sample.cjs' },
  },
} satisfies Record<string, Message>;
