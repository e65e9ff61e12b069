import { isRelative } from '../support/paths.js';
import { reachable } from '../support/graphs.js';
import type { Graph } from './graph.js';
import { targetsOf, usesOf, type Edge, type Module } from './model.js';
import { followPages, keepClassicScripts } from './pages.js';

/** The modules that a page or worker loads along with some entries. */
export const loadedWith = (entries: Module[]): Set<Module> =>
  reachable(entries, ({ edges }) => edges.filter(({ runs }) => runs).flatMap(targetsOf));

/** A browser resolves a bare name only through an import map, and only to an ES module. */
export function planBrowser(graph: Graph): void {
  if (graph.input.options.target !== 'browser') return;
  keepClassicScripts(graph);
  followPages(graph);
  const inWorkers = loadedWith([...graph.live()].filter(({ exposure }) => exposure.worker));
  for (const module of graph.live()) {
    if (!module.host.browser || module.status !== 'open') continue;
    for (const edge of module.edges) {
      const { specifier } = edge.load;
      if (!edge.runs || specifier === undefined || isRelative(specifier) || /^(\/|https?:)/.test(specifier)) continue;
      const isMapped = provide(graph, edge, specifier);
      const code = isMapped ? (inWorkers.has(module) ? 'import-map-in-worker' : undefined) : 'not-for-browser';
      if (code) graph.findings.push({ code, file: module.path, at: edge.load.span.start, details: [specifier] });
    }
  }
}

function provide(graph: Graph, edge: Edge, specifier: string): boolean {
  const { project, input } = graph;
  const imports = new Map<string, string>();
  if (edge.to) imports.set(edge.target?.specifier ?? specifier, project.files.absolute(edge.to.path));
  const file = edge.to
    ? undefined
    : project.resolver.resolveFrom(project.files.absolute(edge.from.path), specifier, 'browser');
  const isLoadable =
    edge.to !== undefined || (file !== undefined && input.dependencies.browserImports(specifier, file, imports));
  const names = isLoadable && file ? input.dependencies.esmNamesOf(file) : new Set<string>();
  const needsValue = usesOf(edge).some((use) => use.called || use.reads.some((name) => !names.has(name)));
  const whole = !isLoadable || (needsValue && names.has('default')) ? 'default' : 'namespace';
  const view = {
    whole,
    has: (name: string) => names.has(name),
    transpiled: names.has('default') && whole === 'namespace',
    json: false,
  } as const;
  edge.provided = {
    view: edge.to ? undefined : view,
    specifier: edge.to ? undefined : specifier,
    importMap: isLoadable ? imports : undefined,
  };
  return isLoadable;
}
