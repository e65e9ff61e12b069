// For a specifier that is built from constants, finds the string to edit if the file is renamed: `'db.js'`, in
// `require(path.join(__dirname, 'db.js'))`.
import type * as t from '@babel/types';
import { bindingOf, constantValue, endOf, isCall } from '../syntax/nodes.js';
import { isPathCall } from '../syntax/paths.js';
import type { Scope } from '../syntax/tree.js';
import type { LoadCollector } from './collector.js';

export function findSpecifierEndings(collector: LoadCollector): void {
  for (const [index, load] of collector.loads.entries()) {
    const path = collector.paths[index];
    if (!load.literal && load.specifier !== undefined && isCall(path?.node))
      load.nameEnd = endingOf(path.node.arguments[0], path.scope, collector);
  }
}

function endingOf(node: t.Node | undefined, scope: Scope, collector: LoadCollector): number | undefined {
  if (node?.type === 'StringLiteral' || node?.type === 'TemplateLiteral') return endOf(node) - 1;
  if (node?.type === 'BinaryExpression') return endingOf(node.right, scope, collector);
  if (isCall(node)) return isPathCall(node, scope) ? endingOf(node.arguments.at(-1), scope, collector) : undefined;
  const binding = bindingOf(node, scope);
  // A constant that is used elsewhere too, as in a message, must not be edited.
  const servesOnlyLoads = binding?.references.every((it) => collector.claimed.has(it.node));
  return binding && servesOnlyLoads ? endingOf(constantValue(binding), binding.scope, collector) : undefined;
}
