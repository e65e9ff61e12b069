import v8 from 'node:v8';

/**
 * V8's optimizing compiler is set for programs that run long. Ours is over before most of its work pays, and that work
 * takes a core from the threads that parse, as parallel garbage collection does. This is for the command only: the API leaves its host's settings alone.
 * Node's own modules load more slowly once a flag has changed, so it comes after the imports.
 */
export function tuneCompiler(): void {
  v8.setFlagsFromString('--no-turbo-inlining');
  v8.setFlagsFromString('--no-parallel-scavenge');
  // Later versions have other means of holding the compiler back, and do not know this flag.
  if (Number.parseInt(process.versions.v8, 10) > 11) return;
  v8.setFlagsFromString('--interrupt-budget=500000');
  // The quick baseline compiler fills the gap.
  v8.setFlagsFromString('--always-sparkplug');
}
