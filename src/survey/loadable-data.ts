// Keeps fixtures and other data files loadable. They are never edited, so `test/fixtures/a.js` must still be CommonJS
// when its package gets `"type": "module"`, and what it requires must still be there.
import { isPublic } from '../model/queries.js';
import { groupBy, memoize, pathsUnder } from '../support/collections.js';
import { fixtureFolderOf, folderOf, formatLetterOf, inFolder, isRelative, testDataFolderOf } from '../support/paths.js';
import { byCode, type DraftGraph, type DraftModule, type DraftPathReference } from './draft.js';

/** With TypeScript samples in more subfolders than this, one package.json above them all is the smaller diff. */
const MOST_MARKERS = 3;

export const fixtureFolderIn = ({ path, pkg }: DraftModule): string | undefined => {
  if (!pkg.isWorkspace) return fixtureFolderOf(path);
  const inside = fixtureFolderOf(path.slice(pkg.folder.length + 1));
  return inside && inFolder(pkg.folder, inside);
};

/**
 * The test data folders whose TypeScript samples are spread over many subfolders: `test/programs`, for
 * `test/programs/enums/main.ts`, `test/programs/maps/main.ts` and so on.
 */
function crowdedFolders(loadable: DraftModule[]): Set<string | undefined> {
  const samples = groupBy(
    loadable.filter(({ typed }) => typed),
    ({ path }) => testDataFolderOf(path),
  );
  const isCrowded = (modules: DraftModule[]): boolean =>
    new Set(modules.map(({ path }) => folderOf(path))).size > MOST_MARKERS;
  return new Set([...samples].filter(([, modules]) => isCrowded(modules)).map(([top]) => top));
}

/**
 * A CommonJS fixture may be loaded in a way that the code does not show. So its folder gets a package.json with
 * `"type": "commonjs"` (a marker), or the user is told where there is no safe place for one.
 */
export function keepLoadable(graph: DraftGraph, loadable: DraftModule[], pathReferences: DraftPathReference[]): void {
  const named = new Set(pathReferences.map(({ folder }) => folder));
  const listed = new Set(pathReferences.flatMap(({ mention, folder }) => (mention.role === 'list' ? folder : [])));
  const crowded = crowdedFolders(loadable);
  // Code that names a folder, as in `join(__dirname, 'fixtures')`, may list it and find the marker. For a crowded
  // folder we take that risk, unless we see the `readdirSync`.
  const takesMarker = memoize(
    (top: string) =>
      (!named.has(top) || (crowded.has(top) && !listed.has(top))) &&
      pathsUnder(graph.project.sources, top).every((it) => graph.at(it)?.status === 'data'),
  );
  for (const module of loadable) {
    const { path, pkg } = module;
    if (graph.modeOf(module) !== 'type' || formatLetterOf(path) !== '') continue;
    const top = fixtureFolderIn(module) ?? (module.typed ? testDataFolderOf(path) : undefined);
    let folder = top !== undefined && top.length > pkg.folder.length && takesMarker(top) ? top : folderOf(path);
    // Code that lists a folder would take a new package.json there for one more fixture.
    while (listed.has(folder) && folder !== top && folder !== pkg.folder) folder = folderOf(folder);
    if (folder !== pkg.folder && !listed.has(folder)) graph.commonJsFolders.push({ pkg, folder });
    else graph.findings.push({ code: 'left-as-is', file: path });
  }
}

/** Test data is never edited, so a source that it requires must keep its name and its value for `require`. */
export function keepRequired(graph: DraftGraph, data: DraftModule): void {
  for (const { to, runs, load } of data.edges) {
    if (!runs || to?.status !== 'open') continue;
    // `require('../..')` and `require('my-package')` find the entry through package.json, under any name.
    const specifier = load.specifier ?? '';
    if (isPublic(to) && (!isRelative(specifier) || inFolder(folderOf(data.path), specifier) === to.pkg.folder))
      continue;
    graph.claim(to, byCode(data), { kind: 'names', needs: 'forwarder' });
    if (isPublic(to)) continue;
    graph.claim(to, byCode(data), { kind: 'loads', role: 'plugin', how: 'require', takes: 'value' });
  }
}
