import path from 'node:path';
import { expect, test } from 'vitest';
import { esmshift, node, project, read, REPO, snapshot } from '../project.js';

const HOST = path.join(import.meta.dirname, 'vscode-host.cjs');
const TSC = path.join(REPO, 'node_modules/typescript/bin/tsc');

const JAVASCRIPT = {
  main: './src/extension',
  files: {
    'src/extension.js': `const vscode = require('vscode');
const { greet } = require('./greet');
function activate(context) {
  context.subscriptions.push(vscode.commands.registerCommand('greet', greet));
  return { api: 1 };
}
function deactivate() {
  console.log('bye');
}
module.exports = { activate, deactivate };
`,
    'src/greet/index.js': `const { window } = require('vscode');
const { word } = require('./words.json');
exports.greet = () => window.showInformationMessage(word + ' from ' + require('path').basename(__dirname));
`,
    'src/greet/words.json': { word: 'hello' },
  },
};

const TYPESCRIPT = {
  main: './out/extension.js',
  files: {
    '.gitignore': 'out\n',
    'tsconfig.json': {
      compilerOptions: { module: 'commonjs', target: 'es2022', rootDir: 'src', outDir: 'out', strict: true },
    },
    'node_modules/@types/vscode/package.json': { name: '@types/vscode', version: '1.85.0', types: 'index.d.ts' },
    'node_modules/@types/vscode/index.d.ts': `declare module 'vscode' {
  export interface ExtensionContext { subscriptions: unknown[] }
  export namespace commands { function registerCommand(name: string, run: () => void): unknown }
  export namespace window { function showInformationMessage(text: string): void }
}
`,
    'src/extension.ts': `import * as vscode from 'vscode';
import { greet } from './greet';
export function activate(context: vscode.ExtensionContext) {
  context.subscriptions.push(vscode.commands.registerCommand('greet', greet));
  return { api: 1 };
}
export function deactivate() {
  console.log('bye');
}
`,
    'src/greet/index.ts': `import { window, ExtensionContext } from 'vscode';
export const greet = (_?: ExtensionContext) => window.showInformationMessage('hello from greet');
`,
  },
};

function expectToRun(root, minor) {
  if ('tsconfig.json' in snapshot(root))
    expect(node(root, TSC, '--skipLibCheck')).toMatchObject({ status: 0, stdout: '' });
  const { stdout, stderr } = node(root, '--no-experimental-require-module', '--no-warnings', HOST, String(minor));
  expect({ stdout, stderr }).toEqual({ stdout: '{ api: 1 }\nhello from greet\nbye\n', stderr: '' });
}

test.each([
  ['JavaScript', 99, './src/extension-entry.cjs', JAVASCRIPT],
  ['JavaScript', 100, './src/extension.js', JAVASCRIPT],
  ['TypeScript', 85, './out/extension-entry.cjs', TYPESCRIPT],
  ['TypeScript', 100, './out/extension.js', TYPESCRIPT],
])('a %s extension for VS Code 1.%i starts from %s', (_, minor, entry, { main, files }) => {
  const root = project({ ...files, 'package.json': { name: 'greeter', main, engines: { vscode: `^1.${minor}.0` } } });
  expectToRun(root, minor);
  expect(esmshift(root, 'migrate').status).toBe(0);
  expect(JSON.parse(read(root, 'package.json'))).toMatchObject({ type: 'module', main: entry });
  const commonjs = Object.keys(snapshot(root)).filter((name) => /\.c[jt]s$/.test(name));
  expect(commonjs.map((name) => path.parse(name).name)).toEqual(minor < 100 ? ['extension-entry', 'vscode-api'] : []);
  expectToRun(root, minor);
  // Users update their editor long before the extension raises its minimum.
  if (minor < 100) expectToRun(root, 100);
  expect(esmshift(root, 'migrate', '--check').status).toBe(0);
});
