// What `--upgrade` and `--bump` do when an install, a tool or a release fails.
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { BIN, esmshift, exec, project, read, snapshot, write } from '../project.js';

const filesOf = (root) => snapshot(root, { withDependencies: false });
const versionOf = (root, name) => JSON.parse(read(root, `node_modules/${name}/package.json`)).version;

function installedProject(manifest, files) {
  const root = project({
    'package.json': { name: 'app', private: true, ...manifest },
    '.gitignore': 'node_modules\n',
    ...files,
  });
  expect(exec(root, 'npm', ['install', '--ignore-scripts', '--no-audit', '--prefer-offline']).status).toBe(0);
  return root;
}

/** chalk 5 has no `keyword`. */
const withChalk = (call, version = '4.1.2') =>
  installedProject(
    { scripts: { test: 'node --test' }, dependencies: { chalk: version } },
    {
      'paint.js': `const chalk = require('chalk');\n\nexports.paint = (text) => chalk.${call}(text);\n`,
      'paint.test.js':
        "const { test } = require('node:test');\nconst { paint } = require('./paint');\n\ntest('paints', () => void paint('a'));\n",
    },
  );

function run(root, ...args) {
  const { status, stdout } = esmshift(root, ...args, '--reporter=json');
  const report = JSON.parse(stdout);
  return { status, report, reasonOf: (code) => report.diagnostics.find((it) => it.code === code)?.reason };
}

test("a release's own change of API is listed from the failing check, and undo installs the old one again", () => {
  const root = withChalk("keyword('orange')");
  const before = filesOf(root);
  const { status, reasonOf } = run(root, '--bump', 'chalk@5.4.1');
  expect([status, versionOf(root, 'chalk')]).toEqual([1, '5.4.1']);
  expect(reasonOf('release-fails-check')).toContain('keyword is not a function');
  expect(esmshift(root, 'undo').status).toBe(0);
  expect([filesOf(root), versionOf(root, 'chalk')]).toEqual([before, '4.1.2']);
});

test('a project that no longer starts, since its owner has raised the release already', () => {
  const root = withChalk('red', '5.4.1');
  expect(exec(root, 'npm', ['test']).status).not.toBe(0);
  expect(run(root, '--bump', 'chalk@5').status).toBe(0);
  expect(exec(root, 'npm', ['test']).status).toBe(0);
});

test('a dry run installs nothing, and names the change', () => {
  const root = withChalk('red');
  const before = filesOf(root);
  const { report } = run(root, '--bump', 'chalk@5', '--dry-run');
  expect(report.upgrades).toMatchObject([{ status: 'planned', added: { chalk: expect.stringContaining('5') } }]);
  expect([filesOf(root), versionOf(root, 'chalk')]).toEqual([before, '4.1.2']);
});

test("a failed install shows npm's words, restores everything and exits 2", () => {
  const root = withChalk('red');
  const before = filesOf(root);
  expect(esmshift(root, '--bump', 'chalk@999')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('chalk@999'),
  });
  expect([filesOf(root), versionOf(root, 'chalk')]).toEqual([before, '4.1.2']);
});

test('a kill during the install loses nothing', () => {
  const root = withChalk('red');
  const before = filesOf(root);
  const bin = project({});
  write(bin, { npm: '#!/bin/sh\necho broken > package-lock.json\nkill -9 $PPID\n' });
  fs.chmodSync(path.join(bin, 'npm'), 0o755);
  const env = { PATH: bin + path.delimiter + process.env.PATH };
  expect(exec(root, process.execPath, [BIN, '--bump', 'chalk@5'], { env }).signal).toBe('SIGKILL');
  expect(esmshift(root, 'undo').status).toBe(0);
  expect(filesOf(root)).toEqual(before);
});

/** ESLint 6 cannot parse the `import.meta` that `__dirname` becomes. */
const withOldLinter = (scripts) =>
  installedProject(
    { scripts, devDependencies: { eslint: '6.8.0' } },
    { '.eslintrc.json': { root: true, env: { node: true, es6: true } }, 'home.js': 'exports.home = __dirname;\n' },
  );

test('a tool that fails a check is taken back alone, and the migration goes on', () => {
  const root = withOldLinter({ lint: 'eslint .', test: 'sh old-linter.sh' });
  write(root, { 'old-linter.sh': 'eslint --version | grep v6\n' });
  const { status, reasonOf } = run(root, '--upgrade');
  expect([status, versionOf(root, 'eslint')]).toEqual([0, '6.8.0']);
  expect(reasonOf('upgrade-taken-back')).toContain('old-linter.sh');
  expect(read(root, 'home.js')).toContain('export const home');
});

test('a raised tool that no check runs is listed', () => {
  const root = withOldLinter({ 'lint:watch': 'eslint .', test: 'node home.js' });
  expect(run(root, '--upgrade').reasonOf('upgrade-unchecked')).toContain('ESLint');
  expect(versionOf(root, 'eslint')).toMatch(/^7\./);
});
