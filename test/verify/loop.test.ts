// What `--verify` does with a check that passes, fails or cannot be trusted.
import path from 'node:path';
import { expect, test } from 'vitest';
import { runCommand } from '../../src/run/command.js';
import { stored, wholeTree } from '../apply/support.js';
import { esmshift, project, read, REPO, snapshot } from '../project.js';
import { app, IS_MIGRATED, SPY, verify } from './support.js';

/** Four modules, and a check that counts its runs and sees which of them are converted. */
function withCheck(code) {
  const prelude =
    "const fs = require('fs'); fs.appendFileSync('runs.log', 'x');" +
    "const converted = (name) => fs.existsSync(name) && fs.readFileSync(name, 'utf8').startsWith('export ');";
  const root = project({
    'package.json': { name: 'app', private: true },
    ...Object.fromEntries(['a', 'b', 'c', 'd'].map((name) => [`${name}.js`, `exports.${name} = 1;\n`])),
    'check.cjs': prelude + code,
  });
  return { root, original: snapshot(root), run: () => verify(root, 'node check.cjs', '--ignore=check.cjs') };
}

const withoutLog = (files) => ({ ...files, 'runs.log': undefined });

test('a passing migration takes two runs, and one journal entry', () => {
  const { root, run } = withCheck('');
  const { status, stderr } = run();
  expect([status, read(root, 'runs.log'), stored(root)]).toEqual([0, 'xx', ['000001.journal']]);
  expect(read(root, 'a.js')).toBe('export const a = 1;\n');
  expect(stderr).toMatch(/^before +node check\.cjs: passes.*\nafter +node check\.cjs: passes/m);
});

test('a command that fails beforehand stops the run', () => {
  const { root, original, run } = withCheck("console.error('already broken'); process.exit(1);");
  expect(run()).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/fails before the migration.*already broken/s),
  });
  expect(withoutLog(snapshot(root))).toEqual(original);
});

test('keeps just the files that are needed, and undo takes all of it back', () => {
  const { root, original, run } = withCheck("if (converted('b.js') || converted('d.js')) process.exit(1);");
  expect(run()).toMatchObject({ status: 0, kept: ['b.js', 'd.js'] });
  expect(stored(root)).toEqual(['000001.journal']);
  expect(esmshift(root, 'undo').status).toBe(0);
  expect(withoutLog(snapshot(root))).toEqual(original);
});

test('a stack trace saves the search', () => {
  const { root, run } = withCheck("if (converted('c.js')) throw new Error('at c.js:1:1');");
  expect(run().kept).toEqual(['c.js']);
  // Before, after, the failure once more, and with the file kept.
  expect(read(root, 'runs.log')).toBe('xxxx');
});

test('fewer passing tests is a failure', () => {
  const { kept, messagesOf } = withCheck("console.log(converted('a.js') ? '  2 passing' : '  3 passing');").run();
  expect(kept).toEqual(['a.js']);
  expect(messagesOf('kept-by-verify').join()).toContain('3 before the migration, 2 after');
});

test('a failure that does not come again keeps nothing', () => {
  const { run } = withCheck("if (fs.readFileSync('runs.log', 'utf8') === 'xx') process.exit(1);");
  expect(run()).toMatchObject({ status: 0, kept: [] });
});

test('restores the original when nothing helps', () => {
  const { root, original, run } = withCheck(
    "if (!fs.existsSync('a.js') || converted('a.js')) throw new Error('no luck');",
  );
  const { status, report, messagesOf } = run();
  expect([status, report.written, report.counts.changed]).toEqual([1, false, 0]);
  expect(messagesOf('verify-failed').join()).toContain('no luck');
  expect(withoutLog(snapshot(root))).toEqual(original);
});

test('the command may itself call esmshift, as a build step does', () => {
  const writer = JSON.stringify(path.join(REPO, 'dist/src/apply/index.js'));
  expect(withCheck(`require(${writer}).assertNoInterruptedRun('.');`).run()).toMatchObject({ status: 0, kept: [] });
});

test('a command that hangs is stopped and counts as failed', async () => {
  const limits = { interrupt: new AbortController().signal, timeoutMs: 1 };
  const run = await runCommand(project({}), 'node -e "setInterval(() => {}, 1000)"', limits);
  expect(run).toMatchObject({ succeeded: false, output: expect.stringContaining('Stopped after') });
});

