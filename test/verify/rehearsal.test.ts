// What no test starts is started inside a fence, before and after the migration.
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { project } from '../project.js';
import { app, SPY, verify } from './support.js';

test('a command that no longer loads its subcommands is caught', () => {
  const root = project({
    ...app({}, { bin: 'cli.js' }),
    'spy.js': SPY,
    'cli.js': "const { isScript } = require('./spy');\nif (isScript()) import('./serve.js');\nconsole.log('usage');\n",
    'serve.js': "console.log('serve');\n",
  });
  const { kept, report } = verify(root);
  expect(kept).toEqual(['spy.js']);
  expect(report.rehearsed).toMatchObject([{ command: expect.stringContaining('--help'), status: 'as-before' }]);
});

test('a server that no longer listens is caught', () => {
  const root = project({
    ...app({ start: 'node server.js' }),
    'spy.js': SPY,
    'server.js':
      "const http = require('http');\nconst { isScript } = require('./spy');\nif (isScript()) http.createServer().listen(0);\n",
  });
  const { kept, report } = verify(root);
  expect(kept).toEqual(['spy.js']);
  expect(report.rehearsed).toMatchObject([{ status: 'as-before', after: expect.stringContaining('listens') }]);
});

test("a library's entry keeps its names and their kinds", () => {
  const root = project({
    'package.json': { name: 'lib', version: '1.0.0', main: 'index.js' },
    'spy.js': SPY,
    'index.js': "const { isScript } = require('./spy');\nexports.run = isScript() ? () => 1 : undefined;\n",
  });
  const { kept, messagesOf } = verify(root);
  expect(kept).toEqual(['spy.js']);
  expect(messagesOf('kept-by-verify').join()).toContain('run');
});

test.each([
  ['write', "require('fs').writeFileSync('made', '');"],
  ['start a process', "require('child_process').execSync('touch made');"],
])('a program cannot %s', (_, code) => {
  const root = project({ ...app({ start: 'node main.js' }), 'main.js': `require('./add');\n${code}\n` });
  expect(verify(root)).toMatchObject({ status: 0, report: { rehearsed: [{ status: 'as-before' }] } });
  expect(fs.existsSync(path.join(root, 'made'))).toBe(false);
});

test('a program that gets nowhere is "not rehearsed"', () => {
  const root = project({ ...app({ start: 'node main.js' }), 'main.js': "require('not-installed');\n" });
  expect(verify(root).report.rehearsed).toMatchObject([{ status: 'not-rehearsed' }]);
});

test('a command without an extension is the same command once it is named .cjs', () => {
  const root = project({
    ...app({}, { bin: { tool: 'tool' } }),
    tool: "#!/usr/bin/env node\nconst { word } = require('./word');\nwith (console) log(word);\n",
    'word.js': "exports.word = 'usage';\n",
  });
  const { report } = verify(root);
  expect(report.files).toContainEqual(expect.objectContaining({ path: 'tool', newPath: 'tool.cjs' }));
  expect(report.rehearsed).toMatchObject([{ command: 'tool --help', status: 'as-before' }]);
});
