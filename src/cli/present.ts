import fs from 'node:fs';
import path from 'node:path';
import { EsmshiftError } from '../model/errors.js';
import type { MigrateOptions } from '../model/options.js';
import { loadReporter, type ReportStyle } from '../report/reporters.js';
import type { Outcome } from '../report/outcome.js';
import { printable } from '../report/words.js';
import type { Invocation } from './invocation.js';
import { withProgress } from './progress.js';
import { printError, wantsColor } from './terminal.js';

/** Does a command's work, prints its outcome where the flags say, and gives the exit code. */
export async function present(
  { command, flags, cwd }: Invocation,
  work: (onProgress: MigrateOptions['onProgress']) => Promise<Outcome>,
): Promise<number> {
  const outputFile = flags['output-file'] && path.resolve(cwd, flags['output-file']);
  if (outputFile) assertWritable(outputFile);
  const outcome = await withProgress(work);
  const reporter = flags.reporter ?? 'pretty';
  // Patches and code hosts name files from the top of the repository. The summary need not wait for git.
  const needsPrefix = flags['dry-run'] || reporter !== 'pretty';
  const style: ReportStyle = {
    color: false,
    verbose: Boolean(flags.verbose),
    prefix: needsPrefix ? (await import('../apply/git.js')).gitPrefix(outcome.root) : '',
    quiet: Boolean(flags.quiet),
    undoable: command !== 'fix-output',
  };
  const render = async (): Promise<string> => (await loadReporter(reporter))(outcome, style);
  if (outputFile || reporter === 'pretty') await printForPeople(outcome, style, Boolean(flags['dry-run']));
  else process.stdout.write(await render());
  const saved = !outputFile || save(outputFile, await render());
  return saved && outcome.report.ok && !(flags.check && outcome.changes.length > 0) ? 0 : 1;
}

async function printForPeople(outcome: Outcome, style: ReportStyle, withPatch: boolean): Promise<void> {
  if (withPatch) {
    const { formatPatch } = await import('../report/patch.js');
    // Never coloured in a pipe, whatever FORCE_COLOR says: `git apply` may be reading.
    const color = Boolean(process.stdout.isTTY) && wantsColor(process.stdout);
    const patch = formatPatch(outcome.changes, { color, prefix: style.prefix });
    // Where both streams share a pipe, the summary would otherwise land inside a long patch.
    await new Promise((resolve) => process.stdout.write(patch, resolve));
  }
  const stream = withPatch ? process.stderr : process.stdout;
  stream.write(
    (await loadReporter('pretty'))(outcome, {
      ...style,
      color: wantsColor(stream),
      width: Number(process.env.COLUMNS) || stream.columns,
    }),
  );
}

/** Checked before the run, so that a bad `--output-file` fails while the project is still untouched. */
function assertWritable(file: string): void {
  let existing = file;
  while (!fs.existsSync(existing) && existing !== path.dirname(existing)) existing = path.dirname(existing);
  if (fs.statSync(existing).isDirectory() === (existing === file)) {
    throw new EsmshiftError(`--output-file: ${existing} is ${existing === file ? 'a folder' : 'not a folder'}.`);
  }
  try {
    fs.accessSync(existing, fs.constants.W_OK);
  } catch {
    throw new EsmshiftError(`--output-file: ${existing} is not writable.`);
  }
}

/** Does not throw: exit code 2 would claim that the project is untouched. */
function save(file: string, text: string): boolean {
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, text);
  } catch (error) {
    printError(new EsmshiftError(`The run finished, but its report could not be saved: ${(error as Error).message}`));
    return false;
  }
  process.stderr.write(`Report written to ${printable(file)}\n`);
  return true;
}
