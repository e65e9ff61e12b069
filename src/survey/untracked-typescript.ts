// TypeScript that git ignores is compiled with the rest. It becomes an ES module with them, and nothing may edit it.
import { analyzeSource } from '../analyze/index.js';
import type { Load } from '../model/facts/index.js';
import type { View } from '../model/graph.js';
import { findingAt } from '../model/queries.js';
import { memoize } from '../support/collections.js';
import { reachable } from '../support/graphs.js';
import { folderOf, inFolder, isDeclaration, isRelative, relativeSpecifier } from '../support/paths.js';
import type { DraftEdge, DraftGraph } from './draft.js';
import { examplesOf } from './examples.js';

const AS_COMPILED: View = { whole: 'namespace', has: () => true, transpiled: true, json: false };

export function expectUntrackedTypeScript(graph: DraftGraph): void {
  const { files } = graph.project;
  const needsEdits = editsNeededIn(graph);
  const listed = new Set<string>();
  for (const edge of graph.live().flatMap(({ typed, status, edges }) => (typed && status === 'open' ? edges : []))) {
    const path = edge.runs && edge.load.clause ? untrackedTarget(graph, edge) : undefined;
    if (path === undefined || graph.modeOf(edge.from) !== 'type') continue;
    const [example] = examplesOf(files, path);
    const exists = files.read(path) !== undefined;
    if (!exists && example === undefined) continue;
    // An example that is a source is migrated, and so are the copies that are yet to be made from it.
    const stale = [exists ? path : [], example !== undefined && !graph.at(example) ? example : []].flat();
    const isReady = !stale.some(needsEdits);
    if (!isReady && example === undefined) {
      // Whatever writes it would write the same again.
      edge.needsRequire = findingAt(edge, 'ignored-typescript');
      continue;
    }
    edge.provided = {
      view: AS_COMPILED,
      specifier: relativeSpecifier(folderOf(edge.from.path), path.replace(/ts$/, 'js')),
    };
    if (isReady || example === undefined || listed.has(path)) continue;
    listed.add(path);
    graph.findings.push({
      code: 'copy-needs-edits',
      file: edge.from.path,
      at: edge.load.span.start,
      details: [path, example],
      ifMigrated: true,
    });
  }
}

function untrackedTarget({ project: { files } }: DraftGraph, { from, target }: DraftEdge): string | undefined {
  if (target?.kind === 'missing' && isRelative(target.specifier))
    return inFolder(folderOf(from.path), target.specifier).replace(/(\.js)?$/, '.ts');
  const path = target?.kind === 'outside' && target.spelled && target.path ? files.relative(target.path) : '';
  return /^(?!\.\.|(.*\/)?node_modules\/).*\.ts$/.test(path) && !isDeclaration(path) ? path : undefined;
}

/** Whether a file, or an untracked one behind it, has CommonJS or an import that Node would not find. */
function editsNeededIn({ project: { files, resolver } }: DraftGraph): (path: string) => boolean {
  const factsOf = memoize((path: string) => analyzeSource('untracked.ts', files.textOf(path)));
  const isInexact = (from: string, { specifier = '' }: Load): boolean =>
    isRelative(specifier) ? !/\.[cm]?js$/.test(specifier) : resolver.resolve(from, specifier).alias === true;
  const untrackedBehind = (from: string): string[] =>
    factsOf(from).loads.flatMap(({ specifier = '' }) => {
      const path = isRelative(specifier) ? inFolder(folderOf(from), specifier).replace(/\.js$/, '.ts') : '';
      return path.endsWith('.ts') && !files.has(path) && files.read(path) !== undefined ? path : [];
    });
  return memoize((entry: string) =>
    [...reachable([entry], untrackedBehind)].some((path) => {
      const { failure, traits, loads } = factsOf(path);
      return failure !== undefined || traits.commonjs || loads.some((load) => isInexact(path, load));
    }),
  );
}
