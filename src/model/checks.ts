/** A command that says whether the project works. */
export interface Check {
  /** As the user would type it in the project's root. */
  label: string;
  command: string;
  /** Where it runs: absolute, or from the project's root. */
  folder: string;
  /** Later checks may need what it writes. */
  builds?: boolean;
  /** The user named it. It must pass beforehand, and gets the environment as it is. */
  isGiven?: boolean;
}

/** What became of one command under `--verify`. */
export interface Verified {
  command: string;
  /** `as-before`: it fails no more than it did. `left-out`: it failed beforehand. `not-run`: in a dry run. */
  status: 'passed' | 'as-before' | 'left-out' | 'failed' | 'not-run';
  /** The tests that pass, where the output counts them. */
  tests?: number;
}
