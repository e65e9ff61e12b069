import path from 'node:path';
import { expect, test } from 'vitest';
import { transforms } from '../../transforms/index.js';
import { node, project, read } from '../project.js';
import { HELPERS, require, SAMPLES, transformFile } from './stock.js';

const { applyTransform } = require('jscodeshift/dist/testUtils');

test('every transform that edits sources has a sample', () => {
  const ids = Object.keys(transforms).filter((id) => transforms[id]?.editSource && id !== 'package-json');
  expect(new Set(SAMPLES.map(([id]) => id))).toEqual(new Set(ids));
});

test.each(SAMPLES)('%s converts the fixture %s, with its helpers', (id, name, source, expected) => {
  const fixture = `__testfixtures__/${id}/${name.replace('.', '.input.')}`;
  const helpers = Object.entries(HELPERS).map(([helper, text]) => [`__testfixtures__/${id}/${helper}`, text]);
  const root = project({ 'package.json': { name: 'tool' }, [fixture]: source, ...Object.fromEntries(helpers) });
  const input = { path: path.join(root, fixture), source: read(root, fixture) };
  expect(applyTransform(require(transformFile(id)), {}, input)).toContain(expected);
});

test('a text needs no path, and options reach the plan', () => {
  const convert = (options: object): string =>
    applyTransform(require(transformFile('cjs-globals')), options, { source: 'console.log(__dirname);' });
  expect(convert({})).toBe('console.log(import.meta.dirname);');
  expect(convert({ node: '18.20' })).toContain('fileURLToPath');
  expect(() => convert({ target: 'moon' })).toThrow('"target" must be one of');
});

test('defineTest works under Jest', () => {
  const root = project({
    'package.json': { name: 'tool' },
    'codemod.js': `module.exports = require(${JSON.stringify(transformFile('exports-to-esm'))});`,
    '__testfixtures__/exports-to-esm/one.input.js': 'exports.one = 1;\n',
    '__testfixtures__/exports-to-esm/one.output.js': 'export const one = 1;\n',
    '__testfixtures__/exports-to-esm/one.input.ts': 'const one: number = 1;\nexport = one;\n',
    '__testfixtures__/exports-to-esm/one.output.ts': 'const one: number = 1;\nexport default one;\n',
    '__tests__/codemod.js': `
      const { defineTest } = require(${JSON.stringify(require.resolve('jscodeshift/dist/testUtils'))});
      defineTest(__dirname, 'codemod', null, 'exports-to-esm/one');
      defineTest(__dirname, 'codemod', null, 'exports-to-esm/one', { parser: 'ts' });`,
  });
  const { stderr } = node(root, require.resolve('jest/bin/jest'), '--runInBand', '--transform={}');
  expect(stderr).toContain('2 passed, 2 total');
});
