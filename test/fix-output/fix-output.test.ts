import fs from 'node:fs';
import { SourceMap } from 'node:module';
import { expect, test } from 'vitest';
import { fixOutput } from '../../src/fix-output/index.js';
import { node, project, read, snapshot, write } from '../project.js';
import { CONSOLE, LEAN, tsc } from '../tsconfig/context.js';

const run = (root, file) => {
  const { stdout, stderr, status } = node(root, '--no-experimental-detect-module', file);
  return status === 0 ? stdout : stderr;
};

function build(options) {
  const compilerOptions = {
    ...LEAN,
    target: 'es2020',
    module: 'esnext',
    moduleResolution: 'bundler',
    outDir: 'dist',
    declaration: true,
  };
  const root = project({
    'package.json': {},
    'tsconfig.json': { compilerOptions: { ...compilerOptions, ...options }, include: ['src'] },
    ...CONSOLE,
    'src/main.ts': `import { shout } from './util'; export const late = () => import('./util/late'); // 1
import data from './data.json';
export type Word = import('./kinds').Word;
late().then(({ word }) => console.log(shout(word), data.n));`,
    'src/util/index.ts': 'export const shout = (text: string) => text.toUpperCase();',
    'src/util/late.ts': "export const word = 'hi';",
    'src/kinds.ts': 'export type Word = string;',
    'src/data.json': { n: 1 },
  });
  expect(tsc(root, 'ts7', '--rootDir', 'src')).toBe('');
  return root;
}

/** The source position of the first place where some code stands. */
function origin(code, map, needle) {
  const lines = code.slice(0, code.indexOf(needle)).split('\n');
  const { originalLine, originalColumn, generatedColumn } = new SourceMap(JSON.parse(map)).findEntry(
    lines.length - 1,
    lines.at(-1).length,
  );
  return { originalLine, originalColumn, isExact: generatedColumn === lines.at(-1).length };
}

const inlineMap = (code) => Buffer.from(code.split('base64,')[1], 'base64').toString();

test('marks the folder, completes specifiers and keeps an inline map right', async () => {
  const root = build({ inlineSourceMap: true });
  const before = read(root, 'dist/main.js');
  await fixOutput('dist', { cwd: root });
  const after = read(root, 'dist/main.js');
  expect(run(root, 'dist/main.js')).toBe('HI 1\n');
  expect(read(root, 'dist/main.d.ts')).toMatch(/import\(['"]\.\/kinds\.js['"]\)/);
  expect(origin(after, inlineMap(after), '; // 1')).toEqual(origin(before, inlineMap(before), '; // 1'));
  expect((await fixOutput('dist', { cwd: root })).changes).toEqual([]);
});

test('renames code, declarations and maps, and replaces them after a rebuild', async () => {
  const root = build({ sourceMap: true, declarationMap: true });
  const before = origin(read(root, 'dist/main.js'), read(root, 'dist/main.js.map'), '; // 1');
  await fixOutput('dist', { cwd: root, ext: 'mjs' });
  const names = [
    'data.json',
    ...['kinds', 'main'].flatMap((name) =>
      ['d.mts', 'd.mts.map', 'mjs', 'mjs.map'].map((ending) => `${name}.${ending}`),
    ),
    'util',
  ];
  expect(fs.readdirSync(`${root}/dist`).sort()).toEqual(names);
  expect(run(root, 'dist/main.mjs')).toBe('HI 1\n');
  expect(read(root, 'dist/main.d.mts')).toMatch(/kinds\.mjs[^]*sourceMappingURL=main\.d\.mts\.map/);
  expect(JSON.parse(read(root, 'dist/main.mjs.map')).file).toBe('main.mjs');
  expect(origin(read(root, 'dist/main.mjs'), read(root, 'dist/main.mjs.map'), '; // 1')).toEqual({
    ...before,
    isExact: true,
  });
  expect((await fixOutput('dist', { cwd: root, ext: 'mjs' })).changes).toEqual([]);

  write(root, {
    'dist/main.js':
      "import { shout } from './util';\nimport { word } from './util/late.js';\nconsole.log(shout(word));",
  });
  await fixOutput('dist', { cwd: root, ext: 'mjs' });
  expect(fs.readdirSync(`${root}/dist`).sort()).toEqual(names);
  expect(run(root, 'dist/main.mjs')).toBe('HI\n');
});

test('deep package paths, and names that JSON modules lack', async () => {
  const root = project({
    'node_modules/open/package.json': {},
    'node_modules/open/fp/index.js': 'exports.a = 1;',
    'node_modules/@s/mapped/package.json': { exports: { './b': './b.js' } },
    'node_modules/@s/mapped/b.js': 'exports.b = 2;',
    'dist/data.json': { c: 3, d: 4 },
    'dist/d.js': "export { d } from './data.json'\n",
    'dist/main.js': `import 'fs/promises';\nimport { a } from 'open/fp';\nimport { b } from '@s/mapped/b';
import {\n  c as three\n} from './data.json';\nimport { d } from './d';\nimport * as all from './data.json';
console.log(a, b, three, d, all.c, (await import('./data.json')).default.d);`,
  });
  await fixOutput('dist', { cwd: root });
  expect(run(root, 'dist/main.js')).toBe('1 2 3 4 3 4\n');
  expect((await fixOutput('dist', { cwd: root })).changes).toEqual([]);
});

test('a dry run writes nothing, and reports what it cannot mend', async () => {
  const root = project({
    'dist/a.js': "import './gone';",
    'dist/b.js': 'module.exports = 1;',
    'dist/c.js': 'import {',
  });
  const before = snapshot(root);
  const { report } = await fixOutput('dist', { cwd: root, dryRun: true });
  expect(report.diagnostics.map(({ code }) => code).sort()).toEqual([
    'output-is-commonjs',
    'output-not-found',
    'output-not-parsed',
  ]);
  expect(snapshot(root)).toEqual(before);
});

test.each([
  ['absent', /not a folder/],
  ['.', /is a project/],
  ['cjs', /holds CommonJS/],
])('refuses %s', async (dir, message) => {
  const root = project({ 'tsconfig.json': {}, 'cjs/a.js': 'exports.a = 1;' });
  await expect(fixOutput(dir, { cwd: root })).rejects.toThrow(message);
});
