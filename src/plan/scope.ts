import { EsmshiftError } from '../model/errors.js';
import { pathMatcher } from '../project/globs.js';
import { fixtureFolderOf, folderOf, inFolder, markOf, testDataFolderOf } from '../support/paths.js';
import { nodeTarget } from '../project/node-version.js';
import { scriptsOf, stringsIn, type Package } from '../project/packages.js';
import type { Graph } from './graph.js';
import type { Module, PackagePlan } from './model.js';

const BUILD_FOLDER = /^(dist|build|lib|out|cjs)\//;
const OTHER_COMPILERS =
  /\b(babel|rollup|tsup|tsdown|swc|microbundle|unbuild|coffee|buble|parcel|webpack|esbuild|vite)\b/;

/** Matches the paths of an option, and refuses a pattern that matches nothing. */
export function matcherFor(graph: Graph, patterns: string[] | undefined, what: string): (path: string) => boolean {
  const { files } = graph.project;
  const relative = (patterns ?? []).map((pattern) => files.relative(files.absolute(pattern)) || '.');
  for (const [index, pattern] of relative.entries()) {
    if (!what || files.paths.some(pathMatcher([pattern]))) continue;
    throw new EsmshiftError(`${what} "${patterns?.[index]}" matches no file of the project.`);
  }
  return pathMatcher(relative);
}

/** Decides which files and packages this run is about. */
export function decideScope(graph: Graph): void {
  const { paths = [], ignore } = graph.input.options;
  const isSelected = paths.length > 0 ? matcherFor(graph, paths, 'The path') : () => true;
  const isIgnored = matcherFor(graph, ignore, '');
  const named = new Set(paths.map((path) => graph.project.files.relative(graph.project.files.absolute(path))));
  const members = new Map(graph.project.packages.all.map((pkg) => [pkg, [] as Module[]]));
  for (const module of graph.modules.values()) {
    members.get(module.pkg)?.push(module);
    const isCommonJsByName = markOf(module.path) === 'c' && !named.has(module.path);
    if (isIgnored(module.path)) hold(module, 'frozen');
    else if (!isSelected(module.path) || isCommonJsByName || module.config?.dual) hold(module, 'fixed');
  }
  for (const [pkg, modules] of members) {
    const isWhole = modules.every(({ path }) => isSelected(path) || markOf(path) !== '');
    const mode = isIgnored(pkg.path) && pkg.manifest.type !== 'module' ? 'mjs' : modeOf(graph, pkg, modules, isWhole);
    const { engines } = pkg.manifest.engines ? pkg.manifest : graph.project.packages.around('').manifest;
    graph.packages.set(pkg, { mode, node: nodeTarget(graph.input.options.node, engines?.node), imports: new Map() });
    if (mode === 'kept') for (const module of modules) if (module.status === 'open') hold(module, 'fixed');
  }
}

/** Leaves a module in the format that it has. */
export function hold(module: Module, status: Module['status']): void {
  module.status = status;
  module.format = module.origin === 'native' ? 'esm' : 'commonjs';
  if (module.format === 'esm') return;
  for (const edge of module.edges) if (edge.load.kind !== 'dynamic') edge.how = 'require';
}

function modeOf(graph: Graph, pkg: Package, modules: Module[], isWhole: boolean): PackagePlan['mode'] {
  const { ext, target } = graph.input.options;
  const isSample = testDataFolderOf(pkg.path) !== undefined && pkg.manifest.scripts === undefined;
  if (pkg.isBoundary || isSample || fixtureFolderOf(pkg.path)) return 'kept';
  if (pkg.manifest.type === 'module') return 'module';
  const output = target ? undefined : foreignOutput(graph, pkg);
  if (output && modules.some(({ status }) => status === 'open')) {
    graph.findings.push({ code: 'built-by-other-tool', file: pkg.path, details: [output] });
    return 'kept';
  }
  return ext === 'mjs' || !isWhole ? 'mjs' : 'type';
}

/** The entry point of a package that some compiler other than tsc writes, which `"type": "module"` would misread. */
function foreignOutput(graph: Graph, pkg: Package): string | undefined {
  const { files, resolver } = graph.project;
  if (!scriptsOf(pkg).some(([, script]) => OTHER_COMPILERS.test(script))) return undefined;
  const entries = stringsIn([pkg.manifest.main, pkg.manifest.exports, pkg.manifest.bin]).map(([, text]) =>
    inFolder('', text),
  );
  const hasSourceFolder = files.paths.some((path) => path.startsWith(inFolder(pkg.folder, 'src') + '/'));
  return entries.find((entry) => {
    if (!BUILD_FOLDER.test(entry) || /\.([cm]js|json|ts)$|\*/.test(entry)) return false;
    const source = graph.at(resolver.sourceAt(inFolder(pkg.folder, entry)));
    const isTarget = scriptsOf(pkg).some(([, script]) =>
      new RegExp(`(-d|--out-?dir|-o)[ =](\\./)?${folderOf(entry).split('/')[0]}\\b`).test(script),
    );
    return source ? !source.typed && hasSourceFolder && isTarget : true;
  });
}
