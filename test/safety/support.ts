import { expect } from 'vitest';
import { git } from '../apply/support.js';
import { BIN, exec, node, project, snapshot, esmshift } from '../project.js';

export type Files = Record<string, unknown>;

export const MANIFEST = { name: 'app', private: true };

/** Gives an edit, a rename and a changed manifest. */
export const APP = {
  'package.json': MANIFEST,
  'main.js': "const { greet } = require('./greet');\nconst old = require('./lib/old');\nconsole.log(greet(old));\n",
  'greet.js': "exports.greet = (name) => 'hello ' + name;\n",
  'lib/old.js': 'with (Math) module.exports = floor(PI);\n',
};

/** What a program prints. It must succeed. */
export function outputOf(root: string, entry = 'main.js'): string {
  const { status, stdout, stderr } = node(root, entry);
  expect(status, stderr).toBe(0);
  return stdout;
}

/** Runs the real command, and gives its exit code with its JSON report. */
export function migrate(root: string, args: string[] = [], nodeFlags: string[] = []) {
  const command = [...nodeFlags, BIN, 'migrate', '--reporter', 'json', ...args];
  // Vitest cannot stop a synchronous child, so one that hangs would hold up the whole suite.
  const { status, stdout, stderr, error } = exec(root, process.execPath, command, { timeout: 120_000 });
  expect(stdout, error?.message ?? stderr).not.toBe('');
  const { files, diagnostics } = JSON.parse(stdout);
  return {
    status,
    diagnostics,
    rungs: Object.fromEntries(files.map(({ path, rung }) => [path, rung])),
    filesWith: (code: string) => diagnostics.filter((it) => it.code === code).map(({ file }) => file),
  };
}

/** Migrates one copy for real and another by its patch, and demands equal trees, an idle second run and an exact undo. */
export function migrateBothWays(files: Files): string {
  const [real, patched] = [project(files), project(files)];
  const original = snapshot(real);
  expect(esmshift(real, 'migrate')).toMatchObject({ status: 0 });

  const dryRun = exec(patched, process.execPath, [BIN, '--dry-run'], { encoding: 'buffer' });
  expect(snapshot(patched)).toEqual(original);
  git(patched, 'apply', `${project({ patch: dryRun.stdout })}/patch`);
  expect(snapshot(patched)).toEqual(snapshot(real));

  expect(esmshift(real, '--check')).toMatchObject({ status: 0 });
  expect(esmshift(real, 'undo')).toMatchObject({ status: 0 });
  expect(snapshot(real)).toEqual(original);
  return patched;
}

/** As `migrateBothWays`, for a project whose `main.js` must print what it did. */
export function migrateAndRun(files: Files): string {
  const before = outputOf(project(files));
  const root = migrateBothWays(files);
  expect(outputOf(root)).toBe(before);
  return root;
}
