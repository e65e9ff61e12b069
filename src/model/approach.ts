import type { FileEdit } from './changes.js';
import type { Finding } from './diagnostics/catalog.js';
import type { MigrateOptions } from './options.js';
import type { Plan } from './plan.js';

/** An edit that a maintainer would make first, such as pointing an import past a cycle, with the note that reports it. */
export interface SmallEdit {
  edits: readonly FileEdit[];
  finding: Finding;
  /** The id of the alternative that it came with, once that is taken. */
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

/** Where an offset in a file stood before some small edits. */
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
  id: string;
  /** More choices that come with it. */
  implies?: readonly string[];
  /** All by the offsets of the text as it is now, and no two in one file. */
  smallEdits?: readonly SmallEdit[];
  /** It has a price, so it must free a shipped file. Any other is taken unless it holds more back. */
  mustFreeFiles?: boolean;
  /** Given the plan that it led to: itself if that is sound, another try if not, or undefined to give up. */
  revise?(plan: Plan): Alternative | undefined;
}

/** Syntax that a tool has turned out not to read. */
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

/** What the project's tools have said of their own settings. It counts before our reading of their files. */
export interface Answers {
  /** ESLint's settings for a file. */
  eslint: ReadonlyMap<string, unknown>;
  /** Jest's settings and test files, by the folder of the package that runs it. Before a move to Vitest, by each config file too. */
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
  /** Plans the packages that a tool rules out altogether, to learn what else is in their way. */
  ignoresBans?: boolean;
}
