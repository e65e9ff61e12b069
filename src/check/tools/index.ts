// Checks that each tool still finds its files after they are renamed.
import { integrations, openProject } from '../../integrations/index.js';
import { type Readings, readTools } from '../../integrations/read.js';
import type { FileChange } from '../../model/changes.js';
import type { Claim, ToolRef } from '../../model/claims.js';
import type { Finding } from '../../model/diagnostics/catalog.js';
import { isRenamed, type Pin, type Plan } from '../../model/plan.js';
import { isStarted } from '../../model/queries.js';
import { withChanges } from '../../project/edited.js';

/** A renamed file that some tool would no longer find, or a test that would run once more than before. */
export interface RenameProblem {
  path: string;
  /** The fix: keep the `file` under its old name, or leave a `forwarder` there. */
  needs: Pin;
  finding: Finding;
}

/**
 * The files that one script or settings file makes a tool find. `files` maps each one's path before the run to the
 * paths that it is found under: two, if a glob matches both the renamed file and its forwarder.
 */
interface FoundFiles {
  by: ToolRef;
  runsTests: boolean;
  files: Map<string, Set<string>>;
}

function foundFilesOf(claims: readonly Claim[], oldName: (path: string) => string): Map<string, FoundFiles> {
  const byTool = new Map<string, FoundFiles>();
  for (const claim of claims) {
    if (claim.kind !== 'starts' && claim.kind !== 'loads' && claim.kind !== 'names') continue;
    const { by } = claim;
    const runsTests = claim.kind === 'loads' && claim.role === 'test';
    // The tool is not part of the key, because the migration may have changed which program a script runs.
    const key = `${oldName(by.file)}\0${by.scope}\0${runsTests}`;
    const found = byTool.get(key) ?? { by, runsTests, files: new Map<string, Set<string>>() };
    byTool.set(key, found);
    for (const path of claim.files)
      found.files.set(oldName(path), (found.files.get(oldName(path)) ?? new Set<string>()).add(path));
  }
  return byTool;
}

/**
 * The tools check: reads every tool's settings again on the rewritten project, and compares the files that each tool
 * finds with those that it found before.
 *
 * A rename can fail without any error: once `a.js` is `a.cjs`, `mocha test/*.js` just skips it. Integrations edit the
 * paths and globs that they know, and this catches what they miss. The runner then keeps the old name, and plans again.
 */
export function checkTools(before: Readings, plan: Plan, changes: readonly FileChange[]): RenameProblem[] {
  const renamed = [...plan.modules.values()].filter(isRenamed);
  if (renamed.length === 0) return [];
  const oldNames = new Map(renamed.map(({ path, newPath }) => [newPath, path]));
  const { project, tools } = openProject(withChanges(before.project.files, changes), before.tools.options);
  const after = foundFilesOf(readTools(project, tools, integrations).claims, (path) => oldNames.get(path) ?? path);
  return [...foundFilesOf(before.claims, (path) => path)].flatMap(([key, found]) =>
    problemsOf(found, after.get(key), plan),
  );
}

function problemsOf(
  { by, runsTests, files }: FoundFiles,
  after: FoundFiles | undefined,
  { modules }: Plan,
): RenameProblem[] {
  const lost = [...files.keys()].filter((path) => !after?.files.has(path));
  // A test that is found under both its names, or only under its new one, would run once more than before.
  const gained = [...((runsTests && after?.files) || [])].filter(([path, names]) => !files.has(path) || names.size > 1);
  return [...lost, ...gained.map(([path]) => path)].flatMap((path) => {
    const module = modules.get(path);
    if (!isRenamed(module)) return [];
    const finding: Finding = {
      code: 'reader-loses-file',
      file: by.file,
      at: by.at,
      details: [by.tool, path, module.newPath],
    };
    return { path, needs: runsTests || module.pin || isStarted(module) ? 'file' : 'forwarder', finding };
  });
}
