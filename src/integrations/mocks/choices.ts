// Ids by which a translation of mocks asks something of the next plan. They travel in `approach.choices`, and `plan.ts`
// acts on them.
import type { SurveyedEdge } from '../../model/graph.js';

export const MOCKS_TRANSLATED = 'mocks';

/** The mocks of this test file are translated. */
export const mocksOf = (path: string): string => `mocks:${path}`;

/** A `require` in a function becomes a static import if a test stubs its target: ES mocks reach only imports. */
export const importedEarly = ({ from, load }: SurveyedEdge): string => `import-early:${from.path}:${load.specifier}`;

/**
 * A test changes its stub later (`fake.read = …`). Named imports would miss that, so the real module gets one object as
 * its default export, and importers use that.
 */
export const oneObject = (path: string): string => `one-object:${path}`;
