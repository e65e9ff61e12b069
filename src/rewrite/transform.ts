import type { Finding } from '../model/diagnostics/catalog.js';
import type { ChangeDraft } from './draft.js';
import type { Rewrite, SourceFile } from './source-file.js';

/** What a transform works with once the source files are done. */
export interface ProjectContext extends Rewrite {
  draft: ChangeDraft;
  report(finding: Finding): void;
}

/** A transform edits source files one at a time, the files around them, or both. */
export interface Transform {
  editSource?(file: SourceFile): void;
  editProject?(context: ProjectContext): void;
}
