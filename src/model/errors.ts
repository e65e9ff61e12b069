/** The command could not run, for a reason the user can act on. Nothing was written. */
export class EsmshiftError extends Error {
  override name = 'EsmshiftError';
}
