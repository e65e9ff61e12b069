import { expect, test } from 'vitest';
import { foldBaseUrl } from '../../src/integrations/tools/compilers/typescript/baseurl/index.js';
import { project, read } from '../project.js';
import { LEAN, transform, tsc } from './context.js';

const CHECK = { ...LEAN, module: 'commonjs', noEmit: true };
const optionsIn = (root, name) => JSON.parse(read(root, name)).compilerOptions;
const compiled = (root, compiler, config = '.') =>
  tsc(root, compiler, '-p', config, '--listFiles')
    .split('\n')
    .filter((line) => !/\/lib\.[\w.]+\.d\.ts$/.test(line));

function fold(root, overrides = {}) {
  const result = transform(root, foldBaseUrl, overrides);
  expect(transform(root, foldBaseUrl, overrides).changed).toEqual([]);
  return result;
}

test('a prefix moves into the targets, with comments kept and no catch-all', () => {
  const config = (baseUrl, targets) =>
    `{\n  "compilerOptions": {\n${baseUrl}    "paths": {\n      // Generated first.\n      "@api/*": [${targets}],\n    },\n  },\n}\n`;
  const root = project({
    'tsconfig.json': config('    "baseUrl": "./src",\n', '"../generated/*", /* own */ "api/*"'),
    'src/main.ts': "import '@api/users';\nimport 'left-pad';",
  });
  fold(root);
  expect(read(root, 'tsconfig.json')).toBe(config('', '"./generated/*", /* own */ "./src/api/*"'));
});

test('bare names still hide installed packages, with baseUrl set by a package', () => {
  const root = project({
    'tsconfig.json': {
      extends: '@house/ts/node.json',
      compilerOptions: { paths: { '#m/*': ['model/*'] } },
      files: ['src/main.ts'],
    },
    'node_modules/@house/ts/node.json': { compilerOptions: { ...CHECK, baseUrl: '${configDir}/src' } },
    'node_modules/logger/index.d.ts': 'export {};',
    'src/main.ts': "export * from 'logger';\nexport * from '#m/a';",
    'src/logger/index.ts': 'export {};',
    'src/model/a.ts': 'export {};',
  });
  const before = compiled(root, 'typescript');
  expect(fold(root).changed).toEqual(['tsconfig.json']);
  expect(compiled(root, 'ts6')).toEqual(before);
  expect(tsc(root, 'ts7')).toBe('');
});

test('each heir keeps its own meaning of shared paths', () => {
  const root = project({
    'config/base.json': { compilerOptions: { ...CHECK, baseUrl: '..', paths: { '~/*': ['shared/*'] } } },
    'a/tsconfig.json': { extends: '../config/base.json' },
    'b/tsconfig.json': { extends: '../config/base.json', compilerOptions: { baseUrl: '.' } },
    'c/tsconfig.json': { extends: '../config/base.json', compilerOptions: { paths: { '~/*': ['c/parts/*'] } } },
    ...Object.fromEntries(['a', 'b', 'c'].map((name) => [`${name}/main.ts`, "export * from '~/id';"])),
    ...Object.fromEntries(['shared', 'b/shared', 'c/parts'].map((name) => [`${name}/id.ts`, 'export {};'])),
  });
  fold(root);
  expect(optionsIn(root, 'config/base.json')).toEqual({ ...CHECK, paths: { '~/*': ['../shared/*'] } });
  expect(optionsIn(root, 'a/tsconfig.json')).toBeUndefined();
  expect(optionsIn(root, 'b/tsconfig.json')).toEqual({ paths: { '~/*': ['./shared/*'] } });
  expect(optionsIn(root, 'c/tsconfig.json')).toEqual({ paths: { '~/*': ['./parts/*'] } });
});

test('a shared base goes on following ${configDir}', () => {
  const root = project({
    'base.json': { compilerOptions: { baseUrl: '${configDir}/src', paths: { '@/*': ['*'] } } },
    'a/tsconfig.json': { extends: '../base.json' },
    'b/tsconfig.json': { extends: '../base.json' },
  });
  expect(fold(root).changed).toEqual(['base.json']);
  expect(optionsIn(root, 'base.json')).toEqual({ paths: { '@/*': ['${configDir}/src/*'] } });
});

test('a jsconfig gets a catch-all for a name that only a component uses', () => {
  const root = project({
    'jsconfig.json': { compilerOptions: { baseUrl: 'src' } },
    'src/App.vue': "<script>import store from 'store';</script>",
    'src/store.js': '',
  });
  fold(root);
  expect(optionsIn(root, 'jsconfig.json')).toEqual({ paths: { '*': ['./src/*'] } });
});

test.each([
  { 'package.json': { scripts: { build: 'react-scripts build' } } },
  { 'package.json': { scripts: { start: 'TS_NODE_BASEURL=dist node -r tsconfig-paths/register dist' } } },
  { 'jest.config.js': 'module.exports = { modulePaths: [compilerOptions.baseUrl] };' },
])('baseUrl stays for a tool that reads it: %j', (files) => {
  const root = project({ 'tsconfig.json': { compilerOptions: { baseUrl: 'src' } }, ...files });
  expect(fold(root, { becomesEsm: () => false })).toMatchObject({ changed: [], findings: [{ code: 'baseurl-kept' }] });
});
