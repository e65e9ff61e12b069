// A migration under `--verify`: gives the loop its attempts, and turns what it found into the outcome.
import { assertNoUncommittedChanges } from '../apply/git.js';
import { checkIn, findChecks, givenCheck, type ScriptCheck } from '../integrations/checks/index.js';
import { openProject } from '../integrations/index.js';
import type { Toolbox } from '../integrations/types.js';
import type { FileChange } from '../model/changes.js';
import type { Check, Verified } from '../model/checks.js';
import type { Finding } from '../model/diagnostics/catalog.js';
import type { MigrateOptions } from '../model/options.js';
import { withChanges } from '../project/edited.js';
import type { Outcome } from '../report/outcome.js';
import { askTools } from '../verify/ask.js';
import { type Verification, verifyChange, withRunner } from '../verify/index.js';
import { tailOf } from '../verify/output.js';
import type { Attempt, Remedies, Side } from '../verify/types.js';
import type { Analysis } from './analysis.js';
import { type Migration, prepareMigration } from './migration.js';
import { outcomeOf, rolledBack } from './outcome.js';

export function checksFor(verify: MigrateOptions['verify'], cwd: string, tools: Toolbox): Check[] | undefined {
  if (verify === true) return findChecks(tools);
  return verify ? [givenCheck(verify, cwd)] : undefined;
}

export const notRun = ({ label, steps }: Check): Verified[] =>
  steps.length > 0 ? [{ command: label, status: 'not-run' }] : [];

/** The project as some changes leave it, with the same checks as its scripts spell them then. */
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

function choicesOf({ analysis: { approach } }: Migration): Attempt['choices'] {
  const filesOf = (id: string): string[] =>
    approach.smallEdits.flatMap(({ choice, edits }) => (choice === id ? edits.map(({ file }) => file) : []));
  return [...approach.choices]
    .map((id) => ({ id, files: filesOf(id), programs: id.startsWith('jest-') ? ['jest'] : undefined }))
    .filter(({ id, files, programs }) => files.length > 0 || programs || id.includes(':'));
}

/** Writes as much of a migration as the checks still pass with. */
export function verify(
  asRead: Analysis,
  first: Migration,
  checks: Check[],
  say: (line: string) => void,
): Promise<Outcome> {
  const {
    project,
    readings: { tools },
    disk,
  } = asRead;
  const before = { project, tools, checks };
  if (checks.some(({ steps }) => steps.some(({ isGiven }) => !isGiven)))
    say(`Verifying with: ${checks.map(({ label }) => label).join(', ')}`);
  return withRunner(disk.root, async (runner) => {
    const answers = await askTools(before, first.plan, runner);
    const analysis = asRead.knowing(answers);
    let last = { remedies: undefined as Remedies | undefined, migration: first };
    const migrationFor = (remedies: Remedies): Migration => {
      const isSame = (['held', 'declined', 'lacks', 'isPartial'] as const).every(
        (key) => remedies[key] === last.remedies?.[key],
      );
      if (!isSame) last = { remedies, migration: prepareMigration(analysis, remedies) };
      return last.migration;
    };
    const attempt = async (remedies: Remedies): Promise<Attempt> => {
      const migration = migrationFor(remedies);
      const { changes, plan } = migration;
      if (!tools.options.force) assertNoUncommittedChanges(disk.root, changes);
      return { changes, plan, after: sideAfter(before, changes), choices: choicesOf(migration) };
    };
    const verification = await verifyChange({ before, plan: first.plan, attempt }, runner, say);
    const { result } = verification;
    if (!result) return rolledBack(asRead, failureFinding(verification), verification);
    return outcomeOf({ ...migrationFor(result.remedies), changes: result.changes }, true, { verification });
  });
}
