import { isStatic, type Edge } from '../../src/plan/index.js';
import type { SourceFile } from '../../src/rewrite/source-file.js';
import { printExport, printName } from '../../src/text/print.js';

/** The requires that become `export … from` and so get no import. */
export function reexportedLoads(file: SourceFile): Set<number> {
  const { shape, edges } = file.module;
  const { members, assignment, references } = file.facts.exports;
  const isRunning = ['exports-to-esm', 'require-to-import'].every((id) => file.run.selected.has(id));
  if (!isRunning || !shape || file.module.typed) return new Set();
  if (shape.style === 'forward') return new Set([assignment?.value.load ?? -1]);
  if (shape.style === 'spread') return new Set(assignment?.spreads);
  if (shape.style !== 'named' || shape.hasDefault) return new Set();
  const namesRead = new Set(references.map(({ read }) => read?.name));
  const values = new Map(members.map(({ value }) => [value.load, value]));
  const blocked = new Set(
    members.filter((member) => member.variable || namesRead.has(member.name)).map(({ value }) => value.load),
  );
  const candidates = new Set(members.map(({ value }) => value.load).filter((index) => !blocked.has(index)));
  const result = new Set<number>();
  // Imports move to the top, so a re-export stays in its place only if no import comes after it.
  const inOrder = edges.filter((edge) => isStatic(edge) && edge.load.timing === 'top');
  for (const { index, load, view } of inOrder.sort((a, b) => b.load.span.start - a.load.span.start)) {
    const member = values.get(index);
    const span = load.site?.member?.outer ?? load.site?.outer;
    if (
      !candidates.has(index) ||
      view?.wholeName ||
      member?.end !== span?.end ||
      (load.site?.member && !view?.has(load.site.member.name))
    )
      break;
    result.add(index);
  }
  return result;
}

export function printReexport(file: SourceFile, edge: Edge, names: string[]): string {
  const { style } = file;
  const imported = edge.load.site?.member?.name ?? (edge.view?.whole === 'default' ? 'default' : undefined);
  if (imported !== undefined)
    return printExport(
      names.map((name) => [imported, name]),
      style,
      file.sourceOf(edge),
    );
  return names
    .map((name) => `export * as ${printName(name, style)} from ${file.sourceOf(edge)}${style.semicolon}`)
    .join(style.eol);
}
