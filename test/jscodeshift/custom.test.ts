import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { esmshift, exec, project, read, snapshot } from '../project.js';

const RENAME = `api.j(file.source).find(api.j.Identifier, { name: 'old' })
  .forEach((found) => { found.node.name = options.to ?? 'next'; }).toSource()`;
const COMMONJS = `module.exports = (file, api, options) => ${RENAME};`;

/** Runs a transform that lies outside the project. */
function run(root: string, transform: string, args: string[] = [], name = 'codemod.js'): ReturnType<typeof esmshift> {
  return esmshift(root, 'run', path.join(project({ [name]: transform }), name), ...args);
}

describe('loading', () => {
  test.each([
    ['codemod.cjs', COMMONJS],
    ['codemod.mjs', `await 0; export default async (file, api, options) => ${RENAME};`],
    ['codemod.js', `export default (file, api, options) => ${RENAME};`],
    ['compiled.cjs', `exports.__esModule = true; exports.default = (file, api, options) => ${RENAME};`],
    [
      'codemod.ts',
      `import type { API } from 'jscodeshift';
       export default (file: { source: string }, api: API, options: { to: string }) => ${RENAME};`,
    ],
  ])('%s runs on JavaScript and TypeScript, with its options', (name, transform) => {
    const root = project({ 'a.js': 'old();\n', 'b.ts': 'const n = <number>old;\n' });
    expect(run(root, transform, ['--to=fresh'], name)).toMatchObject({ status: 0, stderr: '' });
    expect([read(root, 'a.js'), read(root, 'b.ts')]).toEqual(['fresh();\n', 'const n = <number>fresh;\n']);
  });

  test.each([
    ['module.exports.parser', `${COMMONJS} module.exports.parser = 'ts';`, []],
    ['export const parser', `export const parser = 'ts'; export default (file, api, options) => ${RENAME};`, []],
    ['--parser', COMMONJS, ['--parser=ts']],
  ])('%s chooses the parser', (_, transform, args) => {
    const root = project({ 'a.js': 'const n = <number>old;\n' });
    expect(run(root, transform, args).status).toBe(0);
    expect(read(root, 'a.js')).toBe('const n = <number>next;\n');
  });

  test.each([
    ['module.exports = (', 'Cannot load codemod.js'],
    ["require('./absent');", "Cannot load codemod.js: Cannot find module './absent'"],
    ['module.exports = {};', 'must export a function'],
    [`${COMMONJS} module.exports.parser = 'tss';`, 'The parser must be one of'],
    ['module.exports = (file, api) => api.j(file.source);', 'a.js: The transform must return a string'],
    ["module.exports = async ({ path }) => { if (path.endsWith('b.js')) throw 'no'; return 'x'; };", 'b.js: no'],
  ])('%s fails in plain words and writes nothing', (transform, message) => {
    const root = project({ 'a.js': 'old();\n', 'b.js': 'old();\n' });
    const before = snapshot(root);
    const { status, stderr } = run(root, transform);
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/\n\s+at |unexpected error/);
    expect([status, snapshot(root)]).toEqual([2, before]);
  });
});

describe('layout', () => {
  test('line ends, byte-order marks, shebangs and stray bytes are kept', () => {
    const texts = {
      'crlf.js': 'a();\r\nold();\r\n',
      'mixed.js': 'a();\r\nold();\nb();\nold(1);\r\nold(2);\nc();',
      'bom.js': '\xef\xbb\xbfold();\n',
      'latin.js': '// caf\xe9\nold();\n',
      bin: '#!/usr/bin/env node\r\n\r\nold();\r\n',
    };
    const root = project(Object.fromEntries(Object.entries(texts).map(([k, v]) => [k, Buffer.from(v, 'latin1')])));
    expect(run(root, COMMONJS).status).toBe(0);
    for (const [name, text] of Object.entries(texts))
      expect(fs.readFileSync(path.join(root, name), 'latin1')).toBe(text.replaceAll('old', 'next'));
  });

  test('a new first statement goes below the shebang', () => {
    const root = project({ 'a.js': '#!/usr/bin/env node\r\na();\r\nb();\n' });
    const prepend = `module.exports = ({ source }, { j }) => {
      const tree = j(source);
      tree.get().node.program.body.unshift(j.template.statement\`first();\`);
      return tree.toSource();
    };`;
    run(root, prepend);
    expect(read(root, 'a.js')).toBe('#!/usr/bin/env node\r\nfirst();\r\na();\r\nb();\n');
  });
});

describe('the runner', () => {
  test('honours paths, --ignore and .gitignore, spares the transform, and undoes', () => {
    const names = ['src/a.js', 'src/ignored.js', 'src/built.js', 'src/node_modules/x/index.js', 'other.js'];
    const sources = Object.fromEntries(names.map((name) => [name, 'old();\n']));
    const root = project({ ...sources, '.gitignore': 'built.js\n', 'src/codemod.js': `let old; ${COMMONJS}` });
    const before = snapshot(root);
    const { stdout } = esmshift(root, 'run', 'src/codemod.js', 'src', '--ignore=src/ignored.js', '--reporter=json');
    expect(JSON.parse(stdout).files).toMatchObject([{ path: 'src/a.js', transforms: ['codemod.js'] }]);
    expect(esmshift(root, 'undo').stdout).toContain('1 file restored');
    expect(snapshot(root)).toEqual(before);
    expect(run(root, COMMONJS, ['absent']).stderr).toContain('"absent" matches no file');
  });

  test('a dry run prints only the patch on stdout, and reports, counts and logs on stderr', () => {
    const root = project({ 'a.js': 'old();\n' });
    const chatty = `module.exports = (file, api, options) => {
      console.log('logged'); api.report('seen'); api.stats('calls'); api.stats('calls', 2);
      return ${RENAME};
    };`;
    const { stdout, stderr } = run(root, chatty, ['--dry-run']);
    expect(stderr).toMatch(/logged.*on a\.js: seen.*calls: 3/s);
    expect(stdout).toMatch(/^diff --git/);
    expect(read(root, 'a.js')).toBe('old();\n');
    exec(root, 'git', ['apply'], { input: stdout });
    expect(read(root, 'a.js')).toBe('next();\n');
  });

  test('uncommitted changes need --force', () => {
    const root = project({ 'a.js': 'old();\n' });
    exec(root, 'git', ['init']);
    expect(run(root, COMMONJS).stderr).toContain('uncommitted changes');
    expect(run(root, COMMONJS, ['--force']).status).toBe(0);
  });

  test('a change that fails --verify is taken back', () => {
    const root = project({ 'a.js': 'globalThis["old"] = 1;\nold;\n' });
    expect(run(root, COMMONJS, ['--verify', 'node a.js']).status).toBe(1);
    expect(read(root, 'a.js')).toContain('\nold;');
  });
});
