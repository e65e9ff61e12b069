import type { Dependencies } from '../dependencies/index.js';
import type { Toolbox } from '../integrations/types.js';
import type { Blocker } from '../model/blockers.js';
import type { Draft, FileChange, FileEdit } from '../model/changes.js';
import type { Finding } from '../model/diagnostics/catalog.js';
import type { Graph } from '../model/graph.js';
import type { PackageUses } from '../model/package-uses.js';
import type { Plan } from '../model/plan.js';
import type { Project } from '../project/index.js';
import type { KeyPath, Placement } from '../text/json.js';

/** One kind of upgrade, such as nyc to c8. Each has a file in `src/upgrades/`. */
export interface UpgradeKind {
  /**
   * When it is offered.
   * - `frees`: first, wherever it might let more files convert. It is kept only if the migration is worse without it.
   * - `follows`: once those are chosen, and only where the resulting migration needs it.
   */
  stage: 'frees' | 'follows';
  offer(context: UpgradeContext): Upgrade[];
  /** What it does about a blocker, as the end of the sentence "`--upgrade` …". */
  remedy?(blocker: Blocker, tools: Toolbox): string | undefined;
}

/** A project, and its migration as planned so far. */
export interface UpgradeContext {
  project: Project;
  tools: Toolbox;
  plan: Plan;
  changes: readonly FileChange[];
  findings: readonly Finding[];
  packageUses: PackageUses;
  /** The upgrades that the migration was planned with. */
  chosen: readonly Upgrade[];
}

/**
 * One change of tool in one package: what to install and remove, and the edits that go with it. It installs nothing
 * itself, so the runner can plan with and without it, and `--verify` can take it back alone.
 */
export interface Upgrade {
  id: string;
  /** The folder of the package.json that changes. */
  folder: string;
  summary: string;
  /** The ranges to install, by name. The least version of each must be enough. */
  adds: Record<string, string>;
  /** The name in `adds` that goes into `dependencies`, and not `devDependencies`. */
  shipped?: string | undefined;
  /** Packages to remove if nothing uses them afterwards. */
  removes?: string[];
  /**
   * Packages to remove in any case. What still names them works without them, as ESLint's `env: { jest: true }` does.
   */
  drops?: string[];
  /** The programs whose failure it may cause. */
  programs: string[];
  /**
   * - `raise`: a newer version, as of ESLint. It also works on the unmigrated project, which shows whether it is to
   * blame for a failure.
   * - `swap`: a replacement, as c8 for nyc. As many files convert without it.
   * - `helper`: used file by file, as esmock is. It is not added if no file uses it.
   * - `asked`: named with `--bump` or `--runner`. No repair takes it back.
   */
  kind: 'raise' | 'swap' | 'helper' | 'asked';
  /** Set for `--bump` only: whether the project has this release already. */
  isInstalled?: boolean;
  /** It changes how coverage is counted, so thresholds may have to move. */
  measuresCoverage?: boolean;
  /** Comparing plans cannot show the need for it, so it is kept unless the plan is worse with it. */
  isNeeded?: boolean;
  /** The same change to a lower major, which is taken if that does as well. */
  lesser?: Upgrade | undefined;
  /** Commands that it adds to the scripts, such as `tsc --noEmit`. `--verify` runs them even if no check does. */
  checks?: { command: string; folder: string }[];
  /** Edits the project before the migration is planned. */
  prepare?: ((editing: Editing) => void) | undefined;
  /** Edits the migrated project. */
  finish?(editing: Editing): void;
}

/**
 * What an upgrade's `prepare` and `finish` get: the project as all earlier edits have left it, and ways to change it.
 */
export interface Editing {
  project: Project;
  tools: Toolbox;
  /** Analyzes the project again, which is slow. For `prepare` only. */
  survey(): { graph: Graph; packageUses: PackageUses; dependencies: Dependencies };
  draft: Draft & { remove(path: string): void };
  /**
   * Edits by the offsets of `project.files`. Call it before `set` or `draft.write` on the same file, or those are lost.
   */
  edit(...edits: FileEdit[]): void;
  /** Sets a value in a settings file, or removes it with `undefined`. False if the file cannot be edited. */
  set(file: string, keys: KeyPath, value: unknown, placement?: Placement): boolean;
  report(finding: Finding): void;
  /** The files that have been moved from Jest to Vitest. */
  moved: Set<string>;
}
