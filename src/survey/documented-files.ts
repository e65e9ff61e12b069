// Finds the inner files that a library's own docs tell its users to load, as in `require('dates/functions/parse')`.
import type { Package } from '../model/package.js';
import { pathsUnder } from '../support/collections.js';
import { escapeRegExp } from '../support/identifiers.js';
import { inFolder, relativePath } from '../support/paths.js';
import type { DraftGraph, DraftModule } from './draft.js';

/** A changelog may name files that are no longer meant to be used. */
const MANUAL = /^(readme[\w.-]*|(docs?|documentation)\/.*|api|usage)\.(mdx?|markdown)$/i;

/** Empty for a package with an `exports` map, which says itself what may be loaded. */
export function documentedFiles(graph: DraftGraph, pkg: Package): { module: DraftModule; doc: string }[] {
  const { name, exports } = pkg.manifest;
  if (typeof name !== 'string' || exports !== undefined) return [];
  const { files, resolver } = graph.project;
  const load = new RegExp(
    String.raw`(?:\brequire\(|\bimport\(|\bfrom |\bimport )['"]${escapeRegExp(name)}/([\w./-]+)['"]`,
    'g',
  );
  return pathsUnder(files.paths, pkg.folder)
    .filter((path) => MANUAL.test(relativePath(pkg.folder, path)))
    .flatMap((doc) =>
      [...files.textOf(doc).matchAll(load)].flatMap(([, inner = '']) => {
        const module = graph.at(resolver.sourceAt(inFolder(pkg.folder, inner)) ?? '');
        return module && module.pkg === pkg && !module.declaration ? { module, doc } : [];
      }),
    );
}