test('a test that breaks is seen though another one starts to pass', () => {
  const root = project({
    ...app({ test: 'node --test' }),
    'spy.js': SPY,
    'spy.test.js':
      "const { test } = require('node:test');\nconst assert = require('node:assert');\nconst { isScript } = require('./spy');\n" +
      "test('is a script', () => assert(isScript()));\ntest('is a module', () => assert(!isScript()));\n",
  });
  const { kept, report } = verify(root);
  expect(kept).toEqual(['spy.js']);
  expect(report.verified).toMatchObject([
    { status: 'as-before', before: '1 passed, 1 failed', after: '1 passed, 1 failed' },
  ]);
});

test('the second part of `a && b` is run though the first failed beforehand', () => {
  const root = project({
    ...app({ test: 'node lint.cjs && node check.js' }),
    'lint.cjs': 'process.exit(1);\n',
    'spy.js': SPY,
    'check.js': "process.exitCode = require('./spy').isScript() ? 0 : 1;\n",
  });
  expect(verify(root, '--ignore=lint.cjs').kept).toEqual(['spy.js']);
});

test('a runner that is not installed is named, with what the shell said', () => {
  const { messagesOf } = verify(project(app({ test: 'jasmine' })));
  expect(messagesOf('check-cannot-start').join()).toMatch(/jasmine[^]*not found/);
});

test('--last prints the report again with another reporter, and changes nothing', () => {
  const root = project(app({ test: 'node add.js' }));
  const { report } = verify(root);
  const after = wholeTree(root);
  expect(JSON.parse(esmshift(root, '--last', '--reporter=json').stdout)).toEqual(report);
  expect(esmshift(root, '--last', '--reporter=markdown').stdout).toContain('npm run test');
  expect(wholeTree(root)).toEqual(after);
});

test('--no-verify overrides the config, and the summary says that nothing was run', () => {
  const root = project({
    ...app({ test: `node -e "process.exit(+(${IS_MIGRATED}))"` }),
    'esmshift.config.json': { verify: true },
  });
  const { status, stdout } = esmshift(root, '--no-verify');
  expect([status, read(root, 'add.js')]).toEqual([0, 'export const add = (a, b) => a + b;\n']);
  expect(stdout).toContain('Nothing of the project was run');
  expect(stdout).toMatch(/To restore everything: .*(esmshift|bin\.js) undo/);
  expect(stdout).not.toContain('npx esmshift');
});

test('a check is not shown as passing while one of its steps crashes, as it did before', () => {
  const root = project({
    ...app({ test: 'node ok.cjs && node crash.cjs' }),
    'ok.cjs': '',
    'crash.cjs': 'missing();\n',
  });
  expect(verify(root).report.verified).toMatchObject([{ status: 'as-before', before: 'fails', after: 'fails' }]);
});

test('a test that fails now and then in the original too keeps no file back', () => {
  // The second file fails whenever both run, except the very first time.
  const root = project({
    ...app({ test: 'node --test --test-concurrency=1 --test-reporter=tap a.test.cjs b.test.cjs' }),
    '.gitignore': '*.log\n',
    'a.test.cjs': "require('node:test')('first', () => require('fs').appendFileSync('ran.log', 'a'));\n",
    'b.test.cjs': `const fs = require('fs');
require('node:test')('second', () => {
  const order = fs.readFileSync('ran.log', 'utf8');
  fs.appendFileSync('ran.log', 'b');
  if (order.length > 1 && order.endsWith('a')) throw new Error('disturbed');
});
`,
  });
  const { status, kept, report } = verify(root);
  expect([status, kept]).toEqual([0, []]);
  expect(report.verified).toMatchObject([{ status: 'as-before', before: '1 passed, 1 failed' }]);
});

/** The first test always fails. The second fails under `condition`. */
const suiteThatFails = (condition) => ({
  ...app({ test: 'node --test --test-reporter=tap net.test.cjs' }),
  '.gitignore': '*.log\n',
  'net.test.cjs': `const fs = require('fs');
const test = require('node:test');
test('downloads', () => { throw new Error('offline'); });
test('gives up', () => {
  fs.appendFileSync('ran.log', 'x');
  if (${condition}) throw new Error('too slow');
});
`,
});

test('a test that passed by luck, in a file that failed beforehand, does not fail the migration', () => {
  const { status, kept, report } = verify(project(suiteThatFails("fs.readFileSync('ran.log').length > 1")));
  expect([status, kept]).toEqual([0, []]);
  expect(report.verified).toMatchObject([{ status: 'as-before' }]);
});

test('a new failure in a file that failed beforehand still counts, if the original does not share it', () => {
  const { status, report } = verify(project(suiteThatFails("require('./package.json').type === 'module'")));
  expect(status).toBe(1);
  expect(report.verified).toMatchObject([{ status: 'failed' }]);
});
