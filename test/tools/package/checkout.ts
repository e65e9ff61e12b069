import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { afterAll, expect } from 'vitest';
import { exec, node, read, REPO, write } from '../../project.js';

/** A folder for one test file. */
export function scratchFolder(): string {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'esmshift-package-')));
  afterAll(() => fs.rmSync(folder, { recursive: true, force: true }), 120_000);
  return folder;
}

export function succeed(cwd: string, command: string, ...args: string[]): string {
  const { status, stdout, stderr } = exec(cwd, command, args);
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

/** Packing builds, and other tests are running the checkout's own build. */
export function copyCheckout(to: string): void {
  const names = succeed(REPO, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
  for (const name of names.filter((it) => it && fs.existsSync(path.join(REPO, it))))
    fs.cpSync(path.join(REPO, name), path.join(to, name));
}

export function installInto(app: string, spec: string): void {
  write(app, { 'package.json': { name: 'app', private: true } });
  succeed(app, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', spec);
}

export function expectNpxToMigrate(app: string): void {
  write(app, { 'main.js': "const { one } = require('./one');\nconsole.log(one);\n", 'one.js': 'exports.one = 1;\n' });
  succeed(app, 'npx', '--no', 'esmshift');
  expect(read(app, 'main.js')).toContain("import { one } from './one.js';");
  expect(node(app, 'main.js').stdout).toBe('1\n');
}
