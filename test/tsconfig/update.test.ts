import { expect, test } from 'vitest';
import { updateTsConfigs } from '../../src/integrations/tools/compilers/typescript/tsconfig/index.js';
import { exec, node, project, read, REPO } from '../project.js';
import { CONSOLE, installed, LEAN, transform, tsc } from './context.js';

const COMMONJS = { ...LEAN, target: 'es2020', module: 'commonjs', outDir: 'dist' };
const json = (root, name = 'tsconfig.json') => JSON.parse(read(root, name));
const config = (compilerOptions, rest = {}) => ({ 'tsconfig.json': { compilerOptions, include: ['src'], ...rest } });

function update(root, overrides = {}) {
  const manifest = { ...json(root, 'package.json'), type: 'module' };
  const drafted = { 'package.json': JSON.stringify(manifest, null, 2), ...overrides.drafted };
  const result = transform(root, updateTsConfigs, { ...overrides, drafted });
  expect(transform(root, updateTsConfigs, { ...overrides, drafted: {} }).changed).toEqual([]);
  return result;
}

const start = (files, version = '5.9.3') => project({ 'package.json': {}, ...installed(version), ...files });

test('the implied target, global scripts and output folder survive the switch', () => {
  const main = (head) => `${head}
class Base { constructor() { (this as any).title = 'kept'; } }
export class Ticket extends Base { title!: Title; }
console.log(new Ticket().title, data.n);`;
  const root = start({
    ...config({ ...LEAN, module: 'commonjs', moduleResolution: 'node', outDir: 'dist' }),
    ...CONSOLE,
    'data.json': { n: 1 },
    'src/shared.ts': 'type Title = string;',
    'src/main.ts': main("declare const require: any;\nconst data = require('../data.json');"),
  });
  expect(tsc(root, 'typescript')).toBe('');
  expect(node(root, 'dist/main.js').stdout).toBe('kept 1\n');
  const head = `import data from '../data.json' with { type: 'json' };\nexport { data as 'module.exports' };`;
  update(root, { drafted: { 'src/main.ts': main(head) } });
  expect(json(root).compilerOptions).toMatchObject({ module: 'node20', moduleResolution: 'node16', target: 'es5' });
  expect(tsc(root, 'typescript')).toBe('');
  expect(node(root, 'dist/main.js').stdout).toBe('kept 1\n');
});

test.each([
  ['7.0.0', {}, 'node20'],
  ['5.4.0', {}, 'nodenext'],
  ['5.9.3', { devDependencies: { 'ts-node': '^10' } }, 'nodenext'],
  ['4.5.0', {}, 'esnext'],
])('TypeScript %s with %j gets %s', (version, manifest, module) => {
  const root = start({ ...config(COMMONJS), 'package.json': manifest, 'src/a.ts': 'export {};' }, version);
  const { findings } = update(root);
  const resolution = module === 'esnext' ? { moduleResolution: 'node' } : {};
  expect(json(root).compilerOptions).toMatchObject({ ...COMMONJS, module, ...resolution });
  expect(findings.map(({ code }) => code)).toEqual(module === 'esnext' ? ['imports-unchecked'] : []);
});

test('a base is edited when all its heirs move, and overridden when one does not', () => {
  const files = {
    'tsconfig.base.json': { compilerOptions: COMMONJS },
    'tsconfig.json': { files: [], references: [{ path: './a' }, { path: './b' }] },
    'a/tsconfig.json': { extends: '../tsconfig.base.json' },
    'b/tsconfig.json': { extends: '../tsconfig.base.json' },
  };
  expect(update(start(files)).changed).toEqual(['package.json', 'tsconfig.base.json']);
  const becomesEsm = ({ path }) => path.startsWith('a/');
  expect(update(start(files), { becomesEsm }).changed).toEqual(['package.json', 'a/tsconfig.json']);
});

test('a bundler project stays, and an ESM build only gets a newer module', () => {
  const bundled = start(config({ module: 'es2020', moduleResolution: 'bundler' }));
  expect(update(bundled).changed).toEqual(['package.json']);
  const emitted = start(config({ module: 'es2015', moduleResolution: 'node' }));
  update(emitted);
  expect(json(emitted).compilerOptions).toEqual({ module: 'esnext', moduleResolution: 'node' });
});

test('file lists follow renames, and files that stay CommonJS keep interop off', () => {
  const lists = { files: ['tool.ts'], include: ['src/**/*.ts'], exclude: ['**/*.spec.ts'] };
  const root = start({
    ...config(COMMONJS, lists),
    'tool.ts': '',
    'src/a.ts': "import * as x from 'x';",
    'src/a.spec.ts': '',
  });
  update(root, { newPathOf: (path) => path.replace(/\.ts$/, '.cts') });
  expect(json(root)).toMatchObject({
    files: ['tool.cts'],
    include: ['src/**/*.ts', 'src/**/*.cts'],
    exclude: ['**/*.spec.ts', '**/*.spec.cts'],
    compilerOptions: { esModuleInterop: false, allowSyntheticDefaultImports: true },
  });
});

test('overrides in scripts and for ts-node follow', () => {
  const root = start({
    ...config(COMMONJS, { 'ts-node': { compilerOptions: { module: 'commonjs' } } }),
    'package.json': { scripts: { build: 'tsc --module commonjs && ts-node x' } },
  });
  update(root);
  expect(json(root)['ts-node']).toEqual({ compilerOptions: { module: 'nodenext' }, esm: true });
  expect(json(root, 'package.json').scripts.build).toBe('tsc --module nodenext && ts-node x');
});

test.each(['commonjs', 'node16'])('a dual build with a %s half works both ways after a clean build', (module) => {
  const root = start({
    'package.json': { scripts: { build: 'tsc && tsc -p tsconfig.esm.json' } },
    ...config({ ...COMMONJS, module }),
    'tsconfig.esm.json': { extends: './tsconfig.json', compilerOptions: { module: 'es2020', outDir: 'dist/esm' } },
    'src/index.ts': "export { n } from './n.js';",
    'src/n.ts': 'export const n = 5;',
  });
  update(root);
  const env = { PATH: `${REPO}/node_modules/typescript/bin:${process.env.PATH}` };
  expect(exec(root, 'sh', ['-c', json(root, 'package.json').scripts.build], { env }).status).toBe(0);
  const use = "import('./dist/esm/index.js').then(({ n }) => console.log(n + require('./dist/index.js').n))";
  expect(node(root, '--no-experimental-require-module', '--no-experimental-detect-module', '-e', use).stdout).toBe(
    '10\n',
  );
});

test('a dual build that no script runs is reported', () => {
  const esm = { extends: './tsconfig.json', compilerOptions: { module: 'es2020', outDir: 'esm' } };
  const root = start({ ...config(COMMONJS), 'tsconfig.esm.json': esm, 'src/a.ts': '' });
  expect(update(root).findings).toMatchObject([{ code: 'dual-build-marker', details: ['dist'] }]);
});
