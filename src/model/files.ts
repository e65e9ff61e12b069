/** The project as it was on disk when the run began. Paths are project-relative, with forward slashes. */
export interface ProjectFiles {
  /** Absolute, with links resolved. */
  root: string;
  /** Every regular file that git does not ignore, outside `node_modules`, sorted. */
  paths: readonly string[];
  has(path: string): boolean;
  /** Decoded, without its byte-order mark. Also reads files that `paths` leaves out. */
  read(path: string): string | undefined;
}
