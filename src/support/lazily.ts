// Puts work off until its result is first needed.
import { createRequire } from 'node:module';

/** Loads a CommonJS library when it is first needed, which also spares Node's scan for its export names. */
export const lazily = <Library>(name: string): (() => Library) =>
  once(() => createRequire(import.meta.url)(name) as Library);

export function once<T>(compute: () => T): () => T {
  let cell: { value: T } | undefined;
  return () => (cell ??= { value: compute() }).value;
}
