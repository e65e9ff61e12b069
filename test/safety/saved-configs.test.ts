import { expect, test } from 'vitest';
import { wholeTree } from '../apply/support.js';
import { esmshift, project, read, snapshot } from '../project.js';
import { APP, MANIFEST, migrate, migrateAndRun, migrateBothWays } from './support.js';

const json = (value: unknown) => `${JSON.stringify(value, null, 2)}\n`;

const PACKAGE = json({ ...MANIFEST, author: 'Zoé', scripts: { old: 'node lib/old.js' } });
const TSCONFIG = json({ compilerOptions: { module: 'commonjs', target: 'es2022', outDir: 'dist' }, include: ['src'] });
const TYPESCRIPT = {
  'package.json': MANIFEST,
  'src/main.ts': "import { a } from './a';\nconsole.log(a);\n",
  'src/a.ts': 'export const a = 1;\n',
};

const FORMS: [string, (text: string) => string][] = [
  ['tabs', (text) => text.replaceAll('  ', '\t')],
  ['four spaces', (text) => text.replaceAll('  ', '    ')],
  ['a byte-order mark', (text) => `\ufeff${text}`],
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['no final newline', (text) => text.trimEnd()],
];

function migratedClean(files: Record<string, unknown>, name: string): string {
  const root = project(files);
  migrate(root);
  expect(read(root, name)).not.toBe(files[name]);
  return read(root, name);
}

test.each(FORMS)('package.json with %s keeps its form', (_, save) => {
  const root = migrateAndRun({ ...APP, 'package.json': save(PACKAGE) });
  expect(read(root, 'package.json')).toBe(save(migratedClean({ ...APP, 'package.json': PACKAGE }, 'package.json')));
});

test('package.json in Latin-1 keeps its bytes, and the files beside it are still found', () => {
  const root = migrateAndRun({ ...APP, 'package.json': Buffer.from(PACKAGE, 'latin1') });
  expect(snapshot(root)['package.json'].bytes).toContain('Zoé');
  expect(read(root, 'main.js')).toContain("import { greet } from './greet.js';");
});

test.each([
  ...FORMS,
  ['comments', (text: string) => `// Shared\n${text.replace('"include"', '/* sources */ "include"')}`],
  ['a trailing comma', (text: string) => text.replace('"src"\n', '"src",\n')],
])('tsconfig.json with %s keeps its form', (_, save) => {
  const root = migrateBothWays({ ...TYPESCRIPT, 'tsconfig.json': save(TSCONFIG) });
  const clean = migratedClean({ ...TYPESCRIPT, 'tsconfig.json': TSCONFIG }, 'tsconfig.json');
  expect(read(root, 'tsconfig.json')).toBe(save(clean));
  expect(read(root, 'src/main.ts')).toContain("'./a.js'");
});

test.each([
  ['a comment', `// mine\n${PACKAGE}`],
  ['a trailing comma', '{ "name": "app", }'],
  ['nothing in it', ''],
])('package.json with %s, which Node refuses too, is named and nothing is written', (_, text) => {
  const root = project({ ...APP, 'package.json': text });
  const original = wholeTree(root);
  expect(esmshift(root)).toMatchObject({ status: 2, stderr: expect.stringContaining('package.json') });
  expect(wholeTree(root)).toEqual(original);
});
