import { createRequire } from 'node:module';

// Loaded on first use, so that a project without a tsconfig pays nothing.
const load = createRequire(import.meta.url);

export const getTsconfig = (): typeof import('get-tsconfig') => load('get-tsconfig');
export const oxcResolver = (): typeof import('oxc-resolver') => load('oxc-resolver');
export const semver = (): typeof import('semver') => load('semver');

export function once<T>(compute: () => T): () => T {
  let cell: { value: T } | undefined;
  return () => (cell ??= { value: compute() }).value;
}
