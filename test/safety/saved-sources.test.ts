import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { project, read } from '../project.js';
import { MANIFEST, migrate, migrateAndRun, migrateBothWays } from './support.js';

const SCRIPTS = {
  'main.js':
    "'use strict';\n\n// café\nconst { greet } = require('./greet');\n\nconsole.log(greet('é'), typeof __dirname);\n",
  'greet.js':
    "const path = require('path'),\n  os = require('os');\n\nfunction greet(name) {\n  return `é\n${name}` + path.sep + os.EOL;\n}\n\nmodule.exports = {\n  greet,\n  size: 1,\n};\n",
  'old.js': '// café\nwith (Math) console.log(PI);\n',
};

const TYPESCRIPT = {
  'src/main.ts': "// café\nimport greet = require('./greet');\nconsole.log(greet('é'));\n",
  'src/greet.ts': "const greet = (name: string) => 'é' + name;\nexport = greet;\n",
};
const TSCONFIG = { compilerOptions: { module: 'commonjs', target: 'es2022', outDir: 'dist' }, include: ['src'] };

const crlf = (text: string) => text.replaceAll('\n', '\r\n');
const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le');
const bytesOf = (root: string, name: string) => fs.readFileSync(path.join(root, name));

type Save = (text: string) => string | Buffer;

const savedAs = (sources: Record<string, string>, save: Save) =>
  Object.fromEntries(Object.entries(sources).map(([name, text]) => [name, save(text)]));

/** Saving and migrating give the same bytes in either order. */
function expectSameAsClean(root: string, clean: Record<string, unknown>, names: string[], save: Save) {
  const reference = project(clean);
  migrate(reference);
  for (const name of names) {
    expect(read(reference, name)).not.toBe(clean[name]);
    const expected = Buffer.from(save(read(reference, name)));
    expect(bytesOf(root, name).toString('latin1'), name).toBe(expected.toString('latin1'));
  }
}

test.each<[string, Save]>([
  ['a byte-order mark', (text) => `\ufeff${text}`],
  ['CRLF', crlf],
  ['a byte-order mark and CRLF', (text) => `\ufeff${crlf(text)}`],
  ['Latin-1', (text) => Buffer.from(text, 'latin1')],
  ['Windows-1252', (text) => Buffer.from(text.replaceAll('é', '\x93\x80\x94'), 'latin1')],
  ['no final newline', (text) => text.trimEnd()],
])('scripts with %s migrate like clean ones and keep their form', (_, save) => {
  const root = migrateAndRun({ 'package.json': MANIFEST, ...savedAs(SCRIPTS, save) });
  expectSameAsClean(root, { 'package.json': MANIFEST, ...SCRIPTS }, ['main.js', 'greet.js', 'old.cjs'], save);
});

test.each<[string, Save]>([
  ['little-endian', utf16],
  ['little-endian with CRLF', (text) => utf16(crlf(text))],
  ['big-endian', (text) => utf16(text).swap16()],
])('TypeScript in UTF-16, %s, migrates like UTF-8 and stays UTF-16', (_, save) => {
  const configs = { 'package.json': MANIFEST, 'tsconfig.json': TSCONFIG };
  const root = migrateBothWays({ ...configs, ...savedAs(TYPESCRIPT, save) });
  expectSameAsClean(root, { ...configs, ...TYPESCRIPT }, Object.keys(TYPESCRIPT), save);
});

test('each line keeps its own end where they are mixed', () => {
  const root = migrateAndRun({
    'package.json': MANIFEST,
    'main.js': "const { a } = require('./a');\r\n// one\n// two\r\nconsole.log(a);\n",
    'a.js': '// one\r\nexports.a = 1;\n// two\r\n',
  });
  expect(read(root, 'main.js')).toBe("import { a } from './a.js';\r\n\r\n// one\n// two\r\nconsole.log(a);\n");
  expect(read(root, 'a.js')).toBe('// one\r\nexport const a = 1;\n// two\r\n');
});

test.each([
  ['nothing', ''],
  ['only a byte-order mark', '\ufeff'],
  ['only blank lines', '\r\n\r\n'],
  ['only a comment with no final newline', '// later'],
])('a file with %s still gives an empty object, and an unused one is left alone', (_, text) => {
  const main = "const empty = require('./empty');\nconsole.log(empty);\n";
  const root = migrateAndRun({ 'package.json': MANIFEST, 'main.js': main, 'empty.js': text, 'unused.js': text });
  expect(read(root, 'unused.js')).toBe(text);
});

test('a last line that is a comment does not swallow what is added after it', () => {
  const root = migrateAndRun({
    'package.json': MANIFEST,
    'main.js': "console.log(require('./a'));",
    'a.js': 'exports.a = 1;\nexports.b = 2; // the end',
  });
  expect(read(root, 'a.js')).toMatch(/^export default/m);
});

test('a required JSON file may have a byte-order mark', () => {
  const data = '\ufeff{ "size": 1 }\r\n';
  const main = "const { size } = require('./data');\nconsole.log(size);\n";
  const root = migrateAndRun({ 'package.json': MANIFEST, 'main.js': main, 'data.json': data });
  expect(read(root, 'data.json')).toBe(data);
});
