// The changes that a run makes to the project, while they are collected and once they are final.
import type { Edit } from './text.js';

/** One file's part of a change set. Paths are project-relative, with forward slashes. */
export interface FileChange {
  path: string;
  /** Equal to `path` unless the file is renamed. */
  newPath: string;
  /** Undefined for a new file, which may take a name that a rename in the same set gives up. */
  before: Buffer | undefined;
  after: Buffer;
  /** The file goes, and `after` is empty. */
  isRemoved?: boolean;
  /** Ids of the transforms that changed it. */
  transforms: string[];
}

/** An edit by the offsets that a file had before the run. */
export interface FileEdit extends Edit {
  file: string;
}

/** The project as the transforms so far have left it. Files are addressed by their names before the run. */
export interface Draft {
  read(path: string): string | undefined;
  /** The same, for a file that is known to be there. */
  textOf(path: string): string;
  /** Creates the file if there is none. Encoding and byte-order mark are kept for the writer. */
  write(path: string, text: string): void;
  rename(path: string, newPath: string): void;
  /** The files that did not exist before. */
  created(): string[];
}
