// Recognizes what an earlier run of esmshift added, so that this run can remove what is no longer needed.
import type * as t from '@babel/types';
import { type EsmExports, FORWARDER_NOTE, type Leftovers } from '../model/facts/index.js';
import type { Span } from '../model/text.js';
import { itemAt } from '../support/collections.js';
import { nameOf, statementSpan } from './syntax/nodes.js';
import type { Binding, Tree } from './syntax/tree.js';

/** `const require = createRequire(import.meta.url)`, and its import if nothing else uses that. */
function bridgeOf({ top, text, statements }: Tree): Leftovers['bridge'] {
  const [binding, maker] = ['require', 'createRequire'].map((name) => top.bindings?.get(name));
  const spanAt = (it: Binding | undefined, form: RegExp): Span | undefined => {
    const node = itemAt(statements, it?.declarations[0]?.statement)?.node;
    const span = node && statementSpan(node, text);
    return span && form.test(text.slice(span.start, span.end)) ? span : undefined;
  };
  const statement = spanAt(binding, /^const require = createRequire\(import\.meta\.url\);?$/);
  const imported = maker?.references.length === 1 ? spanAt(maker, /^import \{ ?createRequire ?\} from/) : undefined;
  return binding && statement && { statement, uses: binding.references.length, import: imported };
}

/** `export { value as 'module.exports' }`, where `value` is also the default export. */
function requireValueOf({ text, statements }: Tree, { locals }: EsmExports): Span | undefined {
  const [value, byDefault] = ['module.exports', 'default'].map(
    (wanted) => locals.find(([name]) => name === wanted)?.[1],
  );
  const isOnlyThat = (node: t.Node): boolean =>
    node.type === 'ExportNamedDeclaration' &&
    node.specifiers.length === 1 &&
    node.specifiers.every((it) => nameOf(it.exported) === 'module.exports');
  const node =
    value !== undefined && value === byDefault ? statements.find((it) => isOnlyThat(it.node))?.node : undefined;
  return node && statementSpan(node, text);
}

export function findLeftovers(tree: Tree, esm: EsmExports): Leftovers {
  const isForwarder = tree.statements.length === 2 && tree.text.startsWith(FORWARDER_NOTE);
  return { bridge: bridgeOf(tree), requireValue: requireValueOf(tree, esm), isForwarder };
}
