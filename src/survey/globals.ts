import type { FileFacts } from '../model/facts/index.js';

/** The implicit globals (`count = 0` with no declaration) that one file assigns and some file reads. */
export function findSharedGlobals(files: readonly FileFacts[]): Set<string> {
  const assigned = new Set(files.flatMap(({ sloppy }) => sloppy.implicitGlobals.map(({ name }) => name)));
  const shared = new Set<string>();
  for (const { sloppy, freeNames, globalProperties } of assigned.size > 0 ? files : []) {
    // A file that always assigns the name before reading it, as in `for (i = 0; …)`, needs no other file's value.
    const own = sloppy.implicitGlobals.filter(({ isScratch }) => isScratch).map(({ name }) => name);
    for (const name of [...freeNames.filter((it) => !own.includes(it)), ...globalProperties])
      if (assigned.has(name)) shared.add(name);
  }
  return shared;
}
