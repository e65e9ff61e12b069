import { folderOf, inFolder, relativeSpecifier, withMark, markOf } from '../support/paths.js';
import { isObject, scriptsOf } from '../project/packages.js';
import type { Graph } from './graph.js';
import type { Edge, Module } from './model.js';

/** These run the sources in place, where an `imports` map that points at the output would miss. */
const RUNS_SOURCES = /\b(ts-node|ts-node-dev|tsx|ts-jest|jest|vitest)\b/;

/** Gives each alias a specifier that plain Node understands. */
export function resolveAliases(graph: Graph): void {
  for (const module of graph.live()) {
    const isMigrated = module.status === 'open' && module.host.node && graph.modeOf(module) !== 'kept';
    for (const edge of isMigrated ? module.edges : []) {
      if (edge.target?.alias) edge.unaliased = subpathImport(graph, edge) ?? edge.target.specifier;
    }
  }
}

const runsInPlace = ({ pkg, config }: Module): boolean =>
  config?.emits !== true || scriptsOf(pkg).some(([, script]) => RUNS_SOURCES.test(script));

/** `#name/…`, with its entry in the package's `imports` map, if one can be made. */
function subpathImport(graph: Graph, { from, to, load, target }: Edge): string | undefined {
  const { imports } = graph.packages.get(from.pkg) ?? {};
  if (graph.input.options.aliases === 'relative' || !imports || !to || to.declaration || !target) return undefined;
  if (to.pkg !== from.pkg || (to.typed && runsInPlace(to)) || (from.config?.options.rootDir === undefined && to.typed))
    return undefined;
  const output = graph.project.tsconfigs.outputOf(to.path) ?? inFolder(folderOf(from.path), target.specifier);
  const file = relativeSpecifier(
    from.pkg.folder,
    to.newPath === to.path ? output : withMark(output, markOf(to.newPath)),
  );
  const [first = '', ...rest] = (load.specifier ?? '').replace(/\/$/, '').split('/');
  const start = rest.length > 0 ? file.lastIndexOf(`/${rest.join('/')}`) : -1;
  const folder = start === -1 ? undefined : file.slice(0, start);
  const name =
    first.replace(/^[^\p{L}\d_]+/u, '') ||
    (folder ? (to.path.slice(from.pkg.folder.length).split('/').find(Boolean) ?? '') : '');
  if (!name || (rest.length > 0 && folder === undefined) || !file.startsWith('./')) return undefined;
  const [key, value] = folder === undefined ? [`#${name}`, file] : [`#${name}/*`, `${folder}/*`];
  const declared = isObject(from.pkg.manifest.imports) ? from.pkg.manifest.imports[key] : undefined;
  if ((imports.get(key) ?? declared ?? value) !== value) return undefined;
  imports.set(key, value);
  return folder === undefined ? key : `#${name}${file.slice(start)}`;
}
