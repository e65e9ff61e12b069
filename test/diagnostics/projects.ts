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

const dependency = (name, code) => ({ ...installed(name, '1.0.0'), [`node_modules/${name}/index.js`]: code });
const SLOPPY = Array.from({ length: 11 }, (_, n) => [`old${n}.js`, `with (Math) exports.pi = PI + ${n};\n`]);
const OLD_ESLINT = {
  ...manifest({ scripts: { lint: 'eslint .' }, devDependencies: { eslint: '8' } }),
  ...installed('eslint', '8.57.0'),
};

const FROM_SOURCES = { scripts: { start: 'ts-node src/main.ts' } };

const IMPORTS_UNTRACKED = {
  'tsconfig.json': { compilerOptions: { module: 'commonjs', outDir: 'dist' } },
  '.gitignore': 'local.ts\n',
  'local.ts': "export * from './other';\n",
  'other.ts': 'export const one = 1;\n',
  'main.ts': "import { one } from './local';\nconsole.log(one);\n",
};

export const projects = {
  'mock-lacks-default': {
    files: {
      ...tsconfig({ esModuleInterop: true }),
      ...dependency('token', 'const api = { sign() {} };\nmodule.exports = api;\n'),
      'main.ts': "import * as token from 'token';\nconsole.log(token.sign());\n",
      'main.test.ts': "import { vi } from 'vitest';\nimport './main';\nvi.mock('token', () => makeMock());\n",
    },
    file: 'main.test.ts',
  },
  'upgrade-needed': {
    files: {
      ...manifest({ scripts: { build: 'webpack' } }),
      ...installed('webpack', '5.73.0'),
      ...tsconfig(),
      'webpack.config.js':
        "module.exports = { target: 'node', entry: './src/main.ts', resolve: { extensions: ['.ts'] } };\n",
      'src/main.ts': "import { one } from './one';\n\nconsole.log(one);\n",
      'src/one.ts': 'export const one = 1;\n',
    },
    file: 'webpack.config.js',
  },
  'old-template': {
    files: {
      ...manifest({ scripts: { new: 'hygen route new' } }),
      ...OTHER,
      '_templates/route/new/route.ejs.t': 'module.exports = <%= name %>;\n',
    },
    file: '_templates/route/new/route.ejs.t',
  },
  'needs-source-hook': {
    files: {
      ...manifest({ ...FROM_SOURCES, dependencies: { typeorm: '0.2.45' } }),
      ...installed('typeorm', '0.2.45'),
      ...tsconfig(),
      'ormconfig.json': { entities: ['src/**/*.entity.ts'] },
      'src/main.ts': 'export const one = 1;\n',
    },
    file: 'ormconfig.json',
  },
  'sources-required': {
    files: {
      ...manifest(FROM_SOURCES),
      ...tsconfig(),
      ...dependency(
        'mount',
        "exports.mount = (dir) => require('fs').readdirSync(dir).map((name) => require(`${dir}/${name}`));\n",
      ),
      'src/main.ts': "import { mount } from 'mount';\n\nmount(`${__dirname}/routes`);\n",
      'src/routes/users.ts': "export const path = '/users';\n",
    },
    file: 'src/main.ts',
  },
  'reads-caller': {
    files: {
      'main.js': "console.log(require('here')());\n",
      ...OTHER,
      ...dependency(
        'here',
        "module.exports = () => require('path').dirname(require('callsites')()[1].getFileName());\n",
      ),
    },
  },
  'needs-main': {
    files: {
      ...manifest({ scripts: { start: 'node main.js' } }),
      'main.js': "console.log(require('root'), require('./other'));\n",
      ...OTHER,
      ...dependency('root', 'module.exports = require.main.filename;\n'),
    },
  },
  instrumented: {
    files: {
      'main.js': "require('dd-trace').init();\nconst http = require('http');\nhttp.createServer();\n",
      ...dependency('dd-trace', 'exports.init = () => {};\n'),
    },
  },
  'little-to-gain': {
    files: { ...Object.fromEntries(SLOPPY), 'main.js': SLOPPY.map(([name]) => `require('./${name}');\n`).join('') },
  },
  'bundler-lacks-esm': {
    files: {
      ...manifest({ main: 'main.js', scripts: { bundle: 'browserify main.js -o bundle.js' } }),
      'main.js': "exports.other = require('./other');\n",
      ...OTHER,
    },
  },
  'too-many-renames': {
    file: 'src/a.ts',
    files: {
      'tsconfig.json': JSON.stringify({ compilerOptions: { module: 'commonjs', outDir: 'dist' }, include: ['src'] }),
      ...Object.fromEntries([...'abcdefghijkl'].map((name) => [`src/${name}.ts`, `export const ${name} = 1;\n`])),
      'src/main.ts': "import fs from 'fs';\nfs.existsSync('./plugins/old');\n",
      'src/plugins/old.ts': 'export = module.children;\n',
    },
  },
  'syntax-unsupported': {
    files: {
      ...manifest({ scripts: { lint: 'jshint .' }, devDependencies: { jshint: '2' } }),
      ...installed('jshint', '2.9.0'),
      'main.js': 'console.log(__dirname, require("./other"));\n',
      ...OTHER,
    },
  },
  'syntax-needed': {
    files: {
      ...manifest({ scripts: { lint: 'jshint .' }, devDependencies: { jshint: '2', '@babel/core': '7' } }),
      ...installed('jshint', '2.9.0'),
      'main.js': "import { one } from './other';\nconsole.log(__dirname, one);\n",
      ...OTHER,
    },
  },
  'needs-require-hook': {
    files: {
      ...manifest({ scripts: { start: 'babel-node main.js' }, devDependencies: { '@babel/core': '7' } }),
      '.babelrc': { presets: ['@babel/preset-env', '@babel/preset-flow'] },
      'main.js': "import { one } from './other';\nconst two: number = one + 1;\n",
      ...OTHER,
    },
    file: 'package.json',
  },
  'needs-commonjs-package': {
    files: { ...manifest({ dependencies: { gatsby: '5' } }), ...installed('gatsby', '5.0.0'), ...OTHER },
    file: 'package.json',
  },
  'stale-output': {
    files: { ...tsconfig({}), 'main.ts': 'export const one = 1;\n', 'dist/main.js': 'exports.one = 1;\n' },
    file: 'package.json',
  },
  'typescript-runner': {
    files: {
      ...tsconfig({}),
      ...installed('ts-node', '10.9.2'),
      'main.ts': 'export const one = 1;\n',
      'tasks.toml': 'start = "ts-node main.ts"\n',
    },
    file: 'tasks.toml',
  },
  'lint-needs-fix': {
    files: {
      ...OLD_ESLINT,
      '.eslintrc.json': { rules: { 'sort-imports': 'error' } },
      'main.js': "const path = require('path');\nconsole.log(path, require('fs'));\n",
    },
  },
  'setting-needed': {
    files: { ...OLD_ESLINT, '.eslintrc.cjs': "module.exports = require('./rules.cjs')();\n", ...OTHER },
    file: '.eslintrc.cjs',
  },
  'ignored-file-converted': {
    files: {
      ...manifest({ dependencies: { sails: '1' } }),
      ...installed('sails', '1.5.0'),
      '.gitignore': 'config/local.js\n',
      'config/routes.js': 'module.exports.routes = {};\n',
    },
    file: '.gitignore',
  },
  'nothing-verified': { files: OTHER, args: ['migrate', '--verify'], file: 'package.json' },
  'pattern-unmatched': { files: OTHER, args: ['migrate', '--keep', 'lib/**'], file: 'package.json' },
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
    files: {
      ...tsconfig(),
      ...installed('typescript', '5.0.4'),
      'main.ts': "const one = 1;\nexport { one as 'module.exports' };\n",
    },
    file: 'tsconfig.json',
  },
  'imports-unchecked': {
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
  'ignored-typescript': { files: IMPORTS_UNTRACKED, file: 'main.ts' },
  'copy-needs-edits': {
    files: { ...IMPORTS_UNTRACKED, 'local.ts.example': IMPORTS_UNTRACKED['local.ts'] },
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
  'not-moved-to-vitest': {
    files: { ...OTHER, ...manifest({ scripts: { test: 'jest --onlyFailures' }, devDependencies: { jest: '29' } }) },
    args: ['migrate', '--runner', 'vitest', '--dry-run'],
    file: 'package.json',
  },
  'step-left-out': {
    files: { ...OTHER, ...manifest({ scripts: { test: 'node other.js && npm publish' } }) },
    args: ['migrate', '--verify'],
    file: 'package.json',
  },
  'check-cannot-start': {
    files: { ...OTHER, ...manifest({ scripts: { test: 'jasmine' } }) },
    args: ['migrate', '--verify'],
    file: 'package.json',
  },
  'tests-too-slow': {
    files: {
      ...OTHER,
      ...manifest({ scripts: { test: 'node --test slow.test.mjs' } }),
      'slow.test.mjs': `import fs from 'node:fs';
import test from 'node:test';
const isMigrated = fs.readFileSync('package.json', 'utf8').includes('"type"');
for (const isSlow of [true, false])
  test(\`waits \${isSlow}\`, () => {
    if (isSlow === isMigrated) throw new Error('Timeout of 5000ms exceeded');
  });
`,
    },
    args: ['migrate', '--verify'],
    file: 'package.json',
  },
  'check-wrote-files': { files: OTHER, args: ['migrate', '--verify', 'echo >> other.js'], file: 'package.json' },
  'settings-unreadable': { files: { ...OTHER, ...OLD_ESLINT, '.eslintrc.json': '{ "env": ' }, file: '.eslintrc.json' },
  'main-module': { files: { 'main.js': 'console.log(require.main.children.length);\n', ...OTHER } },
  'verify-failed': {
    files: OTHER,
    args: ['migrate', '--verify', '! grep -q module package.json'],
    file: 'package.json',
    status: 1,
  },
};
