// Handles imports of TypeScript files that git ignores, such as generated code or a local `config.ts`. tsc compiles
// them with the rest, so they become ES modules too, but esmshift may not edit them.
import { analyzeSource } from '../analyze/index.js';
import type { Load } from '../model/facts/index.js';
import type { View } from '../model/graph.js';
import { findingAt } from '../model/queries.js';
import { groupBy, memoize } from '../support/collections.js';
import { reachable } from '../support/graphs.js';
import { folderOf, inFolder, isRelative, relativeSpecifier } from '../support/paths.js';
import type { DraftEdge, DraftGraph } from './draft.js';
import { examplesOf, untrackedTarget } from './examples.js';

const AS_COMPILED: View = { whole: 'namespace', has: () => true, transpiled: true, json: false };

export function expectUntrackedTypeScript(graph: DraftGraph): void {
  const needsEdits = editsNeededIn(graph);
  const edges = graph
    .live()
    .flatMap((it) => (it.typed && it.status === 'open' && graph.modeOf(it) === 'type' ? it.edges : []))
    .filter(
      ({ runs, load, target, provided }) =>
        runs && load.clause && !provided && (target?.kind === 'missing' || target?.namesFile),
    );
  for (const [path, users] of groupBy(edges, (edge) => untrackedTarget(graph, edge, '.ts')))
    if (path !== undefined) expectFile(graph, path, users, needsEdits);
}

function expectFile(graph: DraftGraph, path: string, users: DraftEdge[], needsEdits: (path: string) => boolean): void {
  const { files } = graph.project;
  const [example] = examplesOf(files, path);
  const texts = [path, example].filter((it): it is string => it !== undefined && files.read(it) !== undefined);
  if (texts.length === 0) return;
  // An example that is itself a source, such as `config.example.ts`, is migrated, so new copies of it will work.
  const isReady = !texts.some((it) => !graph.at(it) && needsEdits(it));
  for (const edge of users) {
    const specifier = relativeSpecifier(folderOf(edge.from.path), path.replace(/ts$/, 'js'));
    // A file with no example is probably generated, so a fix by hand would be overwritten. It has to be required.
    if (isReady || example !== undefined) edge.provided = { view: AS_COMPILED, specifier };
    else edge.needsRequire = findingAt(edge, 'ignored-typescript');
  }
  if (!isReady && example !== undefined && users[0])
    graph.findings.push({ ...findingAt(users[0], 'copy-needs-edits'), details: [path, example], ifMigrated: true });
}

/** Whether a file, or an untracked one that it imports, has CommonJS or an import that Node would not resolve. */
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
