/** The project as the transforms so far have left it. Files are addressed by their names before the run. */
export interface Draft {
  read(path: string): string | undefined;
  /** Creates the file if there is none. Encoding and byte-order mark are kept for the writer. */
  write(path: string, text: string): void;
}
