// Finds and prints re-exports: `exports.a = require('./a')` becomes `export { default as a } from './a.js'`.
import type { Value } from '../../src/model/facts/index.js';
import { type Edge, isStatic, type Module } from '../../src/model/plan.js';
import type { SourceFile } from '../../src/rewrite/source-file.js';
import { printExport, printName } from '../../src/text/print.js';

/** The indexes of the requires that become `export … from`, and so get no import. */
export function reexportedLoads({ module, facts, run }: SourceFile): Set<number | undefined> {
  const { shape, typed } = module;
  const { assignment } = facts.exports;
  const isRunning = ['exports-to-esm', 'require-to-import'].every((id) => run.selected.has(id));
  if (!isRunning || !shape || typed) return new Set();
  if (shape.style === 'forward') return new Set([assignment?.value.load]);
  if (shape.style === 'spread') return new Set(assignment?.spreads);
  return new Set(shape.style === 'named' && !shape.hasDefault ? reexportedMembers(module) : []);
}

function reexportedMembers({ edges, facts }: Module): number[] {
  const { members, references } = facts.exports;
  const namesRead = new Set(references.map(({ read }) => read?.name));
  const values = new Map(members.map(({ value }) => [value.load, value]));
  for (const { variable, name, value } of members) if (variable || namesRead.has(name)) values.delete(value.load);
  // Imports move to the top, so a re-export stays in its place only if no import comes after it.
  const lastFirst = edges
    .filter((edge) => isStatic(edge) && edge.load.timing === 'top')
    .sort((a, b) => b.load.span.start - a.load.span.start);
  const end = lastFirst.findIndex((edge) => !isPassedOnAs(edge, values.get(edge.index)));
  return lastFirst.slice(0, end === -1 ? undefined : end).map(({ index }) => index);
}

/** Whether the exported value is exactly `require('./a')`, or a `require('./a').b` that can be imported by name. */
function isPassedOnAs({ load: { site }, view }: Edge, value: Value | undefined): boolean {
  if (!site || !value || view?.wholeName) return false;
  return site.member
    ? value.end === site.member.outer.end && view?.has(site.member.name) === true
    : value.end === site.outer.end;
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
