// Finds the loads through which a test reaches a mocked module.
import type { Dependencies } from '../../dependencies/index.js';
import { builtinName } from '../../model/builtins.js';
import type { SurveyedEdge, SurveyedModule } from '../../model/graph.js';
import { loadedBy, runningImportersOf, targetsOf } from '../../model/queries.js';
import type { Resolution } from '../../model/resolution.js';
import { memoize } from '../../support/collections.js';
import { reachable, reaches } from '../../support/graphs.js';
import { packageNameOf } from '../../support/paths.js';

/** What a mock is registered under: a file of the project, a builtin or a package's path. */
export const keyOf = ({ target, load }: SurveyedEdge): string => keyOfTarget(target, load.specifier);

export const keyOfTarget = (target: Resolution | undefined, specifier = '*'): string =>
  target?.kind === 'builtin' ? builtinName(target.specifier) : (target?.path ?? specifier);

/** Gives a function that tells whether a load may lead to one of the `mocked` modules, directly or further down. */
export function mockReacher(mocked: SurveyedEdge[], dependencies: Dependencies): (edge: SurveyedEdge) => boolean {
  const keys = new Set(mocked.map(keyOf));
  const mocksBuiltin = mocked.some(({ target }) => target?.kind === 'builtin');
  const packages = mocked.flatMap(({ to, target }) =>
    !to && target?.kind === 'outside' ? packageNameOf(target.specifier) : [],
  );
  const isDirect = (edge: SurveyedEdge): boolean => {
    const file = !edge.to && edge.target?.kind === 'outside' ? edge.target.path : undefined;
    if (keys.has(keyOf(edge)) || file === undefined) return keys.has(keyOf(edge));
    // Under Jest, mocks also apply inside a package: to any builtin, and to the package's own dependencies.
    const { dependencies: own, peerDependencies: peers } = dependencies.manifestAround(file);
    return mocksBuiltin || packages.some((name) => own?.[name] ?? peers?.[name]);
  };
  const loadsMock = ({ edges }: SurveyedModule): boolean =>
    edges.some((it) => it.runs && !it.load.mockKind && isDirect(it));
  const leadsToMock = memoize((module: SurveyedModule) => reaches(module, loadedBy<SurveyedModule>, loadsMock));
  return (edge) => keys.size > 0 && (keys.has('*') || isDirect(edge) || targetsOf(edge).some(leadsToMock));
}

/** The loads, among some modules and all that they load, that lead to one of the mocked modules. */
export function loadsLeadingTo<Module extends SurveyedModule>(
  roots: Module[],
  keys: ReadonlySet<string>,
): Module['edges'][number][] {
  const isMocked = (edge: SurveyedEdge): boolean => edge.runs && !edge.load.mockKind && keys.has(keyOf(edge));
  const behind = (module: SurveyedModule): SurveyedModule[] =>
    module.edges.flatMap((edge) => (edge.runs && !edge.load.mockKind && !isMocked(edge) ? targetsOf(edge) : []));
  const loaded = [...reachable<SurveyedModule>(roots, behind)];
  const above = reachable(
    loaded.filter(({ edges }) => edges.some(isMocked)),
    runningImportersOf<SurveyedModule>,
  );
  return loaded.flatMap(({ edges }) =>
    edges.filter(
      (edge) => isMocked(edge) || (edge.runs && !edge.load.mockKind && targetsOf(edge).some((it) => above.has(it))),
    ),
  );
}
