// Recognizes a CommonJS barrel: a file that only passes on what it requires, and so can become `export … from` lines.

import { type Edge, edgeOf, type Module } from '../model/plan.js';

/** `module.exports = require('./a')`: this require is all that the importer exports. */
export const isBarrelEdge = ({ from, index, load }: Edge): boolean => {
  const { assignment, references } = from.facts.exports;
  return assignment?.value.load === index && !assignment.variable && references.length === 0 && !load.site?.member;
};

/** The requires of `module.exports = { ...require('./a'), ...require('./b') }`, if each can become `export *`. */
export function spreadEdges({ edges, facts, typed, inCycle }: Module): Edge[] {
  const { assignment, references } = facts.exports;
  if (!assignment?.spreads || references.length > 0 || typed || inCycle) return [];
  const spread = assignment.spreads.flatMap((index) => edges[index] ?? []);
  // A later require would become an import at the top, and so run before these.
  const isLast = edges.every(({ load }) => load.span.start < assignment.statement.end);
  return isLast && spread.every(({ how, to }) => how === 'import' && to) ? spread : [];
}

/** The require of `module.exports = require('./a')`, if it can become `export … from`. */
export function forwardEdge(module: Module): Edge | undefined {
  const edge = edgeOf(module, module.facts.exports.assignment?.value);
  return edge && isBarrelEdge(edge) && edge.how === 'import' ? edge : undefined;
}
