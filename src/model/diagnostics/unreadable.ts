import type { Message } from './message.js';

/** Source and settings files that could not be parsed. */
export const unreadableMessages = {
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
    reason: '{0}. The file was not converted, and the rest of the project was.',
    fix: 'Correct the syntax, and migrate again.',
    placeholders: ["the parser's message"],
    example: { before: 'function ( {', after: 'function start() {}' },
  },
  unread: {
    severity: 'step-down',
    title: 'A CommonJS file could not be parsed',
    reason: '{0}. The file stays CommonJS, under a `.cjs` name if it needs one.',
    fix: 'Correct the syntax, then convert it with `esmshift <file>`.',
    placeholders: ["the parser's message"],
    example: { before: 'function ( {', after: 'function start() {}' },
  },
  'too-large': {
    severity: 'warning',
    title: 'The file is too large to read',
    reason: 'It has over 2 million characters or 1 million tokens. It was not converted, and keeps working as it did.',
    fix: 'If it is not generated, split it.',
    example: { before: '// one file of 5 MB', after: '// three files, or a JSON file for the data' },
  },
  'too-deep': {
    severity: 'warning',
    title: 'The file is nested too deeply to read',
    reason:
      'Its code is nested over 250 levels deep, or chains over 1,000 calls or operators. It was not converted, and keeps working as it did.',
    fix: 'If it is not generated, flatten it.',
    example: { before: 'a + b + c /* and thousands more */', after: "[a, b, c].join('')" },
  },
  'settings-unreadable': {
    severity: 'warning',
    title: 'A settings file could not be read',
    reason:
      'It has a syntax error, is nested over 200 levels deep, or has YAML aliases that expand too far. esmshift neither used nor updated it.',
    fix: 'Correct it and migrate again, or check it by hand.',
    example: { before: '{ "env": { "node": true }', after: '{ "env": { "node": true } }' },
  },
  'package-unreadable': {
    severity: 'warning',
    title: 'A nested package.json could not be read',
    reason: 'It is not a JSON object, so its folder was left as it is.',
    fix: 'Correct it, and migrate again.',
    example: { before: '{ name: "app" }', after: '{ "name": "app" }' },
  },
} satisfies Record<string, Message>;
