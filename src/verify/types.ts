// The terms of `--verify`. A `Probe` is run on the original and on each `Attempt`, and gives an `Observation`. One that
// got worse is a `Failure`, and its repair adds to the `Remedies`, from which the next attempt is made.
import type { Toolbox } from '../integrations/types.js';
import type { FileChange } from '../model/changes.js';
import type { Check, Problem, Results, Role, Step } from '../model/checks.js';
import type { Finding } from '../model/diagnostics/catalog.js';
import type { Plan } from '../model/plan.js';
import type { Lessons } from '../model/approach.js';
import type { Project } from '../project/index.js';
import type { Upgrade } from '../upgrades/types.js';
import type { CoveredLines } from './coverage.js';

/**
 * A repair of one file's migrated text, such as ESLint's fix. It applies only while an attempt gives exactly `from`.
 */
export interface Patch {
  /** The file's name after the migration. */
  path: string;
  from: string;
  to: string;
  findings?: Finding[];
}

/**
 * All that has been learnt from failed checks. Each attempt is a function of the original project and this list, and
 * the list only grows. So the loop ends, the whole run is one journal entry, and the report can name each cause.
 */
export interface Remedies extends Lessons {
  patches: readonly Patch[];
  /** For one experiment: upgrades the tools and migrates nothing, to see whether they are to blame. */
  onlyTools?: boolean;
}

/** One side of the comparison: the project, its tools and its checks, either before or after the changes. */
export interface Side {
  project: Project;
  tools: Toolbox;
  checks: readonly Check[];
}

/**
 * An optional part of an attempt, which a repair can take back: a small edit or other `Alternative`, or an upgrade.
 * `files` are those that it edits, and `programs` those whose failure it may cause.
 */
export interface Choice {
  id: string;
  files: string[];
  programs?: readonly string[] | undefined;
  upgrade?: Upgrade;
}

/** One way to change the project, not yet formatted or patched. */
export interface Attempt {
  changes: FileChange[];
  after: Side;
  /** `after` again, for when a repair has edited a script such as `c8 --lines 90 mocha`. */
  afterWith?(changes: readonly FileChange[]): Side;
  /** Undefined when the change comes from the user's own jscodeshift transform. */
  plan?: Plan | undefined;
  choices: Choice[];
}

/** One run of a step or of a rehearsal. */
export interface Observation extends Results {
  succeeded: boolean;
  output: string;
  milliseconds: number;
  /** A hash of each file that it wrote over. */
  written?: Map<string, string>;
  /** For a rehearsal: how it ended, such as `listens` or `exits with 1`. */
  ending?: string;
  /**
   * For a rehearsal: what must still be true after the migration, such as `loads lib/db.js` or
   * `exports parse as function`.
   */
  facts?: string[];
  /** By file. Measured only for a move to Vitest. */
  coverage?: Map<string, CoveredLines> | undefined;
  /** The shell did not find its program. */
  isMissing?: boolean;
  /** The rehearsal did not get far enough to be compared. */
  isIncomparable?: boolean;
}

/**
 * Something that is run before and after the migration: a step of a check, or a rehearsal. A rehearsal tries what no
 * test does, such as starting the server or importing the library (see `rehearsal/`). One type lets the loop compare
 * and repair both alike.
 */
export interface Probe {
  key: string;
  label: string;
  role: Role | 'rehearsal';
  step?: Step;
  /** The sources at which a rehearsal starts. The search for files to hold back begins with what they load. */
  entries?: string[];
  /** `only`: the test files to run, where the runner allows it. `before`: the baseline, once there is one. */
  run(options: { only?: string[] | undefined; before?: Observation | undefined }): Promise<Observation>;
}

/** A probe that is worse than its baseline, and in what way. */
export interface Failure {
  probe: Probe;
  /** Empty where only the exit code or a count shows it. */
  problems: Problem[];
  output: string;
  /** The test files that show the failure when they are run alone. */
  only?: string[] | undefined;
  /** No repair is tried, as when nyc now counts no file: only another tool would help. */
  isHopeless?: boolean;
  /** Vitest's results differ from Jest's. Keeping files as CommonJS cannot repair that. */
  differsFromJest?: boolean;
}
