// The public API. Each function imports its code when it is called, so that importing the package stays quick.
import type { Converted, ConvertOptions } from './api/convert-source.js';
import type { MigrateOptions } from './model/options.js';
import type { Report } from './report/types.js';

export type { Converted, ConvertOptions } from './api/convert-source.js';
export type { Severity } from './model/diagnostics/message.js';
export { EsmshiftError } from './model/errors.js';
export type { MigrateOptions, Progress, Target } from './model/options.js';
export type {
  Blocker,
  Counts,
  Diagnostic,
  FileReport,
  Rehearsed,
  Report,
  RootCause,
  Rung,
  Shipped,
  Task,
  Todo,
  Upgraded,
  Verified,
} from './report/types.js';

export interface UndoOptions {
  /** The project's root. Defaults to the working directory. */
  cwd?: string;
  /** Discard edits that were made since the run. */
  force?: boolean;
}

export interface UndoResult {
  /** The project-relative paths that got their old contents back or were removed, sorted. */
  restored: string[];
}

/**
 * Migrates a project, and gives the report that `--reporter json` prints.
 * Rejects with an `EsmshiftError` if it cannot run; nothing is written then.
 */
export async function migrate(options: MigrateOptions = {}): Promise<Report> {
  const { checkOptions, MIGRATE_OPTIONS } = await import('./runner/check-options.js');
  checkOptions(options, MIGRATE_OPTIONS);
  const { runMigration } = await import('./runner/index.js');
  return (await runMigration(options)).report;
}

/** Converts one source text, and writes nothing. With a `filename` it is planned as part of the project around it. */
export async function convertSource(source: string, options: ConvertOptions = {}): Promise<Converted> {
  const { convertText } = await import('./api/convert-source.js');
  return convertText(source, options);
}

/** Restores the project as it was before the last run. Rejects with an `EsmshiftError` if it cannot. */
export async function undo(options: UndoOptions = {}): Promise<UndoResult> {
  const { checkOptions } = await import('./runner/check-options.js');
  checkOptions(options, ['cwd', 'force']);
  const [{ undoRun }, place] = await Promise.all([import('./runner/undo.js'), import('./runner/place.js')]);
  const { restored } = await undoRun(place.rootWithJournal(options.cwd), options);
  return { restored };
}
