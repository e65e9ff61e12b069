import type { FileChange } from '../model/changes.js';
import type { Report } from './types.js';

/** A report with the texts behind it, for reporters that show code. */
export interface Outcome {
  report: Report;
  /** Absolute. */
  root: string;
  changes: FileChange[];
  /** A file's text before the run. */
  originalText(path: string): string | undefined;
}
