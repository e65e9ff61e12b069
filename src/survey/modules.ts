// Creates the graph's modules and edges from the facts of each file.
import type { FileFacts, Load } from '../model/facts/index.js';
import type { Host } from '../model/graph.js';
import type { Resolution } from '../model/resolution.js';
import { isClassInMetadata } from '../model/typed-names.js';
import { itemAt } from '../support/collections.js';
import { isComponent, isDeclaration, isTypeScript, formatLetterOf } from '../support/paths.js';
import type { DraftEdge, DraftGraph, DraftModule } from './draft.js';

/** A placeholder until `assignHosts` runs. Files that are data keep it. */
const NO_HOST: Host = {
  node: true,
  browser: false,
  requireEsm: 'value',
  limitedBy: {},
  importMeta: true,
  url: true,
  bridge: true,
  dirname: false,
  main: false,
  attributes: true,
  topLevelAwait: false,
  stringExports: true,
  nodePrefix: true,
  repeatedImports: true,
  commonJsNames: true,
  exportsMaps: true,
};
const NONE: DraftModule[] = [];

/** Makes a module of each file, and an edge of each load. `compiled` are the files whose ES syntax a tool compiles. */
export function addModules(
  graph: DraftGraph,
  facts: ReadonlyMap<string, FileFacts>,
  compiled: ReadonlySet<string>,
): void {
  for (const [path, fileFacts] of facts)
    graph.modules.set(path, createModule(graph, path, fileFacts, compiled.has(path)));
  for (const module of graph.modules.values())
    module.edges = module.facts.loads.map((load, index) => createEdge(graph, module, load, index));
  for (const { config, declaration, edges } of graph.modules.values())
    for (const edge of config?.options.emitDecoratorMetadata && !declaration ? edges : [])
      edge.runs ||= runsForMetadata(edge);
}

/** Under `emitDecoratorMetadata`, tsc keeps the import of a class that is only used as a decorated member's type. */
const runsForMetadata = (edge: DraftEdge): boolean =>
  edge.to?.declaration === false && edge.load.clause?.bindings.some((it) => isClassInMetadata(edge, it)) === true;

function createModule({ project }: DraftGraph, path: string, facts: FileFacts, hasCompiler: boolean): DraftModule {
  const pkg = project.packages.of(path);
  const config = project.tsconfigs.of(path);
  const typed = isTypeScript(path);
  const isCompiled = hasCompiler || typed || facts.traits.needsCompiler || config?.emits === true;
  return {
    path,
    facts,
    pkg,
    config,
    output: project.outputs.outputOf(path),
    typed,
    declaration: isDeclaration(path),
    origin: originOf(path, facts, pkg.manifest.type === 'module', isCompiled),
    status: 'open',
    isShipped: false,
    edges: [],
    importers: [],
    claims: [],
    host: NO_HOST,
    describes: undefined,
    describedBy: undefined,
  };
}

/** How a file ran before: as `commonjs`, as ES syntax `transpiled` to CommonJS, or as a `native` ES module. */
function originOf(
  path: string,
  { traits, failure }: FileFacts,
  inModulePackage: boolean,
  isCompiled: boolean,
): DraftModule['origin'] {
  if (isComponent(path) && (traits.esm || !traits.commonjs)) return 'native';
  const letter = formatLetterOf(path);
  const loadsAsEsm = letter === 'm' || (letter === '' && inModulePackage);
  const hasCommonJs = traits.commonjs && !failure && letter !== 'm';
  if (!traits.esm && !isTypeScript(path) && (!loadsAsEsm || hasCommonJs)) return 'commonjs';
  return isCompiled && !loadsAsEsm ? 'transpiled' : 'native';
}

function createEdge(graph: DraftGraph, from: DraftModule, load: Load, index: number): DraftEdge {
  const target = resolve(graph, from, load);
  const to = target?.kind === 'project' ? graph.at(target.path) : undefined;
  const edge: DraftEdge = {
    from,
    load,
    index,
    target,
    to,
    candidates: NONE,
    named: NONE,
    runs: runs(from, load) && !to?.declaration,
    outside: undefined,
    view: undefined,
    isClosed: false,
    needsRequire: undefined,
    mustBeImport: false,
    mustStay: undefined,
    waiting: undefined,
    standIn: undefined,
    provided: undefined,
  };
  to?.importers.push(edge);
  return edge;
}

function resolve(graph: DraftGraph, from: DraftModule, load: Load): Resolution | undefined {
  if (load.specifier === undefined) return undefined;
  // In `proxyquire('../lib/a', { './b': stub })`, `./b` is relative to `lib/a.js`.
  const loaded = itemAt(from.facts.loads, load.relativeTo);
  const base = (loaded && graph.at(resolve(graph, from, loaded)?.path)) ?? from;
  return graph.project.resolver.resolve(base.path, load.specifier, isUrl(from, load));
}

/** Whether Node itself already runs this import, and so reads its specifier as a URL. */
function isUrl({ typed, origin, pkg, path }: DraftModule, { kind, clause }: Load): boolean {
  const isImport = kind === 'dynamic' || (clause !== undefined && clause.bindings[0]?.imported !== '=');
  return (
    isImport &&
    !typed &&
    !isComponent(path) &&
    (formatLetterOf(path) === 'm' || (origin === 'native' && pkg.manifest.type === 'module'))
  );
}

/** Whether a load executes its target. tsc drops an import whose names are used only as types. */
function runs(from: DraftModule, { kind, clause, mockKind }: Load): boolean {
  if (from.declaration || kind === 'type' || kind === 'resolve' || clause?.typeOnly) return false;
  if (kind === 'mock-call') return mockKind !== 'stub' && mockKind !== 'mock-import';
  const keepsUnused = !from.typed || from.config?.options.verbatimModuleSyntax;
  return !clause || keepsUnused || clause.bindings.length === 0 || clause.bindings.some((it) => it.usedAsValue);
}
