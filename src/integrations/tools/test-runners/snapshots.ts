// A runner finds a test's snapshots by the test's file name, so they are renamed with it.
import { posix } from 'node:path';
import { isRenamed, type Module } from '../../../model/plan.js';
import { looksLikeTest } from '../../../model/queries.js';
import { relativePath } from '../../../support/paths.js';
import type { FilesContext, Integration } from '../../types.js';

/**
 * What follows `a.test.js` in the name of its snapshots: `.snap` (Jest, Vitest, AVA), `.md` (AVA's report), `.snapshot`
 * (node:test), `.test.cjs` (tap), or the folder `-snapshots/` (Playwright).
 */
const SUFFIX = /^(\.snap|\.md|\.snapshot|\.test\.c?js|-snapshots\/.*)$/;

/**
 * Snapshots are beside the test, or in `__snapshots__` or `snapshots` there. tap and AVA may instead repeat the test's
 * path under a folder of their own: `tap-snapshots/test/a.js.test.cjs`.
 */
function belongsTo({ path, pkg }: Module, snapshotFolder: string): boolean {
  const home = posix.dirname(path);
  const plain = snapshotFolder.replace(/(^|\/)(__snapshots__|(tap-)?snapshots)(?=\/|$)/, '').replace(/^\//, '') || '.';
  return plain === home || (plain !== snapshotFolder && plain === relativePath(pkg.folder, home));
}

function moveSnapshots(test: Module, { tools, draft }: FilesContext): void {
  const [name, newName] = [posix.basename(test.path), posix.basename(test.newPath)];
  for (const file of tools.files.paths) {
    const at = `/${file}`.lastIndexOf(`/${name}`);
    const suffix = file.slice(at + name.length);
    if (at === -1 || !SUFFIX.test(suffix) || !belongsTo(test, file.slice(0, Math.max(at - 1, 0)))) continue;
    // tap starts each key with the test's path, and AVA's report names it.
    if (/\.(md|c?js)$/.test(suffix)) draft.write(file, draft.textOf(file).replaceAll(name, newName));
    draft.rename(file, file.slice(0, at) + newName + suffix);
  }
}

export const snapshots: Integration = {
  name: 'Snapshots',
  source: 'https://jestjs.io/docs/snapshot-testing',
  summary:
    'When a test is renamed, its snapshot files are renamed too. This holds for Jest, Vitest, AVA, tap, node:test and Playwright.',
  afterAllEdits(context) {
    for (const module of context.plan.modules.values())
      if (isRenamed(module) && !module.forwarded && looksLikeTest(module)) moveSnapshots(module, context);
  },
};
