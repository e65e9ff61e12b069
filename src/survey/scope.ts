// Applies the path arguments, `--ignore`, `--keep` and `--ext`: which files convert, and how each package gets there.
import { AS_COMMONJS } from '../model/claims.js';
import { EsmshiftError } from '../model/errors.js';
import type { ProjectFiles } from '../model/files.js';
import type { SurveyedPackage } from '../model/graph.js';
import type { Package } from '../model/package.js';
import { isNegated, pathMatcher } from '../project/globs.js';
import { nodeTarget } from '../project/node-version.js';
import { groupBy } from '../support/collections.js';
import { formatLetterOf } from '../support/paths.js';
import { isSamplePackage } from './classify.js';
import type { DraftGraph, DraftModule } from './draft.js';

/** Matches the paths of an option. Given `what`, its name for the message, throws if a pattern matches no file. */
export function matcherFor(
  { project: { files } }: DraftGraph,
  patterns: string[] = [],
  what?: string,
): (path: string) => boolean {
  const unmatched = what ? patterns.find((pattern) => !matchesAny(files, pattern)) : undefined;
  if (unmatched !== undefined) throw new EsmshiftError(`${what} "${unmatched}" matches no file of the project.`);
  return pathMatcher(patterns);
}

const matchesAny = ({ paths }: ProjectFiles, pattern: string): boolean =>
  paths.some(pathMatcher([isNegated(pattern) ? pattern.slice(1) : pattern]));

/** Decides which files and packages this run is about. */
export function decideScope(graph: DraftGraph): void {
  const { project, options } = graph;
  const { paths = [] } = options;
  const isSelected = paths.length > 0 ? matcherFor(graph, paths, 'The path') : (): boolean => true;
  const [isIgnored, isKept] = [matcherFor(graph, options.ignore), matcherFor(graph, options.keep)];
  // A `.cjs` or `.cts` file is converted only if the user names it exactly.
  const named = new Set(options.reopensCjs ? project.sources : paths);
  reportUnmatched(graph);
  for (const module of graph.modules.values()) {
    const { path, config, facts } = module;
    if (isIgnored(path)) module.status = 'ignored';
    else if (
      !isSelected(path) ||
      (formatLetterOf(path) === 'c' && !named.has(path)) ||
      (config?.dual && !suitsBothBuilds(module))
    )
      module.status = 'follows';
    if (isKept(path) || facts.traits.keepAt !== undefined) keep(graph, module);
  }
  describePackages(graph, isSelected, isIgnored);
}

/**
 * Whether a source that tsc builds as both CommonJS and ESM may be converted. Not if it assigns its exports:
 * `export default` in place of `module.exports =` would change what the CommonJS build gives.
 */
const suitsBothBuilds = ({ typed, facts }: DraftModule): boolean =>
  typed && facts.exports.form === 'none' && !facts.exportEquals;

type Matcher = (path: string) => boolean;

function describePackages(graph: DraftGraph, isSelected: Matcher, isIgnored: Matcher): void {
  const members = groupBy(graph.modules.values(), ({ pkg }) => pkg);
  for (const pkg of graph.project.packages.all) {
    const modules = members.get(pkg) ?? [];
    const isWhole = modules.every(({ path }) => isSelected(path) || formatLetterOf(path) !== '');
    describePackage(
      graph,
      pkg,
      modules,
      isIgnored(pkg.path) && pkg.manifest.type !== 'module' ? 'mjs' : modeOf(graph, pkg, modules, isWhole),
    );
  }
}

function keep(graph: DraftGraph, module: DraftModule): void {
  const because = { code: 'kept', at: module.facts.traits.keepAt } as const;
  graph.claim(module, { tool: 'esmshift', file: module.path }, { ...AS_COMMONJS, because });
}

function describePackage(graph: DraftGraph, pkg: Package, modules: DraftModule[], mode: SurveyedPackage['mode']): void {
  const { engines } = pkg.manifest.engines ? pkg.manifest : graph.project.packages.around('').manifest;
  const node = nodeTarget(graph.options.node, engines?.node);
  graph.packages.set(pkg, {
    mode,
    node,
    kind: 'library',
    runsInPlace: false,
    hasOwnNode: false,
  });
  if (mode === 'kept') for (const module of modules) if (module.status === 'open') module.status = 'follows';
}

/** `isWhole`: every file that `"type": "module"` would affect is selected. If not, converted files become `.mjs`. */
function modeOf(graph: DraftGraph, pkg: Package, modules: DraftModule[], isWhole: boolean): SurveyedPackage['mode'] {
  if (pkg.isFormatMarker || isSamplePackage(pkg)) return 'kept';
  if (pkg.manifest.type === 'module') return 'module';
  const bans = graph.options.ignoresBans ? [] : graph.packageUses.of(pkg).bans;
  if (bans.length > 0 && modules.some(({ status }) => status === 'open')) {
    graph.bans.set(pkg, bans);
    graph.findings.push(...bans);
    return 'kept';
  }
  return graph.options.ext === 'mjs' || !isWhole ? 'mjs' : 'type';
}

function reportUnmatched({ options, project, findings }: DraftGraph): void {
  for (const option of ['keep', 'ignore'] as const)
    for (const pattern of options[option]?.filter((it) => !matchesAny(project.files, it)) ?? [])
      findings.push({ code: 'pattern-unmatched', file: 'package.json', details: [`--${option}`, pattern] });
}
