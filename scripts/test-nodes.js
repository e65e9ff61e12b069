// Runs the built tool, and what it writes, on each supported line of Node.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import path from 'node:path';
import { installedNode, SUPPORTED_NODES } from './tool-cache.js';

const VERSIONS = process.argv.length > 2 ? process.argv.slice(2) : SUPPORTED_NODES;
const REPO = path.join(import.meta.dirname, '..');
const BIN = path.join(REPO, 'dist/command/bin.js');
const { resolve } = createRequire(import.meta.url);

const PROJECT = {
  'package.json': '{ "name": "sample", "main": "index.js" }\n',
  'data.json': '{ "word": "hello" }\n',
  'index.js': `const data = require('./data.json');
function greet(name) { return data.word + ' ' + name; }
module.exports = greet;
module.exports.plugin = (name) => require('./plugins/' + name);
`,
  'plugins/shout.js': 'module.exports = (text) => text.toUpperCase();\n',
  'cli.js': `const greet = require('./index');
exports.run = () => greet.plugin('shout')(greet('you'));
if (require.main === module) console.log(exports.run());
`,
};

const PROBES = [
  ['cli.js'],
  ['cli'],
  ['--input-type=commonjs', '-p', "const greet = require('./'); greet.plugin('shout')(greet('require'))"],
  [
    '--input-type=module',
    '-e',
    "import greet, { plugin } from './index.js'; console.log(plugin('shout')(greet('import')))",
  ],
  ['--input-type=module', '-e', "import './cli.js'; console.log('not main')"],
];

function run(cwd, command, ...args) {
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, encoding: 'utf8' });
  assert.equal(status, 0, `${args.join(' ')} failed:\n${stdout}${stderr}`);
  return { stdout, stderr };
}

function writeFiles(root, files) {
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), text);
  }
  return root;
}

function checkMigration(node, root) {
  const probe = () => PROBES.map((args) => run(root, node, ...args).stdout);
  const before = probe();
  const { stdout, stderr } = run(root, node, BIN, '--reporter=json');
  assert.equal(stderr, '');
  const { esm, bridged, commonjs } = JSON.parse(stdout).counts;
  assert.deepEqual({ esm, bridged, commonjs }, { esm: 2, bridged: 1, commonjs: 0 });
  assert.deepEqual(probe(), before);
  run(root, node, BIN, 'undo');
}

function checkOtherEntries(node, root) {
  const cli = () => fs.readFileSync(path.join(root, 'cli.js'), 'utf8');
  const api = `require(${JSON.stringify(REPO)}).convertSource('exports.a = 1;').then(({ code }) => console.log(code))`;
  assert.match(run(root, node, '-e', api).stdout, /export const a/);
  const stock = [resolve('jscodeshift/bin/jscodeshift.js'), '-t', resolve('esmshift/transforms/require-to-import')];
  run(root, node, ...stock, '--fail-on-error', 'cli.js');
  assert.match(cli(), /^import /);
  writeFiles(root, { 'mark.ts': "export default (file: { source: string }) => file.source + '// marked';" });
  run(root, node, BIN, 'run', './mark.ts', 'cli.js');
  assert.match(cli(), /marked/);
}

/** Names and globals that only some versions of Node have. */
const VERSION_BOUND = {
  'package.json': '{ "name": "sample", "private": true }\n',
  'globals.js': 'navigator = localStorage = WebSocket = 1;\n',
  'main.js': `const { glob, readFile } = require('fs');
const { styleText, isArray, getCallSites } = require('util');
const { DatabaseSync } = require('node:sqlite');
const { send, finalization } = require('process');
console.log(glob, readFile, styleText, isArray, getCallSites, DatabaseSync, send, finalization);
`,
};

function checkSamePatch(node, scratch) {
  for (const [name, files] of Object.entries({ plain: PROJECT, bound: VERSION_BOUND })) {
    const root = writeFiles(path.join(scratch, name), files);
    const [theirs, ours] = [node, process.execPath].map((it) => run(root, it, BIN, '--dry-run').stdout);
    assert.match(ours, /^diff /);
    assert.equal(theirs, ours);
  }
}

for (const version of VERSIONS) {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'esmshift-node-'));
  try {
    const node = await installedNode(version);
    const root = writeFiles(path.join(scratch, 'project'), PROJECT);
    checkMigration(node, root);
    checkOtherEntries(node, root);
    checkSamePatch(node, scratch);
    console.log(`ok    ${run(root, node, '--version').stdout.trim()}`);
  } catch (error) {
    console.log(`FAIL  ${version}: ${error.message}`);
    process.exitCode = 1;
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}
