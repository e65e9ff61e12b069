import type { Message } from './message.js';

/** Why a whole package is left as it is, and what changes for the users of one that is migrated. */
export const packageMessages = {
  'built-by-other-tool': {
    severity: 'warning',
    title: 'The package has a build that esmshift cannot switch to ES modules',
    reason:
      '`{0}` is build output, probably CommonJS, which would break under `"type": "module"`. The package was left as it is.',
    fix: 'Make the build emit ES modules, then migrate with `--target node` or `--target bundler`.',
    placeholders: ['the entry point'],
    example: {
      before: '"presets": ["@babel/preset-env"]',
      after: '"presets": [["@babel/preset-env", { "modules": false }]]',
    },
  },
  'needs-source-hook': {
    severity: 'warning',
    title: 'A dependency requires TypeScript files through ts-node',
    reason:
      '{0} finds TypeScript files by a glob and requires them, and ts-node cannot `require` an ES module. The package was left as it is.',
    fix: 'Import those files and pass their classes in place of the glob, or upgrade the dependency.',
    placeholders: ['the dependency'],
    example: { before: "entities: ['src/**/*.entity.ts']", after: 'entities: [User, Article]' },
  },
  'needs-require-hook': {
    severity: 'warning',
    title: 'The package runs through a compiler that hooks `require`',
    reason:
      '{0} compiles these sources as they are required. It would not see ES modules, and Node cannot run them without it. The package was left as it is.',
    fix: '`--upgrade` replaces the hooks of Babel, esbuild, swc and Sucrase. Otherwise run the built files, or use a runner that compiles ES modules, such as tsx.',
    fixAfterUpgrade: 'Run the built files, or use a runner that compiles ES modules, such as tsx.',
    placeholders: ['the tool'],
    example: { before: '"dev": "babel-node src/main.js"', after: '"dev": "tsx src/main.js"' },
  },
  'needs-commonjs-package': {
    severity: 'warning',
    title: 'A framework or tool needs the package to be CommonJS',
    reason: '{0} does not work under `"type": "module"`. The package was left as it is.',
    fix: 'Move to a version that supports ES modules, if there is one, and migrate again.',
    placeholders: ['the framework'],
    example: { before: '"next": "^11.1.0"', after: '"next": "^14.2.0"' },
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
    title: 'Packages that require your inner files may break',
    reason:
      'This package has no `exports` map, so others may require any file in it. Only the entry points, and the files that its README or docs tell users to load, still give `require()` the same value; another file may now give a read-only object of its exports, or have a new extension.',
    fix: 'Name the other files that dependents load with `--public`.',
    example: { before: 'esmshift migrate', after: "esmshift migrate --public 'lib/plugins/*.js'" },
  },
} satisfies Record<string, Message>;
