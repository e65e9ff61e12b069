/** One file's part of a change set. Paths are project-relative, with forward slashes. */
export interface FileChange {
  path: string;
  /** Equal to `path` unless the file is renamed. */
  newPath: string;
  /** Undefined for a new file, which may take a name that a rename in the same set gives up. */
  before: Buffer | undefined;
  after: Buffer;
  /** Ids of the transforms that changed it. */
  transforms: string[];
}
