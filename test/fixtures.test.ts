import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { transformList } from '../transforms/list.js';
import { require, transformFile } from './jscodeshift/stock.js';
import { esmshift, node, project, read, REPO, write } from './project.js';

const { applyTransform } = require('jscodeshift/dist/testUtils');

const FIXTURES = path.join(REPO, '__testfixtures__');
const MANIFEST = { name: 'fixture', private: true };
const ESM_SYNTAX = /^(import|export) /m;

interface Pair {
  id: string;
  name: string;
  input: string;
  output: string;
}

function pairsOf(id: string, extension: string): Pair[] {
  const folder = path.join(FIXTURES, id);
  const names = fs.readdirSync(folder).filter((name) => name.endsWith(`.input.${extension}`));
  return names.map((name) => ({
    id,
    name,
    input: read(folder, name),
    output: read(folder, name.replace('.input.', '.output.')),
  }));
}

/** A project made of the helpers in a transform's folder and some more files. */
function around(id: string, files: Record<string, unknown>): string {
  const root = project({ 'package.json': MANIFEST });
  fs.cpSync(path.join(FIXTURES, id), root, { recursive: true, filter: (name) => !/\.(in|out)put\.\w+$/.test(name) });
  write(root, files);
  return root;
}

function install(root: string, name: string): void {
  const link = path.join(root, 'node_modules', name);
  fs.mkdirSync(path.dirname(link), { recursive: true });
  fs.symlinkSync(path.join(REPO, 'node_modules', name), link, 'junction');
}

function outputOf(root: string, ...args: string[]): string {
  const { status, stdout, stderr } = node(root, ...args);
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

const compile = (root: string, compiler: string, ...flags: string[]): string =>
  outputOf(root, path.join(REPO, 'node_modules', compiler, 'bin/tsc'), '--noEmit', '--skipLibCheck', ...flags);

function transformed({ id, name, input }: Pair): string {
  return applyTransform(require(transformFile(id)), {}, { path: path.join(FIXTURES, id, name), source: input });
}

/** The output alone gives importers what `require` gave. */
function expectSameExports({ id, input, output }: Pair): void {
  const root = around(id, { 'before.cjs': input, 'after.mjs': output });
  const show = "console.log(typeof it, Object.entries(it).map(([key, value]) => key + ':' + typeof value).sort())";
  const before = outputOf(root, '-e', `const it = require('./before.cjs'); ${show}`);
  const importer = `import * as all from './after.mjs'; const it = all.default ?? all; ${show}`;
  expect(outputOf(root, '--input-type=module', '-e', importer)).toBe(before);
}

/** One transform leaves CommonJS half converted, so the others finish the job before it runs. */
function expectSameBehaviour({ id, input }: Pair): void {
  const root = around(id, { 'main.js': input });
  const before = outputOf(root, 'main.js');
  const rest = transformList.filter((it) => !it.optional || it.id === id).map((it) => it.id);
  expect(esmshift(root, 'run', rest.join(',')).status).toBe(0);
  expect(JSON.parse(read(root, 'package.json')).type).toBe('module');
  expect(outputOf(root, 'main.js')).toBe(before);
}

describe.each(transformList.map(({ id }) => id))('%s', (id) => {
  test.each(pairsOf(id, 'js'))('$name gives its output, which runs', (pair) => {
    expect(transformed(pair)).toBe(pair.output.trim());
    if (id === 'exports-to-esm') expectSameExports(pair);
    else if (!ESM_SYNTAX.test(pair.input)) expectSameBehaviour(pair);
    else outputOf(around(id, { 'package.json': { type: 'module' }, 'main.js': pair.output }), 'main.js');
  });

  test.each(pairsOf(id, 'ts'))('$name gives its output, which compiles', (pair) => {
    expect(transformed(pair)).toBe(pair.output.trim());
    const root = around(id, { 'package.json': { type: 'module' }, 'main.ts': pair.output });
    install(root, '@types/node');
    compile(root, 'ts7', 'main.ts', '--module', 'nodenext', '--verbatimModuleSyntax', '--types', 'node');
  });

  test.each(pairsOf(id, 'json'))('$name gives its output, which works', ({ input, output }) => {
    const config = id === 'package-json' ? 'package.json' : 'tsconfig.json';
    const root = around(id, { [config]: input });
    install(root, 'typescript');
    expect(esmshift(root, 'run', id).status).toBe(0);
    expect(read(root, config)).toBe(output);

    if (id === 'package-json' || id === 'tsconfig') expect(esmshift(root, 'migrate').status).toBe(0);
    if (id === 'package-json') expect(outputOf(root, '-p', "require('./').version")).toBe('1\n');
    else compile(root, id === 'tsconfig' ? 'typescript' : 'ts7');
  });
});
