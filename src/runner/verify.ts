// Connects a migration to `src/verify/`: plans each attempt that its loop asks for, and turns the result into the
// outcome.
import { assertNoUncommittedChanges } from '../apply/git.js';
import { addedCheck, checkIn, findChecks, givenCheck, type ScriptCheck } from '../integrations/checks/index.js';
import { openProject } from '../integrations/index.js';
import type { Toolbox } from '../integrations/types.js';
import type { FileChange } from '../model/changes.js';
import type { Check, Verified } from '../model/checks.js';
import type { Finding } from '../model/diagnostics/catalog.js';
import type { MigrateOptions } from '../model/options.js';
import { withChanges } from '../project/edited.js';
import type { Outcome } from '../report/outcome.js';
import type { Upgrade } from '../upgrades/types.js';
import { isMoveToVitest } from '../upgrades/vitest/index.js';
import { askTools } from '../verify/ask.js';
import { type Verification, verifyChange, withRunner } from '../verify/index.js';
import { tailOf } from '../verify/output.js';
import type { Attempt, Choice, Failure, Remedies, Side } from '../verify/types.js';
import type { Subject } from '../verify/workbench.js';
import type { Analysis } from './analysis.js';
import { type Migration, prepareMigration } from './migration.js';
import { outcomeOf, rolledBack } from './outcome.js';
import { choiceOf, Upgrader, type Upgrading } from './upgrade/upgrader.js';

export function checksFor(verify: MigrateOptions['verify'], cwd: string, tools: Toolbox): Check[] | undefined {
  if (verify === true) return findChecks(tools);
  return verify ? [givenCheck(verify, cwd)] : undefined;
}

export const notRun = ({ label, steps }: Check): Verified[] =>
  steps.length > 0 ? [{ command: label, status: 'not-run' }] : [];

/** The project after some changes, with the same checks read again from its edited scripts. */
export function sideAfter(
  { project: { files }, tools: { options }, checks }: Side,
  changes: readonly FileChange[],
): Side {
  const { project, tools } = openProject(withChanges(files, changes), {
    ...options,
    approach: undefined,
    answers: undefined,
  });
  return {
    project,
    tools,
    checks: checks.map((check) => ('script' in check ? checkIn(tools, check as ScriptCheck) : check)),
  };
}

export const failureFinding = ({ failure }: Verification): Finding[] =>
  failure
    ? [{ code: 'verify-failed', file: 'package.json', details: [failure.probe.label, tailOf(failure.output)] }]
    : [];

/**
 * What a repair may take back: the upgrades, and the alternatives that edit files, concern Jest, or are for one file,
 * as `mocks:test/a.js` is.
 */
function choicesOf({ migration: { analysis }, ledger }: Upgrading): Choice[] {
  const { approach } = analysis;
  const filesOf = (id: string): string[] =>
    approach.smallEdits.flatMap(({ choice, edits }) => (choice === id ? edits.map(({ file }) => file) : []));
  const own = [...approach.choices]
    .map((id) => ({ id, files: filesOf(id), programs: id.startsWith('jest-') ? ['jest'] : undefined }))
    .filter(({ id, files, programs }) => files.length > 0 || programs || id.includes(':'));
  return [
    ...own,
    ...[...ledger.keys()].map((upgrade) => ({ id: choiceOf(upgrade), files: [], programs: upgrade.programs, upgrade })),
  ];
}

function attemptOf(before: Side, upgrading: Upgrading): Attempt {
  const { changes, plan, analysis } = upgrading.migration;
  if (!before.tools.options.force) assertNoUncommittedChanges(before.project.files.root, changes);
  const afterWith = (written: readonly FileChange[]): Side => {
    // The project's own files are as before, but an upgrade may have changed node_modules.
    const project = { ...before.project, files: before.project.files.reread() };
    const after = sideAfter({ ...before, project, tools: analysis.readings.tools }, written);
    const labels = new Set(after.checks.flatMap(({ steps }) => steps.map(({ folder, label }) => `${folder} ${label}`)));
    const added = [...upgrading.ledger.keys()]
      .flatMap(({ checks = [] }) => checks)
      .filter(({ command, folder }) => before.checks.length > 0 && !labels.has(`${folder} ${command}`))
      .map(({ command, folder }) => addedCheck(command, folder));
    return { ...after, checks: [...after.checks, ...added] };
  };
  return { changes, plan, after: afterWith(changes), afterWith, choices: choicesOf(upgrading) };
}

/** The remedies that need a new plan. If only the patches have changed, the last migration is reused. */
const PLANNED_BY = ['held', 'declined', 'lacks', 'isPartial', 'onlyTools'] as const;

export interface Verifying {
  /** The migration as planned before any of the project's tools has run. */
  first: Migration;
  /** Undefined with `--upgrade --no-verify`. */
  checks: Check[] | undefined;
  upgrades: Upgrade[] | undefined;
  say(line: string): void;
}

/** Writes as much of a migration as the checks still pass with. */
export function verify(
  asRead: Analysis,
  { first, checks, upgrades, say }: Verifying,
): Promise<{ outcome: Outcome; failure?: Failure | undefined }> {
  const before = { project: asRead.project, tools: asRead.readings.tools, checks: checks ?? [] };
  if (before.checks.some(({ steps }) => steps.some(({ isGiven }) => !isGiven)))
    say(`Verifying with: ${before.checks.map(({ label }) => label).join(', ')}`);
  return withRunner(asRead.disk.root, async (runner) => {
    const analysis = checks ? asRead.knowing(await askTools(before, first.plan, runner)) : asRead;
    const upgrader = upgrades?.length ? new Upgrader(analysis, upgrades, runner, say) : undefined;
    let last = { remedies: undefined as Remedies | undefined, migration: first, ledger: new Map() };
    const attempt = async (remedies: Remedies): Promise<Attempt> => {
      if (!PLANNED_BY.every((key) => remedies[key] === last.remedies?.[key]))
        last = {
          remedies,
          ...((await upgrader?.migrate(remedies)) ?? {
            migration: prepareMigration(analysis, remedies),
            ledger: new Map(),
          }),
        };
      return attemptOf(before, last);
    };
    const subject: Subject = {
      before,
      plan: checks && first.plan,
      attempt,
      installer: upgrader?.installer,
      movesToVitest: upgrades?.some(isMoveToVitest) === true,
    };
    const verification = await verifyChange(subject, runner, say);
    const { result } = verification;
    const changed = upgrader?.resultOf(result ? last.ledger : new Map(), verification);
    verification.findings.push(...(changed?.findings ?? []));
    const more = { verification, upgrades: upgrades && (changed?.upgrades ?? []) };
    if (!result)
      return { outcome: rolledBack(asRead, failureFinding(verification), more), failure: verification.failure };
    return { outcome: outcomeOf({ ...last.migration, changes: result.changes }, true, more) };
  });
}
