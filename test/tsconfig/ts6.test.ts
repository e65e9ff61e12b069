import fs from 'node:fs';
import { expect, test } from 'vitest';
import { prepareForTs6 } from '../../src/integrations/tools/compilers/typescript/ts6/index.js';
import { node, project, read } from '../project.js';
import { CONSOLE, installed, LEAN, transform, tsc } from './context.js';

const optionsIn = (root, name = 'tsconfig.json') => JSON.parse(read(root, name)).compilerOptions;

function prepare(files) {
  const root = project({ 'package.json': {}, ...installed('5.9.3'), ...files });
  const { findings } = transform(root, prepareForTs6, { becomesEsm: () => false });
  expect(transform(root, prepareForTs6, { becomesEsm: () => false }).changed).toEqual([]);
  return { root, findings };
}

test('a CommonJS project on old defaults and removed options builds alike under 5.9, 6 and 7', () => {
  const removed = {
    downlevelIteration: true,
    moduleResolution: 'node',
    baseUrl: 'src',
    alwaysStrict: false,
    esModuleInterop: false,
  };
  const { root } = prepare({
    'tsconfig.json': {
      compilerOptions: { lib: ['es2020'], skipLibCheck: true, outDir: 'dist', incremental: true, ...removed },
      include: ['src'],
    },
    'node_modules/@types/host/index.d.ts': CONSOLE['src/env.d.ts'],
    'node_modules/@types/unused/index.d.ts': 'declare const neverUsed: 1;',
    'node_modules/@types/plain/index.d.ts': 'export declare const letters: 1;',
    'node_modules/polyfill/package.json': { main: 'install' },
    'node_modules/polyfill/install.js': '',
    'src/kinds.ts': 'export type Kind = string;',
    'src/main.ts': `import 'polyfill';\nimport { Kind } from 'kinds';
const letters = (text): Kind => [...new Set(text)].join('+');\nconsole.log(letters('aba'));`,
  });
  expect(optionsIn(root).types).toEqual(['host']);
  for (const compiler of ['typescript', 'ts6', 'ts7']) {
    fs.rmSync(`${root}/dist`, { recursive: true, force: true });
    expect(tsc(root, compiler)).toBe('');
    expect(node(root, 'dist/main.js').stdout).toBe('a+b\n');
  }
});

test('heirs get the resolution and root that suit each', () => {
  const { root } = prepare({
    'tsconfig.json': {
      compilerOptions: { ...LEAN, target: 'es2020', module: 'commonjs', moduleResolution: 'node', outDir: 'dist' },
      include: ['src'],
    },
    'tsconfig.esm.json': { extends: './tsconfig.json', compilerOptions: { module: 'esnext', outDir: 'esm' } },
    'tsconfig.test.json': { extends: './tsconfig.json', include: ['src', 'test'] },
    'src/a.ts': 'export {};',
    'test/a.ts': 'export {};',
  });
  expect(optionsIn(root, 'tsconfig.esm.json')).toMatchObject({ moduleResolution: 'bundler' });
  expect(optionsIn(root, 'tsconfig.test.json')).toEqual({ rootDir: '.' });
  for (const name of ['tsconfig.json', 'tsconfig.esm.json', 'tsconfig.test.json'])
    expect(tsc(root, 'ts7', '-p', name)).toBe('');
});

test('what has no replacement is reported and stays', () => {
  const compilerOptions = { target: 'es2020', module: 'amd', outFile: 'app.js', ignoreDeprecations: '5.0' };
  const { root, findings } = prepare({ 'tsconfig.json': { compilerOptions }, 'a.ts': '' });
  expect(findings.map(({ details }) => details[0])).toEqual(['"module": "amd"', 'outFile']);
  expect(optionsIn(root)).toMatchObject(compilerOptions);
});

test('a called namespace import is reported when interop goes on', () => {
  const { findings } = prepare({
    'tsconfig.json': { compilerOptions: { target: 'es2020', module: 'commonjs' } },
    'a.ts': "import * as path from 'path';\nimport * as app from 'app';\napp(path.join('a'));",
  });
  expect(findings).toEqual([{ code: 'ts6-interop-on', file: 'a.ts', at: 30, details: ['app'] }]);
});
