import { needsObject } from '../model/queries.js';
import type { DraftGraph } from './draft.js';

/**
 * With `"exports": { "require": "./index.js", "import": "./wrapper.mjs" }`, a file that requires its own package by
 * name will import the wrapper. Points such an edge at the wrapper, if that loads only `index.js` and exports every
 * name that the file reads.
 */
export function followWrappers(graph: DraftGraph): void {
  for (const edge of graph.live().flatMap(({ edges }) => edges)) {
    const { target, to, from, load } = edge;
    if (!to || !target?.onlyRequired || !target.importPath || from.host.requireEsm !== 'value' || needsObject(load.use))
      continue;
    const wrapper = graph.at(graph.project.files.relative(target.importPath));
    const isThin = wrapper?.edges.length === 1 && wrapper.edges[0]?.to === to;
    if (!wrapper || !isThin || !load.use.reads.every((name) => wrapper.facts.esmExports.names.includes(name))) continue;
    to.importers = to.importers.filter((it) => it !== edge);
    wrapper.importers.push(edge);
    Object.assign(edge, { to: wrapper, target: { ...target, path: wrapper.path, onlyRequired: false } });
  }
}
