// Tells the code that a project ships from its tests, settings, scripts, examples and docs.
import type { Claim, ToolRef } from '../model/claims.js';
import { hasRole, looksLikeTest, targetsOf } from '../model/queries.js';
import { groupBy } from '../support/collections.js';
import { reachable } from '../support/graphs.js';
import { relativePath } from '../support/paths.js';
import { byCode, type DraftEdge, type DraftGraph, type DraftModule, type DraftPathReference } from './draft.js';

/** Folders that are not part of the product: `scripts/`, `examples/`, `docs/`, tests and dot folders. */
const SIDE_FOLDER =
  /(^|\/)(\.[\w-]+|scripts?|tools?|examples?|samples?|demos?|docs?|website|bench(marks?)?|perf|e2e|cypress|__\w+__|test[-_]?\w*|\w+[-_]tests?)\//;
/** The same for files at a package's root: `benchmark.js`, `gulpfile.js`, `.eslintrc.js`, `jest.config.js`. */
const SIDE_FILE = /^(bench\w*|example\w*|demo\w*|\w+file|\.[\w.-]+|[\w.-]+\.(config|conf))\.[cm]?[jt]s$/i;
/** `npm start`, `npm run dev` and `npm run worker:prod` start the product. `npm run seed` does not. */
const STARTS_PRODUCT = /^(start|serve|dev|prod|worker)|[:-](start|serve|server|prod)$/;
/** CI settings. What they start is a chore, not the product. */
const WORKFLOW = /(^|\/)\.(github\/workflows|circleci|gitlab-ci|travis)/;

function isBesideProduct(module: DraftModule): boolean {
  const inside = relativePath(module.pkg.folder, module.path);
  return looksLikeTest(module) || hasRole(module, 'config') || SIDE_FOLDER.test(inside) || SIDE_FILE.test(inside);
}

const isScript = ({ file, scope }: ToolRef): boolean => file.endsWith('package.json') && scope !== undefined;

function startsProduct(by: ToolRef, module: DraftModule): boolean {
  // A command in `bin`.
  if (by.file === module.pkg.path && !isScript(by)) return true;
  const isChore = (isScript(by) && !STARTS_PRODUCT.test(by.scope ?? '')) || WORKFLOW.test(by.file);
  return !isChore && !isBesideProduct(module) && (by.tool !== byCode(module).tool || by.file === module.path);
}

/** Whether a claim shows that the file is run by the project's users, or where it is deployed. */
function ships(claim: Claim, module: DraftModule): boolean {
  const { by } = claim;
  if (claim.kind === 'starts') return startsProduct(by, module);
  if (claim.kind !== 'loads') return false;
  if (claim.role === 'api') return !looksLikeTest(module);
  // A framework finds its plugins by convention, and a bundler names the entry of a page.
  const isFound = claim.role === 'plugin' && !isScript(by) && by.tool !== byCode(module).tool;
  const isPage = claim.role === 'hosted' && claim.loader?.bundles !== undefined;
  return (claim.role === 'entry' || isFound || isPage) && !isBesideProduct(module);
}

export function markShipped(graph: DraftGraph, pathReferences: DraftPathReference[]): void {
  const code = graph.live().filter(({ declaration, path }) => !declaration && !path.endsWith('.mdx'));
  const roots = [...groupBy(code, ({ pkg }) => pkg)].flatMap(([{ folder }, modules]) => {
    if (folder !== '' && SIDE_FOLDER.test(`${folder}/`) && !modules[0]?.pkg.isWorkspace) return [];
    const claimed = modules.filter((module) => module.claims.some((claim) => ships(claim, module)));
    // Nothing says how such a package is started, so all of it that is no test, script or setting counts.
    return claimed.length > 0 ? claimed : modules.filter((module) => !isBesideProduct(module));
  });
  const named = groupBy(pathReferences, ({ by }) => by);
  // The files of a large folder may all share one list of candidates, which is then followed once.
  const followed = new Set<readonly DraftModule[]>();
  const guessesOf = (edge: DraftEdge): DraftModule[] => {
    if (edge.to || followed.has(edge.candidates)) return [];
    followed.add(edge.candidates);
    // `require('./scripts/' + name)` names its folder, whatever that is called.
    return targetsOf(edge).filter((it) => (namesFolder(edge) ? !looksLikeTest(it) : !isBesideProduct(it)));
  };
  const reachedFrom = (module: DraftModule): DraftModule[] => [
    ...module.edges.flatMap(({ to, load }) => (to && load.kind !== 'type' ? to : [])),
    // These are only guesses, from a computed name or a path passed to `fork()`, so tests and scripts are left out.
    ...module.edges.flatMap(guessesOf),
    ...(named.get(module) ?? []).flatMap(({ modules }) =>
      modules.filter((it) => isClaimedBy(module, it) && !isBesideProduct(it)),
    ),
  ];
  const isCode = new Set(code);
  for (const module of reachable(roots, reachedFrom)) module.isShipped = isCode.has(module);
}

const namesFolder = ({ load }: DraftEdge): boolean => /\w\//.test(load.prefix ?? '');

const isClaimedBy = ({ path }: DraftModule, { claims }: DraftModule): boolean =>
  claims.some(({ kind, by }) => by.file === path && (kind === 'starts' || kind === 'loads'));
