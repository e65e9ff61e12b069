// The types of `--verify`: the project's own checks, and what came of running them.

/** What a command is for. `copy` also covers cleaning, and writing a package.json that only sets `type`. */
export type Role = 'build' | 'copy' | 'types' | 'format' | 'lint' | 'test';

/** One part of a script between its `&&`, or a command that the user gave. */
export interface Step {
  /** The same before and after the migration, though the text may change from `nyc mocha` to `c8 mocha`. */
  key: string;
  /** As it is written in the script. */
  label: string;
  /**
   * Gives the text for the shell. `nodeOption` preloads esmshift's hook, and is added where the script sets
   * `NODE_OPTIONS` itself and so would drop it.
   */
  command(nodeOption: string): string;
  /** The same with the tool's flag for fixing, as in `eslint --fix`, where it has one. */
  fixCommand?: string | undefined;
  /** Where it runs: absolute, or from the project's root. */
  folder: string;
  env: Record<string, string>;
  role: Role;
  /** The programs that it starts, outermost first: `nyc`, then `mocha`. */
  programs: string[];
  /** It fails if too little of the code is covered. */
  hasCoverageGate?: boolean;
  /** The user gave it to `--verify`, so it must pass before the migration. */
  isGiven?: boolean;
}

/** A script that shows whether the project works, with its `pre` and `post` scripts and those that it calls. */
export interface Check {
  /** As the user would type it in the project's root. */
  label: string;
  steps: Step[];
  leftOut: LeftOut[];
}

/** A command of such a script that `--verify` does not run. */
export interface LeftOut {
  /** The package.json that has it. */
  file: string;
  command: string;
  why: 'deploys or resets something' | 'never ends' | 'is in a hook, and is no known build, lint or test tool';
}

/** One failure, with an identity that survives the migration. */
export interface Problem {
  tool: string;
  /** A test's name, a lint rule or an error code. */
  name: string;
  /** From the project's root. */
  file?: string | undefined;
  line?: number | undefined;
  message: string;
  isTest?: boolean;
  /** It does not make its tool fail. */
  isWarning?: boolean;
  /** The file cannot be parsed. */
  isFatal?: boolean;
  fix?: { range: [number, number]; text: string } | undefined;
}

export interface PassedTest {
  name: string;
  file?: string | undefined;
  milliseconds?: number | undefined;
}

/** One test of a runner that writes a report. */
export interface TestResult extends PassedTest {
  tool: string;
  status: 'passed' | 'failed' | 'skipped';
  assertions?: number | undefined;
}

/** What a run of a tool shows. */
export interface Results {
  problems: Problem[];
  passed: PassedTest[];
  tests?: TestResult[];
}

/** What became of one check under `--verify`. */
export interface Verified {
  command: string;
  /** `as-before`: it fails no more than it did. `left-out`: it failed beforehand. `not-run`: in a dry run. */
  status: 'passed' | 'as-before' | 'left-out' | 'failed' | 'not-run';
  /** The tests that pass, where the output counts them. */
  tests?: number;
  /** In a few words, such as `41 passed, 1 failed`. */
  before?: string;
  after?: string;
}

/** What became of one program in a rehearsal: a trial start, with writes, child processes and the network denied. */
export interface Rehearsed {
  command: string;
  /** `not-rehearsed`: the original got nowhere under those limits, so there is nothing to compare with. */
  status: 'as-before' | 'not-rehearsed' | 'failed';
  before: string;
  after?: string;
}
