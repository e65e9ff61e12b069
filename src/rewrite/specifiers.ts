import type { Edge } from '../plan/index.js';
import { folderOf, isRelative, markOf, relativeSpecifier, withMark } from '../support/paths.js';

export interface SpecifierRules {
  addsExtensions: boolean;
  /** The user asked for extensions by name, so sources that a bundler compiles get them too. */
  insists: boolean;
  renames: boolean;
}

/** Import specifiers are URLs, where these characters mean something. */
const escapeUrl = (specifier: string): string =>
  specifier.replace(/(?<!^)#|[%?\\\t\n\r]/g, (character) => encodeURIComponent(character));

/** Whether Node's rules for imports apply to a specifier after the run. */
function followsImportRules({ from, load, how }: Edge, rules: SpecifierRules): boolean {
  if (load.kind === 'resolve' || load.kind === 'grip' || from.status === 'frozen') return false;
  if (from.config?.dual) return load.kind !== 'require' && load.clause?.bindings[0]?.imported !== '=';
  if (from.typed && !from.host.node && !from.host.browser && !rules.insists) return false;
  if (load.kind === 'dynamic') return how === 'import' && (from.status === 'open' || rules.insists);
  return from.status === 'open' && from.format === 'esm' && how !== 'require';
}

/** The specifier that an edge has after the run. */
export function newSpecifier(edge: Edge, rules: SpecifierRules): string {
  const { target, to, load, from } = edge;
  const written = load.specifier ?? '';
  if (edge.provided?.specifier && edge.how !== 'require' && rules.renames) return edge.provided.specifier;
  if (!target || target.kind === 'missing' || target.kind === 'builtin') return written;
  if (to?.exposure.byPlatform) return written;
  // Declarations in another folder are found through the package's `types`, which a file's own name bypasses.
  const types = from.typed && (!edge.runs || !from.config?.emits) && isRelative(written) ? to?.describedBy : undefined;
  if (
    types &&
    to &&
    folderOf(types.path) !== folderOf(to.path) &&
    rules.addsExtensions &&
    followsImportRules(edge, rules)
  ) {
    return relativeSpecifier(folderOf(from.path), types.newPath.replace(/\.d\.([cm]?)ts$/, '.$1js'));
  }
  const isRenamed = rules.renames && to !== undefined && to.newPath !== to.path;
  const isImport = rules.addsExtensions && followsImportRules(edge, rules);
  if (target.alias && edge.unaliased?.startsWith('#') && rules.renames) return edge.unaliased;
  if (target.alias && !(edge.unaliased && rules.addsExtensions) && !isRenamed) return written;
  if (!isImport && !(isRenamed && target.spelled) && !target.alias) return written;
  const isAsset = !from.host.node && !to && !/\.[cm]?js(on)?$/.test(target.specifier);
  const specifier = isRenamed && target.spelled ? withMark(target.specifier, markOf(to.newPath)) : target.specifier;
  if (isAsset || edge.how === 'require' || from.typed || load.kind === 'resolve') return isAsset ? written : specifier;
  const query =
    from.origin === 'native' && load.kind !== 'require' && !/[?#]/.test(specifier)
      ? (/(?<!^)[?#].*/s.exec(written)?.[0] ?? '')
      : '';
  const isSame = written.includes('%') && load.kind !== 'require' && encodeURI(specifier) + query === written;
  return isSame ? written : escapeUrl(specifier) + query;
}
