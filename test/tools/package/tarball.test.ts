import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { HELPERS, SAMPLES } from '../../jscodeshift/stock.js';
import { node, project, read, REPO, write } from '../../project.js';
import { copyCheckout, expectNpxToMigrate, installInto, scratchFolder, succeed } from './checkout.js';

const scratch = scratchFolder();
const [checkout, app] = [path.join(scratch, 'checkout'), path.join(scratch, 'app')];
const installed = path.join(app, 'node_modules/esmshift');
const manifest = JSON.parse(read(REPO, 'package.json'));
const tarball = path.join(checkout, `esmshift-${manifest.version}.tgz`);
const ids = [...new Set(SAMPLES.map(([id]) => id))];

const tool = (name: string): string => path.join(REPO, 'node_modules/.bin', name);
const packedNames = (): string[] =>
  succeed(checkout, 'tar', '-tzf', tarball)
    .trim()
    .replaceAll(/^package\//gm, '')
    .split('\n');

beforeAll(() => {
  copyCheckout(checkout);
  fs.symlinkSync(path.join(REPO, 'node_modules'), path.join(checkout, 'node_modules'));
  write(checkout, { 'dist/src/stale.js': '' });
  succeed(checkout, 'npm', 'pack');
  installInto(app, tarball);
});

test('npx esmshift migrates a project', () => expectNpxToMigrate(app));

test('it holds only what runs, and the manual', () => {
  const expected = /^(dist\/.*\.([cm]?js|d\.c?ts)|docs\/.*\.md|package\.json|schema\.json|LICENSE|README\.md)$/;
  expect(packedNames().filter((name) => !expected.test(name))).toEqual([]);
  expect(packedNames()).toContain('docs/diagnostics.md');
  expect(packedNames()).not.toContain('dist/src/stale.js');
  expect(packedNames()).not.toContain('dist/src/runner/index.d.ts');
  expect(createRequire(path.join(app, 'x.js'))('esmshift/schema.json')).toHaveProperty('properties');
});

test('every dependency is used', () => {
  const code = packedNames()
    .flatMap((name) => (name.endsWith('js') ? read(installed, name) : []))
    .join('');
  expect(Object.keys(manifest.dependencies).filter((name) => !new RegExp(`['"]${name}['"/]`).test(code))).toEqual([]);
});

test('publint and attw find nothing', () => {
  expect(succeed(checkout, tool('publint'), 'run', tarball, '--strict')).toContain('All good');
  const entries = ids.map((id) => `./transforms/${id}`);
  expect(succeed(checkout, tool('attw'), tarball, '--include-entrypoints', ...entries)).toContain('No problems found');
});

test('the types serve import and require', () => {
  const use =
    'const report: Promise<api.Report> = api.migrate({ dryRun: true });\n// @ts-expect-error\napi.migrate({ dry: 1 });\n';
  write(path.join(app, 'node_modules/.types'), {
    'a.mts': `import * as api from 'esmshift';\n${use}`,
    'b.cts': `import api = require('esmshift');\n${use}`,
  });
  const tsc = path.join(REPO, 'node_modules/typescript/bin/tsc');
  const flags = [
    '--noEmit',
    '--strict',
    '--module',
    'node16',
    '--types',
    'node',
    '--typeRoots',
    path.join(REPO, 'node_modules/@types'),
  ];
  expect(node(path.join(app, 'node_modules/.types'), tsc, ...flags, 'a.mts', 'b.cts')).toMatchObject({
    stdout: '',
    status: 0,
  });
});

test('importing the API loads no library, and require gives the same module', () => {
  const script = `import('esmshift').then((api) => {
    console.log(Object.keys(require.cache), api.EsmshiftError === require('esmshift').EsmshiftError);
  });`;
  expect(node(app, '--input-type=commonjs', '-e', script).stdout).toBe('[] true\n');
});

test.each(ids)('the jscodeshift command runs %s', (id) => {
  const samples = SAMPLES.filter((sample) => sample[0] === id);
  const sources = Object.fromEntries(samples.map(([, name, source]) => [name, source]));
  const root = project({ 'package.json': { name: 'sample' }, ...HELPERS, ...sources });
  const transform = createRequire(path.join(app, 'x.js')).resolve(`esmshift/transforms/${id}`);
  const output = succeed(app, path.join(app, 'node_modules/.bin/jscodeshift'), '-t', transform, root);
  expect(output).toContain('0 errors');
  for (const [, name, , expected] of samples) expect(read(root, name)).toContain(expected);
});
