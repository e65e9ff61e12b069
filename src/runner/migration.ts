// Plans, rewrites and checks a migration in memory.
import { selectTransforms, transformList } from '../../transforms/list.js';
import { LinkCheck } from '../check/link/index.js';
import { checkTools } from '../check/tools/index.js';
import { type Lessons, NO_LESSONS } from '../model/approach.js';
import type { FileChange } from '../model/changes.js';
import type { Finding } from '../model/diagnostics/catalog.js';
import type { Constraints, Pin, Plan } from '../model/plan.js';
import { plan } from '../plan/index.js';
import { bestApproach, type Planned } from './alternatives.js';
import type { Analysis } from './analysis.js';
import { carryOut } from './edits.js';

/** A change set with the plan behind it. Nothing is written yet. */
export interface Migration {
  /** The analysis under the approach that was chosen. */
  analysis: Analysis;
  constraints: Constraints;
  plan: Plan;
  changes: FileChange[];
  findings: Finding[];
  /** Transforms that were left out and would still change something. Undefined when none was left out. */
  stillNeeded: string[] | undefined;
  selected: ReadonlySet<string>;
}

const MOST_ROUNDS = 3;

interface Attempt {
  /** The given constraints, plus the files that the checks keep CommonJS or keep under their old names. */
  learned: Constraints;
  plan: Plan;
  changes: FileChange[];
  findings: Finding[];
  /**
   * What the link-check found, such as an import of a name that is not exported. At the end, also the renames that
   * broke a tool.
   */
  unlinked: Finding[];
}

function attempt(analysis: Analysis, planned: Plan, transforms: ReadonlySet<string>): Omit<Attempt, 'learned'> {
  const { draft, findings } = carryOut(analysis, planned, transforms);
  const unlinked = new LinkCheck(analysis.project, planned, draft).problems();
  return { plan: planned, changes: draft.changes(), findings, unlinked };
}

/**
 * Plans and rewrites until both checks are content. A file that fails the link-check stays CommonJS in the next plan,
 * and one that a tool no longer finds keeps its old name. What neither cures is reported.
 */
function checkedAttempt(
  { analysis, plan: first }: Planned,
  given: Constraints,
  transforms: ReadonlySet<string>,
): Attempt {
  const [held, pinned] = [new Map(given.held), new Map<string, Pin>(given.pinned)];
  for (let planned = first; ; planned = plan(analysis.graph, { ...given, held, pinned })) {
    const result = attempt(analysis, planned, transforms);
    const fresh = result.unlinked.filter(({ file }) => !held.has(file));
    for (const finding of fresh) held.set(finding.file, finding);
    if (fresh.length > 0) continue;
    const renameProblems = checkTools(analysis.readings, result.plan, result.changes);
    const fixable = renameProblems.filter(
      ({ path, needs }) => pinned.get(path) !== needs && pinned.get(path) !== 'file',
    );
    for (const { path, needs } of fixable) if (pinned.get(path) !== 'file') pinned.set(path, needs);
    if (fixable.length > 0) continue;
    const unlinked = result.unlinked.map((finding): Finding => ({ ...finding, code: 'does-not-link' }));
    return {
      ...result,
      learned: { ...given, held, pinned },
      unlinked: [...unlinked, ...renameProblems.map(({ finding }) => finding)],
    };
  }
}

/**
 * Small edits are made for the formats of one plan: a test gets `await esmock(…)` only if it becomes an ES module. If
 * the checks then keep an edited file CommonJS, the edits are chosen again with what the checks have learned.
 */
function bestChecked(
  given: Analysis,
  constraints: Constraints,
  declined: ReadonlySet<string>,
  transforms: ReadonlySet<string>,
): { analysis: Analysis; whole: Attempt } {
  let learned = constraints;
  for (let round = 1; ; round++) {
    const best = bestApproach(given, learned, declined);
    const whole = checkedAttempt(best, learned, transforms);
    const formatIn = ({ modules }: Plan, path: string): string | undefined => modules.get(path)?.format;
    const isOutdated = best.analysis.approach.smallEdits.some(
      ({ finding: { file } }) => formatIn(best.plan, file) !== formatIn(whole.plan, file),
    );
    if (!isOutdated || round === MOST_ROUNDS) return { analysis: best.analysis, whole };
    learned = whole.learned;
  }
}

/** The plan is always made for a whole migration, so that transforms which run one at a time add up to it. */
export function prepareMigration(
  given: Analysis,
  { held, declined, lacks, isPartial }: Lessons = NO_LESSONS,
): Migration {
  const asItIs = lacks.length > 0 ? given.under({ ...given.approach, lacks }) : given;
  const { options } = asItIs.readings.tools;
  const selected = selectTransforms(options);
  const everything = new Set([...selected, ...transformList.filter(({ optional }) => !optional).map(({ id }) => id)]);
  const constraints: Constraints = {
    held: new Map(held.map((finding) => [finding.file, finding])),
    pinned: new Map(),
    keepsRequires: !selected.has('require-to-import'),
    isPartial: isPartial || options.partial === true || options.paths !== undefined || options.only !== undefined,
    ext: options.ext,
    aliases: options.aliases,
  };
  const { analysis, whole } = bestChecked(asItIs, constraints, declined, everything);
  const common = { analysis, constraints, plan: whole.plan, selected };
  if (everything.size === selected.size)
    return {
      ...common,
      changes: whole.changes,
      findings: [...whole.unlinked, ...whole.findings],
      stillNeeded: undefined,
    };
  const { draft, findings } = carryOut(analysis, whole.plan, selected);
  const used = new Set(whole.changes.flatMap(({ transforms }) => transforms));
  const stillNeeded = transformList.map(({ id }) => id).filter((id) => used.has(id) && !selected.has(id));
  return { ...common, changes: draft.changes(), findings: [...whole.unlinked, ...findings], stillNeeded };
}
