import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { onTestFinished } from 'vitest';

export const REPO = path.join(import.meta.dirname, '..');
export const BIN = path.join(REPO, 'dist/command/bin.js');

/** Writes files into a temporary folder that is removed when the test ends. */
export function project(files) {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'esmshift-test-')));
  onTestFinished(() => fs.rmSync(root, { recursive: true, force: true }));
  write(root, files);
  return root;
}

export function write(root, files) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    const isData = typeof content === 'string' || Buffer.isBuffer(content);
    fs.writeFileSync(path.join(root, name), isData ? content : `${JSON.stringify(content, null, 2)}\n`);
  }
}

export const read = (root, name) => fs.readFileSync(path.join(root, name), 'utf8');

function filesUnder(root, folder, isSkipped) {
  return fs.readdirSync(path.join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const name = path.join(folder, entry.name);
    if (entry.isDirectory()) return isSkipped(name) ? [] : filesUnder(root, name, isSkipped);
    return entry.isFile() ? name : [];
  });
}

/** Every file's bytes and mode, for comparing whole trees. */
export function snapshot(root, { withDependencies = true } = {}) {
  const isSkipped = (folder) =>
    /^\.(git|esmshift)$/.test(folder) || (!withDependencies && folder.endsWith('node_modules'));
  const entries = filesUnder(root, '', isSkipped).map((name) => {
    const file = path.join(root, name);
    return [name, { bytes: fs.readFileSync(file, 'latin1'), mode: fs.statSync(file).mode }];
  });
  return Object.fromEntries(entries);
}

export function exec(cwd, command, args, options = {}) {
  const env = { ...process.env, NO_COLOR: '1', FORCE_COLOR: undefined, ...options.env };
  return spawnSync(command, args, { cwd, encoding: 'utf8', maxBuffer: 1 << 28, ...options, env });
}

export const node = (cwd, ...args) => exec(cwd, process.execPath, args);
export const esmshift = (cwd, ...args) => node(cwd, BIN, ...args);
