// Parsed source files, for edits that need more of the syntax than a file's facts have.
import { bindingOf, type Call, callOf, startOf, variableSetTo } from '../analyze/syntax/nodes.js';
import { parseSource } from '../analyze/syntax/parse.js';
import type { Path, Tree } from '../analyze/syntax/tree.js';
import { walk } from '../analyze/syntax/walk.js';
import type { FileEdit } from '../model/changes.js';
import type { SurveyedEdge, SurveyedModule } from '../model/graph.js';
import type { Edit, Style } from '../model/text.js';
import type { Project } from '../project/index.js';
import { memoize } from '../support/collections.js';
import { isTypeScript } from '../support/paths.js';
import { joinRemovals } from '../text/edits.js';
import { commonStyle } from '../text/style.js';

export interface Source {
  path: string;
  module: SurveyedModule;
  text: string;
  tree: Tree;
  style: Style;
}

export function parseTree(path: string, text: string): Tree | undefined {
  const parsed = parseSource(path, text);
  return 'ast' in parsed
    ? walk(text, parsed.ast.program.body, true, isTypeScript(path) || parsed.needsCompiler)
    : undefined;
}

const treesOf = memoize(({ files }: Project) => memoize((path: string) => parseTree(path, files.textOf(path))));

/** Undefined for a file that cannot be parsed, or that the run may not edit. */
export function sourceOf(project: Project, module: SurveyedModule): Source | undefined {
  const { path, facts, status } = module;
  const tree = facts.failure || status !== 'open' ? undefined : treesOf(project)(path);
  return tree && { path, module, text: tree.text, tree, style: commonStyle([facts.style]) };
}

export const editsIn = ({ path }: Source, edits: readonly Edit[]): FileEdit[] =>
  joinRemovals(edits).map((edit) => ({ ...edit, file: path }));

export function requireCallOf({ tree }: Source, { load }: SurveyedEdge): Path<Call> | undefined {
  const name = tree.free.get('require')?.find(({ node }) => startOf(node) === load.span.start);
  return name && callOf(name);
}

/** An expression whose value is a loaded module, or with `member` one member of it. */
export interface Holder {
  path: Path;
  member?: string | undefined;
}

/** Where a file uses what a `require` or an import gives it: each use of `db` after `const db = require('./db')`. */
export function holdersOf(source: Source, edge: SurveyedEdge): Holder[] {
  const { clause, site } = edge.load;
  const call = requireCallOf(source, edge);
  const referencesTo = (name: string, member: string | undefined): Holder[] =>
    (bindingOf({ type: 'Identifier', name }, call?.scope ?? source.tree.top)?.references ?? []).map((path) => ({
      path,
      member,
    }));
  if (clause)
    return clause.bindings.flatMap(({ local, imported }) =>
      referencesTo(local, /^(default|[*=])$/.test(imported) ? undefined : imported),
    );
  const { name, properties } = site?.declarator ?? {};
  if (properties) return properties.flatMap(({ key, local }) => referencesTo(local, key));
  if (name !== undefined) return referencesTo(name, site?.member?.name);
  return call ? (variableSetTo(call)?.references ?? [call]).map((path) => ({ path })) : [];
}
