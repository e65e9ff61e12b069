import { integrations, openProject } from '../../integrations/index.js';
import { type Readings, readTools } from '../../integrations/read.js';
import type { FileChange } from '../../model/changes.js';
import type { Claim, ToolRef } from '../../model/claims.js';
import type { Finding } from '../../model/diagnostics/catalog.js';
import { isRenamed, type Pin, type Plan } from '../../model/plan.js';
import { isStarted } from '../../model/queries.js';
import { withChanges } from '../../project/edited.js';

/** A file that some reader would no longer find, or would find once too often. */
export interface Loss {
  path: string;
  /** What would keep it as it was for that reader. */
  needs: Pin;
  finding: Finding;
}

/** The files that one reader finds, by their names before the run, each with the names that it finds it under. */
interface Sight {
  by: ToolRef;
  runsTests: boolean;
  files: Map<string, Set<string>>;
}

function sightsOf(claims: readonly Claim[], oldName: (path: string) => string): Map<string, Sight> {
  const sights = new Map<string, Sight>();
  for (const claim of claims) {
    if (claim.kind !== 'starts' && claim.kind !== 'loads' && claim.kind !== 'names') continue;
    const { by } = claim;
    const runsTests = claim.kind === 'loads' && claim.role === 'test';
    // A command may have become another program's, so the tool is no part of the key.
    const key = `${oldName(by.file)}\0${by.scope}\0${runsTests}`;
    const sight = sights.get(key) ?? { by, runsTests, files: new Map<string, Set<string>>() };
    sights.set(key, sight);
    for (const path of claim.files)
      sight.files.set(oldName(path), (sight.files.get(oldName(path)) ?? new Set<string>()).add(path));
  }
  return sights;
}

/** Asks every integration again, on the rewritten project, and compares what each reader finds with what it found. */
export function checkTools(before: Readings, plan: Plan, changes: readonly FileChange[]): Loss[] {
  const renamed = [...plan.modules.values()].filter(isRenamed);
  if (renamed.length === 0) return [];
  const oldNames = new Map(renamed.map(({ path, newPath }) => [newPath, path]));
  const { project, tools } = openProject(withChanges(before.project.files, changes), before.tools.options);
  const after = sightsOf(readTools(project, tools, integrations).claims, (path) => oldNames.get(path) ?? path);
  return [...sightsOf(before.claims, (path) => path)].flatMap(([key, sight]) => lossesOf(sight, after.get(key), plan));
}

function lossesOf({ by, runsTests, files }: Sight, after: Sight | undefined, { modules }: Plan): Loss[] {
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
