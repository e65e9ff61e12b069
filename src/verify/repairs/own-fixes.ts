// The first remedy: the fix that the tool itself offers for a new problem.
import fs from 'node:fs';
import path from 'node:path';
import type { Problem } from '../../model/checks.js';
import type { Edit } from '../../model/text.js';
import { keepsLoadOrder } from '../load-order.js';
import { groupBy } from '../../support/collections.js';
import { applyEdits } from '../../text/edits.js';
import { decode } from '../../text/encoding.js';
import type { Failure, Patch } from '../types.js';
import type { Workbench } from '../workbench.js';
import { withPlainExtensions } from '../../support/paths.js';

function isSafe(bench: Workbench, file: string, from: string, to: string): boolean {
  const { plan } = bench.current;
  return !plan || keepsLoadOrder(plan, bench.changeOf(file)?.path ?? file, from, to);
}

/**
 * Applies ESLint's fixes one by one, so that those for old problems, and those that change the load order, are left
 * out.
 */
export function rangeFixes(problems: Problem[], bench: Workbench): Patch[] {
  return [...groupBy(problems, ({ file }) => file ?? '')].flatMap(([file, own]) => {
    const from = bench.changeOf(file) && bench.textOf(file);
    const all = own.flatMap(({ fix }): Edit[] =>
      fix ? [{ start: fix.range[0], end: fix.range[1], text: fix.text }] : [],
    );
    const taken: Edit[] = [];
    for (const edit of all.sort((a, b) => a.start - b.start))
      if (
        from &&
        edit.start > (taken.at(-1)?.end ?? -1) &&
        isSafe(bench, file, from, applyEdits(from, [...taken, edit]))
      )
        taken.push(edit);
    return from && taken.length > 0 ? { path: file, from, to: applyEdits(from, taken) } : [];
  });
}

/**
 * Runs a fixer for whole files, such as `prettier --write`. Its result is taken only for changed files that were clean
 * before.
 */
export async function fileFixes({ probe: { step, key }, problems }: Failure, bench: Workbench): Promise<Patch[]> {
  const hadProblems = new Set(bench.baselines.get(key)?.problems.map(({ file = '' }) => withPlainExtensions(file)));
  const named = problems.filter(({ tool, isFatal }) => tool !== 'ESLint' && !isFatal).flatMap(({ file }) => file ?? []);
  const blamed = problems.length > 0 ? named : bench.current.changes.map(({ newPath }) => newPath);
  const files = [...new Set(blamed)].filter(
    (file) => bench.changeOf(file) && !hadProblems.has(withPlainExtensions(file)),
  );
  if (!step?.fixCommand || files.length === 0) return [];
  await bench.runner.run(step.fixCommand, { folder: step.folder, env: step.env, timeoutMs: 600_000 });
  const fixed = files.map((file) => decode(fs.readFileSync(path.join(bench.runner.root, file))).text);
  bench.guard.afterStep({ isOurs: true });
  return files.flatMap((file, index) => {
    const [from = '', to = ''] = [bench.textOf(file), fixed[index]];
    return from !== to && isSafe(bench, file, from, to) ? { path: file, from, to } : [];
  });
}
