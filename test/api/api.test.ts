import path from 'node:path';
import { describe, expect, test } from 'vitest';
import * as api from '../../src/index.js';
import { esmshift, node, project, REPO, snapshot } from '../project.js';

const { convertSource, EsmshiftError, migrate, undo } = api;

const APP = {
  'package.json': { name: 'app', private: true },
  'main.js': "const { one } = require('./lib/one');\nconsole.log(one);\n",
  'lib/one.js': 'exports.one = 1;\n',
};

test('the surface is these names', () => {
  expect(Object.keys(api).sort()).toEqual(['EsmshiftError', 'convertSource', 'migrate', 'undo']);
});

describe('migrate and undo', () => {
  test('a dry run gives the report of --reporter json', async () => {
    const cwd = project(APP);
    const before = snapshot(cwd);
    const printed = JSON.parse(esmshift(cwd, '--dry-run', '--reporter=json').stdout);
    expect(await migrate({ cwd, dryRun: true })).toEqual(printed);
    expect(snapshot(cwd)).toEqual(before);
  });

  test('a migration runs, and is undone', async () => {
    const cwd = project(APP);
    const before = snapshot(cwd);
    expect(await migrate({ cwd })).toMatchObject({ ok: true, written: true, counts: { esm: 2 } });
    expect(node(cwd, 'main.js').stdout).toBe('1\n');
    expect(await undo({ cwd })).toEqual({ restored: ['lib/one.js', 'main.js', 'package.json'] });
    expect(snapshot(cwd)).toEqual(before);
    await expect(undo({ cwd })).rejects.toThrow(EsmshiftError);
  });

  test.each([
    [{ dryrun: true }, /Unknown option "dryrun".*dryRun/],
    [{ paths: 'lib' }, /"paths" must be an array/],
    [{ only: ['nothing'] }, /no transform "nothing"/],
  ])('%j is refused', async (options, message) => {
    const cwd = project(APP);
    const before = snapshot(cwd);
    await expect(migrate({ cwd, ...(options as object) })).rejects.toThrow(message);
    expect(snapshot(cwd)).toEqual(before);
  });

  test('nothing is printed, and a failure leaves the process running', () => {
    const script = `
      const { migrate, undo, EsmshiftError } = require(${JSON.stringify(REPO)});
      migrate().then(() => undo()).then(() => migrate({ cwd: 'absent' }))
        .catch((error) => console.log(error instanceof EsmshiftError));`;
    expect(node(project(APP), '-e', script)).toMatchObject({ status: 0, stdout: 'true\n', stderr: '' });
  });
});

describe('convertSource', () => {
  test('a text by itself keeps its byte-order mark and line ends', async () => {
    expect(await convertSource("\ufeffconst os = require('os');\r\n\r\nexports.end = os.EOL;\r\n")).toEqual({
      code: "\ufeffimport os from 'os';\r\n\r\nexport const end = os.EOL;\r\n",
      rung: 1,
      diagnostics: [],
    });
  });

  test.each([
    ['exports.load = (name) => require(name);\n', 2, 'step-down'],
    ['with (Math) exports.pi = PI;\n', 3, 'step-down'],
    ['exports.a = (;\n', null, 'warning'],
  ])('%j gets rung %s, and says why', async (source, rung, severity) => {
    const converted = await convertSource(source);
    expect(converted.rung).toBe(rung);
    expect(converted.diagnostics).toContainEqual(expect.objectContaining({ severity, line: 1 }));
    expect(converted.code === source).toBe(rung !== 2);
  });

  test('the extension gives the language', async () => {
    const { code } = await convertSource('const a: 1 = 1;\nexport = a;\n', { filename: 'index.ts', standalone: true });
    expect(code).toBe('const a: 1 = 1;\nexport default a;\n');
  });

  test('the project decides, whether or not the file exists, and is not written', async () => {
    const root = project({ ...APP, 'stub.js': "require('./lib/one').one = 2;\n" });
    const before = snapshot(root);
    const edited = await convertSource('exports.one = 11;\n', { filename: path.join(root, 'lib/one.js') });
    expect(edited.code).toMatch(/11.*export default/s);
    const fresh = await convertSource("require('../lib/one');\n", { filename: path.join(root, 'new/file.js') });
    expect(fresh.code).toBe("import '../lib/one.js';\n");
    expect(snapshot(root)).toEqual(before);
  });

  test('a cause in another file comes along, and other diagnostics do not', async () => {
    const root = project({ ...APP, 'a.js': 'with (Math) PI;\n', 'z.js': 'exports.parent = module.parent.filename;\n' });
    const { diagnostics } = await convertSource("require('./z');\n", { filename: path.join(root, 'b.js') });
    expect(diagnostics.map(({ file, cause }) => [file, cause])).toEqual([
      ['b.js', 1],
      ['z.js', undefined],
    ]);
  });
});
