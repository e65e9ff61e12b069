import { expect, test } from 'vitest';
import { loadTsConfigs } from '../../src/project/tsconfig/index.js';
import { project } from '../project.js';
import { filesOf, installed } from './context.js';

const load = (files) => loadTsConfigs(filesOf(project(files)));

test('merges an extends array with a package, each path relative to the file that sets it', () => {
  const config = load({
    'app/tsconfig.json': { extends: ['../config/base', '@house/ts'], compilerOptions: { paths: { '@/*': ['lib/*'] } } },
    'config/base.json': { compilerOptions: { module: 'CommonJS', outDir: '../out' } },
    'node_modules/@house/ts/package.json': { main: 'index.js' },
    'node_modules/@house/ts/tsconfig.json': { compilerOptions: { baseUrl: '${configDir}/src' } },
    'app/src/a.ts': '',
    ...installed('5.4.2'),
  }).of('app/src/a.ts');
  expect(config).toMatchObject({
    compiler: '5.4.2',
    build: 'commonjs',
    options: { module: 'commonjs', outDir: 'out' },
  });
  expect(config.aliasTargets('@/x')).toEqual(['app/src/lib/x', 'app/src/@/x']);
  expect(config.aliasTargets('./x')).toEqual([]);
});

test('maps sources to outputs and back', () => {
  const configs = load({
    'tsconfig.json': {
      compilerOptions: { outDir: 'dist', declarationDir: 'types', jsx: 'preserve', resolveJsonModule: true },
      include: ['src'],
    },
    'src/a.tsx': "import data from './data.json';",
    'src/data.json': {},
    'src/deep/b.cts': '',
    'test/c.ts': '',
  });
  const sources = ['src/a.tsx', 'src/deep/b.cts', 'src/data.json'];
  const outputs = ['dist/a.jsx', 'dist/deep/b.cjs', 'dist/data.json'];
  expect(sources.map(configs.outputOf)).toEqual(outputs);
  expect(outputs.map(configs.sourceOf)).toEqual(sources);
  expect(configs.sourceOf('types/deep/b.d.cts')).toBe('src/deep/b.cts');
  expect(configs.of('test/c.ts').path).toBe('tsconfig.json');
  expect(configs.outputOf('test/c.ts')).toBeUndefined();
  expect(['dist/x.js', 'src/a.tsx'].map(configs.isOutput)).toEqual([true, false]);
});

test('an import from outside the listed files moves the inferred root', () => {
  const configs = load({
    'package.json': { devDependencies: { typescript: '^5.2.0' } },
    'tsconfig.json': { compilerOptions: { outDir: 'dist', resolveJsonModule: true }, include: ['src'] },
    'src/a.ts': "import { version } from '../package.json';",
  });
  expect(configs.outputOf('src/a.ts')).toBe('dist/src/a.js');
});

test('output beside its source is output; other JavaScript is not', () => {
  const configs = load({ 'tsconfig.json': '', 'a.ts': '', 'a.js': '', 'b.js': '' });
  expect(['a.js', 'a.d.ts', 'a.js.map', 'b.js'].map(configs.isOutput)).toEqual([true, true, true, false]);
  expect(configs.of('b.js')).toBeUndefined();
});

test('a file belongs to the config that emits it, never to a base', () => {
  const configs = load({
    'tsconfig.base.json': { compilerOptions: { module: 'commonjs' } },
    'tsconfig.json': { extends: './tsconfig.base.json', compilerOptions: { noEmit: true } },
    'tsconfig.lib.json': { extends: './tsconfig.base.json', compilerOptions: { outDir: 'lib' }, include: ['src'] },
    'src/a.ts': '',
    'test/a.ts': '',
  });
  expect(['src/a.ts', 'test/a.ts'].map((path) => configs.of(path).path)).toEqual([
    'tsconfig.lib.json',
    'tsconfig.json',
  ]);
});

test('finds a dual build made with command-line flags', () => {
  const configs = load({
    'package.json': { scripts: { build: 'tsc && tsc -m esnext --outDir esm' } },
    'tsconfig.json': { compilerOptions: { module: 'commonjs', outDir: 'cjs' }, include: ['src'] },
    'src/a.ts': '',
  });
  expect(configs.of('src/a.ts')).toMatchObject({ dual: true, build: 'commonjs' });
  expect(configs.sourceOf('esm/a.js')).toBe('src/a.ts');
});

test('a broken config stops the run only at the root', () => {
  const { findings } = load({ 'fixtures/tsconfig.json': '{ "a" }', 'tsconfig.json': { extends: 'absent' } });
  expect(findings.map(({ code }) => code)).toEqual(['tsconfig-unreadable', 'tsconfig-base-missing']);
  expect(() => load({ 'tsconfig.json': '{ "a" }' })).toThrow(/tsconfig\.json:1:7/);
  expect(() => load({ 'tsconfig.json': { extends: './tsconfig.json' } })).toThrow(/extends itself/);
});
