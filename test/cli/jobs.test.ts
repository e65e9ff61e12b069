import { expect, test } from 'vitest';
import { BIN, esmshift, exec, node, project } from '../project.js';

const COUNT = 400;

/** Enough files and text for every kind of thread to start. */
function chain(more = {}) {
  const padding = `// ${'x'.repeat(6000)}\n`;
  const links = Array.from({ length: COUNT }, (_, i) => [
    `m${i}.js`,
    `${padding}const next = require('./m${i + 1}');\nexports.depth = next.depth + 1;\n`,
  ]);
  return project({
    'package.json': { name: 'app', private: true },
    'main.js': "console.log(require('./m0').depth);\n",
    [`m${COUNT}.js`]: 'exports.depth = 0;\n',
    ...Object.fromEntries(links),
    ...more,
  });
}

test('any number of threads gives the same patch, and the result runs', () => {
  const root = chain();
  const [alone, shared] = ['1', '3'].map((jobs) => esmshift(root, '--dry-run', '--jobs', jobs));
  expect(alone.stdout).toContain('+export const depth');
  expect(shared.stdout === alone.stdout).toBe(true);
  expect(shared.stderr).toBe(alone.stderr);
  expect(esmshift(root, '--jobs', '3').status).toBe(0);
  expect(node(root, 'main.js').stdout).toBe(`${COUNT}\n`);
});

test('in one pipe, the summary follows the whole patch', () => {
  const root = chain();
  const { stdout, stderr } = esmshift(root, '--dry-run');
  const joined = exec(root, 'sh', ['-c', '"$0" "$1" --dry-run 2>&1 | cat', process.execPath, BIN]);
  expect(joined.stdout === stdout + stderr).toBe(true);
});

test('files that a worker cannot take give the same report, however deeply they are nested', () => {
  const nests = { list: '[', call: 'a(', template: '`${', arrow: 'a=>', choice: 'a?b:', label: 'a=', branch: 'if(a)' };
  const files = Object.entries(nests).flatMap(([name, opener]) =>
    [400, 100_000, 250_000].map((depth) => [`${name}${depth}.js`, `${opener.repeat(depth)}a`]),
  );
  const root = project({
    'package.json': { name: 'app', private: true },
    'main.js': "console.log(require('./sloppy').pi);\n",
    'sloppy.js': 'with (Math) exports.pi = PI;\n',
    'type.ts': `let a: ${'['.repeat(110_000)}`,
    'fields.js': 'class A{a='.repeat(50_000),
    ...Object.fromEntries(files),
  });
  const [alone, shared] = ['1', '3'].map((jobs) => esmshift(root, '--dry-run', '--reporter', 'json', '--jobs', jobs));
  expect(alone.stdout).toContain('too-deep');
  expect([shared.status, shared.stdout]).toEqual([alone.status, alone.stdout]);
});

test.runIf(process.platform === 'linux')('with little address space the patch is the same', () => {
  const root = chain({
    'names.js': "const { a } = require('dual');\nconst { b } = require('plain');\nconsole.log(a, b);\n",
    'node_modules/dual/package.json': { exports: { import: './index.mjs', require: './index.js' } },
    'node_modules/dual/index.js': 'exports.a = 1;\n',
    'node_modules/dual/index.mjs': 'export const a = 1;\n',
    'node_modules/plain/index.js': 'exports.b = 1;\n',
  });
  const limited = exec(root, 'sh', ['-c', 'ulimit -v 4000000 && "$0" "$1" --dry-run', process.execPath, BIN]);
  expect(limited.stdout).toContain("+import { a } from 'dual';\n+import { b } from 'plain';");
  expect(limited.stdout === esmshift(root, '--dry-run').stdout).toBe(true);
});
