// With `--target browser`, works out the import map entries for bare specifiers, such as `import 'lodash-es'`.
import type { SurveyedEdge, SurveyedModule, View } from '../../../../model/graph.js';
import { loadedBy, usesOf } from '../../../../model/queries.js';
import { reachable } from '../../../../support/graphs.js';
import { isRelative } from '../../../../support/paths.js';
import type { ReviewContext } from '../../../types.js';
import { allWorkers } from './pages.js';

/**
 * A browser resolves a bare specifier only through an import map, and only to an ES module. Reports those that cannot
 * be mapped, and those in a worker, which gets no import map.
 */
export function mapBareSpecifiers(context: ReviewContext): void {
  const { project, tools, modules, report } = context;
  if (tools.options.target !== 'browser') return;
  const inWorkers = reachable(
    allWorkers(project).flatMap(({ source }) => modules.get(source) ?? []),
    loadedBy<SurveyedModule>,
  );
  for (const edge of [...modules.values()].flatMap(({ host, status, edges }) =>
    host.browser && status === 'open' ? edges : [],
  )) {
    const { specifier, span } = edge.load;
    if (!edge.runs || specifier === undefined || isRelative(specifier) || /^(\/|https?:)/.test(specifier)) continue;
    const isMapped = mapSpecifier(context, edge, specifier);
    const code = isMapped ? (inWorkers.has(edge.from) ? 'import-map-in-worker' : undefined) : 'not-for-browser';
    if (code) report({ code, file: edge.from.path, at: span.start, details: [specifier] });
  }
}

/**
 * Records on the edge what the import map needs for it. False if the package has no ES build that a browser can load.
 */
function mapSpecifier({ project, dependencies, amend }: ReviewContext, edge: SurveyedEdge, specifier: string): boolean {
  const { files, resolver } = project;
  const importMap = new Map<string, string>();
  if (edge.to) {
    amend(edge, {
      provided: { importMap: importMap.set(edge.target?.specifier ?? specifier, files.absolute(edge.to.path)) },
    });
    return true;
  }
  const file = resolver.resolveFrom(files.absolute(edge.from.path), specifier, 'browser');
  const names =
    file !== undefined && dependencies.browserImports(specifier, file, importMap)
      ? dependencies.esmNamesOf(file)
      : undefined;
  amend(edge, { provided: { view: viewOf(edge, names), specifier, importMap: names && importMap } });
  return names !== undefined;
}

/**
 * Chooses between the package's namespace and its default export, as the stand-in for what `require` gave. It is the
 * default if the code calls the value, or reads a member that is not among the exported `names`.
 */
function viewOf(edge: SurveyedEdge, names: Set<string> | undefined): View {
  const has = (name: string): boolean => names?.has(name) === true;
  const needsValue = usesOf(edge).some((use) => use.called || !use.reads.every(has));
  const whole = !names || (needsValue && has('default')) ? 'default' : 'namespace';
  return { whole, has, transpiled: has('default') && whole === 'namespace', json: false };
}
