/** The largest number of tries. */
export const LIMIT = 3;

/** Whether another try is allowed. */
export function canRetry(tries) {
  return tries < LIMIT;
}
