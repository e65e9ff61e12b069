import type { Message } from './message.js';

/** What follows when a file is renamed to `.cjs` or `.mjs`, or cannot be. */
export const renameMessages = {
  forwarder: {
    severity: 'note',
    title: "A small ES module keeps a renamed file's old name",
    reason:
      'This file stays CommonJS, as `{0}`. Something may still load it by its old name, such as a glob, a computed path or a tool, so a new file of that name forwards to it.',
    fix: 'Once the file can be converted, delete the small module and give the file its name back.',
    placeholders: ['the new name'],
    example: { before: 'plugins/legacy.js\nplugins/legacy.cjs', after: 'plugins/legacy.js' },
  },
  'commonjs-folder': {
    severity: 'note',
    title: 'A folder stays CommonJS',
    reason:
      'This file is CommonJS and cannot be renamed to `.cjs` (it is ignored, say, or found by its name), or it generates or deploys such files. So `{0}` gets a package.json with `"type": "commonjs"`, and ES modules in that folder are named `.mjs`.',
    fix: 'Once those files can be ES modules, delete that package.json and migrate again.',
    placeholders: ['the folder'],
    example: { before: 'legacy/package.json\nlegacy/old.js', after: 'legacy/old.js' },
  },
  'untouched-commonjs': {
    severity: 'warning',
    title: 'The package cannot get `"type": "module"`',
    reason:
      'That would break this file, which is CommonJS and cannot be renamed to `.cjs` (it is ignored, say, or found by its name), or the CommonJS that it generates or deploys. Converted files are renamed to `.mjs` instead.',
    fix: 'Move the CommonJS to a folder of its own, or rename it to `.cjs` yourself, and migrate again.',
    example: { before: 'config.local.js', after: 'config.local.cjs' },
  },
  'left-as-is': {
    severity: 'warning',
    todo: true,
    title: 'A CommonJS file was left as it is',
    reason:
      'esmshift found nothing that loads it. If something does, Node now reads it as an ES module, and it may fail.',
    fix: 'Rename it to `.cjs` if it is loaded.',
    example: { before: 'sample.js', after: 'sample.cjs' },
  },
  'old-name-left': {
    severity: 'warning',
    todo: true,
    editsLine: true,
    title: 'A file may still refer to a renamed file',
    reason: 'This seems to refer to `{0}`, which was renamed to `{1}`.',
    fix: 'If it does, change it to the new name.',
    placeholders: ['the old name', 'the new name'],
    example: { before: 'source = "${var.dir}/job.js"', after: 'source = "${var.dir}/job.cjs"' },
  },
  'reader-loses-file': {
    severity: 'warning',
    todo: true,
    title: 'A tool would not find a renamed file',
    reason:
      '{0} used to find `{1}`, which had to be renamed to `{2}`. esmshift could not update the setting that finds it.',
    fix: 'Make that setting match the new name, and only that one.',
    placeholders: ['the tool', 'the old name', 'the new name'],
    example: { before: "spec: pattern('*.js')", after: "spec: pattern('*.{js,cjs}')" },
  },
} satisfies Record<string, Message>;
