import { expect, test } from 'vitest';
import { esmshift, exec, project, read, write } from '../project.js';
import { AT, outcomeOf } from './outcomes.js';

const migrate = (root, ...flags) => JSON.parse(esmshift(root, '--reporter', 'json', ...flags).stdout);
const succeeds = (root, command) => exec(root, 'sh', ['-c', command]).status === 0;

const manifest = { name: 'shop', private: true, scripts: { start: 'node main.js', test: 'node check.js' } };
const withOldNode = {
  'package.json': manifest,
  'main.js': "const price = require('./price.json');\nconsole.log(price.net);\n",
  'price.json': { net: 3 },
  'check.js': "require('./main');\n",
  Dockerfile: '# The service\nFROM node:16\nCOPY . .\nCMD ["node", "main.js"]\n',
};

test('the command of a task fails until the recipe is followed', () => {
  const root = project(withOldNode);
  const [task, ...others] = migrate(root).tasks;
  expect(others).toEqual([]);
  expect(task).toMatchObject({ kind: 'before-merge', code: 'node-pinned', file: 'Dockerfile', line: 2 });
  expect(task.cause).toContain('This pins Node 16');
  expect(task.recipe).toContain('Raise the version');
  expect(task.doneWhen).toBe("! grep -qF 'FROM node:16' Dockerfile && npm run test");

  expect(succeeds(root, task.doneWhen)).toBe(false);
  write(root, { Dockerfile: read(root, 'Dockerfile').replace('node:16', 'node:22') });
  expect(succeeds(root, task.doneWhen)).toBe(true);
});

test('a blocker is a task, placed in the file as the migration left it', () => {
  const root = project({
    'package.json': manifest,
    'main.js': "const { total } = require('./sum');\nconsole.log(total);\n",
    'sum.js': 'const parts = { a: 1, b: 2 };\nlet total;\nwith (parts) total = a + b;\nexports.total = total;\n',
    'check.js': "require('./main');\n",
  });
  const [task] = migrate(root).tasks;
  expect(task).toMatchObject({ kind: 'convert', file: 'sum.cjs', line: 3 });
  expect(succeeds(root, task.doneWhen)).toBe(false);

  write(root, { 'sum.cjs': read(root, 'sum.cjs').replace('with (parts) total = a + b', 'total = parts.a + parts.b') });
  expect(succeeds(root, task.command)).toBe(true);
  expect(read(root, 'sum.js')).toContain('export');
  expect(succeeds(root, task.doneWhen)).toBe(true);
});

test('a line that the migration has moved is found where it now stands', () => {
  const { report } = outcomeOf({ 'a.js': { newPath: 'a.mjs' } }, [{ code: 'sample-broken', file: 'a.js', at: AT }]);
  expect(report.diagnostics).toMatchObject([{ file: 'a.js', line: 3 }]);
  expect(report.tasks).toMatchObject([{ file: 'a.mjs', line: 2 }]);
});

test('a script that deploys is not recommended as a test', () => {
  const scripts = { ...manifest.scripts, posttest: 'node deploy.js', lint: 'eslint .' };
  const [task] = migrate(project({ ...withOldNode, 'package.json': { ...manifest, scripts } })).tasks;
  expect(task.doneWhen).toBe("! grep -qF 'FROM node:16' Dockerfile && npm run lint");
});

test('Markdown gives the place, the cause, the recipe and the test', () => {
  const { stdout } = esmshift(project(withOldNode), '--reporter', 'markdown');
  expect(stdout).toMatch(
    /^- \[ \] `Dockerfile:2`: A pinned Node.*\n {2}- Cause: This pins.*\n {2}- Recipe: Raise.*\n {2}- Done when this succeeds: `! grep/m,
  );
});
