// What the integrations of code generators share: the file that one writes may not be there yet.
import type { SurveyedEdge, SurveyedModule } from '../model/graph.js';
import { folderOf, inFolder, isRelative } from '../support/paths.js';

const stemOf = (path: string): string => path.replace(/\.[cm]?[jt]s$/, '');

/** The requires and imports whose relative specifier points at a file, whether or not that exists. */
export const edgesNaming = (modules: ReadonlyMap<string, SurveyedModule>, path: string): SurveyedEdge[] =>
  [...modules.values()].flatMap(({ edges }) =>
    edges.filter(
      ({ from, load: { specifier = '' } }) =>
        isRelative(specifier) && stemOf(inFolder(folderOf(from.path), specifier)) === stemOf(path),
    ),
  );
