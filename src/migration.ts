import os from 'node:os';
import { transformList } from '../transforms/list.js';
import { selectTransforms } from '../transforms/index.js';
import type { Dependencies } from './dependencies/index.js';
import type { FileFacts } from './model/facts/index.js';
import type { Finding } from './model/diagnostics/catalog.js';
import { LinkCheck, type LinkProblem } from './check/link/index.js';
import { InterfaceReader } from './check/link/reader.js';
import type { MigrateOptions } from './model/options.js';
import { plan, type FinishedPlan, type PlanInput } from './plan/index.js';
import type { Project } from './project/index.js';
import type { FileChange } from './model/changes.js';
import { rewrite, type Rewritten } from './rewrite/index.js';

export interface Analysis {
  project: Project;
  facts: Map<string, FileFacts>;
  dependencies: Dependencies;
}

/** A change set with the plan behind it. Nothing is written yet. */
export interface Migration {
  plan: FinishedPlan;
  changes: FileChange[];
  findings: Finding[];
  /** Transforms that were left out and would still change something. Undefined when none was left out. */
  stillNeeded: string[] | undefined;
  selected: ReadonlySet<string>;
}

/** Below this, a thread for the link-check starts too late to help. */
const FILES_FOR_A_THREAD = 300;

function attempt(
  input: PlanInput,
  transforms: ReadonlySet<string>,
): { planned: FinishedPlan; whole: Rewritten; problems: LinkProblem[] } {
  const { project, options } = input;
  const hasSpareCore = (options.jobs ?? os.availableParallelism()) > 1;
  const reader = new InterfaceReader(project.files, hasSpareCore && project.sources.length >= FILES_FOR_A_THREAD);
  try {
    const planned = plan(input);
    const whole = rewrite(project, planned, transforms, options, (module, text) => reader.offer(module, text));
    return { planned, whole, problems: new LinkCheck(project, planned, whole.draft, reader).problems() };
  } finally {
    reader.close();
  }
}

/** Plans and rewrites, and does so again for as long as the link-check finds a file to hold back. */
export function prepareMigration(
  { project, facts, dependencies }: Analysis,
  options: MigrateOptions,
  kept: Finding[] = [],
): Migration {
  const selected = selectTransforms(options);
  const everything = new Set([...selected, ...transformList.filter(({ optional }) => !optional).map(({ id }) => id)]);
  const held = new Map(kept.map((finding) => [finding.file, finding]));
  const input = {
    project,
    facts,
    options,
    held,
    keepsRequires: !selected.has('require-to-import'),
    dependencies,
  };
  for (;;) {
    const { planned, whole, problems } = attempt(input, everything);
    const findings = problems.map(({ module, message }): Finding => ({
      code: 'link-check',
      file: module.path,
      details: [message],
    }));
    const fresh = findings.filter(({ file }) => !held.has(file));
    for (const finding of fresh) held.set(finding.file, finding);
    if (fresh.length > 0) continue;
    const unlinked = findings.map((finding): Finding => ({ ...finding, code: 'does-not-link' }));
    const isPartial = everything.size > selected.size;
    const { draft, findings: more } = isPartial ? rewrite(project, planned, selected, options) : whole;
    const used = isPartial ? new Set(whole.draft.changes().flatMap(({ transforms }) => transforms)) : undefined;
    const stillNeeded = used && transformList.map(({ id }) => id).filter((id) => used.has(id) && !selected.has(id));
    return { plan: planned, changes: draft.changes(), findings: [...unlinked, ...more], stillNeeded, selected };
  }
}
