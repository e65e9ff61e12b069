// Finds declarations that only help to build a require's specifier, and can go once it is an import: `path`, in `const
// path = require('path'); const db = require(path.join(__dirname, 'db'));`.
import type { PathHelper } from '../../model/facts/index.js';
import type { Span } from '../../model/text.js';
import { groupBy } from '../../support/collections.js';
import { contains } from '../../text/edits.js';
import { spanOf, startOf, statementSpan } from '../syntax/nodes.js';
import { CWD, UNKNOWN } from '../syntax/paths.js';
import type { Binding, Path } from '../syntax/tree.js';
import type { LoadCollector } from './collector.js';

/** A file with more computed requires is likely generated, and checking each variable against each would be slow. */
const MOST_PATHS = 200;

function declarationOf({ declarations: [name, again] }: Binding): Path | undefined {
  let at: Path | undefined = again ? undefined : name;
  while (at && /^(Identifier|Object(Pattern|Property)|VariableDeclarator|Import\w*Specifier)$/.test(at.node.type))
    at = at.parent;
  return /^(Program|BlockStatement)$/.test(at?.parent?.node.type ?? 'Program') ? at : undefined;
}

/** Whether a declaration is safe to remove: it only loads Node's path module, or builds a known string. */
function isHarmless({ node, scope }: Path, { loads, indexOf, evaluator }: LoadCollector): boolean {
  const only = node.type === 'VariableDeclaration' && node.declarations.length === 1 ? node.declarations[0] : undefined;
  const value = node.type === 'ImportDeclaration' ? node : only?.init;
  if (!value) return false;
  const load = loads[indexOf.get(value) ?? -1];
  if (load) return /^(node:)?path$/.test(load.specifier ?? '');
  const text = evaluator.evaluate(value, scope);
  return !text.includes(UNKNOWN) && !text.includes(CWD);
}

export function findPathHelpers(collector: LoadCollector): PathHelper[] {
  const { loads, tree } = collector;
  const users = loads.flatMap(({ kind, literal, specifier, argument }, index): [Span, number[]][] =>
    kind === 'require' && !literal && specifier !== undefined ? [[argument, [index]]] : [],
  );
  if (users.length === 0 || users.length > MOST_PATHS) return [];
  const declared = [...groupBy(tree.bindings, declarationOf)].flatMap(([path, bindings]) =>
    path ? { path, uses: bindings.flatMap((it) => [...it.references, ...it.typeReferences]) } : [],
  );
  // A later helper may be all that uses an earlier one.
  return declared
    .sort((a, b) => startOf(b.path.node) - startOf(a.path.node))
    .flatMap(({ path, uses }) => {
      const served = uses.map(({ node }) => users.find(([span]) => contains(span, spanOf(node)))?.[1]);
      if (served.length === 0 || !served.every((it) => it !== undefined) || !isHarmless(path, collector)) return [];
      const helper = { statement: statementSpan(path.node, tree.text), loads: [...new Set(served.flat())] };
      users.push([helper.statement, helper.loads]);
      return helper;
    });
}
