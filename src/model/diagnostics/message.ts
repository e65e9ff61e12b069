import type { Role } from '../checks.js';

/**
 * `step-down`: a `require` stays, through a `createRequire` bridge, or a whole file stays CommonJS.
 * `error` makes the command exit 1.
 */
export type Severity = 'error' | 'step-down' | 'warning' | 'note';

/** The one place where a diagnostic is worded: reports, `explain` and the docs all print this. */
export interface Message {
  severity: Severity;
  /** The migration may leave something broken here, so it is also listed under "Before you merge". */
  todo?: true;
  /**
   * Which of the project's checks show that such a task is done. All of them, if this is not given.
   * `verify-run`: a new run of `esmshift --verify`.
   */
  shownBy?: readonly Role[] | 'verify-run';
  /** The fix is an edit of the finding's own line, so the task is not done while that line stands. */
  editsLine?: true;
  /** A few words, without a full stop. The summary may continue them: "<title>, which keeps 3 files CommonJS". */
  title: string;
  /** Why, in a sentence or two. `{0}`, `{1}` stand for the finding's details. */
  reason: string;
  /** What the user can change. The summary prints this without the reason, so it must make sense alone. */
  fix: string;
  /** Takes the place of a `fix` that recommends `--upgrade`, in a run that had that flag. */
  fixAfterUpgrade?: string;
  /** What `{0}`, `{1}` stand for, as the docs show them. */
  placeholders?: string[];
  /** Code that gets the diagnostic, and the same code with the fix made. */
  example: { before: string; after: string };
}
