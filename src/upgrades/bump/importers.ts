// Adapts the importers of a bumped package. The old release was one function or object, and the ES release has that as
// its default export, or has only names. So `require('chalk')` becomes `require('chalk').default`, which the migration
// then turns into an import.
import { accessOn, endOf, memberName, startOf } from '../../analyze/syntax/nodes.js';
import { editsIn, holdersOf, type Source, sourceOf } from '../../integrations/sources.js';
import type { ImportBinding, Use } from '../../model/facts/index.js';
import type { SurveyedEdge } from '../../model/graph.js';
import { needsObject } from '../../model/queries.js';
import type { Edit } from '../../model/text.js';
import { isUnder, packageNameOf } from '../../support/paths.js';
import { insert, replace } from '../../text/edits.js';
import { type ImportParts, printImport, printRecord } from '../../text/print.js';
import { declaresAtAll } from '../manifest.js';
import type { Editing } from '../types.js';

/** Export names that cannot be variables. */
const RESERVED =
  /^(default|delete|new|in|of|function|class|var|let|const|import|export|catch|try|for|while|if|with|this|void|typeof)$/;

/**
 * Whether the code needs the default export: it uses the value as a whole, or reads a member that is no named export.
 */
const meansDefault = (use: Use, names: ReadonlySet<string>): boolean =>
  names.has('default') &&
  !use.reads.includes('default') &&
  (needsObject(use) || use.reads.some((name) => !names.has(name)));

const lettersOf = (name: string): string => name.replace(/[^a-z\d]/gi, '').toLowerCase();

/**
 * The name under which a release with no default export has the function that the package once was: its only export, or
 * the one that is named like the package, as `isIP` is for is-ip.
 */
function nameOfOldValue(
  { load: { specifier = '' } }: SurveyedEdge,
  use: Use,
  names: ReadonlySet<string>,
): string | undefined {
  if (names.has('default') || !use.called) return undefined;
  const own = lettersOf(specifier.replace(/.*\//, ''));
  return names.size === 1 ? [...names][0] : [...names].find((name) => lettersOf(name) === own);
}

function requireEdits(edge: SurveyedEdge, names: ReadonlySet<string>): Edit[] {
  const { use, site, span } = edge.load;
  const name = meansDefault(use, names) ? 'default' : nameOfOldValue(edge, use, names);
  return site && !site.bare && name !== undefined ? [insert(span.end, `.${name}`)] : [];
}

/** The one variable of `import x`, `import * as x` or `import x = require()`. */
function wholeBindingOf({ kind, clause }: SurveyedEdge['load']): ImportBinding | undefined {
  const [only, other] = kind === 'import' && !clause?.typeOnly ? (clause?.bindings ?? []) : [];
  return other || only?.braced || only?.typeOnly ? undefined : only;
}

/** Switches between `import x`, `import * as x` and `import x = require()`, to the form that gives the old value. */
function clauseEdits({ text, style }: Source, edge: SurveyedEdge, names: ReadonlySet<string>): Edit[] {
  const { load } = edge;
  const only = wholeBindingOf(load);
  if (!only) return [];
  const { imported, local, use, start } = only;
  const rewritten = (parts: ImportParts): Edit[] => [
    replace(load.span, printImport(parts, load.specifier ?? '', style)),
  ];
  const name = nameOfOldValue(edge, use, names);
  if (name !== undefined) return rewritten({ named: [[name, local]] });
  if (imported === 'default') return names.has('default') ? [] : [insert(start, '* as ')];
  if (!meansDefault(use, names)) return [];
  if (imported === '*') return [replace({ start, end: text.indexOf(local, text.indexOf('as', start) + 2) }, '')];
  return rewritten({ default: local, named: [] });
}

/** Whether the load puts the whole package in one variable, which only has its members read. */
function takesWhole({ site, clause, use }: SurveyedEdge['load']): boolean {
  if (!clause) return Boolean(site?.declarator?.name) && !site?.member && !needsObject(use);
  const [only, other]: (ImportBinding | undefined)[] = clause.bindings;
  if (!only || other) return false;
  return /^(default|\*)$/.test(only.imported) && only.typeReferences.length === 0 && !needsObject(only.use);
}

/**
 * For lodash-es, `_.chunk(…)` becomes `chunk(…)`, if every use reads an export whose name the file does not use yet.
 */
function namedEdits(source: Source, edge: SurveyedEdge, names: ReadonlySet<string>): Edit[] | undefined {
  const { site, argument, span } = edge.load;
  const accesses = holdersOf(source, edge).map(({ path }) => accessOn(path)?.node);
  const taken = [...new Set(accesses.map((it) => memberName(it) ?? 'default'))].sort();
  const isFree = (name: string): boolean =>
    names.has(name) &&
    !RESERVED.test(name) &&
    !source.tree.free.has(name) &&
    !source.tree.bindings.some((it) => it.name === name);
  if (!takesWhole(edge.load) || taken.length === 0 || !taken.every(isFree)) return undefined;
  const list = printRecord(
    taken.map((it) => [it, it]),
    source.style,
  );
  const head = site?.declarator
    ? replace(site.declarator.target, list)
    : replace({ start: span.start, end: argument.start }, `import ${list} from `);
  return [
    head,
    ...accesses.flatMap((it) => (it ? replace({ start: startOf(it), end: endOf(it) }, memberName(it) ?? '') : [])),
  ];
}

/**
 * `edition` is the package that replaces `name`, as lodash-es does lodash. A subpath that it lacks (`lodash/fp`) stays.
 */
export function adaptImporters({ survey, project, edit }: Editing, folder: string, name: string, edition = name): void {
  const { graph, dependencies } = survey();
  const isInstalled = project.installed.folderOf(edition, project.packages.around(folder)) !== undefined;
  const adapt = (source: Source, edge: SurveyedEdge): Edit[] => {
    const { specifier = '', argument, kind } = edge.load;
    const { importPath: file } = project.resolver.resolve(source.path, edition + specifier.slice(name.length));
    const start = argument.start + 1;
    if (!source.text.startsWith(name, start) || (isInstalled && !file)) return [];
    const renamed = edition === name ? [] : [replace({ start, end: start + name.length }, edition)];
    const { format, names } = dependencies.surfaceOf(file ?? '');
    if (
      format !== 'esm' ||
      names.has('module.exports') ||
      isAlsoCommonJs(source.path, edition + specifier.slice(name.length))
    )
      return renamed;
    const named = edition === name ? undefined : namedEdits(source, edge, names);
    const edits = named ?? (kind === 'require' ? requireEdits(edge, names) : clauseEdits(source, edge, names));
    return edits.some((it) => it.start < start && start < it.end)
      ? edits.map((it) => ({ ...it, text: it.text.replace(specifier, edition + specifier.slice(name.length)) }))
      : [...renamed, ...edits];
  };
  const isAlsoCommonJs = (from: string, specifier: string): boolean =>
    dependencies.formatOf(project.resolver.resolve(from, specifier).path ?? '') === 'commonjs';
  for (const module of graph.modules.values()) {
    const isOurs = module.pkg.folder === folder || (isUnder(folder, module.path) && !declaresAtAll(module.pkg, name));
    const edges = isOurs ? module.edges.filter(({ load }) => packageNameOf(load.specifier ?? '') === name) : [];
    const source = edges.length > 0 ? sourceOf(project, module) : undefined;
    if (source)
      edit(
        ...editsIn(
          source,
          edges.flatMap((edge) => adapt(source, edge)),
        ),
      );
  }
}
