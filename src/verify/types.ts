import type { Toolbox } from '../integrations/types.js';
import type { FileChange } from '../model/changes.js';
import type { Check, Problem, Results, Role, Step } from '../model/checks.js';
import type { Finding } from '../model/diagnostics/catalog.js';
import type { Plan } from '../model/plan.js';
import type { Lessons } from '../model/approach.js';
import type { Project } from '../project/index.js';
import type { Upgrade } from '../upgrades/types.js';
import type { CoveredLines } from './coverage.js';

/** A new text for a file, which holds for as long as the migration gives that file the old one. */
export interface Patch {
  /** Its name after the migration. */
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
  /** Only for a moment: changes the tools and nothing else, to see whether they are to blame. */
  onlyTools?: boolean;
}

/** A project as its tools see it, before or after the changes. */
export interface Side {
  project: Project;
  tools: Toolbox;
  checks: readonly Check[];
}

/** A choice that can be declined, with the files that it edits or the programs that it concerns. */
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
  /** Undefined for a transform of the user's. */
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
  /** For a rehearsal: how it ended, in a few words, and the facts that must hold afterwards too. */
  ending?: string;
  facts?: string[];
  /** By file, where it was measured. */
  coverage?: Map<string, CoveredLines> | undefined;
  /** The shell did not find its program. */
  isMissing?: boolean;
  /** It shows nothing that could be compared. */
  isBlind?: boolean;
}

/** Something that is run before and after the migration: a step of a check, or a rehearsal. */
export interface Probe {
  key: string;
  label: string;
  role: Role | 'rehearsal';
  step?: Step;
  /** The files at which it starts, where no failure names one. */
  entries?: string[];
  /** `only`: the test files to run, if the runner can be told. */
  run(options: { only?: string[] | undefined; before?: Observation | undefined }): Promise<Observation>;
}

/** What is worse than before. */
export interface Failure {
  probe: Probe;
  /** Empty where only the exit code or a count shows it. */
  problems: Problem[];
  output: string;
  /** The test files that show it again when they are run alone. */
  only?: string[] | undefined;
  /** No remedy short of another tool can help. */
  isHopeless?: boolean;
  /** Vitest does not do what Jest did. Holding files back is no remedy for that. */
  isOfMove?: boolean;
}
