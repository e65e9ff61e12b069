import type { Edge, Module } from '../model/plan.js';
import { isObject } from '../support/json-values.js';
import { folderOf, inFolder, formatLetterOf, relativeSpecifier, withFormatLetter } from '../support/paths.js';
import type { Decisions } from './decisions.js';

/**
 * Gives each path alias, such as `@lib/a` from tsconfig `paths` or module-alias, a specifier that plain Node
 * understands: `#lib/a.js` through the `imports` map of package.json, or else a relative path.
 */
export function resolveAliases(decisions: Decisions): void {
  for (const module of decisions.live) {
    if (module.status !== 'open' || !module.host.node || decisions.modeOf(module) === 'kept') continue;
    for (const edge of module.edges) {
      const { target, to } = edge;
      if (!target?.alias || target.aliasLasts) continue;
      const subpath =
        to && mayUseImportsMap(decisions, module, to)
          ? subpathImport(decisions, edge, to, target.specifier)
          : undefined;
      decisions.describeEdge(edge, { unaliased: subpath ?? target.specifier });
    }
  }
}

/**
 * For TypeScript the map points at tsc's output. A tool that runs the sources, such as ts-node, would not find that.
 */
function mayUseImportsMap({ constraints, packages }: Decisions, from: Module, to: Module): boolean {
  if (constraints.aliases === 'relative' || to.declaration || to.pkg !== from.pkg) return false;
  return (
    !to.typed ||
    (to.config?.emits === true && !packages.get(to.pkg)?.runsInPlace && from.config?.options.rootDir !== undefined)
  );
}

/** `#name/…`, with its entry in the package's `imports` map, if one can be made. */
function subpathImport(decisions: Decisions, { from, load }: Edge, to: Module, relative: string): string | undefined {
  const { pkg } = from;
  const output = to.output ?? inFolder(folderOf(from.path), relative);
  const file = relativeSpecifier(
    pkg.folder,
    to.newPath === to.path ? output : withFormatLetter(output, formatLetterOf(to.newPath)),
  );
  const entry = file.startsWith('./') ? entryFor(load.specifier ?? '', file, to) : undefined;
  if (!entry) return undefined;
  const declared = isObject(pkg.manifest.imports) ? pkg.manifest.imports[entry.key] : undefined;
  if ((decisions.packages.get(pkg)?.imports.get(entry.key) ?? declared ?? entry.value) !== entry.value)
    return undefined;
  decisions.addImport(pkg, entry.key, entry.value);
  return entry.specifier;
}

/** The entry for an alias: `@db` gives `#db`, and `@lib/a` gives `#lib/*`. `@/a` takes its name from the folder. */
function entryFor(
  alias: string,
  file: string,
  { path, pkg }: Module,
): { key: string; value: string; specifier: string } | undefined {
  const [first = '', ...rest] = alias.replace(/\/$/, '').split('/');
  const word = first.replace(/^[^\p{L}\d_]+/u, '');
  if (rest.length === 0) return word ? { key: `#${word}`, value: file, specifier: `#${word}` } : undefined;
  const start = file.lastIndexOf(`/${rest.join('/')}`);
  const name = word || path.slice(pkg.folder.length).split('/').find(Boolean);
  if (start === -1 || !name) return undefined;
  return { key: `#${name}/*`, value: `${file.slice(0, start)}/*`, specifier: `#${name}${file.slice(start)}` };
}
