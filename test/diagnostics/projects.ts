// For each code that no case raises: the smallest project that does, and the file that it is reported in.

const manifest = (fields) => ({ 'package.json': { name: 'app', private: true, ...fields } });
const installed = (name, version) => ({ [`node_modules/${name}/package.json`]: { name, version } });
const tsconfig = (compilerOptions, more = {}) => ({
  'tsconfig.json': {
    compilerOptions: { module: 'commonjs', target: 'es2022', outDir: 'dist', ...compilerOptions },
    ...more,
  },
});

const PAGE = { 'index.html': '<script src="main.js"></script>\n' };
const OTHER = { 'other.js': 'exports.one = 1;\n' };
const BROKEN = 'function ( {\n';
const FOR_BROWSER = ['migrate', '--target', 'browser'];

export const projects = {
  'deep-path-unknown': { files: { 'main.js': "console.log(require('toolbox/fp'));\n" } },
  'left-to-bundler': {
    files: { 'main.js': "import './other.js';\nexport const view = () => <b>{require(`./${name}`)}</b>;\n", ...OTHER },
    args: ['migrate', '--target', 'bundler'],
  },
  'not-for-browser': { files: { ...PAGE, 'main.js': "console.log(require('fs'));\n" }, args: FOR_BROWSER },
  'import-map-in-worker': {
    files: {
      ...PAGE,
      'main.js': "require('./other');\nnew Worker('worker.js');\n",
      'worker.js': "console.log(require('pad').pad);\n",
      'node_modules/pad/package.json': { name: 'pad', type: 'module', main: 'index.js' },
      'node_modules/pad/index.js': 'export const pad = 1;\n',
      ...OTHER,
    },
    args: FOR_BROWSER,
    file: 'worker.js',
  },
  'commonjs-in-browser': {
    files: { ...PAGE, 'main.js': "console.log(require('./' + location.hash));\n" },
    args: FOR_BROWSER,
  },
  'import-not-found': {
    files: { ...tsconfig({ module: 'esnext' }), 'main.ts': "import { api } from './generated';\napi();\n" },
    file: 'main.ts',
  },
  'letter-case': { files: { 'main.js': "console.log(require('./Other'));\n", ...OTHER } },
  'arguments-alias': { files: { 'main.js': 'exports.f = function (a) {\n  arguments[0] = 2;\n  return a;\n};\n' } },
  'mixed-exports': {
    files: { ...tsconfig(), 'main.ts': 'export const one = 1;\nmodule.exports.two = 2;\n' },
    file: 'main.ts',
  },
  'node-only': { files: { 'main.js': 'exports.here = __dirname;\n' }, args: ['migrate', '--target', 'bundler'] },
  'loop-phase': {
    files: {
      ...manifest({ scripts: { start: 'node --expose-gc main.js' } }),
      'main.js': "require('./other');\ngc();\nsetImmediate(() => console.log('collected'));\n",
      ...OTHER,
    },
  },
  'fallback-removed': {
    files: {
      'main.js':
        "const one = 1;\nif (typeof module !== 'undefined') {\n  module.exports = one;\n} else {\n  console.log(one);\n}\n",
    },
  },
  'jest-compiles': {
    files: {
      ...manifest({ scripts: { test: 'jest' }, devDependencies: { jest: '29.7.0' } }),
      ...tsconfig(),
      'jest.config.js': "module.exports = require('./make-config')('ts-jest');\n",
      'make-config.js': 'module.exports = (preset) => ({ preset });\n',
      'main.test.ts': "import { one } from './one';\ntest('one', () => expect(one).toBe(1));\n",
      'one.ts': 'export const one = 1;\n',
    },
    file: 'jest.config.js',
  },
  'jest-needs-flag': {
    files: {
      ...manifest({ jest: {}, devDependencies: { jest: '29.7.0' } }),
      'a.test.js': "require('./other');\n",
      ...OTHER,
    },
    file: 'package.json',
  },
  'reader-loses-file': {
    files: {
      ...manifest({ type: 'module', scripts: { test: "node $(find . -name 'a*.js')" } }),
      'a.js': 'with (Math) exports.pi = PI;\n',
      ...OTHER,
    },
    file: 'package.json',
  },
  'read-as-text': {
    files: {
      'main.js': "require('./other');\nconsole.log(require('fs').readFileSync(__dirname + '/other.js', 'utf8'));\n",
      ...OTHER,
    },
    file: 'other.js',
  },
  kept: { files: { 'main.js': '// esmshift-keep\nexports.one = 1;\n', ...OTHER } },
  'does-not-link': {
    files: {
      ...manifest({ type: 'module' }),
      'main.js': "import { missing } from './other';\nconsole.log(missing);\n",
      'other.js': 'export const present = 1;\n',
    },
  },
  'parse-error': { files: { 'main.js': BROKEN, ...OTHER } },
  'needed-file-unparsed': { files: { 'main.js': BROKEN, 'user.js': "require('./main');\n" }, status: 1 },
  unread: { files: { ...manifest({ scripts: { start: 'node main.js' } }), 'main.js': BROKEN, ...OTHER } },
  'too-large': { files: { 'main.js': `exports.text = '${'x'.repeat(2_000_001)}';\n`, ...OTHER } },
  'too-deep': { files: { 'main.js': `exports.list = ${'['.repeat(50_000)}${']'.repeat(50_000)};\n`, ...OTHER } },
  'package-unreadable': { files: { 'lib/package.json': '{ name: "lib" }', ...OTHER }, file: 'lib/package.json' },
  'built-by-other-tool': {
    files: { ...manifest({ main: 'lib/index.js', scripts: { build: 'coffee -c -o lib src' } }), ...OTHER },
    file: 'package.json',
  },
  'coverage-tool': {
    files: { ...manifest({ scripts: { test: 'nyc node other.js' } }), ...OTHER },
    file: 'package.json',
  },
  'generated-file': { files: { 'main.js': '// Code generated by a script. DO NOT EDIT.\nexports.one = 1;\n' } },
  'left-as-is': { files: { 'main.js': 'exports.one = 1;\n', ...OTHER }, args: ['migrate', '--ignore', 'main.js'] },
  'tsconfig-unreadable': {
    files: { 'lib/tsconfig.json': '{ "compilerOptions": ', ...OTHER },
    file: 'lib/tsconfig.json',
  },
  'tsconfig-base-missing': {
    files: { ...tsconfig({}, { extends: './gone.json' }), 'main.ts': 'export const one = 1;\n' },
    file: 'tsconfig.json',
  },
  'typescript-too-old': {
    files: { ...tsconfig(), ...installed('typescript', '4.5.5'), 'main.ts': 'export const one = 1;\n' },
    file: 'tsconfig.json',
  },
  'dual-build-marker': {
    files: {
      ...manifest({ scripts: { build: 'make' } }),
      ...tsconfig({ outDir: 'dist/cjs' }),
      'tsconfig.esm.json': { extends: './tsconfig.json', compilerOptions: { module: 'esnext', outDir: 'dist/esm' } },
      'main.ts': 'export const one = 1;\n',
    },
    file: 'tsconfig.json',
  },
  'baseurl-kept': {
    files: {
      ...manifest({ scripts: { start: 'TS_NODE_BASEURL=dist node -r tsconfig-paths/register dist' } }),
      ...tsconfig({ baseUrl: '.' }),
      'main.ts': 'export const one = 1;\n',
    },
    args: ['run', 'baseurl-to-paths'],
    file: 'tsconfig.json',
  },
  'ts6-interop-on': {
    files: {
      ...tsconfig(),
      'main.ts': "import * as fs from 'fs';\nexport const one = fs();\n",
    },
    args: ['run', 'ts6', '--ignore', 'main.ts'],
    file: 'main.ts',
  },
  'output-not-found': { files: { 'dist/a.js': "import './gone';\n" }, args: ['fix-output', 'dist'], file: 'dist/a.js' },
  'output-not-parsed': {
    files: { 'dist/a.js': BROKEN, 'dist/b.js': 'export {};\n' },
    args: ['fix-output', 'dist'],
    file: 'dist/a.js',
    status: 1,
  },
  'output-is-commonjs': {
    files: { 'dist/a.js': 'exports.one = 1;\n', 'dist/b.js': 'export {};\n' },
    args: ['fix-output', 'dist'],
    file: 'dist/a.js',
  },
  'kept-by-verify': {
    files: {
      'main.js': "console.log(require('./other').one);\n",
      'other.js':
        "exports.one = 1;\nif (new Error().stack.split('\\n')[1].includes('file:')) throw new Error('moved');\n",
    },
    args: ['migrate', '--verify', 'node main.js'],
    file: 'other.js',
  },
  'verify-failed': {
    files: OTHER,
    args: ['migrate', '--verify', '! grep -q module package.json'],
    file: 'package.json',
    status: 1,
  },
};
