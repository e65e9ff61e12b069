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

/** One kind of change of tool, as a file or folder of `src/upgrades/` describes it. */
export interface UpgradeKind {
  /**
   * `frees`: it is offered wherever it might help, and kept only if the migration is worse without it.
   * `follows`: it is offered once the others are chosen, and only where that migration needs it.
   */
  stage: 'frees' | 'follows';
  offer(context: Offering): Upgrade[];
  /** What it does about a blocker, as the end of the sentence "`--upgrade` …". */
  remedy?(blocker: Blocker, tools: Toolbox): string | undefined;
}

/** A project, and the migration that it gets so far. */
export interface Offering {
  project: Project;
  tools: Toolbox;
  plan: Plan;
  changes: readonly FileChange[];
  findings: readonly Finding[];
  packageUses: PackageUses;
}

/** One change of tool in one package. */
export interface Upgrade {
  id: string;
  /** The folder of the package.json that changes. */
  folder: string;
  summary: string;
  /** The ranges to install, by name. The least version of each must be enough. */
  adds: Record<string, string>;
  /** One of them that is added as a shipped dependency. */
  shipped?: string | undefined;
  /** These go if nothing uses them afterwards. */
  removes?: string[];
  /** These go in any case, since what still names them works without them, as ESLint's `env: { jest: true }` does. */
  drops?: string[];
  /** The programs whose failure it may cause. */
  programs: string[];
  /**
   * `raise`: it works on the project as it was, which shows whether it is to blame for a failure.
   * `swap`: the migration puts it to use, and converts as much without it.
   * `helper`: the migration puts it to use file by file. It goes if no file does.
   * `asked`: the user has named it. It stays, and what fails with it is reported.
   */
  kind: 'raise' | 'swap' | 'helper' | 'asked';
  /** For what the user has asked for: the project has this release already. */
  isInstalled?: boolean;
  /** It brings another way to count coverage. */
  measuresCoverage?: boolean;
  /** The migration that is planned cannot show the need for it. It is kept unless it does harm. */
  isNeeded?: boolean;
  /** The same change to a lower major, which is taken if that does as well. */
  lesser?: Upgrade | undefined;
  /** Commands that must pass afterwards, and that no check may run. */
  checks?: { command: string; folder: string }[];
  /** Edits the project before the migration is planned. */
  prepare?: ((editing: Editing) => void) | undefined;
  /** Edits the migrated project. */
  finish?(editing: Editing): void;
}

/** The project as all that came before has left it. */
export interface Editing {
  project: Project;
  tools: Toolbox;
  /** Before the migration only. It takes a while. */
  survey(): { graph: Graph; packageUses: PackageUses; dependencies: Dependencies };
  draft: Draft & { remove(path: string): void };
  /** By the offsets of `project.files`. They are made first, so a file takes them only before it is written in another way. */
  edit(...edits: FileEdit[]): void;
  set(file: string, keys: KeyPath, value: unknown, placement?: Placement): boolean;
  report(finding: Finding): void;
  /** The files that have been moved from Jest to Vitest. */
  moved: Set<string>;
}
