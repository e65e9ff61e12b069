import type { Message } from './message.js';

/** About tsconfigs, the move to TypeScript 6 and 7 (`--ts6`), and the `fix-output` command. */
export const typescriptMessages = {
  'tsconfig-unreadable': {
    severity: 'warning',
    title: 'A TypeScript config cannot be read',
    reason: '{0} The config is left as it is, and its files are migrated as if it were not there.',
    fix: 'Correct it, and migrate again. If it is broken on purpose, pass its folder to `--ignore`.',
    placeholders: ['the error'],
    example: { before: '{ "include": ["src" }', after: '{ "include": ["src"] }' },
  },
  'tsconfig-base-missing': {
    severity: 'warning',
    title: 'A base config was not found',
    reason: 'This config extends `{0}`, which was not found, so the options that it sets are unknown.',
    fix: 'Install the dependencies, or correct the path, before you migrate.',
    placeholders: ['the base config'],
    example: { before: '{ "extends": "./tsconfig.bsae.json" }', after: '{ "extends": "./tsconfig.base.json" }' },
  },
  'typescript-too-old': {
    severity: 'warning',
    todo: true,
    shownBy: ['build', 'types'],
    title: 'The installed TypeScript is too old',
    reason: 'The project uses TypeScript {0}, but {1} needs {2} or later.',
    fix: 'Upgrade `typescript`, or undo and migrate with `--upgrade`.',
    fixAfterUpgrade: 'Upgrade `typescript`.',
    placeholders: ['the version in use', 'a feature', 'the version needed'],
    example: { before: '"typescript": "^4.5.0"', after: '"typescript": "^5.9.0"' },
  },
  'imports-unchecked': {
    severity: 'note',
    title: "This TypeScript does not know Node's rules for imports",
    reason: 'TypeScript {0} builds the project, but will not notice a new import that lacks its extension.',
    fix: 'Upgrade to TypeScript 4.7 or later and set `module` to `nodenext`, or undo and migrate with `--upgrade`.',
    fixAfterUpgrade: 'Upgrade to TypeScript 4.7 or later and set `module` to `nodenext`.',
    placeholders: ['the version in use'],
    example: { before: '"module": "esnext"', after: '"module": "nodenext"' },
  },
  'dual-source': {
    severity: 'warning',
    title: 'This line works only in the CommonJS build',
    reason:
      'This file is compiled to both CommonJS and ES modules. No way of writing `require`, `__dirname` or a JSON import works in both, so the line was left as it is.',
    fix: 'Pass the value in, generate a TypeScript file from the JSON, or drop the CommonJS build.',
    example: { before: "import about from './about.json';", after: "import { about } from './about.js';" },
  },
  'types-pinned': {
    severity: 'note',
    title: "A package's `exports` map hides its types",
    reason:
      "TypeScript's old `moduleResolution` ignored that map and the new one obeys it, so `paths` now points `{0}` at the same types as before.",
    fix: 'Remove the entry once the package lists its types in `exports`.',
    placeholders: ['the specifier'],
    example: {
      before: '"exports": "./lib/index.js"',
      after: '"exports": { "types": "./types/index.d.ts", "default": "./lib/index.js" }',
    },
  },
  'lib-check-skipped': {
    severity: 'note',
    title: "`skipLibCheck` was turned on for a dependency's types",
    reason: 'With the new module settings, TypeScript would report an error in `{0}`.',
    fix: 'Upgrade that package, and then turn the option off again.',
    placeholders: ['the declaration file'],
    example: {
      before: "// in the package\nexport * from './types';",
      after: "// in the package\nexport * from './types.js';",
    },
  },
  'dual-build-marker': {
    severity: 'warning',
    todo: true,
    shownBy: ['build'],
    title: 'The CommonJS build needs its own package.json',
    reason:
      'Under `"type": "module"`, Node reads the CommonJS files in `{0}` as ES modules. No script runs this build, so esmshift could not add a step that writes a package.json there.',
    fix: 'Make the build write `{"type":"commonjs"}` to `{0}/package.json`.',
    placeholders: ['the output folder'],
    example: {
      before: 'tsc -p tsconfig.cjs.json',
      after: `tsc -p tsconfig.cjs.json && echo '{"type":"commonjs"}' > dist/cjs/package.json`,
    },
  },
  'baseurl-kept': {
    severity: 'warning',
    title: '`baseUrl` could not be removed',
    reason: '`baseUrl` stays in this config because {0}. TypeScript 6 deprecates the option and 7 rejects it.',
    fix: 'Remove that cause, then run `esmshift run baseurl-to-paths`.',
    placeholders: ['the cause'],
    example: { before: '"baseUrl": "src"', after: '"paths": { "*": ["./src/*"] }' },
  },
  'ts6-no-replacement': {
    severity: 'warning',
    title: 'An option has no replacement in TypeScript 7',
    reason: 'TypeScript 7 does not have `{0}`, and no other option does the same. It is left as it is.',
    fix: '{1}',
    placeholders: ['the option', 'What to do instead.'],
    example: { before: '"module": "amd",\n"outFile": "app.js"', after: '"module": "esnext",\n"outDir": "dist"' },
  },
  'ts6-target-raised': {
    severity: 'note',
    title: 'The target is now ES2015',
    reason:
      'TypeScript 7 cannot emit ES5. Classes are now emitted as classes: they cannot be called without `new`, and `for…in` does not list their methods.',
    fix: 'If the output must run on an ES5 engine, pass it through Babel or SWC.',
    example: { before: 'Base.call(this);', after: 'super();' },
  },
  'ts6-interop-on': {
    severity: 'warning',
    todo: true,
    shownBy: ['build', 'types'],
    editsLine: true,
    title: '`esModuleInterop` is now on',
    reason:
      'TypeScript 7 always has it on. `{0}` is imported with `import * as` and then called, constructed or extended, which no longer works.',
    fix: 'Use a default import, or `import {0} = require(…)`.',
    placeholders: ['name'],
    example: { before: "import * as express from 'express';", after: "import express from 'express';" },
  },
  'output-not-found': {
    severity: 'warning',
    title: 'The build output imports a missing file',
    reason: '`{0}` names no file, so it is left as it is.',
    fix: 'Copy assets into the output folder before `fix-output` runs, or correct the import.',
    placeholders: ['the specifier'],
    example: {
      before: 'tsc && esmshift fix-output dist',
      after: 'tsc && cp src/*.json dist && esmshift fix-output dist',
    },
  },
  'output-not-parsed': {
    severity: 'error',
    title: 'A file of the build output cannot be parsed',
    reason: 'Its imports could not be read, so they are left as they are.',
    fix: 'Delete the output folder and build again, or keep the file out of it.',
    example: { before: 'tsc && esmshift fix-output dist', after: 'rm -rf dist && tsc && esmshift fix-output dist' },
  },
  'output-is-commonjs': {
    severity: 'warning',
    title: 'A CommonJS file is among the ES modules',
    reason: 'The folder has `"type": "module"`, so Node will read this file as an ES module, and fail.',
    fix: 'Name it `.cjs`, or use `--ext mjs`, which leaves such files alone.',
    example: { before: 'esmshift fix-output dist', after: 'esmshift fix-output dist --ext mjs' },
  },
} satisfies Record<string, Message>;
