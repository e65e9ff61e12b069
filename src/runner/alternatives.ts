// Tries the alternatives that the first plan suggests, such as small edits or compiling Jest's suites, and keeps each
// that helps.
import { integrations } from '../integrations/index.js';
import type { Alternative, Approach } from '../model/approach.js';
import { type Constraints, isHeld, type Module, type Plan } from '../model/plan.js';
import { plan } from '../plan/index.js';
import { smallEditsFor } from '../small-edits/index.js';
import type { Analysis } from './analysis.js';

/** Each try surveys and plans the whole project again. An edit that keeps the program working is made past this limit. */
const MOST_TRIES = 12;
const MOST_REVISIONS = 8;

export interface Planned {
  analysis: Analysis;
  plan: Plan;
}

/** A plan's costs, worst first: shipped files that stay CommonJS, all files that do, and files with a bridge. */
function costOf({ modules }: Plan): number[] {
  const open = [...modules.values()].filter(({ status, declaration }) => status === 'open' && !declaration);
  const count = (test: (module: Module) => boolean): number => open.filter(test).length;
  return [
    count((it) => it.isShipped && isHeld(it)),
    count(isHeld),
    count(({ edges, format }) => format === 'esm' && edges.some(({ how, cause }) => how === 'require' && cause)),
  ];
}

function isWorthIt({ mustFreeFiles, keepsBehavior }: Alternative, before: Plan, after: Plan): boolean {
  if (keepsBehavior) return true;
  const old = costOf(before);
  const gains = costOf(after).map((cost, index) => (old[index] ?? 0) - cost);
  return mustFreeFiles ? (gains[0] ?? 0) > 0 : (gains.find((gain) => gain !== 0) ?? 0) >= 0;
}

function alternativesTo({ analysis, plan }: Planned, declined: ReadonlySet<string>): Alternative[] {
  const context = { project: analysis.project, tools: analysis.readings.tools, plan, declined };
  return [...smallEditsFor(context), ...integrations.flatMap((it) => it.afterFirstPlan?.(context) ?? [])];
}

const taking = (approach: Approach, { id, implies = [], smallEdits = [] }: Alternative): Approach => ({
  ...approach,
  choices: new Set([...approach.choices, id, ...implies]),
  smallEdits: [...approach.smallEdits, ...smallEdits.map((it) => ({ ...it, choice: id }))],
});

/** Plans with an alternative, and again each time that its `revise` returns another. */
function tryOut(base: Analysis, first: Alternative, constraints: Constraints): Planned | undefined {
  let alternative: Alternative | undefined = first;
  for (let round = 0; alternative && round < MOST_REVISIONS; round++) {
    const planned = planFor(base.under(taking(base.approach, alternative)), constraints);
    const revised: Alternative | undefined = alternative.revise ? alternative.revise(planned.plan) : alternative;
    if (revised === alternative) return planned;
    alternative = revised;
  }
  return undefined;
}

const planFor = (analysis: Analysis, constraints: Constraints): Planned => ({
  analysis,
  plan: plan(analysis.graph, constraints),
});

/** `declined` are the ids of choices that must not be made, as when they have failed the project's checks. */
export function bestApproach(analysis: Analysis, constraints: Constraints, declined: ReadonlySet<string>): Planned {
  // Turns off the all-or-nothing rule: a package that it leaves unmigrated would hide what each alternative gains.
  const partial = { ...constraints, isPartial: true };
  let best = planFor(analysis, partial);
  const tried = new Set(declined);
  for (let tries = 0; ; tries++) {
    const alternative = alternativesTo(best, declined).find(
      ({ id, smallEdits, keepsBehavior }) =>
        (tries < MOST_TRIES || keepsBehavior) && !tried.has(id) && !(smallEdits && constraints.keepsRequires),
    );
    if (!alternative) break;
    tried.add(alternative.id);
    const other = tryOut(best.analysis, alternative, partial);
    if (!other || !isWorthIt(alternative, best.plan, other.plan)) continue;
    const needless = alternative.obviates?.filter((id) => best.analysis.approach.choices.has(id) && !declined.has(id));
    if (needless?.length) return bestApproach(analysis, constraints, new Set([...declined, ...needless]));
    best = other;
  }
  const mayBeLeft =
    [...best.plan.modules.values()].some(isHeld) || [...best.plan.packages.values()].some(({ mode }) => mode === 'mjs');
  return withoutIdleEdits(
    mayBeLeft && !constraints.isPartial ? planFor(best.analysis, constraints) : best,
    constraints,
  );
}

/** Drops the small edits in packages that end up not being migrated. */
function withoutIdleEdits(best: Planned, constraints: Constraints): Planned {
  const { approach, project } = best.analysis;
  const isLeft = (file: string): boolean => best.plan.packages.get(project.packages.of(file))?.mode === 'kept';
  const smallEdits = approach.smallEdits.filter(({ finding }) => !isLeft(finding.file));
  if (smallEdits.length === approach.smallEdits.length) return best;
  const choices = smallEdits.length > 0 ? approach.choices : new Set<string>();
  return planFor(best.analysis.under({ ...approach, choices, smallEdits }), constraints);
}
