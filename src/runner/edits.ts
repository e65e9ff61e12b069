import { transforms } from '../../transforms/index.js';
import { transformList } from '../../transforms/list.js';
import { makeStrict } from '../../transforms/strict-mode.js';
import { editAfterTransform, editWithTransforms, LAST } from '../integrations/edit.js';
import { integrations } from '../integrations/index.js';
import type { Finding } from '../model/diagnostics/catalog.js';
import type { Plan } from '../model/plan.js';
import { pathMatcher } from '../project/globs.js';
import { ChangeDraft } from '../rewrite/draft.js';
import { rewriteOf, rewriteTexts } from '../rewrite/index.js';
import type { Analysis } from './analysis.js';

export interface Edited {
  draft: ChangeDraft;
  findings: Finding[];
}

/** Carries out a plan in memory: first the edits by original offsets, then each transform's edits of whole files. */
export function carryOut(
  { project, readings, disk, approach }: Analysis,
  plan: Plan,
  selected: ReadonlySet<string>,
): Edited {
  const { files } = project;
  const { tools, references, claims, packageUses } = readings;
  const isIgnored = pathMatcher(tools.options.ignore ?? []);
  // A file that git ignores may not be edited. A symbolic link passes here, so that `src/apply/` refuses it by name.
  const draft = new ChangeDraft(
    disk,
    (path) => !isIgnored(path) && (files.has(path) || files.links.includes(path) || files.read(path) === undefined),
  );
  for (const { file } of approach.smallEdits.flatMap(({ edits }) => edits))
    draft.write(file, files.textOf(file), ['require-to-import']);
  const findings: Finding[] = [];
  const report = (finding: Finding): void => void findings.push(finding);
  const run = rewriteOf(plan, selected, tools.options);
  const sourceEditors = { transforms, makeStrict };
  const context = { project, tools, plan, claims, packageUses, style: run.style, report };
  rewriteTexts(
    run,
    draft,
    run.rules.renames ? editWithTransforms(context, references, integrations) : new Map(),
    sourceEditors,
  );
  for (const { id } of transformList.filter((it) => selected.has(it.id))) {
    draft.current = id;
    transforms[id]?.editProject?.({ ...run, draft, report });
    editAfterTransform(id, { ...context, draft, selected }, integrations);
  }
  draft.current = 'package-json';
  if (run.rules.renames) editAfterTransform(LAST, { ...context, draft, selected }, integrations);
  return { draft, findings };
}
