// Workers parse with oxc and the main thread with Babel. The result is the same for any `--jobs` only if the facts are.
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { factsOf } from '../dist/src/analyze/facts.js';
import { analyzeSource } from '../dist/src/analyze/index.js';
import { parseNatively } from '../dist/src/analyze/native/parse.js';
import { loaderApis } from '../dist/src/integrations/index.js';
import { allCases } from './case-file.js';
import { candidates } from './differential/generate.js';
import { render } from './differential/render.js';

const isSource = ([name]) => /\.[cm]?[jt]sx?$/.test(name);

/** Returns whether the native parser took the text. */
function expectSameFacts([name, text]) {
  const parsed = parseNatively(name, text);
  if (parsed)
    expect(factsOf(name, text, parsed, loaderApis), `${name}\n${text}`).toEqual(analyzeSource(name, text, loaderApis));
  return parsed !== undefined;
}

const shareTaken = (files) => files.filter(expectSameFacts).length / files.length;

test('the files of all cases have the same facts', () => {
  const files = allCases().flatMap((spec) => [...spec.files].map(([name, { text }]) => [name, text]));
  expect(shareTaken(files.filter(isSource))).toBeGreaterThan(0.95);
});

test('generated programs have the same facts', () => {
  const projects = Array.from({ length: 400 }, (_, seed) => render(candidates(seed + 1).next().value));
  expect(shareTaken(projects.flatMap(Object.entries).filter(isSource))).toBeGreaterThan(0.8);
});

test('our own source has the same facts', () => {
  const root = path.join(import.meta.dirname, '../src');
  const names = fs.readdirSync(root, { recursive: true }).filter((name) => name.endsWith('.ts'));
  expect(shareTaken(names.map((name) => [name, fs.readFileSync(path.join(root, name), 'utf8')]))).toBe(1);
});

test.each([
  ['a.js', "const a = require('a');\na?.b.c(require('b'));\n(a?.b).c(require('c'));\na.b?.(require('d')).e;"],
  ['a.js', '(exports.a) = 1;\n((exports).b) = ((require("b")));\n(module.exports = {});\n(exports.n)++;'],
  ['a.js', "#!/usr/bin/env node\n'use strict'; 'other'\n;[1].map(require('a'));\nfunction f() { 'use strict'; }"],
  ['a.js', "('use strict');\nthis.a = 1;"],
  ['a.js', "// é 😀\r\nconst a = require('./ü'), b = `\u2028`;\r\nmodule.exports = { 1: a, 'b\\0': b, 2n: /x/u };"],
  ['a.js', 'module.exports = { get a() {}, set a(v) {}, async *b() {}, [c]() { super.d; }, e: null };'],
  ['a.js', "class A { #a = require('a'); static #b() {} static { this.#b(); } has(o) { return #a in o; } }"],
  ['a.js', "try { require('a'); } catch (e) { class B { #code; } }"],
  ['a.js', "export * as a from 'a';\nexport * as 'b c' from 'b' with { type: 'json' };\nimport('c', { assert: {} });"],
  ['a.js', "import a from './a.json' assert { type: 'json' };\nconst { b = 1, ...c } = a;\n({ b: a.d, ...a.e } = c);"],
  ['a.js', "for await (const a of import.meta.b) { using c = require('c'); }"],
  ['a.js', "const A = require('a');\nmodule.exports = <A.b c='./d.js' {...A}><>{A}</></A.b>;"],
  [
    'a.ts',
    "import { A, B } from 'a';\n@A() export class C { @A() b: B; constructor(@A() private c: B, @A() d: B = 1) {} }",
  ],
  ['a.ts', "import { A, B } from 'a';\nexport @A class C { @A m(@A() static_: B): B {} }\n@A export default class {}"],
  [
    'a.ts',
    "import * as a from 'a';\nabstract class A<T> extends a.B<a.C> implements a.D<T> { abstract m(): a.E; abstract p: a.F; accessor q = a; }",
  ],
  [
    'a.ts',
    "import a = require('a');\nexport import b = a.b;\nmodule c.d.e { export const f = a!.g?.h!.i(require('j')); }\nexport = c;",
  ],
  [
    'a.ts',
    "import { A } from 'a';\nenum E { a = A }\nconst f = <T>(x: (A)) => <A>(x), g = f<A>;\nA<A>`a`;\ndeclare const require: A;",
  ],
  [
    'a.ts',
    "import type { A, B } from 'a';\ntype T = { [K in A as B]: `${A}` } | typeof import('b', { assert: {} }).c<B> | ((a: A) => a is B);",
  ],
  [
    'a.d.ts',
    "export type * as a from 'a';\ndeclare module 'b' { function f(): void; }\ndeclare global { var x: 1; }\nexport default interface I {}",
  ],
])('%s has the same facts: %s', (name, text) => {
  expect(expectSameFacts([name, text])).toBe(true);
});

test.each([
  'with (Math) exports.pi = PI;',
  'return;',
  'var package = 010;',
  'let a; let a;',
  'export { missing };',
  '@sealed class A {}',
  'class A { accessor a; }',
  "import defer * as a from 'a';",
  '// @flow\nmodule.exports = <a>{load<Type>(name)}</a>;',
  'const a: number = 1;',
  `exports.a = ${'('.repeat(400)}1${')'.repeat(400)};`,
])('Babel is left to judge %s', (text) => {
  expect(parseNatively('a.js', text)).toBeUndefined();
});
