import { posix } from 'node:path';
import type { FinishedPlan, Module, Sighting } from '../../src/plan/index.js';
import { folderOf, inFolder, markOf, withMark } from '../../src/support/paths.js';
import type { SourceFile } from '../../src/rewrite/source-file.js';
import type { ProjectContext } from '../../src/rewrite/transform.js';
import { replace } from '../../src/text/edits.js';
import { printExport, type Pair } from '../../src/text/print.js';
import { quoted } from '../../src/text/style.js';
import type { Style } from '../../src/model/text.js';

export const isRenamed = (module: Module | undefined): module is Module =>
  module !== undefined && module.newPath !== module.path;

/** A path as it was written, changed to reach a renamed module. It may have lacked the extension or `/index`. */
export function followRename(written: string, module: Module): string {
  const mark = markOf(module.newPath);
  if (/\.[cm]?[jt]s$/.test(written)) return withMark(written, mark);
  const stem = posix.basename(module.path).replace(/\.[cm]?[jt]s$/, '');
  return withMark(posix.basename(written) === stem ? written : `${written.replace(/\/$/, '')}/${stem}`, mark);
}

const sightingsByPlan = new WeakMap<FinishedPlan, Map<Module, Sighting[]>>();

function renamedSightings(plan: FinishedPlan): Map<Module, Sighting[]> {
  let byModule = sightingsByPlan.get(plan);
  if (!byModule) {
    sightingsByPlan.set(plan, (byModule = new Map()));
    for (const sighting of plan.sightings.filter(
      ({ modules, folder }) => folder === undefined && isRenamed(modules[0]),
    )) {
      byModule.set(sighting.by, [...(byModule.get(sighting.by) ?? []), sighting]);
    }
  }
  return byModule;
}

/** Paths in the code that name a renamed file, such as a worker's. */
export function followMentions(file: SourceFile): void {
  const done = new Set<number>();
  for (const {
    mention,
    modules: [module],
  } of renamedSightings(file.run.plan).get(file.module) ?? []) {
    const end = mention.nameEnd;
    if (!module || end === undefined || done.has(end)) continue;
    done.add(end);
    const written = /[^/'"`\s]*$/.exec(file.text.slice(Math.max(0, end - 300), end))?.[0] ?? '';
    const isItsName = [module.path, folderOf(module.path)].some(
      (path) => posix.basename(path).replace(/\.\w+$/, '') === written.replace(/\.[cm]?[jt]s$/, ''),
    );
    if (isItsName) file.edit(replace({ start: end - written.length, end }, followRename(written, module)));
  }
}

export function renameFiles({ plan, draft, files, style }: ProjectContext): void {
  for (const module of plan.modules.values()) {
    if (!isRenamed(module)) continue;
    draft.rename(module.path, module.newPath);
    if (module.forwarded) draft.add(module.path, forwarder(module, { ...style, ...module.facts.style }));
    const snapshotOf = (path: string): string => inFolder(folderOf(path), `__snapshots__/${posix.basename(path)}.snap`);
    if (files.has(snapshotOf(module.path))) draft.rename(snapshotOf(module.path), snapshotOf(module.newPath));
  }
  for (const folder of plan.boundaries) draft.write(`${folder}/package.json`, '{\n  "type": "commonjs"\n}\n');
}

function forwarder({ newPath }: Module, style: Style): string {
  const source = quoted(`./${encodeURIComponent(posix.basename(newPath))}`, style);
  const pairs: Pair[] = [
    ['default', 'default'],
    ['default', 'module.exports'],
  ];
  const lines = [
    '// Keeps the old name for what finds this file by it.',
    `export * from ${source}${style.semicolon}`,
    printExport(pairs, style, source),
  ];
  return lines.map((line) => line + style.eol).join('');
}
