// Finds who calls a helper of the tests, in its own file and in those that import it.
import { accessOn, dottedName, isConstant, keyName, memberName, variableSetTo } from '../../analyze/syntax/nodes.js';
import { type Closure, lookup, type Path } from '../../analyze/syntax/tree.js';
import type { Project } from '../../project/index.js';
import { holdersOf, type Source, sourceOf } from '../sources.js';

export interface Place {
  source: Source;
  path: Path;
}

/** The name under which a value is exported: empty for `module.exports = value`, undefined if it is not. */
function exportedAs(path: Path): string | undefined {
  const { parent, key, node } = path;
  if (parent?.node.type === 'ExportDefaultDeclaration') return '';
  const property = node.type === 'ObjectMethod' ? path : parent;
  if (property?.node.type === 'ObjectProperty' || property?.node.type === 'ObjectMethod')
    return property.parent && exportedAs(property.parent) === '' ? keyName(property.node.key, false) : undefined;
  return key === 'right' ? assignedExport(parent) : undefined;
}

function assignedExport(parent: Path | undefined): string | undefined {
  if (parent?.node.type !== 'AssignmentExpression') return undefined;
  const target = dottedName(parent.node.left) ?? '';
  return target === 'module.exports' ? '' : /^(?:module\.)?exports\.([\w$]+)$/.exec(target)?.[1];
}

/** The places in other files that use the export `name`. Undefined if they cannot all be found. */
function importersOf(project: Project, source: Source, name: string): Place[] | undefined {
  // `exports.load()` inside the file is a caller that no binding shows.
  if (name !== '' && source.module.facts.exports.readsItself) return undefined;
  const places = source.module.importers
    .filter(({ runs }) => runs)
    .map((edge) => {
      const importer = sourceOf(project, edge.from);
      return (
        importer &&
        holdersOf(importer, edge).flatMap(({ path, member }): Place[] => {
          const access = accessOn(path);
          if (member !== undefined || name === '')
            return (member ?? '') === name && !(name === '' && access) ? [{ source: importer, path }] : [];
          return !access || memberName(access.node) === name ? [{ source: importer, path: access ?? path }] : [];
        })
      );
    });
  return places.every((it) => it !== undefined) ? places.flat() : undefined;
}

/** Every mention of a function that keeps its name. Undefined if there may be others. */
export function usesOfHelper(project: Project, source: Source, { path }: Closure): Place[] | undefined {
  const { node, scope } = path;
  const binding = node.type === 'FunctionDeclaration' && node.id ? lookup(scope, node.id.name) : variableSetTo(path);
  const own = exportedAs(path);
  if (own === undefined && (!binding || !isConstant(binding))) return undefined;
  const isNamedExport = source.module.facts.esmExports.locals.find(([, local]) => local === binding?.name)?.[0];
  const places = [
    ...(own === undefined ? [] : [importersOf(project, source, own)]),
    ...(isNamedExport && isNamedExport !== 'default' && !scope.closure
      ? [importersOf(project, source, isNamedExport)]
      : []),
    ...(binding?.references ?? [])
      .filter(({ key }) => key !== 'specifiers')
      .map((reference) => {
        const name = exportedAs(reference);
        return name === undefined ? [{ source, path: reference }] : importersOf(project, source, name);
      }),
  ];
  return places.every((it) => it !== undefined) ? places.flat() : undefined;
}
