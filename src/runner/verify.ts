import { assertNoUncommittedChanges } from '../apply/git.js';
import { verifyMigration } from '../apply/verify/index.js';
import type { Planner } from '../apply/verify/trial.js';
import { wordsIn } from '../formats/shell.js';
import { wholeFile } from '../formats/snippet.js';
import { becomesNative } from '../integrations/members.js';
import { findChecks } from '../integrations/tools/npm/checks.js';
import type { Toolbox } from '../integrations/types.js';
import type { Check, Verified } from '../model/checks.js';
import type { MigrateOptions } from '../model/options.js';
import type { Outcome } from '../report/outcome.js';
import { inFolder } from '../support/paths.js';
import type { Analysis } from './analysis.js';
import { type Migration, prepareMigration } from './migration.js';
import { outcomeOf, rolledBack } from './outcome.js';

export function checksFor(verify: MigrateOptions['verify'], cwd: string, tools: Toolbox): Check[] | undefined {
  if (verify === true) return findChecks(tools);
  return verify ? [{ label: verify, command: verify, folder: cwd, isGiven: true }] : undefined;
}

export const notRun = ({ label }: Check): Verified => ({ command: label, status: 'not-run' });

/** Writes as much of a migration as the checks still pass with. */
export async function verify(
  analysis: Analysis,
  whole: Migration,
  checks: Check[],
  announce?: (text: string) => void,
): Promise<Outcome> {
  const { project, readings } = analysis;
  const { force, onProgress } = readings.tools.options;
  const { root } = project.files;
  if (checks.some(({ isGiven }) => !isGiven))
    announce?.(`Verifying with: ${checks.map(({ label }) => label).join(', ')}`);
  const converted = [...whole.plan.modules.values()].filter((it) => becomesNative(it) && !it.declaration);
  let last = whole;
  const plan: Planner = async (keep) => {
    last =
      keep.length === 0
        ? whole
        : prepareMigration(analysis, { held: keep.map((file) => ({ code: 'kept-by-verify', file })) });
    if (!force) assertNoUncommittedChanges(root, last.changes);
    return last;
  };
  // Keeping a file renames it, which a command that is not a script would not follow.
  const words = checks.flatMap(({ command }) => wordsIn(wholeFile('', command)));
  const named = new Set(words.map(({ text }) => project.resolver.sourceAt(inFolder(text))));
  const candidates = converted.map(({ path }) => path).filter((path) => !named.has(path));
  const { ok, verified, condemned, failure } = await verifyMigration({ root, checks, candidates, plan, onProgress });
  if (!ok)
    return rolledBack(
      analysis,
      { code: 'verify-failed', file: 'package.json', details: [failure.label, failure.output] },
      verified,
    );
  // The plan was made before the output was known. Chains of causes share these findings, so they are completed in place.
  for (const { cause, path } of last.plan.modules.values()) {
    const reason = cause?.code === 'kept-by-verify' ? condemned.get(path) : undefined;
    if (cause && reason) cause.details = [reason.label, reason.output];
  }
  const isBlind = verified.every(({ status }) => status === 'left-out');
  return outcomeOf(last, true, {
    checks: verified,
    findings: isBlind ? [{ code: 'nothing-verified', file: 'package.json' }] : [],
  });
}
