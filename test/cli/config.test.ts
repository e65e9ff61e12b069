import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { configRules, withConfig } from '../../src/runner/config.js';
import { project, read, REPO } from '../project.js';

const load = (config, options = {}) => withConfig(options, project({ 'esmshift.config.json': config }));

test('reads either place, and needs neither', () => {
  expect(withConfig({}, project({ 'package.json': { esmshift: { keep: ['a'] } } }))).toEqual({ keep: ['a'] });
  expect(load('\ufeff{ "$schema": "x", "ts6": true }')).toEqual({ ts6: true });
  expect(withConfig({ force: true }, project({}))).toEqual({ force: true });
});

test('given options win, unless they are undefined', () => {
  expect(load({ ts6: true, node: '22' }, { ts6: false, node: undefined })).toEqual({ ts6: false, node: '22' });
});

test.each([
  [{ ingore: [] }, 'unknown key "ingore". Did you mean "ignore"?'],
  [{ constructor: 1 }, 'unknown key "constructor"'],
  [{ keep: 'a.js' }, 'Did you mean ["a.js"]?'],
  [{ node: 20.1 }, 'a version in quotes'],
  [[], 'must be an object'],
  [
    '{\n  "ts6": true\n  "jobs": 1\n}',
    'esmshift.config.json:3:3 is not valid JSON: comma expected.\n  2 |   "ts6": true\n> 3 |',
  ],
  ['', 'esmshift.config.json:1:1 is not valid JSON'],
])('rejects %j', (config, message) => {
  expect(() => load(config)).toThrow(message);
});

test('rejects two configurations', () => {
  const root = project({ 'package.json': { esmshift: {} }, 'esmshift.config.json': {} });
  expect(() => withConfig({}, root)).toThrow('Keep one');
});

test('schema.json accepts just what the loader accepts', () => {
  const schema = JSON.parse(read(REPO, 'schema.json'));
  expect(Object.keys(schema.properties)).toEqual(['$schema', ...Object.keys(configRules)]);
  const validate = new Ajv().compile(schema);
  const values = [
    '',
    'js',
    'mjs',
    'node',
    'bundler',
    'browser',
    'imports',
    'relative',
    0,
    1,
    1.5,
    true,
    null,
    [],
    ['a'],
    [''],
    [1],
  ];
  for (const [key, rule] of Object.entries(configRules)) {
    expect(values.filter((value) => validate({ [key]: value }))).toEqual(values.filter(rule.accepts));
  }
});
