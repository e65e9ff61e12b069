import type { FileChange } from '../model/changes.js';
import type { Finding } from '../model/diagnostics/catalog.js';
import type { DiskFiles } from '../project/disk.js';
import { groupBy } from '../support/collections.js';
import { decode, encode } from '../text/encoding.js';
import type { Patch } from './types.js';

/**
 * Applies the patches to an attempt's changes. A patch is skipped if its file's text is no longer the one that it was
 * made for. The check then runs again, and shows what is needed now.
 */
export function withPatches(
  given: readonly FileChange[],
  patches: readonly Patch[],
  files: DiskFiles,
): { changes: FileChange[]; findings: Finding[] } {
  const changes = [...given];
  const findings: Finding[] = [];
  for (const [path, own] of groupBy(patches, (it) => it.path)) {
    const index = changes.findIndex(({ newPath, isRemoved }) => newPath === path && !isRemoved);
    const original = files.decoded(path);
    const before = original && encode(original.text, original.encoding);
    const change = changes[index] ?? { path, newPath: path, before, after: before ?? Buffer.alloc(0), transforms: [] };
    const { text: first, encoding } = decode(change.after);
    let text = first;
    for (const patch of own) {
      if (patch.from !== text) continue;
      text = patch.to;
      findings.push(...(patch.findings ?? []).map((it) => (it.file === path ? { ...it, file: change.path } : it)));
    }
    if (text !== first)
      changes.splice(index === -1 ? changes.length : index, 1, { ...change, after: encode(text, encoding) });
  }
  return { changes, findings };
}
