import { assertNoUncommittedChanges } from '../apply/git.js';
import { verifyMigration } from '../apply/verify/index.js';
import { wordsIn } from '../formats/shell.js';
import { wholeFile } from '../formats/snippet.js';
import { becomesNative } from '../integrations/members.js';
import type { Finding } from '../model/diagnostics/catalog.js';
import type { Outcome } from '../report/outcome.js';
import { inFolder } from '../support/paths.js';
import type { Analysis } from './analysis.js';
import { type Migration, prepareMigration } from './migration.js';
import { outcomeOf } from './outcome.js';

/** Writes as much of a migration as the user's command still passes with. */
export async function verify(analysis: Analysis, whole: Migration, command: string): Promise<Outcome> {
  const { project, readings } = analysis;
  const { force, onProgress } = readings.tools.options;
  const { root } = project.files;
  const converted = [...whole.plan.modules.values()].filter((it) => becomesNative(it) && !it.declaration);
  let last = whole;
  const plan = async (keep: string[]): Promise<Migration> => {
    const kept = keep.map((file): Finding => ({ code: 'kept-by-verify', file }));
    last = keep.length === 0 ? whole : prepareMigration(analysis, kept);
    if (!force) assertNoUncommittedChanges(root, last.changes);
    return last;
  };
  // Keeping a file renames it, which the command would not follow.
  const named = new Set(wordsIn(wholeFile('', command)).map(({ text }) => project.resolver.sourceAt(inFolder(text))));
  const candidates = converted.map(({ path }) => path).filter((path) => !named.has(path));
  const { ok, output } = await verifyMigration({ root, command, candidates, plan, onProgress });
  if (ok) return outcomeOf(analysis, last, true);
  return outcomeOf(analysis, { ...whole, changes: [] }, false, [
    { code: 'verify-failed', file: 'package.json', details: [command, output] },
  ]);
}
