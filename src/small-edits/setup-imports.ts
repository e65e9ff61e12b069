// Turns `const dotenv = require('dotenv'); dotenv.config();` into `import 'dotenv/config'`, which runs before the later
// imports.
import { accessOn, callOf, memberName, statementSpan } from '../analyze/syntax/nodes.js';
import type { Path } from '../analyze/syntax/tree.js';
import { removalOf } from '../integrations/mocks/changes.js';
import { editsIn, holdersOf, sourceOf, type Source } from '../integrations/sources.js';
import type { OfferContext } from '../integrations/types.js';
import type { Alternative, SmallEdit } from '../model/approach.js';
import type { Edge, Module } from '../model/plan.js';
import type { Span } from '../model/text.js';
import type { Project } from '../project/index.js';
import { replace } from '../text/edits.js';
import { quoted } from '../text/style.js';

/** The top-level statement `dotenv.config();`, if that is all that the file does with the package. */
function onlyCallIn(source: Source, edge: Edge, method: string): Path | undefined {
  const [holder, other] = holdersOf(source, edge);
  if (!holder || other) return undefined;
  const callee = holder.member === undefined ? accessOn(holder.path) : holder.path;
  const call = callee && (holder.member ?? memberName(callee.node)) === method ? callOf(callee) : undefined;
  const statement = call?.node.arguments.length === 0 ? call.parent : undefined;
  return statement?.node.type === 'ExpressionStatement' && !statement.parent ? statement : undefined;
}

function declarationOf({ clause, span, site }: Edge['load']): Span | undefined {
  if (clause) return span;
  return site?.declarator?.all.length === 1 ? site.declarator.declaration : undefined;
}

function smallEditFor(project: Project, edge: Edge): SmallEdit[] {
  const { from, load, outside } = edge;
  const { method = '', specifier = '' } = outside?.traits.setup ?? {};
  const source =
    project.resolver.resolve(from.path, specifier).kind === 'outside' ? sourceOf(project, from) : undefined;
  const [statement, declaration] = [source && onlyCallIn(source, edge, method), declarationOf(load)];
  if (!source || !statement || !declaration) return [];
  const name = quoted(specifier, source.style);
  const code = (load.clause ? `import ${name}` : `require(${name})`) + source.style.semicolon;
  const span = statementSpan(statement.node, source.text);
  const edits = editsIn(source, [removalOf(source, declaration), replace(span, code)]);
  return [{ edits, finding: { code: 'setup-import', file: from.path, at: span.start, details: [specifier] } }];
}

/** Whether load order costs the file a rung or a separate set-up module. If not, `dotenv.config()` can stay. */
const isInTheWay = ({ setup, cause, edges }: Module): boolean =>
  setup !== undefined || [cause, ...edges.map((it) => it.cause)].some((it) => it?.code === 'load-order');

export function importSetups({ project, plan }: OfferContext): Alternative[] {
  const edges = [...plan.modules.values()]
    .filter(isInTheWay)
    .flatMap((it) => it.edges.find(({ outside }) => outside?.traits.setup) ?? []);
  return [{ id: 'setup-imports', smallEdits: edges.flatMap((edge) => smallEditFor(project, edge)) }];
}
