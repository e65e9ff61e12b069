// Regroups the report by file, for the HTML page's list and map.
import type { FileChange } from '../../model/changes.js';
import { compareText, groupBy } from '../../support/collections.js';
import type { Outcome } from '../outcome.js';
import type { Diagnostic, FileReport } from '../types.js';
import { RUNG_NAMES } from '../words.js';

/** All that the page knows of one file. */
export interface Entry {
  /** The URL fragment that opens the file's details, such as `f12`. */
  id: string;
  file: FileReport;
  /** 0 for what is not a module. */
  rung: number;
  rungName: string;
  change: FileChange | undefined;
  diagnostics: Diagnostic[];
  /** Indexes in `rootCauses` of the causes that keep this file from plain ESM. */
  causes: number[];
}

export function toEntries({ report, changes }: Outcome): Entry[] {
  const diagnosticsOf = groupBy(report.diagnostics, ({ file }) => file);
  const changesOf = groupBy(changes, ({ path }) => path);
  const held = report.rootCauses.flatMap(({ files }, rank) => files.map((path) => ({ path, rank })));
  const causesOf = groupBy(held, ({ path }) => path);
  return withUnlisted(report.files, diagnosticsOf.keys()).map((file, index) => {
    const isNew = file.status === 'created';
    // A forwarder `a.js` takes the name of a file that became `a.cjs`. The diagnostics are about the renamed file.
    const isNamesake = isNew && changesOf.get(file.path)?.length === 2;
    return {
      id: `f${index}`,
      file,
      rung: file.rung ?? 0,
      rungName: file.rung ? RUNG_NAMES[file.rung] : 'not a module',
      change: changesOf.get(file.path)?.find(({ before }) => (before === undefined) === isNew),
      diagnostics: (!isNamesake && diagnosticsOf.get(file.path)) || [],
      causes: (!isNamesake && causesOf.get(file.path)?.map(({ rank }) => rank)) || [],
    };
  });
}

/** A diagnostic may be about a file that is neither a source nor changed. */
function withUnlisted(files: FileReport[], diagnosed: Iterable<string>): FileReport[] {
  const listed = new Set(files.map(({ path }) => path));
  const unlisted = [...diagnosed]
    .filter((path) => !listed.has(path))
    .map((path): FileReport => ({ path, newPath: path, rung: null, status: 'unchanged', transforms: [] }));
  return [...files, ...unlisted].sort((a, b) => compareText(a.path, b.path));
}
