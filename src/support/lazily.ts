import { createRequire } from 'node:module';

const usual: (() => unknown)[] = [];

/** Loads a CommonJS library when it is first needed, which also spares Node's scan for its export names. */
export function lazily<Library>(name: string, isUsual = false): () => Library {
  let library: Library | undefined;
  const load = (): Library => (library ??= createRequire(import.meta.url)(name) as Library);
  if (isUsual) usual.push(load);
  return load;
}

/** Loads the libraries that nearly every migration comes to need, at a moment when that costs least. */
export function preloadLibraries(): void {
  for (const load of usual.splice(0)) load();
}

export function once<T>(compute: () => T): () => T {
  let cell: { value: T } | undefined;
  return () => (cell ??= { value: compute() }).value;
}
