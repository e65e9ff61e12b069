// What a translation of mocks asks of the plan. These are choices of an approach, which `review.ts` carries out.
import type { SurveyedEdge } from '../../model/graph.js';

export const MOCKS_TRANSLATED = 'mocks';

/** The mocks of this test file have their ES form. */
export const mocksOf = (path: string): string => `mocks:${path}`;

/** A lazy require that a test stubs becomes an import, since nothing else can be stubbed. */
export const importedEarly = ({ from, load }: SurveyedEdge): string => `import-early:${from.path}:${load.specifier}`;

/** A test changes its stub later, so the real module has one object as its default export too. */
export const oneObject = (path: string): string => `one-object:${path}`;
