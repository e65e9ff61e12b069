'use strict';

const assert = require('node:assert');
const { execFileSync } = require('node:child_process');
const path = require('node:path');
const { test } = require('node:test');
const { countWords } = require('../lib/count');

test('stop words are not counted', () => {
  assert.deepStrictEqual([...countWords('The cat and the Cat')], [['cat', 2]]);
});

test('each language has its own stop words', () => {
  assert.deepStrictEqual([...countWords('Die Katze', 'de')], [['katze', 1]]);
});

test('the command prints a table', () => {
  const bin = path.join(__dirname, '../bin/wordcount.js');
  const output = execFileSync(process.execPath, [bin, path.join(__dirname, '../package.json')]);
  assert.match(String(output), /^ +\d+ wordcount$/m);
});
