import { createRequire } from 'node:module';

/** Loads a CommonJS library when it is first needed, which also spares Node's scan for its export names. */
export function lazily<Library>(name: string): () => Library {
  let library: Library | undefined;
  return () => (library ??= createRequire(import.meta.url)(name) as Library);
}
