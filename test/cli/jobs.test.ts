import { expect, test } from 'vitest';
import { BIN, esmshift, exec, node, project } from '../project.js';

const COUNT = 400;

/** Enough files and text for every kind of thread to start. */
function chain() {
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
