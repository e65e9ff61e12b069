import fs from 'node:fs';
import path from 'node:path';
import { messages, type DiagnosticCode } from '../../model/diagnostics/catalog.js';
import { EsmshiftError } from '../../model/errors.js';
import { explainCode, explainFile } from '../../report/explain.js';
import { didYouMean } from '../../report/suggest.js';
import { toMigrateOptions, type Invocation } from '../invocation.js';
import { withProgress } from '../progress.js';
import { wantsColor } from '../terminal.js';

/** `esmshift explain <file|code>`. For a file, it plans a whole migration and writes nothing. */
export async function explain(invocation: Invocation): Promise<number> {
  const subject = invocation.operands[0]!;
  const color = wantsColor(process.stdout);
  const isCode = Object.hasOwn(messages, subject);
  process.stdout.write(
    isCode
      ? explainCode(subject, messages[subject as DiagnosticCode], color)
      : await planAndExplain(invocation, subject, color),
  );
  return 0;
}

async function planAndExplain(invocation: Invocation, subject: string, color: boolean): Promise<string> {
  const file = findFile(invocation.cwd, subject);
  const { runMigration } = await import('../../runner/index.js');
  // A rung depends on the whole graph, so the plan is not narrowed to the file.
  const options = { ...toMigrateOptions(invocation, []), dryRun: true };
  const outcome = await withProgress((onProgress) => runMigration({ ...options, onProgress }, { explains: true }));
  const name = path.relative(outcome.root, file).split(path.sep).join('/');
  if (name.startsWith('../')) throw new EsmshiftError(`${subject} is outside the project, ${outcome.root}.`);
  return explainFile(name, outcome, { color, verbose: Boolean(invocation.flags.verbose) });
}

/** Also takes `file:line:column`, as pasted from a report. */
function findFile(cwd: string, subject: string): string {
  const file = [subject, subject.replace(/(:\d+){1,2}$/, '')]
    .map((name) => path.resolve(cwd, name))
    .find((candidate) => fs.existsSync(candidate) && fs.statSync(candidate).isFile());
  if (file) return fs.realpathSync(file);
  const suggestion = didYouMean(subject, Object.keys(messages));
  throw new EsmshiftError(`"${subject}" is neither a file nor a diagnostic code.${suggestion}`);
}
