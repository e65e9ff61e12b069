// `--verify` with no command.
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { esmshift, project, read, snapshot } from '../project.js';
import { app, SPY } from './support.js';

const wouldRun = (files) =>
  JSON.parse(esmshift(project(files), '--verify', '--dry-run', '--reporter=json').stdout).verified.map(
    (it) => it.command,
  );

test.each([
  [
    { test: 'mocha', lint: 'eslint .', build: 'tsc', typecheck: 'tsc --noEmit', start: 'node .' },
    ['build', 'typecheck', 'lint', 'test'],
  ],
  [{ test: 'jest --watch', 'test:ci': 'jest' }, ['test:ci']],
  [{ build: 'tsc -w', test: 'nodemon test.js' }, []],
  [{ build: 'tsc', postbuild: 'npm run ship', ship: 'gh-pages -d dist' }, ['build']],
  [{ build: 'tsc && npm publish', test: 'echo "Error: no test specified" && exit 1' }, ['build']],
  [{ test: 'npm run lint && mocha', lint: 'eslint .' }, ['test']],
  [{ lint: 'eslint . --fix' }, ['lint']],
  [{ 'check:style': 'prettier --check .', 'test:types': 'tsd' }, ['test:types', 'check:style']],
])('of %j it runs %j', (scripts, names) => {
  expect(wouldRun(app(scripts))).toEqual(names.map((name) => `npm run ${name}`));
});

test("each workspace is checked, with the project's package manager", () => {
  const files = {
    ...app({ lint: 'eslint .' }, { workspaces: ['api'] }),
    'yarn.lock': '',
    'api/package.json': { name: 'api', scripts: { test: 'mocha' } },
  };
  expect(wouldRun(files)).toEqual([expect.stringMatching(/api.*yarn run test/), 'yarn run lint']);
});

test('a dry run says that it runs nothing', () => {
  const root = project(app({ test: 'node -e "fs.mkdirSync(\'ran\')"' }));
  expect(esmshift(root, '--dry-run', '--verify').stderr).toContain('runs nothing');
  expect(fs.existsSync(path.join(root, 'ran'))).toBe(false);
});

test('it says what it runs, what passed with how many tests, and what failed beforehand', () => {
  const root = project({
    ...app({ lint: 'exit 1', test: 'node --test-reporter=tap check.js' }),
    'check.js': "const { test } = require('node:test');\ntest('a', () => {});\ntest('b', () => {});\n",
  });
  const { status, stdout, stderr } = esmshift(root, '--verify');
  expect([status, stderr.split('\n')[0]]).toEqual([0, 'Verifying with: npm run lint, npm run test']);
  expect(stdout).toMatch(/npm run lint +fails +left out\n +npm run test +2 passed +2 passed/);
});

test('a check that fails beforehand is compared by its failures, and a kept file shows the output', () => {
  const root = project({
    ...app({ test: 'node check.js' }),
    'spy.js': SPY,
    'check.js': "console.log(`  ${require('./spy').isScript() ? 1 : 2} failing`);\nprocess.exitCode = 1;\n",
  });
  const { status, stdout } = esmshift(root, '--verify');
  expect(status).toBe(0);
  expect(stdout).toMatch(/kept-by-verify[^]*spy\.js[^]*2 failing[^]*npm run test +1 failed +1 failed/);
  expect(read(root, 'add.js')).toMatch(/^export /);
});

test('after a failure, only the check that failed runs until it passes', () => {
  const root = project({
    ...app({ lint: 'node check.js', test: "node -e \"fs.appendFileSync('runs.log', 'x')\"" }),
    'spy.js': SPY,
    'check.js': "process.exitCode = require('./spy').isScript() ? 0 : 1;\n",
  });
  expect(esmshift(root, '--verify').status).toBe(0);
  expect(read(root, 'runs.log')).toBe('xx');
});

test('a run that was rolled back reports no migration', () => {
  const root = project(app({ test: "node -e \"process.exit('type' in require('./package.json') ? 1 : 0)\"" }));
  const before = snapshot(root);
  const { status, stdout } = esmshift(root, '--verify', '--reporter=json');
  expect(status).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({ written: false, counts: { changed: 0, esm: 0 } });
  expect(snapshot(root)).toEqual(before);
});

test('tests that may need a database are not run, and the report says so', () => {
  const scripts = { test: 'node -e 0', 'test:e2e': 'mocha e2e', 'test:e2e:watch': 'mocha e2e --watch' };
  const { nextSteps, verified } = JSON.parse(esmshift(project(app(scripts)), '--verify', '--reporter=json').stdout);
  expect(verified.map(({ command }) => command)).toEqual(['npm run test']);
  expect(nextSteps).toContainEqual(expect.stringMatching(/^These were not run.*: npm run test:e2e$/));
});
