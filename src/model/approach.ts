// What the runner varies between its attempts at one migration, and what it carries from one attempt to the next.
import type { FileEdit } from './changes.js';
import type { Finding } from './diagnostics/catalog.js';
import type { MigrateOptions } from './options.js';
import type { Plan } from './plan.js';

/** An edit that a maintainer would make before migrating, such as pointing an import past a cycle, and its note. */
export interface SmallEdit {
  edits: readonly FileEdit[];
  finding: Finding;
  /** The id of the `Alternative` that it came with, once that is taken. */
  choice?: string;
}

/**
 * One way to go about a migration. The first plan takes the project as it is. Where that holds files back, the runner
 * tries other approaches and keeps the one that converts the most.
 */
export interface Approach {
  /** Ids of the alternatives that were taken, each of which the integration that offered it understands. */
  choices: ReadonlySet<string>;
  /** In order. The offsets of each are those of the text that the earlier ones have left. */
  smallEdits: readonly SmallEdit[];
  lacks: readonly Lack[];
}

export const AS_IT_IS: Approach = { choices: new Set(), smallEdits: [], lacks: [] };

/** Maps an offset in the edited text back to the text before the small edits. */
export function offsetBefore(smallEdits: readonly SmallEdit[], file: string, offset: number): number {
  return smallEdits.reduceRight((at, { edits }) => {
    let shift = 0;
    for (const { start, end, text } of edits.filter((it) => it.file === file).sort((a, b) => a.start - b.start)) {
      if (start + shift > at) break;
      if (at < start + shift + text.length) return start;
      shift += text.length - (end - start);
    }
    return at - shift;
  }, offset);
}

/** Another way to migrate, such as having Babel compile Jest's suites. */
export interface Alternative {
  /** Earlier choices that this one makes needless. If it is taken, the planning starts again without them. */
  obviates?: string[];
  id: string;
  /** More choices that come with it. */
  implies?: readonly string[];
  /** Their offsets are those of the current text, so no two may be in one file. */
  smallEdits?: readonly SmallEdit[];
  /** Take it only if more shipped files then convert. Without this, it is taken unless it keeps more files CommonJS. */
  mustFreeFiles?: boolean;
  /** Without it the program would behave differently, so it is taken even at the cost of a bridge. */
  keepsBehavior?: boolean;
  /** Looks at the plan that it led to. Returns itself to accept that, another alternative to try, or undefined. */
  revise?(plan: Plan): Alternative | undefined;
}

/** Syntax that a tool failed on under `--verify`. The next plan does without it. */
export interface Lack {
  tool: string;
  ability: 'attributes' | 'stringExports' | 'main' | 'dirname' | 'topLevelAwait' | 'nodePrefix';
}

/** What `--verify` has learnt from earlier attempts. */
export interface Lessons {
  /** Files to keep as CommonJS, each with the reason. */
  held: readonly Finding[];
  /** Ids of the alternatives not to take. */
  declined: ReadonlySet<string>;
  lacks: readonly Lack[];
  /** Goes ahead even if most of a package is held, while the file to blame is searched for. */
  isPartial: boolean;
}

export const NO_LESSONS: Lessons = { held: [], declined: new Set(), lacks: [], isPartial: false };

/** Settings as the project's tools report them under `--verify`. They override our own reading of the config files. */
export interface Answers {
  /** ESLint's settings for a file. */
  eslint: ReadonlyMap<string, unknown>;
  /** Jest's settings and test files, by package folder. Before a move to Vitest, also by config file. */
  jest: ReadonlyMap<string, { projects: Record<string, unknown>[]; global: Record<string, unknown>; suites: string[] }>;
  /** The compiler's options, by tsconfig. */
  tsc: ReadonlyMap<string, Record<string, unknown>>;
}

/** The user's options, with the approach that this attempt takes. */
export interface RunOptions extends MigrateOptions {
  approach?: Approach | undefined;
  answers?: Answers | undefined;
  /** The tests, set-up files and mocks that this run has moved from Jest to Vitest. */
  movedToVitest?: ReadonlySet<string> | undefined;
  /** What an earlier part of the run has to report. */
  notes?: readonly Finding[];
  /** Plans `.cjs` and `.cts` files as if the user had named them, to learn what would hold them back. */
  reopensCjs?: boolean | undefined;
  /** Also plans the packages in which a tool rules out `"type": "module"`, to learn what else is in their way. */
  ignoresBans?: boolean;
}
