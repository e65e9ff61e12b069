// `const dotenv = require('dotenv'); dotenv.config();` becomes `import 'dotenv/config'`, which runs before later imports.
import { accessOn, callOf, memberName, statementSpan } from '../analyze/syntax/nodes.js';
import { removalOf } from '../integrations/mocks/changes.js';
import { editsIn, holdersOf, sourceOf } from '../integrations/sources.js';
import type { OfferContext } from '../integrations/types.js';
import type { Alternative, SmallEdit } from '../model/approach.js';
import type { Edge, Module } from '../model/plan.js';
import type { Project } from '../project/index.js';
import { replace } from '../text/edits.js';
import { quoted } from '../text/style.js';

function smallEditFor(project: Project, edge: Edge): SmallEdit[] {
  const { from, load, outside } = edge;
  const { method = '', specifier = '' } = outside?.traits.setup ?? {};
  const source =
    project.resolver.resolve(from.path, specifier).kind === 'outside' ? sourceOf(project, from) : undefined;
  const [holder, other] = source ? holdersOf(source, edge) : [];
  const declaration = load.clause
    ? load.span
    : load.site?.declarator?.all.length === 1
      ? load.site.declarator.declaration
      : undefined;
  if (!source || !holder || other || !declaration) return [];
  const callee = holder.member === undefined ? accessOn(holder.path) : holder.path;
  const call = callee && (holder.member ?? memberName(callee.node)) === method ? callOf(callee) : undefined;
  const statement =
    call?.node.arguments.length === 0 && call.parent?.node.type === 'ExpressionStatement' ? call.parent : undefined;
  if (!statement || statement.parent) return [];
  const name = quoted(specifier, source.style);
  const code = (load.clause ? `import ${name}` : `require(${name})`) + source.style.semicolon;
  const span = statementSpan(statement.node, source.text);
  const edits = editsIn(source, [removalOf(source, declaration), replace(span, code)]);
  return [{ edits, finding: { code: 'setup-import', file: from.path, at: span.start, details: [specifier] } }];
}

/** Where the call stands above no load that it matters to, it can stay. */
const isInTheWay = ({ setup, cause, edges }: Module): boolean =>
  setup !== undefined || [cause, ...edges.map((it) => it.cause)].some((it) => it?.code === 'load-order');

export function importSetups({ project, plan }: OfferContext): Alternative[] {
  const edges = [...plan.modules.values()]
    .filter(isInTheWay)
    .flatMap((it) => it.edges.find(({ outside }) => outside?.traits.setup) ?? []);
  return [{ id: 'setup-imports', smallEdits: edges.flatMap((edge) => smallEditFor(project, edge)) }];
}
