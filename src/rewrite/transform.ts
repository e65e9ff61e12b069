import type { Finding } from '../model/diagnostics/catalog.js';
import type { ChangeDraft } from './draft.js';
import type { Rewrite, SourceFile } from './source-file.js';

/** What a transform works with once the source files are done. */
export interface ProjectContext extends Rewrite {
  draft: ChangeDraft;
  report(finding: Finding): void;
}

/**
 * One step of the migration that a user can run or skip by its id, such as `require-to-import`.
 *
 * The plan has already decided each file's format, name and exports; a transform only turns those decisions into text.
 * It gets no syntax tree, but edits by the offsets in the file's facts. So all transforms work on one parse, and code
 * that none of them touches keeps its layout.
 */
export interface Transform {
  /** Edits one source file. It is also called for files that stay CommonJS: see `file.isConverted`. */
  editSource?(file: SourceFile): void;
  /** Runs once, after every `editSource`, to add, rename or remove whole files and to report findings. */
  editProject?(context: ProjectContext): void;
}
